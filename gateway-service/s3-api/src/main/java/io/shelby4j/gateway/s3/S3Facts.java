package io.shelby4j.gateway.s3;

import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.http.UriText;
import io.shelby4j.gateway.objectstore.access.Caller;
import io.shelby4j.gateway.objectstore.access.RequestFacts;
import io.shelby4j.gateway.s3.auth.Signer;
import io.shelby4j.gateway.s3.wire.S3Request;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a policy's conditions can test about an S3 request.
 *
 * @param headers the request's headers, or the fields of a form that stand in for them
 */
record S3Facts(S3Request request, Fields headers, Signer.Method method) implements RequestFacts {
    @Override
    public @Nullable String get(String conditionKey) {
        return switch (conditionKey) {
            case "aws:sourceip", "aws:securetransport" -> request.connection().get(conditionKey);
            case "aws:referer" -> request.header("referer");
            case "aws:useragent" -> request.header("user-agent");
            case "s3:authtype" -> method.authType();
            case "s3:signatureversion" -> method.version();
            case "s3:delimiter" -> request.query("delimiter");
            case "s3:max-keys" -> request.query("max-keys");
            case "s3:x-amz-copy-source" ->
                Optional.ofNullable(headers.get("x-amz-copy-source"))
                        .map(source -> UriText.decode(source).replaceFirst("^/", ""))
                        .orElse(null);
            default -> headers.get(conditionKey.replaceFirst("^s3:", ""));
        };
    }

    static Caller caller(S3Request request, Fields headers, Signer signer, Instant now) {
        return new Caller(signer.user(), new S3Facts(request, headers, signer.method()), now);
    }
}
