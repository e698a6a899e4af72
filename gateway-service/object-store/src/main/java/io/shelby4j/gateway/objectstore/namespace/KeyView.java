package io.shelby4j.gateway.objectstore.namespace;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.gateway.blobstore.content.PlacedExtent;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.host.Sql;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The versions and uploads of one key. */
public sealed class KeyView permits KeyEdit {
    private static final String LATEST_AT =
            "SELECT * FROM (SELECT * FROM objects WHERE bucket = $1 AND key = $2 ORDER BY rank LIMIT 1) version "
                    + Extents.joinAt("version.content", "$3");

    final Sql sql;
    final Bucket bucket;
    final String key;
    final byte[] keyBytes;

    KeyView(Sql sql, Bucket bucket, String key) {
        this.sql = sql;
        this.bucket = bucket;
        this.key = key;
        this.keyBytes = key.getBytes(UTF_8);
        if (keyBytes.length > Namespace.MAX_KEY_BYTES) {
            throw ObjectError.KeyTooLongError.exception();
        }
    }

    /** The newest version, which may be a delete marker. */
    public Optional<Version> latest() {
        return newest(1).stream().findFirst();
    }

    /** A version, with one of its extents if that was cheap to fetch in the same query. */
    public record Located(Version version, Optional<PlacedExtent> extent) {}

    /** Like {@link #latest}, with the extent at an offset. */
    public Optional<Located> latestAt(long offset) {
        return sql.first(
                LATEST_AT, row -> new Located(Version.from(row), Extents.joinedIn(row)), bucket.id(), keyBytes, offset);
    }

    /** The object that a plain GET would give. */
    public Optional<Version> current() {
        return latest().filter(version -> !version.isDeleteMarker());
    }

    public List<Version> newest(int count) {
        return sql.list(
                "SELECT * FROM objects WHERE bucket = $1 AND key = $2 ORDER BY rank LIMIT $3",
                Version::from,
                bucket.id(),
                keyBytes,
                count);
    }

    public long countNewerThan(Version version) {
        return sql.first(
                        "SELECT count(*) AS n FROM objects WHERE bucket = $1 AND key = $2 AND rank < $3",
                        row -> row.number("n"),
                        bucket.id(),
                        keyBytes,
                        version.rank())
                .orElseThrow();
    }

    /** Returns the version with this id, or the latest version if the id is absent. */
    public Optional<Version> version(@Nullable String id) {
        if (id == null) {
            return latest();
        }
        String query = "SELECT * FROM objects WHERE bucket = $1 AND key = $2 AND version_id = $3";
        if (id.equals(Version.NULL_ID)) {
            return sql.first(query, Version::from, bucket.id(), keyBytes, id);
        }
        RankedId ranked = RankedId.parse(id)
                .orElseThrow(() -> ObjectError.InvalidArgument.because("Invalid version id specified"));
        return sql.first(query + " AND rank = $4", Version::from, bucket.id(), keyBytes, id, ranked.rank());
    }

    public Optional<Upload> upload(String id) {
        return RankedId.parse(id)
                .flatMap(ranked -> sql.first(
                        "SELECT * FROM uploads WHERE bucket = $1 AND key = $2 AND rank = $3 AND content = $4",
                        Upload::from,
                        bucket.id(),
                        keyBytes,
                        ranked.rank(),
                        ranked.unique()));
    }

    /** The version that an upload became. */
    public Optional<Version> completedFrom(String uploadId) {
        return RankedId.parse(uploadId)
                .flatMap(ranked -> sql.first(
                        "SELECT * FROM objects WHERE bucket = $1 AND key = $2 AND content = $3",
                        Version::from,
                        bucket.id(),
                        keyBytes,
                        ranked.unique()));
    }

    public List<Part> parts(UUID content) {
        return Parts.after(sql, content, 0, Part.MAX_NUMBER);
    }
}
