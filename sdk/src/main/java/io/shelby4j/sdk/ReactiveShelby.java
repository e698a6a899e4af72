package io.shelby4j.sdk;

import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Iterator;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.reactivestreams.Publisher;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** {@link Shelby} for Reactor. Nothing happens until a result is subscribed to, and no call blocks the subscriber. */
public final class ReactiveShelby {
    private static final Scheduler VIRTUAL_THREADS = Schedulers.fromExecutor(Thread::startVirtualThread);

    private final Shelby shelby;

    ReactiveShelby(Shelby shelby) {
        this.shelby = shelby;
    }

    public Mono<Blob> put(Path file, String name, PutOptions options) {
        return call(() -> shelby.put(file, name, options));
    }

    /**
     * Stores a stream of bytes. They are first copied to a temporary file, because the root must be registered before
     * the upload.
     */
    public Mono<Blob> put(Publisher<ByteBuffer> bytes, String name, PutOptions options) {
        return call(() -> shelby.spool(name, options, file -> {
            try (Stream<ByteBuffer> buffers = Flux.from(bytes).toStream(1)) {
                for (Iterator<ByteBuffer> each = buffers.iterator(); each.hasNext(); ) {
                    for (ByteBuffer buffer = each.next(); buffer.hasRemaining(); ) {
                        file.write(buffer);
                    }
                }
            }
        }));
    }

    public Mono<Blob> blob(Address owner, String name) {
        return call(() -> shelby.blob(owner, name));
    }

    /** Reads a range as verified pieces of up to 1 MiB, which are fetched and paid for as they are requested. */
    public Flux<ByteBuffer> read(Blob blob, long offset, long length) {
        return Flux.<ByteBuffer, VerifiedRead>generate(
                        () -> blob.verified(offset, blob.end(offset, length)),
                        (read, sink) -> {
                            Optional.ofNullable(read.next())
                                    .map(ByteBuffer::slice)
                                    .ifPresentOrElse(sink::next, sink::complete);
                            return read;
                        },
                        VerifiedRead::close)
                .subscribeOn(VIRTUAL_THREADS);
    }

    public Mono<Blob> get(String name, Path file) {
        return call(() -> shelby.get(name, file));
    }

    public Flux<Listed> list(String prefix) {
        return Flux.fromStream(() -> shelby.list(prefix)).subscribeOn(VIRTUAL_THREADS);
    }

    public Mono<Instant> renew(String name, Duration keep) {
        return call(() -> shelby.renew(name, keep));
    }

    public Mono<Amount> delete(String name) {
        return call(() -> shelby.delete(name));
    }

    /** Runs blocking work on a virtual thread. Cancelling discards the result, but lets the work finish. */
    static <T> Mono<T> call(Callable<T> work) {
        return Mono.fromCallable(work).subscribeOn(VIRTUAL_THREADS);
    }
}
