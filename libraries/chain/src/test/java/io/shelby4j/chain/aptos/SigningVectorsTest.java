package io.shelby4j.chain.aptos;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.EntryFunction;
import io.shelby4j.chain.move.MemberId;
import io.shelby4j.chain.move.ModuleId;
import io.shelby4j.chain.move.MoveType;
import io.shelby4j.chain.move.Struct;
import io.shelby4j.protocol.Address;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Transactions that the official TypeScript SDK signed. */
class SigningVectorsTest {
    /** The Java type of each Move type in the vectors. */
    private record Types(
            Address a,
            long b,
            String c,
            Bytes d,
            List<Bytes> e,
            List<Long> f,
            Optional<Long> g,
            Optional<String> h,
            Optional<Address> i,
            boolean j,
            byte k,
            int l) {}

    static Stream<Named<JsonNode>> vectors() throws IOException {
        try (InputStream in = SigningVectorsTest.class.getResourceAsStream("/signing-vectors.json")) {
            JsonNode vectors = JsonMapper.shared().readTree(in).get("vectors");
            assertThat(vectors).hasSize(7);
            return vectors.valueStream()
                    .map(vector -> Named.of(vector.get("name").asString(), vector));
        }
    }

    @ParameterizedTest
    @MethodSource("vectors")
    void signingGivesTheSameBytes(JsonNode vector) {
        JsonNode inputs = vector.get("inputs");
        AccountKey key = AccountKey.fromSeed(bytes(inputs, "test_seed"));
        MemberId function = MemberId.parse(inputs.get("function").asString());
        List<Bytes> arguments = inputs.get("arguments")
                .valueStream()
                .map(SigningVectorsTest::encode)
                .toList();
        RawTransaction raw = new RawTransaction(
                key.address(),
                number(inputs, "sequence_number"),
                inputs.has("replay_protection_nonce")
                        ? OptionalLong.of(number(inputs, "replay_protection_nonce"))
                        : OptionalLong.empty(),
                new EntryFunction(
                        function.address(),
                        function.module(),
                        function.name(),
                        inputs.get("type_arguments")
                                .valueStream()
                                .map(JsonNode::asString)
                                .toList(),
                        arguments),
                number(inputs, "max_gas_amount"),
                number(inputs, "gas_unit_price"),
                number(inputs, "expiration_timestamp_secs"),
                inputs.get("chain_id").asInt());
        SignedTransaction signed = raw.sign(key);

        assertThat(key.address().toBytes()).isEqualTo(bytes(vector, "address"));
        assertThat(raw.signingMessage()).isEqualTo(bytes(vector, "signing_message"));
        assertThat(signed.encode()).isEqualTo(bytes(vector, "signed_bcs"));
        assertThat(signed.hash().toArray()).isEqualTo(bytes(vector, "hash"));
        assertThat(SignedTransaction.decode(bytes(vector, "signed_bcs"))).isEqualTo(signed);
    }

    @ParameterizedTest
    @MethodSource("vectors")
    void noDamagedTransactionIsValid(JsonNode vector) {
        byte[] whole = bytes(vector, "signed_bcs");
        assertThat(isValid(whole)).isTrue();
        assertThat(isValid(Arrays.copyOf(whole, whole.length + 1))).isFalse();
        for (int at = 0; at < whole.length; at++) {
            byte[] flipped = whole.clone();
            flipped[at] ^= (byte) (1 << (at % 8));
            assertThat(isValid(flipped)).as("a bit flipped in byte %d", at).isFalse();
            assertThat(isValid(Arrays.copyOf(whole, at))).as("cut at %d", at).isFalse();
        }
    }

    private static boolean isValid(byte[] bytes) {
        try {
            return SignedTransaction.decode(bytes).signatureIsValid();
        } catch (IllegalArgumentException _) {
            return false;
        }
    }

    private static Bytes encode(JsonNode argument) {
        String name = argument.get("type").asString();
        JsonNode value = argument.get("value");
        MoveType<Object> type = Struct.of(Types.class).fields().stream()
                .map(Struct.Field::type)
                .filter(each -> each.name(ModuleId.FRAMEWORK).equals(name))
                .findFirst()
                .orElseThrow(() -> new AssertionError(name));
        JsonNode json = name.contains("Option")
                ? JsonMapper.shared().readTree("{\"vec\":[" + (value.isNull() ? "" : value) + "]}")
                : value;
        return Bytes.of(type.encode(type.fromJson(json)));
    }

    private static byte[] bytes(JsonNode json, String field) {
        return Bytes.fromHex(json.get(field).asString()).toArray();
    }

    private static long number(JsonNode json, String field) {
        return Long.parseUnsignedLong(json.get(field).asString());
    }
}
