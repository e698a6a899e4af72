package io.shelby4j.gateway.admin;

import io.shelby4j.gateway.admin.AdminApi.Request;
import io.shelby4j.gateway.billing.ApiKeys;
import io.shelby4j.protocol.Amount;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;

/** The native API's keys, and their bills. */
public final class ApiKeyRoutes implements AdminApi.Section {
    private static final int PAGE = 1000;

    private final ApiKeys keys;

    /** @param limit in 10^-9 dollars; absent for none */
    record Limit(@Nullable Long limit) {
        @Nullable
        Amount amount() {
            return limit == null ? null : new Amount(limit);
        }
    }

    public ApiKeyRoutes(ApiKeys keys) {
        this.keys = keys;
    }

    @Override
    public void addTo(AdminApi api) {
        api.add(
                HttpMethod.GET,
                "/api-keys",
                request -> keys.after(request.http().queryParam("after").orElse(""), PAGE));
        api.add(
                HttpMethod.POST,
                "/api-keys/{name}",
                request -> Map.of(
                        "key",
                        keys.create(
                                request.path("name"), request.as(Limit.class).amount())));
        api.add(
                HttpMethod.PUT,
                "/api-keys/{name}",
                request -> found(
                        request,
                        keys.setLimit(
                                request.path("name"), request.as(Limit.class).amount())));
        api.add(HttpMethod.DELETE, "/api-keys/{name}", request -> found(request, keys.revoke(request.path("name"))));
    }

    private static ApiKeys.Bill found(Request request, Optional<ApiKeys.Bill> bill) {
        return bill.orElseThrow(() -> new NoSuchElementException("there is no API key named " + request.path("name")));
    }
}
