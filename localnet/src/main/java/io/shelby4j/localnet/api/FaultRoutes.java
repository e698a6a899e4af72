package io.shelby4j.localnet.api;

import io.shelby4j.localnet.ledger.Ledger;
import java.time.Duration;
import java.util.Locale;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Arms faults from outside the process: {@code POST /faults} with {@code {"rate_limited": 3, "finality_ms": 1000}}. */
public final class FaultRoutes {
    private FaultRoutes() {}

    public static RouterFunction<ServerResponse> of(Ledger ledger, Faults faults, ApiKey key) {
        return RouterFunctions.route()
                .POST("/faults", new NodeHandlers(ledger, faults).ok((_, body) -> {
                            JsonNode request = JsonMapper.shared().readTree(body);
                            request.forEachEntry((name, value) -> apply(faults, name, value.asInt()));
                            return request;
                        }))
                .filter(NodeHandlers.requireApiKey(key))
                .build();
    }

    private static void apply(Faults faults, String name, int value) {
        switch (name) {
            case "finality_ms" -> faults.setFinality(Duration.ofMillis(value));
            case "prune_stream" -> faults.pruneStream(value);
            case "prune_rest" -> faults.pruneRest(value);
            default -> faults.arm(Faults.Fault.valueOf(name.toUpperCase(Locale.ROOT)), value);
        }
    }
}
