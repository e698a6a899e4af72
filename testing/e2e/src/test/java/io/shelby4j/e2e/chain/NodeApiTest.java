package io.shelby4j.e2e.chain;

import static io.shelby4j.testkit.TestChain.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.Faucet;
import io.shelby4j.chain.aptos.AptosNode;
import io.shelby4j.chain.aptos.Executed;
import io.shelby4j.chain.aptos.JsonHttp;
import io.shelby4j.chain.aptos.JsonHttp.Answer;
import io.shelby4j.chain.aptos.RawTransaction;
import io.shelby4j.chain.aptos.SignedTransaction;
import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.chain.contract.GatewayRegistry;
import io.shelby4j.chain.contract.PrimaryFungibleStore;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.EntryFunction;
import io.shelby4j.chain.move.MoveFunction;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.testkit.TestChain;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** Tests the localnet's REST API with individual requests. */
class NodeApiTest {
    private static TestChain chain;
    private static JsonHttp http;

    private final AccountKey key = chain.fundedKey();
    private final Address payee = AccountKey.generate(new SecureRandom()).address();
    private final Call payment = new PrimaryFungibleStore.Transfer(Localnet.PAYMENT_ASSET, payee, 1);

    @BeforeAll
    static void start(@TempDir Path folder) {
        chain = new TestChain(folder, Map.of("shelby.localnet.faults", true));
        http = new JsonHttp(chain.faucetUrl(), null);
    }

    @AfterAll
    static void stop() {
        http.close();
        chain.close();
    }

    @Test
    void aForgedSignatureOrAnothersKeyIsRefused() {
        RawTransaction raw = sequenced(0, payment);
        SignedTransaction byStranger = raw.sign(chain.admin());

        expectRefusal(new SignedTransaction(raw, key.publicKey(), byStranger.signature()), "INVALID_SIGNATURE");
        expectRefusal(byStranger, "INVALID_AUTH_KEY");
    }

    @Test
    void aReplayIsRefusedEvenAfterARestart() {
        SignedTransaction inOrder = sequenced(0, payment).sign(key);
        SignedTransaction orderless =
                transaction(-1, OptionalLong.of(7), payment, 20_000, 50, 4).sign(key);
        commit(inOrder);
        commit(orderless);
        chain.restart();

        expectRefusal(inOrder, "SEQUENCE_NUMBER_TOO_OLD");
        expectRefusal(orderless, "NONCE_ALREADY_USED");
        assertThat(await(chain.contract().balance(payee))).isEqualTo(new Amount(2));
    }

    @Test
    void eachBrokenLimitIsRefusedByName() {
        OptionalLong none = OptionalLong.empty();
        expectRefusal(transaction(0, none, payment, 1000, 30, 1).sign(key), "BAD_CHAIN_ID");
        expectRefusal(transaction(0, none, payment, 1000, 0, 4).sign(key), "TRANSACTION_EXPIRED");
        expectRefusal(
                transaction(0, OptionalLong.of(1), payment, 1000, 600, 4).sign(key),
                "TRANSACTION_EXPIRATION_TOO_FAR_IN_FUTURE");
        expectRefusal(transaction(0, none, payment, -1, 30, 4).sign(key), "MAX_GAS_UNITS_EXCEEDS_MAX_GAS_UNITS_BOUND");
        Call oversized = new BlobMetadata.DeleteBlob("x".repeat(SignedTransaction.MAX_BYTES));
        expectRefusal(sequenced(0, oversized).sign(key), "EXCEEDED_MAX_TRANSACTION_SIZE");
        assertThatThrownBy(() -> await(chain.contract().as(key).send(oversized)))
                .hasMessageContaining("EXCEEDED_MAX_TRANSACTION_SIZE");
    }

    @Test
    void aSequencedTransactionWaitsForThoseBeforeIt() {
        SignedTransaction second = sequenced(1, payment).sign(key);
        assertThat(submit(second).status()).isEqualTo(202);
        assertThat(get("/v1/transactions/by_hash/" + second.hash())
                        .json()
                        .get("type")
                        .asString())
                .isEqualTo("pending_transaction");
        assertThat(errorOf(submit(
                        sequenced(1, new GatewayRegistry.RegisterGateway()).sign(key))))
                .isEqualTo("400 invalid_transaction_update");

        long first = commit(sequenced(0, payment).sign(key)).version();

        assertThat(await(chain.contract().node().await(second.hash(), Duration.ofSeconds(30)))
                        .version())
                .isEqualTo(first + 1);
        assertThat(get("/v1/accounts/" + key.address())
                        .json()
                        .get("sequence_number")
                        .asString())
                .isEqualTo("2");
    }

    @Test
    void anAccountMayHaveAHundredSequencedTransactionsPending() {
        IntStream.rangeClosed(1, 100)
                .forEach(number -> submit(sequenced(number, payment).sign(key)).orThrow());

        assertThat(errorOf(submit(sequenced(101, payment).sign(key)))).isEqualTo("507 mempool_is_full");
    }

    @Test
    void aFailedTransactionPaysForGasAndChangesNothingElse() {
        long gas = await(chain.contract().gasBalance(key.address()));

        Executed aborted =
                commit(sequenced(0, new BlobMetadata.DeleteBlob("absent")).sign(key));
        Executed starved =
                commit(transaction(1, OptionalLong.empty(), payment, 28, 30, 4).sign(key));

        assertThat(aborted.vmStatus())
                .startsWith("Move abort in " + Localnet.CONTRACT + "::blob_metadata: E_BLOB_NOT_FOUND(0x2bd): ");
        assertThat(starved.vmStatus()).isEqualTo("Out of gas");
        assertThat(await(chain.contract().gasBalance(key.address()))).isEqualTo(gas - 100 * (aborted.gasUsed() + 28));
        assertThat(await(chain.contract().balance(payee))).isEqualTo(Amount.ZERO);
    }

