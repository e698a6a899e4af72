package io.shelby4j.gateway.blobstore.transfer;

import static java.util.Objects.requireNonNull;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.gateway.blobstore.transfer.ChunksetPool.Chunkset;
import io.shelby4j.host.ArrayPool;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Slot;
import java.util.BitSet;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A rebuild's request for some samples of one chunk, and its answer. The answer is paid for only once it is known to be right, or cannot be known. */
final class RebuildInput {
    final Slot slot;
    final BitSet samples;
    final ChunkFetch fetch;

    private final RebuildScope scope;
    private final ChunkRead read;
    private final Runnable onAnswer;
    private final CompletableFuture<Verdict> verdict = new CompletableFuture<>();
    private volatile byte @Nullable [] answer;

    private enum Verdict {
        RIGHT,
        WRONG,
        TO_VERIFY
    }

    /** @param trusted whether the answer may be used before it has been verified */
    RebuildInput(
            ReadSources sources, RebuildScope scope, Slot slot, BitSet samples, boolean trusted, Runnable onAnswer) {
        this.scope = scope;
        this.slot = slot;
        this.samples = samples;
        this.onAnswer = onAnswer;
        this.read = scope.request(Samples.ranges(samples));
        if (!trusted) {
            verify();
        }
        this.fetch = sources.fetch(slot, read, this::check);
    }

    private Optional<byte[]> check(byte[] bytes) {
        answer = bytes;
        onAnswer.run();
        return Optional.of(bytes).filter(_ -> switch (verdict.join()) {
            case RIGHT -> true;
            case WRONG -> false;
            case TO_VERIFY -> scope.verifies(slot, read, bytes);
        });
    }

    byte @Nullable [] answer() {
        return answer;
    }

    /** Says what the decoded result has shown about the answer. */
    void settle(boolean right) {
        verdict.complete(right ? Verdict.RIGHT : Verdict.WRONG);
    }

    /** Has the answer verified by itself before it is used, if that is possible. */
    void verify() {
        if (scope.canVerify(slot)) {
            verdict.complete(Verdict.TO_VERIFY);
        }
    }

    boolean isUsable() {
        return verdict.getNow(Verdict.RIGHT) == Verdict.TO_VERIFY ? fetch.succeeded() : answer != null;
    }

    boolean isLate() {
        return answer == null && !fetch.result().isDone() && fetch.watch().shouldHedge(read.dataBytes());
    }

    void copyTo(Chunkset scratch) {
        int from = 0;
        for (ByteRange range : read.ranges()) {
            scratch.chunk(slot.index())
                    .setBytes(range.start() - scope.start(), requireNonNull(answer), from, range.length());
            from += range.length();
        }
    }

    void close() {
        verify();
        settle(true);
        fetch.cancel();
        // Until its fetch has ended, an answer may still be being verified.
        if (fetch.succeeded()) {
            ArrayPool.giveBack(requireNonNull(answer));
        }
    }
}
