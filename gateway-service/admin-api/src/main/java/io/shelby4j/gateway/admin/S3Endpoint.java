package io.shelby4j.gateway.admin;

import java.net.URI;
import java.time.Duration;
import java.util.Map;

/** What the admin API needs to know of the S3 API to share objects. The two do not depend on each other. */
public interface S3Endpoint {
    int port();

    String region();

    /** Returns a URL that lets anyone GET the object for a while, as the holder of the access key. */
    String presign(String accessKeyId, URI object, Map<String, String> query, Duration life);
}
