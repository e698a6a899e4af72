package io.shelby4j.gateway.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.objectstore.identity.ConflictException;
import java.security.MessageDigest;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpMethod;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Authenticates the admin API's callers, and manages their tokens. The two tokens in the settings work even while the
 * database is down. Other tokens have names, so that the change log can tell people apart. Only their hashes are
 * stored, and nothing is cached.
 */
public final class Tokens implements AdminApi.Section {
    private static final Holder ADMIN = new Holder("admin", false);
    private static final Holder READ_ONLY = new Holder("read-only", true);
    private static final String PREFIX = "shelby_admin_";
    private static final Pattern NAME = Pattern.compile("\\w[\\w.@-]{0,63}");

    private final JdbcClient jdbc;
    private final String adminToken;
    private final @Nullable String readOnlyToken;
    private final Clock clock;

    record Holder(String name, boolean readOnly) {}

    record Listed(String name, boolean readOnly, Instant createdAt, boolean revoked) {}

    record Wanted(@Nullable Boolean readOnly) {}

    record Made(String name, boolean readOnly, String token) {}

    public Tokens(JdbcClient jdbc, String adminToken, @Nullable String readOnlyToken, Clock clock) {
        if (adminToken.equals(readOnlyToken)) {
            throw new IllegalArgumentException("shelby.gateway.read-only-token must differ from admin-token");
        }
        this.jdbc = jdbc;
        this.adminToken = adminToken;
        this.readOnlyToken = readOnlyToken;
        this.clock = clock;
    }

    @Override
    public void addTo(AdminApi api) {
        api.read("/tokens", request -> Page.of(request, limit -> after(request.query("after"), limit), Listed::name));
        api.change(HttpMethod.POST, "/tokens/{name}", "Create admin token", this::create);
        api.change(HttpMethod.DELETE, "/tokens/{name}", "Revoke admin token", request -> revoke(request.path("name")));
    }

    Optional<Holder> holderOf(String token) {
        byte[] hash = hash(token);
        if (MessageDigest.isEqual(hash, hash(adminToken))) {
            return Optional.of(ADMIN);
        }
        if (readOnlyToken != null && MessageDigest.isEqual(hash, hash(readOnlyToken))) {
            return Optional.of(READ_ONLY);
        }
        return token.startsWith(PREFIX) ? live("secret_hash", hash) : Optional.empty();
    }

    /** Returns nothing if the token is read-only or has been revoked. */
    Optional<Holder> adminNamed(String name) {
        return name.equals(ADMIN.name())
                ? Optional.of(ADMIN)
                : live("name", name).filter(holder -> !holder.readOnly());
    }

    /**
     * Signs with a key derived from the admin token in the settings. Every replica can check the signature, and
     * changing that token invalidates it.
     */
    String sign(String message) {
        return HexFormat.of().formatHex(Crypto.hmacSha256(hash("sign " + adminToken), message.getBytes(UTF_8)));
    }

    private Optional<Holder> live(String column, Object value) {
        return jdbc.sql("SELECT * FROM admin_tokens WHERE " + column + " = ? AND secret_hash IS NOT NULL")
                .param(value)
                .query((row, _) -> new Holder(row.getString("name"), row.getBoolean("read_only")))
                .optional();
    }

    private List<Listed> after(String name, int limit) {
        return jdbc.sql("SELECT * FROM admin_tokens WHERE name > ? ORDER BY name LIMIT ?")
                .params(name, limit)
                .query((row, _) -> listed(row))
                .list();
    }

    private Made create(Request request) {
        String name = request.path("name");
        if (!NAME.matcher(name).matches()) {
            throw new IllegalArgumentException(
                    "a token's name is up to 64 letters, digits and _ . @ -, starting with a letter or digit");
        }
        boolean readOnly = Boolean.TRUE.equals(request.as(Wanted.class).readOnly());
        request.note("read_only", readOnly);
        String token = PREFIX + HexFormat.of().formatHex(Crypto.random(24));
        String insert = "INSERT INTO admin_tokens VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING";
        if (isFromSettings(name)
                || jdbc.sql(insert)
                                .params(name, hash(token), readOnly, clock.instant())
                                .update()
                        == 0) {
            throw new ConflictException("the name " + name + " is taken; a token keeps its name even once revoked");
        }
        return new Made(name, readOnly, token);
    }

    private Listed revoke(String name) {
        if (isFromSettings(name)) {
            throw new ConflictException("the token " + name + " comes from the gateway's settings; change it there");
        }
        return jdbc.sql("UPDATE admin_tokens SET secret_hash = NULL WHERE name = ? RETURNING *")
                .param(name)
                .query((row, _) -> listed(row))
                .optional()
                .orElseThrow(() -> new NoSuchElementException("there is no token named " + name));
    }

    private static boolean isFromSettings(String name) {
        return name.equalsIgnoreCase(ADMIN.name()) || name.equalsIgnoreCase(READ_ONLY.name());
    }

    private static Listed listed(ResultSet row) throws SQLException {
        return new Listed(
                row.getString("name"),
                row.getBoolean("read_only"),
                row.getTimestamp("created_at").toInstant(),
                row.getBytes("secret_hash") == null);
    }

    private static byte[] hash(String token) {
        return Crypto.digest("SHA-256").digest(token.getBytes(UTF_8));
    }
}
