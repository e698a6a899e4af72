package io.shelby4j.chain.aptos;

import java.util.List;
import tools.jackson.databind.JsonNode;

/** A transaction in the ledger. One that failed has paid for its gas and changed nothing else. */
public record Executed(long version, boolean success, String vmStatus, long gasUsed, List<RawEvent> events) {
    static Executed fromJson(JsonNode json) {
        List<RawEvent> events = json.path("events")
                .valueStream()
                .map(event -> new RawEvent(
                        event.required("type").asString(),
                        event.required("data").toString()))
                .toList();
        return new Executed(
                json.required("version").asLong(),
                json.required("success").asBoolean(),
                json.required("vm_status").asString(),
                json.required("gas_used").asLong(),
                events);
    }
}
