package io.shelby4j.e2e.compatibility;

import static org.openapitools.openapidiff.core.model.BackwardIncompatibleProp.RESPONSE_ENUM_INCREASED;

import java.util.ArrayList;
import java.util.List;
import org.openapitools.openapidiff.core.OpenApiCompare;
import org.openapitools.openapidiff.core.compare.OpenApiDiffOptions;
import org.openapitools.openapidiff.core.model.Changed;
import org.openapitools.openapidiff.core.model.ChangedOpenApi;
import org.openapitools.openapidiff.core.model.ChangedSchema;
import org.openapitools.openapidiff.core.model.ComposedChanged;
import org.openapitools.openapidiff.core.model.schema.ChangedEnum;
import org.yaml.snakeyaml.Yaml;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/**
 * Compares two OpenAPI documents with openapi-diff. Its defaults are adjusted so that every removal fails and additions
 * pass: a response may gain an enum value, and no schema may lose an enum value or an optional property.
 */
final class OpenApiComparison {
    private OpenApiComparison() {}

    static ObjectNode parse(String yaml) {
        return JsonMapper.shared().valueToTree(new Yaml().load(yaml));
    }

    /** The changes that could break a client of the released document, each after the operation that it affects. */
    static List<String> breakingChanges(ObjectNode released, ObjectNode current) {
        OpenApiDiffOptions options = OpenApiDiffOptions.builder()
                .configProperty(RESPONSE_ENUM_INCREASED.getPropertyName(), "false")
                .build();
        ChangedOpenApi diff = OpenApiCompare.fromContents(asVersion30(released), asVersion30(current), null, options);
        List<String> changes = new ArrayList<>();
        diff.getMissingEndpoints()
                .forEach(removed -> changes.add(removed.getMethod() + " " + removed.getPathUrl() + ": removed"));
        diff.getChangedOperations()
                .forEach(operation ->
                        collect(operation.getHttpMethod() + " " + operation.getPathUrl() + ": ", operation, changes));
        return changes.stream().distinct().toList();
    }

    private static void collect(String prefix, Changed change, List<String> changes) {
        if (change instanceof ChangedSchema schema
                && !schema.getMissingProperties().isEmpty()) {
            changes.add(prefix + "lost the properties "
                    + schema.getMissingProperties().keySet());
        } else if (change instanceof ChangedEnum<?> values
                && !values.getMissing().isEmpty()) {
            changes.add(prefix + "lost the values " + values.getMissing());
        } else if (change instanceof ComposedChanged parent
                ? parent.isCoreChanged().isIncompatible()
                : change.isIncompatible()) {
            changes.add(prefix + "incompatible " + change.getClass().getSimpleName());
        }
        if (change instanceof ComposedChanged parent) {
            for (Changed child : parent.getChangedElements()) {
                if (child != null) {
                    collect(prefix, child, changes);
                }
            }
        }
    }

    /** In an OpenAPI 3.1 document, openapi-diff compares neither the types of schemas nor the items of arrays. */
    private static String asVersion30(ObjectNode document) {
        ObjectNode copy = document.deepCopy().put("openapi", "3.0.3");
        replaceTypeLists(copy);
        return copy.toString();
    }

    private static void replaceTypeLists(JsonNode node) {
        if (node instanceof ObjectNode schema && schema.path("type").isArray()) {
            List<String> types = new ArrayList<>(
                    schema.get("type").valueStream().map(JsonNode::asString).toList());
            schema.put("nullable", types.remove("null"));
            if (types.size() != 1) {
                throw new IllegalArgumentException("OpenAPI 3.0 has no form for a schema of the types " + types);
            }
            schema.put("type", types.getFirst());
        }
        node.forEach(OpenApiComparison::replaceTypeLists);
    }
}
