package io.shelby4j.gateway.objectstore.identity;

import io.shelby4j.host.DatabaseException;
import io.shelby4j.host.LeasedCache;
import io.shelby4j.host.Sql;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** The table of users. */
public final class Users {
    private final Sql sql;

    public Users(Sql sql) {
        this.sql = sql;
    }

    public Optional<User> find(String id) {
        return id.contains("\0") ? Optional.empty() : sql.first("SELECT * FROM users WHERE id = $1", User::from, id);
    }

    public Optional<User> withEmail(String email) {
        return sql.first("SELECT * FROM users WHERE email = $1", User::from, email);
    }

    public List<User> after(String id, int limit) {
        return sql.list("SELECT * FROM users WHERE id > $1 ORDER BY id LIMIT $2", User::from, id, limit);
    }

    /** Returns the users' names by id. A user who no longer exists is left out. */
    public Map<String, String> names(Collection<String> ids) {
        return sql
                .list("SELECT * FROM users WHERE id = ANY($1)", User::from, (Object)
                        ids.stream().distinct().toArray(String[]::new))
                .stream()
                .collect(Collectors.toMap(User::id, User::name));
    }

    public void create(User user) {
        if (!insert(user, "DO NOTHING")) {
            throw new ConflictException("there is already a user " + user.id());
        }
    }

    /** Creates the user, or replaces the name, email address and quota of an existing one. */
    public void save(User user) {
        insert(user, "DO UPDATE SET name = $2, email = $3, max_bytes = $4, max_objects = $5, max_buckets = $6");
        LeasedCache.awaitExpiry();
    }

    private boolean insert(User user, String ifTaken) {
        try {
            return sql.update(
                            "INSERT INTO users VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT (id) " + ifTaken,
                            user.id(),
                            user.name(),
                            user.email(),
                            user.quota().maxBytes(),
                            user.quota().maxObjects(),
                            user.quota().maxBuckets())
                    > 0;
        } catch (DatabaseException e) {
            throw conflictOr(e, "another user has the email address " + user.email());
        }
    }

    /** Removes the user and their keys. */
    public boolean delete(String id) {
        try {
            long deleted = sql.update("DELETE FROM users WHERE id = $1", id);
            LeasedCache.awaitExpiry();
            return deleted > 0;
        } catch (DatabaseException e) {
            throw conflictOr(e, "user " + id + " still has buckets; delete those first");
        }
    }

    private static RuntimeException conflictOr(DatabaseException failure, String conflict) {
        return failure.kind() == DatabaseException.Kind.CONSTRAINT ? new ConflictException(conflict) : failure;
    }
}
