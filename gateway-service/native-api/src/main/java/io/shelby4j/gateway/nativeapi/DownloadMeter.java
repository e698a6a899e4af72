package io.shelby4j.gateway.nativeapi;

import io.shelby4j.gateway.http.apikeys.Credit;
import io.shelby4j.protocol.Amount;

/** Counts one download's chunks against money taken a little ahead, and gives back what was not sent. */
final class DownloadMeter implements AutoCloseable {
    private final Credit credit;
    private final Amount chunkPrice;
    private final long stepChunks;
    private long unpaidChunks;
    private long paidChunks;

    /** @param stepChunks how many are paid for at a time, which is the most that a crash overcharges */
    DownloadMeter(Credit credit, Amount chunkPrice, long chunks, long stepChunks) {
        this.credit = credit;
        this.chunkPrice = chunkPrice;
        this.unpaidChunks = chunks;
        this.stepChunks = stepChunks;
    }

    /** Whether the next chunk is paid for. */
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
