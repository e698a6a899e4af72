package io.shelby4j.gateway.blobstore.transfer;

import static java.util.Objects.requireNonNull;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.gateway.blobstore.transfer.ChunksetPool.Chunkset;
import io.shelby4j.host.ArrayPool;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Piece;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.SealRequest;
import java.lang.foreign.MemorySegment;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * How the pieces of a read are requested, checked and returned. To "open" an answer is to check it, and decrypt it if
 * need be.
 */
sealed interface ReadStrategy {
    Piece piece(BlobLayout layout, long offset, long end);

    /** Returns the offset after the last byte that one rebuild can produce together with the byte at this offset. */
    default long rebuildEnd(long offset) {
        return (offset / BlobLayout.CHUNKSET_BYTES + 1) * BlobLayout.CHUNKSET_BYTES;
    }

    /** Returns the largest piece that contains this one. */
    default Piece whole(BlobLayout layout, Piece piece) {
        return new Piece(
                piece.chunkset(),
                piece.slot(),
                new ByteRange(0, layout.chunkBytes(piece.chunkset())),
                piece.blobOffset() - piece.range().start());
    }

    ChunkRead request(Piece piece);

    /** Returns nothing if the provider's answer is wrong. The caller must not use the answer's array again. */
    Optional<byte[]> open(Piece piece, byte[] answer);

    /** Derives an opened piece from the opened {@link #whole} that contains it. */
    byte[] cut(Piece piece, byte[] whole);

    /** Whether successfully opening the rebuilt pieces proves that all the inputs to the rebuild were correct. */
    boolean authenticatesInputs();

    /** Returns what a rebuild needs in order to produce these pieces, which have the same {@link #rebuildEnd}. */
    RebuildScope scopeOf(BlobRecord blob, List<Piece> pieces);

    /**
     * Produces the answer that each piece's provider should have sent, from the restored chunks and a proved answer for
     * any chunk of the same chunkset.
     */
    Function<Piece, byte[]> answersFrom(Chunkset restored, RebuildScope scope, byte[] anyAnswer);

    /** Reads encrypted blobs, whose segments carry authentication tags and so need no Merkle proof. */
    sealed class Tagged implements ReadStrategy {
        final Authenticator authenticator;

        Tagged(Authenticator authenticator) {
            this.authenticator = authenticator;
        }

        @Override
        public Piece piece(BlobLayout layout, long offset, long end) {
            return Piece.at(layout, offset, end);
        }

        @Override
        public ChunkRead request(Piece piece) {
            return new ChunkRead(piece.chunkset(), List.of(piece.range()), false);
        }

        @Override
        public Optional<byte[]> open(Piece piece, byte[] answer) {
            Optional<byte[]> opened = authenticator.open(piece.blobOffset(), answer);
            ArrayPool.giveBack(answer);
            return opened;
        }

        @Override
        public byte[] cut(Piece piece, byte[] whole) {
            return Arrays.copyOfRange(
                    whole,
                    authenticator.openedLength(piece.range().start()),
                    authenticator.openedLength(piece.range().end()));
        }

        @Override
        public boolean authenticatesInputs() {
            return true;
        }

        @Override
        public RebuildScope scopeOf(BlobRecord blob, List<Piece> pieces) {
            return new RebuildScope.Proved(
                    blob,
                    pieces.getFirst().chunkset(),
                    pieces.stream().collect(Collectors.toMap(Piece::slot, Piece::range)));
        }

        @Override
        public Function<Piece, byte[]> answersFrom(Chunkset restored, RebuildScope scope, byte[] anyAnswer) {
            return piece -> {
                byte[] answer = ArrayPool.take(piece.range().length());
                restored.chunk(piece.slot().index()).getBytes(piece.range().start() - scope.start(), answer);
                return answer;
            };
        }
    }

    /** Reads one run of an encrypted appendable blob, in the same way whether the blob is open or closed. */
    final class Appended extends Tagged {
        private final Run run;

        Appended(Run run, Authenticator authenticator) {
            super(authenticator);
            this.run = run;
        }

        @Override
        public Piece piece(BlobLayout layout, long offset, long end) {
            return run.piece(offset, end);
        }

        @Override
        public long rebuildEnd(long offset) {
            return run.stripeAt(offset).end();
        }

        @Override
        public Piece whole(BlobLayout layout, Piece piece) {
            return run.piece(piece.blobOffset() - offsetInWhole(piece), run.end());
        }

        @Override
        public byte[] cut(Piece piece, byte[] whole) {
            int start = offsetInWhole(piece);
            return Arrays.copyOfRange(
                    whole,
                    authenticator.openedLength(start),
                    authenticator.openedLength(start + piece.range().length()));
        }

        @Override
        public RebuildScope scopeOf(BlobRecord blob, List<Piece> pieces) {
            return new RebuildScope.Tagged(run.stripeAt(pieces.getFirst().blobOffset()), pieces, authenticator);
        }

        private int offsetInWhole(Piece piece) {
            return piece.range().start() - run.stripeAt(piece.blobOffset()).startInChunk();
        }
    }

    /** Reads whole samples, and returns each piece together with the Merkle proof that it was checked with. */
    record Proved(BlobRecord blob) implements ReadStrategy {
        @Override
        public Piece piece(BlobLayout layout, long offset, long end) {
            return Piece.provable(layout, offset, end);
        }

        @Override
        public ChunkRead request(Piece piece) {
            return ChunkRead.proving(piece);
        }

        @Override
        public Optional<byte[]> open(Piece piece, byte[] answer) {
            return Optional.of(answer)
                    .filter(_ ->
                            request(piece).proves(answer, blob.layout(), piece.slot(), requireNonNull(blob.root())));
        }

        @Override
        public byte[] cut(Piece piece, byte[] whole) {
            int chunkBytes = blob.layout().chunkBytes(piece.chunkset());
            return request(piece)
                    .answerFrom(
                            MemorySegment.ofArray(whole).asSlice(0, chunkBytes),
                            ByteBuffer.wrap(whole).position(chunkBytes));
        }

        @Override
        public boolean authenticatesInputs() {
            return false;
        }

        /** A proof needs the roots of the missing chunks, so the whole chunkset is restored. */
        @Override
        public RebuildScope scopeOf(BlobRecord blob, List<Piece> pieces) {
            ByteRange all = whole(blob.layout(), pieces.getFirst()).range();
            return new RebuildScope.Proved(
                    blob,
                    pieces.getFirst().chunkset(),
                    Slot.all().stream().collect(Collectors.toMap(slot -> slot, _ -> all)));
        }

        @Override
        public Function<Piece, byte[]> answersFrom(Chunkset restored, RebuildScope scope, byte[] anyAnswer) {
            int upperBytes = Merkle.depth(blob.layout().chunksets()) * Hash.BYTES;
            List<MemorySegment> chunks = restored.segments();
            List<List<Hash>> toChunksetRoot =
                    Merkle.paths(chunks.stream().map(Merkle::chunkRoot).toList());
            return piece -> {
                ByteBuffer paths = ByteBuffer.allocate(SealRequest.PATH_LENGTH * Hash.BYTES + upperBytes);
                toChunksetRoot.get(piece.slot().index()).forEach(hash -> hash.writeTo(paths));
                paths.put(anyAnswer, anyAnswer.length - upperBytes, upperBytes).flip();
                return request(piece).answerFrom(chunks.get(piece.slot().index()), paths);
            };
        }
    }
}
