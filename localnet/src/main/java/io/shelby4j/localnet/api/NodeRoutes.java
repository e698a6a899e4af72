package io.shelby4j.localnet.api;

import io.shelby4j.chain.aptos.AptosNode;
import io.shelby4j.chain.contract.Coin;
import io.shelby4j.chain.contract.PrimaryFungibleStore;
import io.shelby4j.chain.move.Asset;
import io.shelby4j.chain.move.BcsReader;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.EntryFunction;
import io.shelby4j.chain.move.MemberId;
import io.shelby4j.chain.move.Micros;
import io.shelby4j.chain.move.MoveFunction;
import io.shelby4j.chain.move.View;
import io.shelby4j.localnet.api.Faults.Fault;
import io.shelby4j.localnet.ledger.ApiException;
import io.shelby4j.localnet.ledger.Entry;
import io.shelby4j.localnet.ledger.Head;
import io.shelby4j.localnet.ledger.Ledger;
import io.shelby4j.localnet.ledger.Submission;
import io.shelby4j.protocol.Address;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.springframework.web.reactive.function.server.RequestPredicates;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** The Aptos REST API, under {@code /v1}. */
public final class NodeRoutes {
    private static final JsonNodeFactory JSON = JsonNodeFactory.instance;
    private static final Duration LONG_POLL = Duration.ofSeconds(1);
    private static final int DEFAULT_PAGE = 25;

    private final Ledger ledger;
    private final Faults faults;
    private final NodeHandlers http;

    private NodeRoutes(Ledger ledger, Faults faults) {
        this.ledger = ledger;
        this.faults = faults;
        this.http = new NodeHandlers(ledger, faults);
    }

    public static RouterFunction<ServerResponse> of(Ledger ledger, Faults faults, ApiKey key) {
        return new NodeRoutes(ledger, faults).routes(key);
    }

    private RouterFunction<ServerResponse> routes(ApiKey key) {
        return RouterFunctions.route()
                .POST("/v1/transactions", http.with(202, this::submit))
                .GET(
                        "/v1/transactions/wait_by_hash/{hash}",
                        http.okAfter(
                                request -> ledger.settled(hash(request)), LONG_POLL, (request, _) -> byHash(request)))
                .POST("/v1/view", http.ok(this::view))
                .GET("/v1", http.ok((_, _) -> ledgerInfo()))
                .GET("/v1/", http.ok((_, _) -> ledgerInfo()))
                .GET("/v1/transactions", http.ok((request, _) -> list(request)))
                .GET("/v1/transactions/by_hash/{hash}", http.ok((request, _) -> byHash(request)))
                .GET("/v1/transactions/by_version/{version}", http.ok((request, _) -> byVersion(request)))
                .POST("/v1/transactions/simulate", http.ok(this::simulate))
                .GET("/v1/estimate_gas_price", http.ok((_, _) -> gasPrices()))
                .GET("/v1/accounts/{address}", http.ok((request, _) -> account(request)))
                .GET("/v1/accounts/{address}/balance/{asset}", http.ok((request, _) -> balance(request)))
                .GET("/v1/accounts/{address}/module/{name}", http.ok((request, _) -> module(request)))
                .GET("/v1/-/healthy", http.ok((_, _) -> JSON.objectNode().put("message", "aptos-node:ok")))
                .route(RequestPredicates.path("/v1/**"), http.ok((request, _) -> {
                    throw new ApiException(
                            404,
                            "web_framework_error",
                            "the localnet does not serve " + request.method() + " " + request.path());
                }))
                .filter(NodeHandlers.requireApiKey(key))
                .filter(http.rateLimit())
                .build();
    }

    private JsonNode ledgerInfo() {
        Head head = ledger.head();
        return JSON.objectNode()
                .put("chain_id", ledger.deployment().chainId())
                .put("epoch", "1")
                .put("ledger_version", Long.toString(head.version()))
                .put("oldest_ledger_version", Long.toString(faults.oldestListed()))
                .put("ledger_timestamp", Long.toString(Micros.of(head.time())))
                .put("node_role", "validator")
                .put("oldest_block_height", "0")
                .put("block_height", Long.toString(head.blockHeight()));
    }

    private static JsonNode gasPrices() {
        return JSON.objectNode()
                .put("deprioritized_gas_estimate", Ledger.GAS_PRICE)
                .put("gas_estimate", Ledger.GAS_PRICE)
                .put("prioritized_gas_estimate", Ledger.GAS_PRICE);
    }

    private JsonNode account(ServerRequest request) {
        Address address = address(request);
        return JSON.objectNode()
                .put("sequence_number", Long.toString(ledger.sequenceNumber(address)))
                .put("authentication_key", address.toString());
    }

    private JsonNode balance(ServerRequest request) {
        String name = request.pathVariable("asset");
        boolean apt = MemberId.tryParse(name)
                .filter(id -> id.toString().equals(Coin.APT))
                .isPresent();
        Asset asset = apt ? Asset.GAS : new Asset(Address.of(name));
        return JSON.numberNode(ledger.view(new PrimaryFungibleStore.Balance(address(request), asset)));
    }

