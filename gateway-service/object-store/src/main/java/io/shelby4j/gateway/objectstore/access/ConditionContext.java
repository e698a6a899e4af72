package io.shelby4j.gateway.objectstore.access;

import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Upload;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The values that a policy's conditions can test.
 *
 * @param tags the tags that the request would set
 * @param prefix the prefix of the listing that is asked for, or the key whose absence would be revealed
 * @param versionId the version that is acted on, if the request names one
 */
public record ConditionContext(
        Caller caller,
        Map<String, String> tags,
        @Nullable String prefix,
        @Nullable String versionId) {
    private static final String EXISTING_TAG = "s3:existingobjecttag/";
    private static final String REQUEST_TAG = "s3:requestobjecttag/";
    private static final String REQUEST_TAG_KEYS = "s3:requestobjecttagkeys";

    /** The keys whose values come from {@link RequestFacts}, as do those that start with {@code s3:x-amz-}. */
    private static final Set<String> SUPPLIED = Set.of(
            "aws:sourceip",
            "aws:securetransport",
            "aws:referer",
            "aws:useragent",
            "s3:authtype",
            "s3:signatureversion",
            "s3:delimiter",
            "s3:max-keys",
            "s3:if-match",
            "s3:if-none-match");

    private static final Map<String, Function<ConditionContext, @Nullable Object>> DERIVED = new HashMap<>();

    static {
        DERIVED.put("aws:currenttime", context -> context.caller.now());
        DERIVED.put("aws:epochtime", context -> context.caller.now().getEpochSecond());
        DERIVED.put(
                "aws:principalarn",
                context -> Optional.ofNullable(context.caller.userId())
                        .map(id -> "arn:aws:iam::" + id + ":root")
                        .orElse(null));
        for (String key : List.of("aws:username", "aws:userid", "aws:principalaccount")) {
            DERIVED.put(key, context -> context.caller.userId());
        }
        DERIVED.put("s3:prefix", ConditionContext::prefix);
        DERIVED.put("s3:versionid", ConditionContext::versionId);
    }

    public ConditionContext(Caller caller) {
        this(caller, Map.of(), null, null);
    }

    /** A policy that names an unknown key is refused, since a Deny that never matched would protect nothing. */
    static boolean knows(String conditionKey) {
        String key = conditionKey.toLowerCase(Locale.ROOT);
        return SUPPLIED.contains(key)
                || DERIVED.containsKey(key)
                || key.equals(REQUEST_TAG_KEYS)
                || Stream.of(EXISTING_TAG, REQUEST_TAG, "s3:x-amz-").anyMatch(key::startsWith);
    }

    public ConditionContext withTags(Map<String, String> requested) {
        return new ConditionContext(caller, requested, prefix, versionId);
    }

    public ConditionContext withPrefix(@Nullable String listed) {
        return new ConditionContext(caller, tags, listed, versionId);
    }

    public ConditionContext withVersionId(@Nullable String named) {
        return new ConditionContext(caller, tags, prefix, named);
    }

    /** A request on an upload does not repeat the upload's settings and tags, so it is judged by those that started it. */
    public ConditionContext continuing(Upload upload) {
        RequestFacts joined = key -> {
            String started = upload.startedWith().get(key.replaceFirst("^s3:", ""));
            return started == null ? caller.facts().get(key) : started;
        };
        return new ConditionContext(
                new Caller(caller.user(), joined, caller.now()),
                upload.attributes().tags(),
                prefix,
                versionId);
    }

    /** Returns an empty list if the request has no value for the key. */
    List<String> valuesOf(String conditionKey, @Nullable Attributes object) {
        String key = conditionKey.toLowerCase(Locale.ROOT);
        if (key.equals(REQUEST_TAG_KEYS)) {
            return List.copyOf(tags.keySet());
        }
        Object value;
        if (key.startsWith(EXISTING_TAG)) {
            value = object == null ? null : object.tags().get(conditionKey.substring(EXISTING_TAG.length()));
        } else if (key.startsWith(REQUEST_TAG)) {
            value = tags.get(conditionKey.substring(REQUEST_TAG.length()));
        } else {
            Function<ConditionContext, @Nullable Object> derived = DERIVED.get(key);
            value = derived == null ? caller.facts().get(key) : derived.apply(this);
        }
        return value == null ? List.of() : List.of(value.toString());
    }
}
