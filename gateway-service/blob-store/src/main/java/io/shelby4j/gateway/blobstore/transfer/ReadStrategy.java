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
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * How the pieces of a read are requested, checked and returned. To "open" an answer is to check it, and decrypt it if
 * need be.
 */
sealed interface ReadStrategy {
    Piece piece(BlobLayout layout, long offset, long end);

    ChunkRead request(Piece piece);

    /** Returns nothing if the provider's answer is wrong. The caller must not use the answer's array again. */
    Optional<byte[]> open(Piece piece, byte[] answer);

    /** Derives an opened piece from the opened whole chunk that contains it. */
    byte[] cut(Piece piece, byte[] whole);

    /** Whether successfully opening the rebuilt pieces proves that all the inputs to the rebuild were correct. */
    boolean authenticatesInputs();

    /** Returns the ranges that a rebuild must restore in order to produce these pieces of one chunkset. */
    Map<Slot, ByteRange> toRestore(List<Piece> pieces, int chunkBytes);

    /**
     * Produces the answer that each piece's provider should have sent, from the restored chunks and a proved answer for
     * any chunk of the same chunkset.
     */
    Function<Piece, byte[]> answersFrom(Chunkset restored, byte[] anyAnswer);

    /** Reads encrypted blobs, whose segments carry authentication tags and so need no Merkle proof. */
    record Tagged(Authenticator authenticator) implements ReadStrategy {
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
        public Map<Slot, ByteRange> toRestore(List<Piece> pieces, int chunkBytes) {
            return pieces.stream().collect(Collectors.toMap(Piece::slot, Piece::range));
        }

        @Override
        public Function<Piece, byte[]> answersFrom(Chunkset restored, byte[] anyAnswer) {
            return piece -> {
                byte[] answer = ArrayPool.take(piece.range().length());
                restored.chunk(piece.slot().index()).getBytes(piece.range().start(), answer);
                return answer;
            };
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
        public Map<Slot, ByteRange> toRestore(List<Piece> pieces, int chunkBytes) {
            return Slot.all().stream().collect(Collectors.toMap(slot -> slot, _ -> new ByteRange(0, chunkBytes)));
        }

        @Override
        public Function<Piece, byte[]> answersFrom(Chunkset restored, byte[] anyAnswer) {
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
