package io.shelby4j.gateway.nativeapi;

import static io.shelby4j.fuzz.Inputs.seeds;
import static io.shelby4j.fuzz.Inputs.text;
import static io.shelby4j.fuzz.Inputs.tryParse;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import graphql.ExceptionWhileDataFetching;
import graphql.ExecutionResult;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

class GraphqlFuzzTest {
    private static final String NO_CATALOG = "the query got as far as the catalog";
    private static final GraphqlApi INDEXER = new GraphqlApi(() -> {
        throw new IllegalStateException(NO_CATALOG);
    });

    static Stream<byte[]> request() {
        return seeds(
                "{blobs(limit:5,offset:1,order_by:[{size:desc},{owner:asc}],where:{size:{_gte:1,_nin:[\"2\"]},_not:{owner:{_in:[\"0x1\"]}}}){size}}",
                "query q($w:blobs_bool_exp,$n:Int){a:blobs(where:$w,limit:$n){...f} blobs_aggregate(where:$w){aggregate{count}}} fragment f on blobs{owner}"
                        + "\n{\"n\":1,\"w\":{\"_or\":[{\"blob_name\":{\"_eq\":\"@" + "ab".repeat(32)
                        + "/a\",\"_like\":\"a%\"}},{\"_and\":[]}]}}",
                "{...on Query{__typename __type(name:\"blobs\"){fields{name}}}}");
    }

    /** A query, and on the next line its variables. */
    @MethodSource
    @FuzzTest
    void request(byte[] input) {
        String[] lines = (text(input) + "\n").split("\n", 2);
        ObjectNode body = JsonNodeFactory.instance.objectNode().put("query", lines[0]);
        tryParse(
                JacksonException.class,
                () -> body.set("variables", JsonMapper.shared().readTree(lines[1])));
        tryParse(NativeApiException.class, () -> INDEXER.execute(body)).ifPresent(GraphqlFuzzTest::check);
    }

    private static void check(ExecutionResult result) {
        assertThat(JsonMapper.shared().writeValueAsString(result.toSpecification()))
                .containsAnyOf("\"data\"", "\"errors\"");
        result.getErrors().forEach(error -> {
            if (error instanceof ExceptionWhileDataFetching failure
                    && !NO_CATALOG.equals(failure.getException().getMessage())) {
                assertThat(failure.getException()).isInstanceOf(IllegalArgumentException.class);
            }
        });
    }
}
