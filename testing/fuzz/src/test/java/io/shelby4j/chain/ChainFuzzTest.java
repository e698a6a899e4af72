package io.shelby4j.chain;

import static io.shelby4j.fuzz.Inputs.DEPLOYMENT;
import static io.shelby4j.fuzz.Inputs.KEY;
import static io.shelby4j.fuzz.Inputs.NOW;
import static io.shelby4j.fuzz.Inputs.roundTrip;
import static io.shelby4j.fuzz.Inputs.seeds;
import static io.shelby4j.fuzz.Inputs.text;
import static io.shelby4j.fuzz.Inputs.tryParse;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_32BE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.shelby4j.chain.aptos.RawTransaction;
import io.shelby4j.chain.aptos.SignedTransaction;
import io.shelby4j.chain.contract.Coin;
import io.shelby4j.chain.contract.ContractModules;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.EntryFunction;
import io.shelby4j.chain.move.MemberId;
import io.shelby4j.chain.move.MoveType;
import io.shelby4j.coding.Hash;
import io.shelby4j.fuzz.Inputs;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.protocol.Address;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.json.JsonMapper;

class ChainFuzzTest {
    /** Every call, view, event and stored struct of the contract. An input's first two bytes choose one. */
    private static final List<MoveType<Object>> TYPES = ContractModules.ALL.stream()
            .flatMap(module -> module.members().stream())
            .filter(Class::isRecord)
            .map(MoveType::ofGeneric)
            .toList();

    static Stream<byte[]> transaction() {
        EntryFunction call = new EntryFunction(
                DEPLOYMENT.contract(),
                "coin",
                "transfer",
                List.of(Coin.APT),
                List.of(Bytes.fromHex("0102"), Bytes.EMPTY));
        return Stream.of(OptionalLong.empty(), OptionalLong.of(7))
                .map(nonce -> new RawTransaction(KEY.address(), 1, nonce, call, 2000, 100, NOW.getEpochSecond(), 4)
                        .sign(KEY)
                        .encode());
    }

    @MethodSource
    @FuzzTest
    void transaction(byte[] input) {
        tryParse(IllegalArgumentException.class, () -> SignedTransaction.decode(input))
                .ifPresent(decoded -> assertThat(decoded.encode()).isEqualTo(input));
    }

    static Stream<byte[]> moveBcs() {
        return samples(MoveType::encode);
    }

    @MethodSource
    @FuzzTest
    void moveBcs(byte[] input) {
        if (input.length >= 2) {
            MoveType<Object> type = typeOf(input);
            byte[] encoded = Arrays.copyOfRange(input, 2, input.length);
            tryParse(IllegalArgumentException.class, () -> type.decode(encoded))
                    .ifPresent(value -> assertThat(type.encode(type.fromJson(type.toJson(value))))
                            .isEqualTo(encoded));
        }
    }

    static Stream<byte[]> moveJson() {
        return samples((type, value) -> type.toJson(value).toString().getBytes(UTF_8));
    }

    @MethodSource
    @FuzzTest
    void moveJson(byte[] input) {
        if (input.length >= 2) {
            MoveType<Object> type = typeOf(input);
            tryParse(JacksonException.class, () -> JsonMapper.shared().readTree(input, 2, input.length - 2))
                    .ifPresent(json -> roundTrip(IllegalArgumentException.class, json, type::fromJson, type::toJson));
        }
    }

    static Stream<byte[]> names() {
        return seeds(
                "0x1", "ab".repeat(32), Coin.APT, "Move abort in 0xc0de::blob_rules: E_INVALID_BLOB_SIZE(0x259): ");
    }

    @MethodSource
    @FuzzTest
    void names(byte[] input) {
        String text = text(input);
        roundTrip(IllegalArgumentException.class, text, Address::of, Address::toString);
        roundTrip(IllegalArgumentException.class, text, MemberId::parse, MemberId::toString);
        roundTrip(IllegalArgumentException.class, text, Bytes::fromHex, Bytes::toString);
        roundTrip(IllegalArgumentException.class, text, Hash::fromHex, Hash::toString);
        ContractError.in(text, DEPLOYMENT.contract())
                .ifPresent(error -> assertThat(text).contains(error.module()));
    }

    static Stream<byte[]> keyFile() {
        String key = "0f".repeat(32);
        return Stream.concat(
                seeds(
                        "shelby4j-key-v1 ed25519 " + key + "\n",
                        "# mine\r\ned25519-priv-0x" + key,
                        "v1:" + key + "\n\nv1: " + "1e".repeat(32)),
                Stream.of(UTF_16LE, UTF_32BE).map(("\uFEFF" + key)::getBytes));
    }

    @MethodSource
    @FuzzTest
    void keyFile(byte[] input) throws IOException {
        Path file = Inputs.file("key", input);
        tryParse(IllegalArgumentException.class, () -> KeyFile.read(file))
                .ifPresent(key -> assertThat(text(input).replace("\0", "").replaceAll("[^!-~]", ""))
                        .containsIgnoringCase(HexFormat.of().formatHex(key.seed())));
        tryParse(IllegalArgumentException.class, () -> MasterKeys.read(file))
                .ifPresent(keys -> assertThat(keys.decrypt(keys.encrypt(input))).isEqualTo(input));
    }

    @Test
    @Timeout(10)
    void aFileFullOfSpaceIsNotScannedOnceForEachCharacter() throws IOException {
        for (String space : List.of(" ", "\r")) {
            assertThat(TextFile.lines(Inputs.file("spaces", ("a" + space.repeat(1_000_000) + "b").getBytes(UTF_8))))
                    .last()
                    .asString()
                    .endsWith("b");
        }
    }

    private static MoveType<Object> typeOf(byte[] input) {
        return TYPES.get(ByteBuffer.wrap(input).getChar() % TYPES.size());
    }

    /** Returns a seed for each type: the value decoded from the shortest run of zero bytes that is valid, if any is. */
    private static Stream<byte[]> samples(BiFunction<MoveType<Object>, Object, byte[]> write) {
        return IntStream.range(0, TYPES.size())
                .boxed()
                .flatMap(index -> IntStream.range(0, 300)
                        .mapToObj(length -> tryParse(
                                IllegalArgumentException.class,
                                () -> TYPES.get(index).decode(new byte[length])))
                        .filter(Optional::isPresent)
                        .limit(1)
                        .map(value -> write.apply(TYPES.get(index), value.orElseThrow()))
                        .map(bytes -> ByteBuffer.allocate(2 + bytes.length)
                                .putShort(index.shortValue())
                                .put(bytes)
                                .array()));
    }
}
