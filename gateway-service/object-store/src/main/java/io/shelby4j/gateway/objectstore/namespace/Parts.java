package io.shelby4j.gateway.objectstore.namespace;

import io.shelby4j.gateway.objectstore.checksums.Checksum;
import io.shelby4j.host.Sql;
import java.util.List;
import java.util.Objects;
import java.util.UUID;

/** The table of parts. */
final class Parts {
    private Parts() {}

    static List<Part> after(Sql sql, UUID content, int number, int limit) {
        return sql.list(
                "SELECT * FROM parts WHERE content = $1 AND number > $2 ORDER BY number LIMIT $3",
                row -> new Part(
                        row.integer("number"),
                        row.number("size"),
                        row.text("etag"),
                        Checksum.parse(row.orNull("checksum", String.class)),
                        row.instant("modified_at")),
                content,
                number,
                limit);
    }

    static void add(Sql sql, UUID content, Part part) {
        sql.update(
                "INSERT INTO parts VALUES ($1, $2, $3, $4, $5, $6)",
                content,
                part.number(),
                part.size(),
                part.etag(),
                Objects.toString(part.checksum(), null),
                part.modifiedAt());
    }

    static void share(Sql sql, UUID from, UUID to) {
        sql.update(
                "INSERT INTO parts SELECT $2, number, size, etag, checksum, modified_at FROM parts WHERE content = $1",
                from,
                to);
    }

    /** Returns the total size of the parts that were removed. */
    static long remove(Sql sql, UUID content, List<Integer> numbers) {
        return total(sql.list(
                "DELETE FROM parts WHERE content = $1 AND number = ANY($2) RETURNING size",
                row -> row.number("size"),
                content,
                numbers.toArray(Integer[]::new)));
    }

    /** Returns the total size of the parts that were removed. */
    static long removeAll(Sql sql, UUID content) {
        return total(
                sql.list("DELETE FROM parts WHERE content = $1 RETURNING size", row -> row.number("size"), content));
    }

    private static long total(List<Long> sizes) {
        return sizes.stream().mapToLong(Long::longValue).sum();
    }
}
