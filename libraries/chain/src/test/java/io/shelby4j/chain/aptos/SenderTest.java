package io.shelby4j.chain.aptos;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.move.EntryFunction;
import io.shelby4j.chain.move.ModuleId;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Mono;
import reactor.netty.DisposableServer;
import reactor.netty.http.server.HttpServer;

/**
 * Tests what the localnet cannot reproduce, against a scripted node: realistic gas costs, and a transaction that
 * expires without being seen.
 */
class SenderTest {
    private static final long START_SECONDS = 1_800_000_000;
    private static final String SUCCESS = executed(true, "Executed successfully", 30_000);

    private final List<RawTransaction> submitted = new CopyOnWriteArrayList<>();
    private final AtomicLong ledgerSeconds = new AtomicLong(START_SECONDS);

    @Test
    void theLimitComesFromASimulationAndGrowsWhenGasRunsOut() {
        Executed executed = send(() -> submitted.size() == 1 ? executed(false, "Out of gas", 60_000) : SUCCESS);

        assertThat(executed.success()).isTrue();
        assertThat(submitted).extracting(RawTransaction::maxGas).containsExactly(60_000L, 240_000L);
        assertThat(submitted).extracting(RawTransaction::gasPrice).containsOnly(150L);
    }

    @Test
    void aCallIsSignedAnewOnlyOnceTheLedgerHasPassedItsExpiry() {
        Executed executed = send(() -> {
            ledgerSeconds.addAndGet(10);
            return Set.copyOf(submitted).size() == 1 ? "{\"error_code\":\"transaction_not_found\"}" : SUCCESS;
        });

        assertThat(executed.success()).isTrue();
        RawTransaction first = submitted.getFirst();
        assertThat(submitted.subList(0, submitted.size() - 1)).hasSize(3).containsOnly(first);
        assertThat(submitted.getLast().nonce()).isNotEqualTo(first.nonce());
        assertThat(submitted.getLast().expirationSeconds() - 30).isGreaterThanOrEqualTo(first.expirationSeconds());
    }

    private Executed send(Supplier<String> lookUp) {
        DisposableServer server = HttpServer.create()
                .host("127.0.0.1")
                .handle((request, response) -> request.receive()
                        .aggregate()
                        .asByteArray()
                        .defaultIfEmpty(new byte[0])
                        .flatMap(body -> {
                            String answer = answer(request.fullPath(), body, lookUp);
                            return response.status(answer.contains("error_code") ? 404 : 200)
                                    .sendString(Mono.just(answer))
                                    .then();
                        }))
                .bindNow();
        try (AptosNode node = new AptosNode(URI.create("http://127.0.0.1:" + server.port() + "/v1"), 4, null)) {
            EntryFunction function = new EntryFunction(ModuleId.FRAMEWORK, "m", "f", List.of(), List.of());
            return new Sender(node, AccountKey.fromSeed(new byte[32]))
                    .send(function)
                    .block(Duration.ofSeconds(30));
        } finally {
            server.disposeNow();
        }
    }

    private String answer(String path, byte[] body, Supplier<String> lookUp) {
        return switch (path) {
            case "/v1" ->
                "{\"chain_id\":4,\"ledger_version\":\"1\",\"ledger_timestamp\":\"" + ledgerSeconds + "000000\"}";
            case "/v1/estimate_gas_price" -> "{\"gas_estimate\":150}";
            case "/v1/transactions/simulate" -> "[" + SUCCESS + "]";
            case "/v1/transactions" -> {
                submitted.add(SignedTransaction.decode(body).raw());
                yield "{}";
            }
            default -> lookUp.get();
        };
    }

    private static String executed(boolean success, String status, long gas) {
        return "{\"type\":\"user_transaction\",\"version\":\"2\",\"success\":%b,\"vm_status\":\"%s\",\"gas_used\":\"%d\"}"
                .formatted(success, status, gas);
    }
}
