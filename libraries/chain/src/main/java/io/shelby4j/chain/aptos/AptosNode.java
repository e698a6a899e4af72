package io.shelby4j.chain.aptos;

import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.aptos.JsonHttp.Answer;
import io.shelby4j.chain.move.BcsWriter;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.EntryFunction;
import io.shelby4j.chain.move.Micros;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;

/** A client of one Aptos node's REST API. Reads are retried, and an answer with another chain's id is rejected. */
public final class AptosNode implements AutoCloseable {
    public static final String TRANSACTION_BCS = "application/x.aptos.signed_transaction+bcs";
    public static final String VIEW_BCS = "application/x.aptos.view_function+bcs";
    /** The most transactions that a node lists at once. */
    public static final int MAX_PAGE = 100;

    private static final long FRESH_NANOS = Duration.ofSeconds(5).toNanos();

    private final URI url;
    private final int chainId;
    private final @Nullable String apiKey;
    private final JsonHttp http;
    private volatile @Nullable ObservedTime lastSeen;

    public AptosNode(URI url, int chainId, @Nullable String apiKey) {
        this.url = url;
        this.chainId = chainId;
        this.apiKey = apiKey;
        this.http = new JsonHttp(url, apiKey);
    }

    /**
     * Returns a client of another service. It sends the node's API key only if that service has the same origin as the
     * node, as a localnet's faucet does.
     */
    public JsonHttp clientOf(URI service) {
        return new JsonHttp(service, service.resolve("/").equals(url.resolve("/")) ? apiKey : null);
    }

    /** Asks a node which chain it serves, for a user who has named only the node. */
    public static Mono<Integer> chainIdAt(URI url, @Nullable String apiKey) {
        return Mono.using(
                () -> new JsonHttp(url, apiKey), http -> http.get("").map(AptosNode::chainIdIn), JsonHttp::close);
    }

    public int chainId() {
        return chainId;
    }

    public Mono<LedgerHead> head() {
        return checked(http.get(""))
                .map(answer -> {
                    requireChain(chainIdIn(answer));
                    return new LedgerHead(
                            answer.json().required("ledger_version").asLong(),
                            Micros.toInstant(
                                    answer.json().required("ledger_timestamp").asLong()));
                })
                .retryWhen(Backoff.READS);
    }

    /** The function's return values, as a JSON array. */
    public Mono<JsonNode> view(EntryFunction function) {
        return read(http.post("/view", VIEW_BCS, function.write(new BcsWriter()).toArray()));
    }

    /** Returns up to {@link #MAX_PAGE} transactions from {@code start}, which must not be beyond the latest version. */
    public Mono<List<Executed>> transactions(long start) {
        return read(http.get("/transactions?start=" + start + "&limit=" + MAX_PAGE))
                .map(page -> page.valueStream().map(Executed::fromJson).toList());
    }

    /** Waits for a transaction that someone else submitted. */
    public Mono<Executed> await(Bytes hash, Duration limit) {
        return lookUp(hash)
                .flatMap(found -> Mono.justOrEmpty(found.executed()))
                .retryWhen(Backoff.READS)
                .repeatWhenEmpty(misses -> misses.delayElements(Duration.ofMillis(100)))
                .timeout(
                        limit,
                        Mono.error(() -> new ChainException(
                                "transaction " + hash + " did not commit in " + limit.toSeconds() + " s")));
    }

    @Override
    public void close() {
        http.close();
    }

    /** The ledger's time, at most a few seconds old. Every answer carries it, so a busy client never has to ask. */
    Mono<Instant> recentTime() {
        return Mono.defer(() -> {
            ObservedTime seen = lastSeen;
            return seen != null && System.nanoTime() - seen.nanoTime() < FRESH_NANOS
                    ? Mono.just(seen.ledgerTime())
                    : head().map(LedgerHead::time);
        });
    }

    Mono<Long> gasPrice() {
        return read(http.get("/estimate_gas_price"))
                .map(json -> json.required("gas_estimate").asLong());
    }

    Mono<Executed> simulate(SignedTransaction unsigned) {
        return read(http.post(
                        "/transactions/simulate?estimate_max_gas_amount=true", TRANSACTION_BCS, unsigned.encode()))
                .map(results -> Executed.fromJson(results.required(0)));
    }

    /** Submits a transaction once, without retrying. */
    Mono<Void> submit(byte[] transaction) {
        return checked(http.post("/transactions", TRANSACTION_BCS, transaction))
                .map(Answer::orThrow)
                .then();
    }

    /** Looks a transaction up once, without retrying. The node waits for up to a second while it is pending. */
    Mono<Lookup> lookUp(Bytes hash) {
        return checked(http.get("/transactions/wait_by_hash/" + hash)).map(answer -> {
            if (answer.json().path("error_code").asString("").equals("transaction_not_found")) {
                return new Lookup(Optional.empty(), false, ledgerTimeIn(answer));
            }
            JsonNode json = answer.orThrow();
            boolean pending = json.required("type").asString().equals("pending_transaction");
            return new Lookup(
                    pending ? Optional.empty() : Optional.of(Executed.fromJson(json)), pending, ledgerTimeIn(answer));
        });
    }

    private Mono<JsonNode> read(Mono<Answer> request) {
        return checked(request).map(Answer::orThrow).retryWhen(Backoff.READS);
    }

    private Mono<Answer> checked(Mono<Answer> request) {
        return request.doOnNext(answer -> {
            requireChain(answer.headers().getInt("X-Aptos-Chain-Id", chainId));
            ledgerTimeIn(answer).ifPresent(time -> lastSeen = new ObservedTime(time, System.nanoTime()));
        });
    }

    private void requireChain(int served) {
        if (served != chainId) {
            throw new ChainException("the node at " + url + " serves chain " + served + ", not chain " + chainId
                    + "; correct the node's URL or the chain id");
        }
    }

    private static int chainIdIn(Answer answer) {
        JsonNode id = answer.orThrow().path("chain_id");
        if (!id.isInt()) {
            throw new ChainException("the answer is not an Aptos node's; a node's URL ends in /v1");
        }
        return id.intValue();
    }

    private static Optional<Instant> ledgerTimeIn(Answer answer) {
        return Optional.ofNullable(answer.headers().get("X-Aptos-Ledger-TimestampUsec"))
                .map(micros -> Micros.toInstant(Long.parseUnsignedLong(micros)));
    }

    /** The result of a look-up. {@code asOf} is the ledger time of the node that answered, if it reported one. */
    record Lookup(Optional<Executed> executed, boolean pending, Optional<Instant> asOf) {}

    private record ObservedTime(Instant ledgerTime, long nanoTime) {}
}
