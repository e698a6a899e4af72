package io.shelby4j.gateway.blobstore;

/** Decides whether the gateway's database may be changed, and how fast. */
public interface WriteGate {
    /** Throws while the gateway may only read. */
    void requireOpen();

    /** Called once before each change. It delays the caller while changes are coming faster than they can be logged. */
    default void pace() {}
}
