package io.shelby4j.gateway.admin;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.objectstore.ObjectStore;
import io.shelby4j.gateway.objectstore.OperatorView;
import io.shelby4j.gateway.objectstore.identity.AccessKeys;
import io.shelby4j.gateway.objectstore.identity.Credentials;
import io.shelby4j.gateway.objectstore.identity.Quota;
import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.identity.Users;
import io.shelby4j.gateway.objectstore.namespace.Usage;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;

/** Users, their quotas and their access keys. */
public final class UserRoutes implements AdminApi.Section {
    private final OperatorView view;
    private final Users users;
    private final AccessKeys keys;

    record UserChange(
            @Nullable String name,
            @Nullable String email,
            @Nullable Quota quota) {}

    /** A request gives both fields to import a key from another store, or neither to have a new key generated. */
    record KeyRequest(
            @Nullable String accessKeyId, @Nullable String secretAccessKey) {}

    record UserDetail(
            String id, String name, @Nullable String email, Quota quota, Usage usage, List<AccessKeys.Listed> keys) {}

    public UserRoutes(ObjectStore store, AccessKeys keys) {
        this.view = store.operatorView();
        this.users = store.users();
        this.keys = keys;
    }

    @Override
    public void addTo(AdminApi api) {
        api.read("/users", request -> Page.of(request, limit -> users.after(request.query("after"), limit), User::id));
        api.read("/users/{id}", request -> detail(user(request)));
        api.change(HttpMethod.POST, "/users/{id}", "Create user", request -> save(request, users::create));
        api.change(HttpMethod.PUT, "/users/{id}", "Save user", request -> save(request, users::save));
        api.change(HttpMethod.DELETE, "/users/{id}", "Delete user", this::delete);
        api.change(HttpMethod.POST, "/users/{id}/keys", "Create access key", this::addKey);
        api.change(HttpMethod.DELETE, "/users/{id}/keys/{key}", "Delete access key", this::deleteKey);
    }

    private UserDetail save(Request request, Consumer<User> store) {
        UserChange change = request.as(UserChange.class);
        String id = request.path("id");
        User user = new User(
                id,
                requireNonNullElse(change.name(), id),
                change.email(),
                requireNonNullElse(change.quota(), Quota.NONE));
        request.note("name", change.name());
        request.note("email", change.email());
        request.note("quota", change.quota());
        store.accept(user);
        return detail(user);
    }

    private User delete(Request request) {
        User user = user(request);
        users.delete(user.id());
        return user;
    }

    /** This response is the only one that ever shows the key's secret. */
    private Credentials addKey(Request request) {
        KeyRequest given = request.as(KeyRequest.class);
        Credentials credentials = given.accessKeyId() == null && given.secretAccessKey() == null
                ? Credentials.generate()
                : new Credentials(
                        requireNonNullElse(given.accessKeyId(), ""), requireNonNullElse(given.secretAccessKey(), ""));
        request.note("access_key_id", credentials.accessKeyId());
        keys.add(user(request), credentials);
        return credentials;
    }

    private UserDetail deleteKey(Request request) {
        User user = user(request);
        if (!keys.delete(user, request.path("key"))) {
            throw new NoSuchElementException("user " + user.id() + " has no key " + request.path("key"));
        }
        return detail(user);
    }

    private User user(Request request) {
        return users.find(request.path("id"))
                .orElseThrow(() -> new NoSuchElementException("there is no user " + request.path("id")));
    }

    private UserDetail detail(User user) {
        return new UserDetail(user.id(), user.name(), user.email(), user.quota(), view.usageOf(user), keys.of(user));
    }
}
