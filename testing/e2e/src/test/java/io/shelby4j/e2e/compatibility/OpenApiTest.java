package io.shelby4j.e2e.compatibility;

import static io.shelby4j.e2e.compatibility.OpenApiComparison.breakingChanges;
import static io.shelby4j.e2e.compatibility.OpenApiComparison.parse;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.core.JsonPointer;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** The OpenAPI documents keep all that each release's documents had. */
class OpenApiTest {
    @ParameterizedTest
    @EnumSource
    void nothingThatWasReleasedIsLost(OpenApiDocument document) throws IOException {
        for (Path release : Releases.folders()) {
            assertThat(breakingChanges(parse(Files.readString(document.fileIn(release))), parse(document.current())))
                    .as("changes since %s that break its clients", release.getFileName())
                    .isEmpty();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ADMIN  | /paths/~1repair                                      | GET /repair: removed
            ADMIN  | /paths/~1users~1{id}/put                             | PUT /users/{id}: removed
            ADMIN  | /paths/~1audits/get/parameters/0                     | GET /audits: incompatible ChangedParameters
            ADMIN  | /components/schemas/Repair/properties/moving_slots   | GET /repair: lost the properties [moving_slots]
            ADMIN  | /components/schemas/Report/properties/passed         | GET /audits: lost the properties [passed]
            ADMIN  | /components/schemas/Blob/properties/encoding/enum/1  | GET /blobs: lost the values [compact]
            NATIVE | /paths/~1v1~1vouchers/post/responses/402             | POST /v1/vouchers: incompatible ChangedApiResponse
            NATIVE | /components/responses/Unpaid/headers                 | POST /v1/vouchers: incompatible ChangedHeaders
            NATIVE | /paths/~1v1~1proofs~1{id}/get/security/1             | GET /v1/proofs/{id}: incompatible ChangedSecurityRequirements
            NATIVE | /paths/~1v1~1graphql/post/requestBody/content/application~1json/schema/properties/variables | POST /v1/graphql: lost the properties [variables]
            """)
    void aRemovalIsReportedAndTheSameAdditionIsNot(OpenApiDocument document, String pointer, String report)
            throws IOException {
        ObjectNode whole = firstRelease(document);
        ObjectNode reduced = whole.deepCopy();
        JsonPointer removed = JsonPointer.compile(pointer);
        JsonNode parent = reduced.at(removed.head());
        if (parent instanceof ArrayNode list) {
            list.remove(removed.last().getMatchingIndex());
        } else {
            ((ObjectNode) parent).remove(removed.last().getMatchingProperty());
        }

        assertThat(breakingChanges(whole, reduced)).contains(report);
        assertThat(breakingChanges(reduced, whole)).isEmpty();
    }

    @Test
    void aChangeOfTypeIsReported() throws IOException {
        ObjectNode released = firstRelease(OpenApiDocument.ADMIN);
        ObjectNode changed = released.deepCopy();
        changed.withObject("/components/schemas/Upkeep/properties/balance")
                .putArray("type")
                .add("string")
                .add("null");

        assertThat(breakingChanges(released, changed)).containsExactly("GET /upkeep: incompatible ChangedSchema");
    }

    private static ObjectNode firstRelease(OpenApiDocument document) throws IOException {
        return parse(Files.readString(document.fileIn(Releases.STORED.resolve(Releases.FIRST))));
    }
}
