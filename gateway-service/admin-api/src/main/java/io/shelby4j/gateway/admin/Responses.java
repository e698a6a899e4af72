package io.shelby4j.gateway.admin;

import io.shelby4j.coding.Hash;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import java.util.Map;
import org.springframework.http.CacheControl;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.ser.std.ToStringSerializer;

/** Turns what a handler returns or throws into a response. */
final class Responses {
    /**
     * Property names are in snake case. An {@link Amount} is written as a whole number of 10^-9 dollars, and addresses
     * and hashes are written in hex.
     */
    static final JsonMapper JSON = JsonMapper.builder()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .enable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
            .addModule(new SimpleModule()
                    .addSerializer(Address.class, ToStringSerializer.instance)
                    .addSerializer(Hash.class, ToStringSerializer.instance)
                    .addSerializer(Amount.class, new ValueSerializer<>() {
                        @Override
                        public void serialize(Amount amount, JsonGenerator json, SerializationContext context) {
                            json.writeNumber(amount.nanos());
                        }
                    }))
            .build();

    /** What a handler returns when it builds the response itself. */
    record Whole(Mono<ServerResponse> response) {}

    private Responses() {}

    /** Anything but a {@link Page} or a whole response is sent as JSON. */
    static Mono<ServerResponse> of(Object result) {
        return switch (result) {
            case Whole whole -> whole.response();
            case Page page
            when page.next() != null ->
                json(ServerResponse.ok().header(HttpHeaders.LINK, "<" + page.next() + ">; rel=\"next\""), page.items());
            case Page page -> json(ServerResponse.ok(), page.items());
            default -> json(ServerResponse.ok(), result);
        };
    }

    static Mono<ServerResponse> to(RuntimeException failure) {
        AdminApiException refusal = AdminApiException.of(failure);
        ServerResponse.BodyBuilder response = ServerResponse.status(refusal.status());
        if (refusal.status() == HttpStatus.UNAUTHORIZED) {
            response.header(HttpHeaders.WWW_AUTHENTICATE, "Bearer");
        }
        return json(response, errorBody(refusal));
    }

    static Map<String, String> errorBody(AdminApiException refusal) {
        return Map.of("error", String.valueOf(refusal.getMessage()));
    }

    private static Mono<ServerResponse> json(ServerResponse.BodyBuilder response, Object body) {
        return response.contentType(MediaType.APPLICATION_JSON)
                .cacheControl(CacheControl.noStore())
                .header("X-Content-Type-Options", "nosniff")
                .bodyValue(JSON.writeValueAsBytes(body));
    }
}
