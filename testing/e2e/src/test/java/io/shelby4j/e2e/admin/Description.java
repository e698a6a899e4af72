package io.shelby4j.e2e.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.yaml.snakeyaml.Yaml;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * The admin API's OpenAPI document. It promises that a response has exactly the properties listed, which is stricter
 * than JSON Schema.
 */
final class Description {
    private final JsonNode document;
    private final Map<String, JsonNode> operations = new LinkedHashMap<>();

    Description(String yaml) {
        document = JsonMapper.shared().valueToTree(new Yaml().load(yaml));
        document.get("paths")
                .forEachEntry((path, item) -> item.forEachEntry((method, operation) -> {
                    if (!method.equals("parameters")) {
                        operations.put(method.toUpperCase(Locale.ROOT) + " " + path, operation);
                    }
                }));
        assertThat(document.findValues("$ref"))
                .allMatch(reference ->
                        document.at(reference.asString().substring(1)).isObject());
    }

    /** Returns each operation as {@code METHOD /path}. */
    Set<String> operations() {
        return operations.keySet();
    }

    String operationOf(String method, String target) {
        String call = method + " " + target.replaceFirst("\\?.*", "");
        return operations().stream()
                .filter(operation -> call.matches(operation.replaceAll("\\{\\w+}", "[^/]+")))
                .findFirst()
                .orElseThrow(() -> new AssertionError(call + " is not described"));
    }

    /** Checks the query parameters and the response of a successful call against the document. */
    void check(String method, String target, JsonNode answer) {
        JsonNode operation = operations.get(operationOf(method, target));
        assertThat(Stream.of(target.split("[?&]")).skip(1).map(pair -> pair.replaceFirst("=.*", "")))
                .isSubsetOf(operation
                        .path("parameters")
                        .valueStream()
                        .map(parameter -> resolve(parameter).get("name").asString())
                        .toList());
        check(operation.at("/responses/200/content/application~1json/schema"), answer, target);
    }

    private void check(JsonNode reference, JsonNode value, String where) {
        JsonNode schema = resolve(reference);
        String type = value.isIntegralNumber() && !schema.get("type").toString().contains("number")
                ? "integer"
                : value.getNodeType().name().toLowerCase(Locale.ROOT);
        assertThat(schema.get("type").toString()).as(where).contains('"' + type + '"');
        if (schema.has("enum")) {
            assertThat(schema.get("enum")).as(where).contains(value);
        }
        if (schema.has("items")) {
            value.forEach(item -> check(schema.get("items"), item, where + "[]"));
        }
        if (schema.has("properties")) {
            assertThat(value.propertyNames())
                    .as(where)
                    .containsExactlyInAnyOrderElementsOf(
                            schema.get("properties").propertyNames());
            value.forEachEntry((name, field) -> check(schema.get("properties").get(name), field, where + "." + name));
        }
    }

    private JsonNode resolve(JsonNode node) {
        return node.has("$ref") ? document.at(node.get("$ref").asString().substring(1)) : node;
    }
}
