package io.shelby4j.gateway.admin;

import io.shelby4j.gateway.http.apikeys.ApiKeys;
import io.shelby4j.protocol.Amount;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;

/** The native API's keys, and their bills. */
public final class ApiKeyRoutes implements AdminApi.Section {
    private final ApiKeys keys;

    /** @param limit in 10^-9 dollars; absent for none */
    record Limit(@Nullable Long limit) {}

    public ApiKeyRoutes(ApiKeys keys) {
        this.keys = keys;
    }

    @Override
    public void addTo(AdminApi api) {
        api.read(
                "/api-keys",
                request -> Page.of(request, limit -> keys.after(request.query("after"), limit), ApiKeys.Bill::name));
        api.change(
                HttpMethod.POST,
                "/api-keys/{name}",
                "Create API key",
                request -> Map.of("key", keys.create(request.path("name"), limit(request))));
        api.change(
                HttpMethod.PUT,
                "/api-keys/{name}",
                "Limit API key",
                request -> found(request, keys.setLimit(request.path("name"), limit(request))));
        api.change(
                HttpMethod.DELETE,
                "/api-keys/{name}",
                "Revoke API key",
                request -> found(request, keys.revoke(request.path("name"))));
    }

    private static @Nullable Amount limit(Request request) {
        Long nanos = request.as(Limit.class).limit();
        request.note("limit", nanos);
        return nanos == null ? null : new Amount(nanos);
    }

    private static ApiKeys.Bill found(Request request, Optional<ApiKeys.Bill> bill) {
        return bill.orElseThrow(() -> new NoSuchElementException("there is no API key named " + request.path("name")));
    }
}
