package io.shelby4j.localnet.vm;

import org.jspecify.annotations.Nullable;

/** A readable key-value store. */
public interface State {
    byte @Nullable [] get(byte[] key);
}
