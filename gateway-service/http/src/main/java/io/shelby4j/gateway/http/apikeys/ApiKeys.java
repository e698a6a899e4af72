package io.shelby4j.gateway.http.apikeys;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.objectstore.identity.ConflictException;
import io.shelby4j.host.Sql;
import io.shelby4j.protocol.Amount;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The table of API keys. The cost of a key's reads is added up for the operator to bill. Only a key's hash is stored.
 */
public final class ApiKeys {
    private static final Pattern NAME = Pattern.compile("[\\w.@-]{1,64}");

    private final Sql sql;

    /** Amounts are in 10^-9 dollars, and count from the key's creation. */
    public record Bill(String name, @Nullable Long limit, long billed, boolean revoked) {}

    public ApiKeys(Sql sql) {
        this.sql = sql;
    }

    /** Returns the key's secret, which cannot be retrieved later. */
    public String create(String name, @Nullable Amount limit) {
        if (!NAME.matcher(name).matches()) {
            throw new IllegalArgumentException("a key's name has 1 to 64 letters, digits and any of _.@-");
        }
        String secret = "shelby_" + HexFormat.of().formatHex(Crypto.random(24));
        if (sql.jdbc()
                        .sql(
                                "INSERT INTO api_keys (name, secret_hash, limit_nanos) VALUES (?, ?, ?) ON CONFLICT DO NOTHING")
                        .param(name)
                        .param(hash(secret))
                        .param(nanos(limit))
                        .update()
                == 0) {
            throw new ConflictException("there is already an API key named " + name);
        }
        return secret;
    }

    public Optional<Bill> setLimit(String name, @Nullable Amount limit) {
        return sql.jdbc()
                .sql("UPDATE api_keys SET limit_nanos = ? WHERE name = ? RETURNING *")
                .param(nanos(limit))
                .param(name)
                .query((row, _) -> bill(row))
                .optional();
    }

    /** Makes the key unusable, but keeps its bill. */
    public Optional<Bill> revoke(String name) {
        return sql.jdbc()
                .sql("UPDATE api_keys SET secret_hash = NULL WHERE name = ? RETURNING *")
                .param(name)
                .query((row, _) -> bill(row))
                .optional();
    }

    public List<Bill> after(String name, int count) {
        return sql.jdbc()
                .sql("SELECT * FROM api_keys WHERE name > ? ORDER BY name LIMIT ?")
                .params(name, count)
                .query((row, _) -> bill(row))
                .list();
    }

    public Amount totalBilled() {
        return new Amount(sql.jdbc()
                .sql("SELECT coalesce(sum(billed_nanos), 0)::bigint FROM api_keys")
                .query(Long.class)
                .single());
    }

    public Optional<Credit> creditOf(String secret) {
        return sql.first(
                "SELECT name FROM api_keys WHERE secret_hash = $1",
                row -> new KeyCredit(sql, row.text("name")),
                (Object) hash(secret));
    }

    private record KeyCredit(Sql sql, String name) implements Credit {
        @Override
        public boolean take(Amount amount) {
            return sql.update("""
                    UPDATE api_keys SET billed_nanos = billed_nanos + $2
                    WHERE name = $1 AND secret_hash IS NOT NULL AND (limit_nanos IS NULL OR billed_nanos + $2 <= limit_nanos)
                    """, name, amount.nanos()) == 1;
        }

        @Override
        public void giveBack(Amount amount) {
            sql.update("UPDATE api_keys SET billed_nanos = billed_nanos - $2 WHERE name = $1", name, amount.nanos());
        }
    }

    private static Bill bill(ResultSet row) throws SQLException {
        return new Bill(
                row.getString("name"),
                row.getObject("limit_nanos", Long.class),
                row.getLong("billed_nanos"),
                row.getBytes("secret_hash") == null);
    }

    private static @Nullable Long nanos(@Nullable Amount amount) {
        return amount == null ? null : amount.nanos();
    }

    private static byte[] hash(String secret) {
        return Crypto.digest("SHA-256").digest(secret.getBytes(UTF_8));
    }
}
