package io.shelby4j.gateway.nativeapi;

import io.shelby4j.gateway.http.apikeys.Credit;
import io.shelby4j.protocol.Amount;

/** Pays for one download's chunks a little ahead of sending them, and refunds those that were not sent. */
final class DownloadMeter implements AutoCloseable {
    private final Credit credit;
    private final Amount chunkPrice;
    private final long stepChunks;
    private long unpaidChunks;
    private long paidChunks;

    /** @param stepChunks how many chunks are paid for at a time, which is also the most that a crash can overcharge */
    DownloadMeter(Credit credit, Amount chunkPrice, long chunks, long stepChunks) {
        this.credit = credit;
        this.chunkPrice = chunkPrice;
        this.unpaidChunks = chunks;
        this.stepChunks = stepChunks;
    }

    /** Pays for more chunks if none is paid for, and returns whether the next chunk is now covered. */
    boolean payAhead() {
        if (paidChunks == 0) {
            long step = Math.min(stepChunks, unpaidChunks);
            if (!credit.take(chunkPrice.times(step))) {
                return false;
            }
            unpaidChunks -= step;
            paidChunks = step;
        }
        return true;
    }

    void count() {
        if (!payAhead()) {
            throw new IllegalStateException("the money ran out during the download");
        }
        paidChunks--;
    }

    @Override
    public void close() {
        if (paidChunks > 0) {
            credit.giveBack(chunkPrice.times(paidChunks));
            paidChunks = 0;
        }
    }
}
