package io.shelby4j.gateway.objectstore.access;

import org.jspecify.annotations.Nullable;

/** What an API knows about a request that a policy's conditions can test, such as the client's address. */
public interface RequestFacts {
    RequestFacts NONE = _ -> null;

    /** @param conditionKey in lower case, such as {@code aws:sourceip} or {@code s3:x-amz-acl} */
    @Nullable
    String get(String conditionKey);
}
