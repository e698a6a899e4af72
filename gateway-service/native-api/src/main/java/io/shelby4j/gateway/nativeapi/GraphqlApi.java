package io.shelby4j.gateway.nativeapi;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import graphql.ExecutionInput;
import graphql.ExecutionResult;
import graphql.GraphQL;
import graphql.GraphQLContext;
import graphql.ParseAndValidate;
import graphql.ParseAndValidateResult;
import graphql.execution.CoercedVariables;
import graphql.language.Document;
import graphql.language.IntValue;
import graphql.language.StringValue;
import graphql.language.Value;
import graphql.schema.Coercing;
import graphql.schema.DataFetchingEnvironment;
import graphql.schema.GraphQLScalarType;
import graphql.schema.idl.RuntimeWiring;
import graphql.schema.idl.SchemaGenerator;
import graphql.schema.idl.SchemaParser;
import io.shelby4j.catalog.BlobSearch;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.move.Micros;
import io.shelby4j.coding.Hash;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobRecord;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.springframework.util.function.SingletonSupplier;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The GraphQL queries for blobs that the official SDK sends to its indexer. */
final class GraphqlApi {
    private static final int MAX_ROWS = 10_000;
    /**
     * Anyone can query for free, so queries may use only a small part of the heap and of the database's connections.
     */
    private static final int MAX_RUNNING = 2;

    private static final Duration QUERY_LIMIT = Duration.ofSeconds(20);

    private final Supplier<Catalog> catalog;
    private final Semaphore turns = new Semaphore(MAX_RUNNING, true);
    private final Supplier<GraphQL> engine = SingletonSupplier.of(this::build);

    GraphqlApi(Supplier<Catalog> catalog) {
        this.catalog = catalog;
    }

    Response answer(Request request) throws IOException, InterruptedException {
        JsonNode body = request.json();
        if (!turns.tryAcquire(QUERY_LIMIT.toMillis(), TimeUnit.MILLISECONDS)) {
            throw new NativeApiException(
                    503, "overloaded", "the gateway runs at most " + MAX_RUNNING + " GraphQL requests at once");
        }
        try {
            return Responses.json(execute(body).toSpecification());
        } finally {
            turns.release();
        }
    }

    ExecutionResult execute(JsonNode body) {
        if (!body.path("query").isString()) {
            throw NativeApiException.invalid("the body must have a query");
        }
        ExecutionInput.Builder input = ExecutionInput.newExecutionInput(
                        body.get("query").asString())
                .operationName(body.path("operationName").stringValue(null));
        if (body.path("variables").isObject()) {
            input.variables(JsonMapper.shared()
                    .convertValue(body.get("variables"), new TypeReference<Map<String, Object>>() {}));
        }
        ExecutionInput call = input.build();
        ParseAndValidateResult parsed = ParseAndValidate.parse(call);
        Document document = parsed.getDocument();
        if (document == null) {
            return ExecutionResult.newExecutionResult()
                    .errors(parsed.getErrors())
                    .build();
        }
        QuerySize.check(document);
        return engine.get().execute(call);
    }

    private GraphQL build() {
        RuntimeWiring wiring = RuntimeWiring.newRuntimeWiring()
                .scalar(GraphQLScalarType.newScalar()
                        .name("numeric")
                        .coercing(new Numeric())
                        .build())
                .type(
                        "Query",
                        type -> type.dataFetcher("blobs", this::list).dataFetcher("blobs_aggregate", this::count))
                .build();
        String schema = new String(NativeApi.resource("indexer.graphql"), UTF_8);
        return GraphQL.newGraphQL(new SchemaGenerator().makeExecutableSchema(new SchemaParser().parse(schema), wiring))
                .build();
    }

    private List<Map<String, Object>> list(DataFetchingEnvironment call) {
        int limit = requireNonNullElse(call.getArgument("limit"), MAX_ROWS);
        int offset = requireNonNullElse(call.getArgument("offset"), 0);
        if (limit < 0 || limit > MAX_ROWS || offset < 0) {
            throw new IllegalArgumentException("limit is 0 to " + MAX_ROWS + ", and offset cannot be negative");
        }
        BlobSearch search = new BlobSearch(
                GraphqlArguments.filter(call.getArgument("where")),
                GraphqlArguments.order(call.getArgument("order_by")),
                offset,
                limit);
        return requireNonNull(
                catalog.get().search(search).map(GraphqlApi::row).collectList().block(QUERY_LIMIT));
    }

    private Map<String, Object> count(DataFetchingEnvironment call) {
        BlobSearch.Filter filter = GraphqlArguments.filter(call.getArgument("where"));
        long count = requireNonNull(catalog.get().count(filter).block(QUERY_LIMIT));
        return Map.of("aggregate", Map.of("count", count));
    }

    private static Map<String, Object> row(BlobRecord blob) {
        // The contract uses a group's number as the address of both the group and its one slice.
        String group = Address.of(Long.toHexString(blob.group().value())).toString();
        Map<String, Object> row = new HashMap<>();
        row.put("owner", blob.owner().toString());
        row.put("blob_name", "@" + blob.owner().toString().substring(2) + "/" + blob.name());
        row.put("blob_commitment", "0x" + Objects.toString(blob.root(), "0".repeat(2 * Hash.BYTES)));
        row.put("size", blob.layout().size());
        row.put("num_chunksets", blob.layout().chunksets());
        row.put("created_at", Micros.of(blob.createdAt()));
        row.put("updated_at", Micros.of(blob.createdAt()));
        row.put("expires_at", Micros.of(blob.expiresAt()));
        row.put("is_written", blob.signed().isEmpty() ? 0 : 1);
        row.put("is_deleted", blob.state().ended() ? 1 : 0);
        row.put("placement_group", group);
        row.put("slice_address", group);
        return row;
    }

    /** A whole number, read from a number or a string, and written as a string. */
    private static final class Numeric implements Coercing<String, String> {
        @Override
        public String serialize(Object value, GraphQLContext context, Locale locale) {
            return value.toString();
        }

        @Override
        public String parseValue(Object input, GraphQLContext context, Locale locale) {
            return input.toString();
        }

        @Override
        public String parseLiteral(Value<?> input, CoercedVariables variables, GraphQLContext context, Locale locale) {
            return switch (input) {
                case IntValue number -> number.getValue().toString();
                case StringValue text -> String.valueOf(text.getValue());
                default -> input.toString();
            };
        }
    }
}
