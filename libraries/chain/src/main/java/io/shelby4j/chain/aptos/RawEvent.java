package io.shelby4j.chain.aptos;

import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** An event as a node reports it: its full type name and its JSON text. */
public record RawEvent(String type, String data) {
    public JsonNode json() {
        return JsonMapper.shared().readTree(data);
    }
}
