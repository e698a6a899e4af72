package io.shelby4j.gateway.objectstore.identity;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.host.Database;
import io.shelby4j.host.LeasedCache;
import io.shelby4j.host.Sql;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The table of access keys. A user may have several, which is how one is rotated. A key that has been deleted works on no gateway.
 */
public final class AccessKeys {
    private static final String FIRST_USER = "root";

    private final Database database;
    private final MasterKeys masterKeys;
    private final Clock clock;
    private final LeasedCache<String, Holder> byId = new LeasedCache<>(this::query);

    /** The user who owns an access key, and the secret with which to check that user's signatures. */
    public record Holder(User user, Credentials credentials) {}

    public record Listed(String accessKeyId, Instant createdAt) {}

    public AccessKeys(Database database, MasterKeys masterKeys, Clock clock) {
        this.database = database;
        this.masterKeys = masterKeys;
        this.clock = clock;
    }

    public Optional<Holder> find(String id) {
        return Credentials.ID.matcher(id).matches() ? byId.find(id) : Optional.empty();
    }

    private Optional<Holder> query(String id) {
        return database.sql()
                .first(
                        "SELECT users.*, sealed_secret FROM access_keys JOIN users ON users.id = owner WHERE access_keys.id = $1",
                        row -> Map.entry(User.from(row), row.bytes("sealed_secret")),
                        id)
                .map(found -> new Holder(
                        found.getKey(), new Credentials(id, new String(masterKeys.decrypt(found.getValue()), UTF_8))));
    }

    public List<Listed> of(User user) {
        return database.sql()
                .list(
                        "SELECT id, created_at FROM access_keys WHERE owner = $1 ORDER BY created_at, id",
                        row -> new Listed(row.text("id"), row.instant("created_at")),
                        user.id());
    }

    public void add(User user, Credentials credentials) {
        add(database.sql(), user.id(), credentials);
    }

    public boolean delete(User user, String id) {
        long deleted = database.sql().update("DELETE FROM access_keys WHERE id = $1 AND owner = $2", id, user.id());
        LeasedCache.awaitExpiry();
        return deleted > 0;
    }

    /**
     * Creates the first user if there is none. Later starts change nothing, so a root key that was deleted does not
     * come back.
     */
    public void bootstrap(Credentials credentials) {
        database.inTransaction(sql -> {
            long created = sql.update("""
                    INSERT INTO users (id, name) SELECT $1, $1 WHERE NOT EXISTS (SELECT FROM users)
                    ON CONFLICT DO NOTHING
                    """, FIRST_USER);
            if (created > 0) {
                add(sql, FIRST_USER, credentials);
            }
        });
    }

    private void add(Sql sql, String owner, Credentials credentials) {
        long added = sql.update(
                "INSERT INTO access_keys VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING",
                credentials.accessKeyId(),
                owner,
                masterKeys.encrypt(credentials.secretAccessKey().getBytes(UTF_8)),
                clock.instant());
        if (added == 0) {
            throw new ConflictException("the access key " + credentials.accessKeyId() + " already exists");
        }
    }
}
