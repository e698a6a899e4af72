package io.shelby4j.e2e.durability;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * An in-memory model of an S3 bucket. It takes version ids and ETags from the gateway, and predicts everything else.
 */
final class ModelBucket {
    static final String NULL_ID = "null";

    /** Each key's versions, newest first. */
    private final NavigableMap<String, List<Version>> keys = new TreeMap<>();

    private Versioning versioning = Versioning.Never;

    enum Versioning {
        Never,
        Enabled,
        Suspended
    }

    /** @param body null for a delete marker */
    record Version(String key, String id, String body, String etag) {
        boolean isMarker() {
            return body == null;
        }
    }

    void setVersioning(Versioning versioning) {
        this.versioning = versioning;
    }

    boolean makesIds() {
        return versioning == Versioning.Enabled;
    }

    Optional<Version> current(String key) {
        return keys.getOrDefault(key, List.of()).stream().findFirst().filter(version -> !version.isMarker());
    }

    List<Version> versions() {
        return keys.values().stream().flatMap(List::stream).toList();
    }

    void add(Version version) {
        remove(version.key(), version.id());
        keys.computeIfAbsent(version.key(), _ -> new ArrayList<>()).addFirst(version);
    }

    void delete(String key, String markerId) {
        if (versioning == Versioning.Never) {
            remove(key, NULL_ID);
        } else {
            add(new Version(key, markerId, null, null));
        }
    }

    void remove(String key, String id) {
        keys.getOrDefault(key, new ArrayList<>())
                .removeIf(version -> version.id().equals(id));
    }

    /** Predicts the outcome of a write with these conditional headers. */
    String admits(String key, Map<String, String> conditions) {
        Optional<String> etag = current(key).map(Version::etag);
        if (conditions.containsKey("if-match") && etag.isEmpty()) {
            return "404 NoSuchKey";
        }
        boolean holds = conditions.containsKey("if-match")
                ? etag.get().equals(conditions.get("if-match"))
                : conditions.isEmpty() || etag.isEmpty();
        return holds ? "200" : "412 PreconditionFailed";
    }

    /** Returns the current keys and common prefixes, in order. */
    List<String> list(String prefix, boolean delimited) {
        Stream<String> found = keys.keySet().stream()
                .filter(key -> key.startsWith(prefix) && current(key).isPresent());
        return found.map(key -> {
                    int slash = delimited ? key.indexOf('/', prefix.length()) : -1;
                    return slash < 0 ? key : key.substring(0, slash + 1);
                })
                .distinct()
                .toList();
    }
}
