package io.shelby4j.gateway.s3.auth;

import io.shelby4j.gateway.objectstore.identity.User;
import org.jspecify.annotations.Nullable;

/**
 * The authenticated sender of a request.
 *
 * @param user absent for an anonymous request
 * @param chain present for SigV4, where it checks the signatures of a chunked body
 */
public record Signer(
        @Nullable User user, Method method, @Nullable SignatureChain chain) {
    static final Signer ANONYMOUS = new Signer(null, Method.NONE, null);

    /** How a request was signed, with the names that policies know it by. */
    public enum Method {
        NONE(null, null),
        V4_HEADER("REST-HEADER", SigV4.ALGORITHM),
        V4_QUERY("REST-QUERY-STRING", SigV4.ALGORITHM),
        V4_FORM("POST", SigV4.ALGORITHM),
        V2_HEADER("REST-HEADER", "AWS"),
        V2_QUERY("REST-QUERY-STRING", "AWS"),
        V2_FORM("POST", "AWS");

        private final @Nullable String authType;
        private final @Nullable String version;

        Method(@Nullable String authType, @Nullable String version) {
            this.authType = authType;
            this.version = version;
        }

        public @Nullable String authType() {
            return authType;
        }

        public @Nullable String version() {
            return version;
        }
    }
}
