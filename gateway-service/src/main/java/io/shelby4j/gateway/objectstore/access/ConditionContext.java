package io.shelby4j.gateway.objectstore.access;

import io.shelby4j.gateway.objectstore.identity.User;
import io.shelby4j.gateway.objectstore.namespace.Attributes;
import io.shelby4j.gateway.objectstore.namespace.Upload;
import io.shelby4j.gateway.s3.auth.Signer;
import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.S3Request;
import io.shelby4j.gateway.s3.wire.UriText;
import java.net.InetAddress;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The facts of a request that a policy's conditions can test.
 *
 * @param headers the request's, or a form's fields
 * @param tags those that the request would set
 * @param prefix of the listing asked for, or the key whose absence would be revealed
 * @param versionId of the version acted on, if one is named
 */
public record ConditionContext(
        Signer signer,
        S3Request request,
        Fields headers,
        Map<String, String> tags,
        @Nullable String prefix,
        @Nullable String versionId,
        Instant now) {
    private static final String EXISTING_TAG = "s3:existingobjecttag/";
    private static final String REQUEST_TAG = "s3:requestobjecttag/";

    private static final Map<String, Function<ConditionContext, @Nullable Object>> FACTS = new HashMap<>();

    static {
        FACTS.put(
                "aws:sourceip",
                facts -> Optional.ofNullable(facts.request.client())
                        .map(InetAddress::getHostAddress)
                        .orElse(null));
        FACTS.put("aws:securetransport", facts -> facts.request.isSecure());
        FACTS.put("aws:referer", facts -> facts.request.header("referer"));
        FACTS.put("aws:useragent", facts -> facts.request.header("user-agent"));
        FACTS.put("aws:currenttime", ConditionContext::now);
        FACTS.put("aws:epochtime", facts -> facts.now.getEpochSecond());
        FACTS.put(
                "aws:principalarn",
                facts -> facts.user().map(id -> "arn:aws:iam::" + id + ":root").orElse(null));
        for (String key : List.of("aws:username", "aws:userid", "aws:principalaccount")) {
            FACTS.put(key, facts -> facts.user().orElse(null));
        }
        FACTS.put("s3:authtype", facts -> facts.signer.method().authType());
        FACTS.put("s3:signatureversion", facts -> facts.signer.method().version());
        FACTS.put("s3:prefix", ConditionContext::prefix);
        FACTS.put("s3:delimiter", facts -> facts.request.query("delimiter"));
        FACTS.put("s3:max-keys", facts -> facts.request.query("max-keys"));
        FACTS.put("s3:versionid", ConditionContext::versionId);
        FACTS.put("s3:if-match", facts -> facts.headers.get("if-match"));
        FACTS.put("s3:if-none-match", facts -> facts.headers.get("if-none-match"));
        FACTS.put(
                "s3:x-amz-copy-source",
                facts -> Optional.ofNullable(facts.headers.get("x-amz-copy-source"))
                        .map(source -> UriText.decode(source).replaceFirst("^/", ""))
                        .orElse(null));
    }

    /** A policy that names any other key is refused, since a Deny that never matched would protect nothing. */
    static boolean knows(String conditionKey) {
        String key = conditionKey.toLowerCase(Locale.ROOT);
        return FACTS.containsKey(key)
                || key.equals("s3:requestobjecttagkeys")
                || Stream.of(EXISTING_TAG, REQUEST_TAG, "s3:x-amz-").anyMatch(key::startsWith);
    }

    public ConditionContext withTags(Map<String, String> requested) {
        return new ConditionContext(signer, request, headers, requested, prefix, versionId, now);
    }

    public ConditionContext withPrefix(String listed) {
        return new ConditionContext(signer, request, headers, tags, listed, versionId, now);
    }

    public ConditionContext withVersionId(@Nullable String named) {
        return new ConditionContext(signer, request, headers, tags, prefix, named, now);
    }

    /** A request on an upload is judged as the one that started it was, whose headers and tags it does not repeat. */
    public ConditionContext continuing(Upload upload) {
        Fields joined = new Fields();
        Map<String, String> values = new HashMap<>(headers.startingWith(""));
        values.putAll(upload.startedWith());
        values.forEach(joined::add);
        return new ConditionContext(signer, request, joined, upload.attributes().tags(), prefix, versionId, now);
    }

    /** Empty if the request has no such fact. */
    List<String> valuesOf(String conditionKey, @Nullable Attributes object) {
        String key = conditionKey.toLowerCase(Locale.ROOT);
        if (key.equals("s3:requestobjecttagkeys")) {
            return List.copyOf(tags.keySet());
        }
        Object value;
        if (key.startsWith(EXISTING_TAG)) {
            value = object == null ? null : object.tags().get(conditionKey.substring(EXISTING_TAG.length()));
        } else if (key.startsWith(REQUEST_TAG)) {
            value = tags.get(conditionKey.substring(REQUEST_TAG.length()));
        } else {
            Function<ConditionContext, @Nullable Object> fact = FACTS.get(key);
            value = fact == null ? headers.get(key.replaceFirst("^s3:", "")) : fact.apply(this);
        }
        return value == null ? List.of() : List.of(value.toString());
    }

    private Optional<String> user() {
        return Optional.ofNullable(signer.user()).map(User::id);
    }
}
