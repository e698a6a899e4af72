package io.shelby4j.gateway.blobstore.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Piece;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class RunTest {
    private static final int BLOCK = BlobLayout.BLOCK_BYTES;

    @Test
    void everyBlockOfARunHasItsOwnPlaceWithinTheRunsRows() {
        for (Run run : List.of(new Run(0, 1), new Run(60, 7), new Run(13, 64), new Run(63, 64 + 64 + 5))) {
            Set<List<Integer>> places = new HashSet<>();
            for (long offset = run.start(); offset < run.end(); offset += BLOCK) {
                Piece piece = run.piece(offset, run.end());
                int row = piece.chunkset() * Run.STRIPE_ROWS + piece.range().start() / BLOCK;
                assertThat(row).isBetween(run.firstRow(), run.firstRow() + run.rows() - 1);
                assertThat(piece.slot().index()).isLessThan(BlobLayout.DATA_CHUNKS);
                assertThat(run.stripeAt(offset)
                                .offsetOf(piece.slot(), piece.range().start()))
                        .isEqualTo(offset);
                places.add(List.of(piece.slot().index(), row));
            }
            assertThat(places).hasSize(run.rows() * BlobLayout.DATA_CHUNKS);
        }
    }

    @Test
    void aFullStripeIsReadAMebibyteAtATimeWhereverItStarts() {
        Run run = new Run(13, 64);

        assertThat(run.piece(run.start(), run.end()).range()).isEqualTo(new ByteRange(13 * BLOCK, 77 * BLOCK));
    }

    @Test
    void runsAreJoinedOnlyIfNoByteWouldMove() {
        assertThat(new Run(5, 64).followedBy(new Run(69, 3))).contains(new Run(5, 67));
        assertThat(new Run(5, 63).followedBy(new Run(68, 3))).isEmpty();
        assertThat(new Run(5, 64).followedBy(new Run(70, 3))).isEmpty();
    }
}
