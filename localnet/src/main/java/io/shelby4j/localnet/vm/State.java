package io.shelby4j.localnet.vm;

import org.jspecify.annotations.Nullable;

/** Keys and values that can be read. */
public interface State {
    byte @Nullable [] get(byte[] key);
}
