package io.shelby4j.gateway.blobstore.content;

import java.nio.ByteBuffer;
import java.util.function.Consumer;

/** Bytes that are produced only as fast as their receiver takes them. Whoever is given one closes it. */
public interface ByteProducer extends AutoCloseable {
    /** Passes every piece to the sink, in order. A piece is valid only until the sink returns. */
    void writeTo(Consumer<ByteBuffer> sink);

    @Override
    default void close() {}
}
