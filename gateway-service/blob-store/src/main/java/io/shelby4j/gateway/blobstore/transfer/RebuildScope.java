package io.shelby4j.gateway.blobstore.transfer;

import static java.util.Objects.requireNonNull;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Piece;
import io.shelby4j.protocol.Slot;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * What one rebuild fetches from the other slots, and how it can tell a wrong answer. The rebuild works in buffers of
 * {@link #chunkBytes} each, and its ranges are positions in those buffers.
 */
sealed interface RebuildScope {
    int chunkBytes();

    /** The ranges that must be restored. */
    Map<Slot, ByteRange> wanted();

    /** The position in the providers' chunks at which the buffers start. */
    int start();

    ChunkRead request(List<ByteRange> ranges);

    boolean canVerify(Slot slot);

    boolean verifies(Slot slot, ChunkRead read, byte[] answer);

    /** Samples of a committed chunkset, each with a Merkle proof. */
    record Proved(BlobRecord blob, int chunkset, Map<Slot, ByteRange> wanted) implements RebuildScope {
        @Override
        public int chunkBytes() {
            return blob.layout().chunkBytes(chunkset);
        }

        @Override
        public int start() {
            return 0;
        }

        @Override
        public ChunkRead request(List<ByteRange> ranges) {
            return new ChunkRead(chunkset, ranges, true);
        }

        @Override
        public boolean canVerify(Slot slot) {
            return true;
        }

        @Override
        public boolean verifies(Slot slot, ChunkRead read, byte[] answer) {
            return read.proves(answer, blob.layout(), slot, requireNonNull(blob.root()));
        }
    }

    /** Blocks of one stripe. The blob may still be open, so there are no proofs: data is checked by its tags, and parity cannot be checked by itself. */
    record Tagged(Run stripe, List<Piece> pieces, Authenticator authenticator) implements RebuildScope {
        @Override
        public int chunkBytes() {
            return pieces.stream().mapToInt(piece -> piece.range().end()).max().orElseThrow() - start();
        }

        @Override
        public int start() {
            return pieces.stream()
                    .mapToInt(piece -> piece.range().start())
                    .min()
                    .orElseThrow();
        }

        @Override
        public Map<Slot, ByteRange> wanted() {
            return pieces.stream().collect(Collectors.toMap(Piece::slot, piece -> shift(piece.range(), -start())));
        }

        @Override
        public ChunkRead request(List<ByteRange> ranges) {
            return new ChunkRead(
                    pieces.getFirst().chunkset(),
                    ranges.stream().map(range -> shift(range, start())).toList(),
                    false);
        }

        @Override
        public boolean canVerify(Slot slot) {
            return slot.index() < BlobLayout.DATA_CHUNKS;
        }

        @Override
        public boolean verifies(Slot slot, ChunkRead read, byte[] answer) {
            int from = 0;
            for (ByteRange range : read.ranges()) {
                if (authenticator
                        .open(
                                stripe.offsetOf(slot, range.start()),
                                Arrays.copyOfRange(answer, from, from + range.length()))
                        .isEmpty()) {
                    return false;
                }
                from += range.length();
            }
            return true;
        }

        private static ByteRange shift(ByteRange range, int by) {
            return new ByteRange(range.start() + by, range.end() + by);
        }
    }
}
