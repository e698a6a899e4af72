package io.shelby4j.gateway.objectstore.access;

import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.objectstore.identity.User;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Who makes a request, as the API that authenticated it has found.
 *
 * @param user absent for an anonymous request
 * @param now when the request arrived
 */
public record Caller(@Nullable User user, RequestFacts facts, Instant now) {
    public @Nullable String userId() {
        return user == null ? null : user.id();
    }

    public User requireUser() {
        return Optional.ofNullable(user).orElseThrow(ObjectError.AccessDenied::exception);
    }
}
