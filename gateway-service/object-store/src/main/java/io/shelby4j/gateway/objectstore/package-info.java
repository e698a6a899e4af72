/**
 * The object store's entry points: one class for each thing that a caller does, all reached through {@link
 * io.shelby4j.gateway.objectstore.ObjectStore}. Each checks the caller's access, so every API enforces the same rules.
 * Nothing in this module knows of HTTP. Calls block, and are meant for virtual threads.
 */
@NullMarked
package io.shelby4j.gateway.objectstore;

import org.jspecify.annotations.NullMarked;
