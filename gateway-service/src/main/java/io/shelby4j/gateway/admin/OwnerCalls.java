package io.shelby4j.gateway.admin;

import io.shelby4j.gateway.objectstore.namespace.Bucket;
import io.shelby4j.gateway.objectstore.namespace.Version;
import io.shelby4j.gateway.s3.Backend;
import io.shelby4j.gateway.s3.S3Api;
import io.shelby4j.gateway.s3.wire.Fields;
import io.shelby4j.gateway.s3.wire.RequestBody;
import io.shelby4j.gateway.s3.wire.S3Request;
import io.shelby4j.gateway.s3.wire.S3Response;
import io.shelby4j.gateway.s3.wire.UriText;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.NoSuchElementException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.server.reactive.ServerHttpRequest;

/**
 * Makes S3 calls in the name of a bucket's owner, within this process. The admin API reaches contents only this way, so
 * quotas, locks, versioning and policies hold for it too.
 */
public final class OwnerCalls {
    private final S3Api s3;
    private final Backend backend;

    public OwnerCalls(S3Api s3, Backend backend) {
        this.s3 = s3;
        this.backend = backend;
    }

    Backend backend() {
        return backend;
    }

    /** The bucket in the request's path. */
    Bucket bucket(Request request) {
        String name = request.path("bucket");
        return backend.buckets().find(name).orElseThrow(() -> new NoSuchElementException("there is no bucket " + name));
    }

    /** Keys travel in the query, where no browser or proxy tidies their slashes and dots. */
    static String key(Request request) {
        if (request.query("key").isEmpty()) {
            throw new IllegalArgumentException("name the object as ?key=KEY");
        }
        return request.query("key");
    }

    Version object(Bucket bucket, String key) {
        return backend.namespace()
                .view(bucket, key)
                .current()
                .orElseThrow(() -> new NoSuchElementException("bucket " + bucket.name() + " has no object " + key));
    }

    Call onBucket(Request request) {
        return new Call(request, "");
    }

    Call onKey(Request request) {
        return new Call(request, key(request));
    }

    /** One call. A refusal is thrown. */
    final class Call {
        private final ServerHttpRequest http;
        private final Bucket bucket;
        private final StringBuilder target;
        private final Fields headers = new Fields();

        private Call(Request request, String key) {
            this.http = request.http().exchange().getRequest();
            this.bucket = bucket(request);
            this.target = new StringBuilder("/" + bucket.name() + "/" + UriText.encodePath(key) + "?");
        }

        Call query(String name, Object value) {
            target.append('&').append(name).append('=').append(UriText.encode(value.toString()));
            return this;
        }

        /** Adds nothing if there is no value. */
        Call header(String name, @Nullable Object value) {
            if (value != null && !value.equals("")) {
                headers.add(name, Fields.wireValue(name, value.toString()));
            }
            return this;
        }

        /** Takes these over from the admin's request. */
        Call passing(String... names) {
            for (String name : names) {
                header(name, http.getHeaders().getFirst(name));
            }
            return this;
        }

        S3Response send(String method) {
            return send(method, new byte[0]);
        }

        S3Response send(String method, byte[] body) {
            return header(HttpHeaders.CONTENT_LENGTH, body.length).send(method, () -> new ByteArrayInputStream(body));
        }

        /** Streams the body of the admin's request. */
        S3Response put() {
            if (http.getHeaders().getContentLength() < 0) {
                throw new AdminApiException(HttpStatus.LENGTH_REQUIRED, "an upload needs a Content-Length");
            }
            try (RequestBody body = new RequestBody(http)) {
                return passing(HttpHeaders.CONTENT_LENGTH, "Content-MD5").send("PUT", body::stream);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        private S3Response send(String method, Supplier<InputStream> body) {
            return s3.answerAsOwner(bucket, new S3Request(http, method, target.toString(), headers, body));
        }
    }
}