    private JsonNode module(ServerRequest request) {
        String name = request.pathVariable("name");
        return ledger.functions()
                .module(address(request), name)
                .map(module -> AptosJson.module(module, ledger.deployment().contract(), ledger.functions()))
                .orElseThrow(() -> new ApiException(
                        404, "module_not_found", "there is no module " + address(request) + "::" + name));
    }

    private JsonNode view(ServerRequest request, byte[] body) {
        View<?> view = hasType(request, AptosNode.VIEW_BCS)
                ? ledger.functions().decode(View.class, BcsReader.whole(body, EntryFunction::read))
                : viewFromJson(JsonMapper.shared().readTree(body));
        return JSON.arrayNode()
                .add(MoveFunction.of(view.getClass()).result().orElseThrow().toJson(ledger.view(view)));
    }

    private View<?> viewFromJson(JsonNode json) {
        List<String> typeArguments = json.path("type_arguments")
                .valueStream()
                .map(tag -> MemberId.parse(tag.asString()).toString())
                .toList();
        String id = MemberId.parse(json.required("function").asString()).toString();
        return (View<?>) ledger.functions().find(View.class, id, typeArguments).fromJson(json.path("arguments"));
    }

    private JsonNode submit(ServerRequest request, byte[] body) {
        requireBcs(request);
        Submission submission = ledger.check(body);
        if (faults.shouldInject(Fault.MEMPOOL_FULL)) {
            throw ApiException.mempoolFull();
        }
        if (!faults.shouldInject(Fault.TRANSACTION_LOST)) {
            ledger.submit(submission);
        }
        if (faults.shouldInject(Fault.ANSWER_LOST)) {
            throw new ApiException(503, "internal_error", "the answer was lost");
        }
        return AptosJson.pending(submission);
    }

    private JsonNode simulate(ServerRequest request, byte[] body) {
        requireBcs(request);
        boolean estimateGas =
                request.queryParam("estimate_max_gas_amount").orElse("").equals("true");
        return JSON.arrayNode().add(render(ledger.simulate(body, estimateGas)));
    }

    private JsonNode byHash(ServerRequest request) {
        Bytes hash = hash(request);
        Optional<Submission> pending = ledger.pending(hash);
        return ledger.entry(hash)
                .map(this::render)
                .or(() -> pending.map(AptosJson::pending))
                .orElseThrow(
                        () -> new ApiException(404, "transaction_not_found", "no transaction has the hash " + hash));
    }

    private JsonNode byVersion(ServerRequest request) {
        long version = unpruned(number(request.pathVariable("version")));
        return ledger.entry(version)
                .map(this::render)
                .orElseThrow(() -> new ApiException(
                        404, "transaction_not_found", "the ledger has not reached version " + version));
    }

    private JsonNode list(ServerRequest request) {
        long head = ledger.head().version();
        int limit = (int) Math.min(
                AptosNode.MAX_PAGE,
                request.queryParam("limit").map(NodeRoutes::number).orElse((long) DEFAULT_PAGE));
        long start = request.queryParam("start")
                .map(NodeRoutes::number)
                .orElse(Math.max(faults.oldestListed(), head + 1 - limit));
        if (limit == 0 || start > head) {
            throw new IllegalArgumentException(
                    "limit must be positive, and start at most the ledger's version, " + head);
        }
        ArrayNode page = JSON.arrayNode();
        for (Entry entry : ledger.entries(unpruned(start), limit)) {
            page.add(AptosJson.committed(entry, faults.report(entry.outcome().events()), ledger.functions()));
        }
        return page;
    }

    private ObjectNode render(Entry entry) {
        return AptosJson.committed(entry, entry.outcome().events(), ledger.functions());
    }

    private long unpruned(long version) {
        if (version < faults.oldestListed()) {
            throw new ApiException(410, "version_pruned", "version " + version + " has been pruned");
        }
        return version;
    }

    private static void requireBcs(ServerRequest request) {
        if (!hasType(request, AptosNode.TRANSACTION_BCS)) {
            throw new ApiException(415, "web_framework_error", "send transactions as " + AptosNode.TRANSACTION_BCS);
        }
    }

    private static boolean hasType(ServerRequest request, String contentType) {
        return String.valueOf(request.headers().firstHeader("Content-Type")).startsWith(contentType);
    }

    private static Address address(ServerRequest request) {
        return Address.of(request.pathVariable("address"));
    }

    private static Bytes hash(ServerRequest request) {
        return Bytes.fromHex(request.pathVariable("hash"));
    }

    private static long number(String text) {
        if (!text.matches("[0-9]{1,18}")) {
            throw new IllegalArgumentException("'" + text + "' is not a version or a count");
        }
        return Long.parseLong(text);
    }
}