    @Test
    void aSimulationChangesNothingAndRefusesAValidSignature() {
        SignedTransaction signed = sequenced(0, payment).sign(key);
        byte[] unsigned = new SignedTransaction(signed.raw(), key.publicKey(), Bytes.of(new byte[64])).encode();

        JsonNode simulated = post("/v1/transactions/simulate", AptosNode.TRANSACTION_BCS, unsigned)
                .json()
                .get(0);

        assertThat(errorOf(post("/v1/transactions/simulate", AptosNode.TRANSACTION_BCS, signed.encode())))
                .isEqualTo("400 invalid_input");
        assertThat(await(chain.contract().balance(payee))).isEqualTo(Amount.ZERO);
        assertThat(commit(signed).gasUsed()).isEqualTo(simulated.get("gas_used").asLong());
    }

    @ParameterizedTest
    @CsvSource({
        "/v1/transactions?limit=0, 400 invalid_input",
        "/v1/transactions?start=99999, 400 invalid_input",
        "/v1/transactions/by_version/99999, 404 transaction_not_found",
        "/v1/transactions/by_version/-1, 400 invalid_input",
        "/v1/transactions/wait_by_hash/0x00, 404 transaction_not_found",
        "/v1/transactions/wait_by_hash/zz, 400 invalid_input",
        "/v1/accounts/nobody, 400 invalid_input",
        "/v1/accounts/0x1/module/nothing, 404 module_not_found",
        "/v1/blocks/by_height/1, 404 web_framework_error"
    })
    void errorsHaveAptosBodies(String path, String expected) {
        assertThat(errorOf(get(path))).isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "{",
                "[]",
                "{\"function\": \"0x1::coin::transfer\"}",
                "{\"address\": \"0x1\", \"amount\": -1}"
            })
    void malformedBodiesAreRefused(String body) {
        assertThat(errorOf(post("/v1/view", "application/json", body.getBytes(UTF_8))))
                .isEqualTo("400 invalid_input");
        assertThat(errorOf(post("/fund", "application/json", body.getBytes(UTF_8))))
                .isEqualTo("400 invalid_input");
        assertThat(errorOf(post("/v1/transactions", AptosNode.TRANSACTION_BCS, body.getBytes(UTF_8))))
                .isEqualTo("400 invalid_input");
    }

    @Test
    void answersCarryTheLedgersHeaders() {
        Answer answer = get("/v1/accounts/0x1");

        assertThat(answer.headers().get("X-APTOS-LEDGER-VERSION")).isEqualTo(Long.toString(chain.version()));
        assertThat(List.of(
                        "CHAIN-ID",
                        "LEDGER-OLDEST-VERSION",
                        "LEDGER-TIMESTAMPUSEC",
                        "EPOCH",
                        "BLOCK-HEIGHT",
                        "OLDEST-BLOCK-HEIGHT"))
                .allMatch(name -> answer.headers().contains("X-APTOS-" + name));
    }

    @Test
    void faultsCanBeArmedOverHttp() {
        post("/faults", "application/json", "{\"rate_limited\": 1, \"prune_rest\": 1}".getBytes(UTF_8))
                .orThrow();

        assertThat(get("/v1").status()).isEqualTo(429);
        assertThat(errorOf(get("/v1/transactions?start=0"))).isEqualTo("410 version_pruned");
    }

    private void expectRefusal(SignedTransaction transaction, String status) {
        long version = chain.version();
        Answer answer = submit(transaction);

        assertThat(errorOf(answer)).isEqualTo("400 vm_error");
        assertThat(answer.json().get("message").asString()).endsWith(status);
        // The next transaction gets the next version, which shows that the refused one was not applied.
        assertThat(await(Faucet.fund(chain.faucetUrl(), chain.contract(), payee, Amount.ZERO)))
                .isEqualTo(version + 1);
    }

    private RawTransaction sequenced(long number, Call call) {
        return transaction(number, OptionalLong.empty(), call, 20_000, 600, 4);
    }

    private RawTransaction transaction(
            long number, OptionalLong nonce, Call call, long maxGas, long lifetimeSeconds, int chainId) {
        EntryFunction function = MoveFunction.of(call.getClass()).encode(Localnet.CONTRACT, call);
        return new RawTransaction(
                key.address(),
                number,
                nonce,
                function,
                maxGas,
                100,
                chain.clock().instant().getEpochSecond() + lifetimeSeconds,
                chainId);
    }

    private static Executed commit(SignedTransaction transaction) {
        submit(transaction).orThrow();
        return await(chain.contract().node().await(transaction.hash(), Duration.ofSeconds(30)));
    }

    private static Answer submit(SignedTransaction transaction) {
        return post("/v1/transactions", AptosNode.TRANSACTION_BCS, transaction.encode());
    }

    private static Answer post(String path, String type, byte[] body) {
        return await(http.post(path, type, body));
    }

    private static Answer get(String path) {
        return await(http.get(path));
    }

    private static String errorOf(Answer answer) {
        return answer.status() + " " + answer.json().path("error_code").asString("");
    }
}
