/** Buckets, keys, versions and uploads in PostgreSQL. Nothing is cached, so every gateway sees every acknowledged write. */
@NullMarked
package io.shelby4j.gateway.objectstore.namespace;

import org.jspecify.annotations.NullMarked;
