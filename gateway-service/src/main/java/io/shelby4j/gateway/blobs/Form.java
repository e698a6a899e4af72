package io.shelby4j.gateway.blobs;

import static java.util.Objects.requireNonNull;

import io.shelby4j.gateway.providers.NetworkException;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Piece;
import io.shelby4j.sdk.provider.ChunkRead;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;

/** How a read's pieces are asked for, checked and handed over. */
sealed interface Form {
    Piece piece(BlobLayout layout, long offset, long end);

    ChunkRead request(Piece piece);

    /** Gives nothing if a provider's answer is wrong. */
    Optional<byte[]> open(Piece piece, byte[] answer);

    /** For an answer that is known to match the commitment, or that was opened before. */
    byte[] openKnown(Piece piece, byte[] answer);

    /** Hands over what each piece's provider should have answered. */
    void rebuild(Rebuilder rebuilder, List<Piece> pieces, BiConsumer<Piece, byte[]> receiver);

    /** For bytes that carry their own tags, and so need no proof. */
    record Tagged(Authenticator authenticator) implements Form {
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
            return authenticator.open(piece.blobOffset(), answer);
        }

        @Override
        public byte[] openKnown(Piece piece, byte[] answer) {
            return open(piece, answer)
                    .orElseThrow(() -> new IllegalStateException("a blob matches its commitment but not its key"));
        }

        @Override
        public void rebuild(Rebuilder rebuilder, List<Piece> pieces, BiConsumer<Piece, byte[]> receiver) {
            rebuilder.rebuild(pieces, receiver);
        }
    }

    /** Whole samples, handed over with the proof that they were checked with. */
    record Proved(BlobRecord blob) implements Form {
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
        public byte[] openKnown(Piece piece, byte[] answer) {
            return answer;
        }

        @Override
        public void rebuild(Rebuilder rebuilder, List<Piece> pieces, BiConsumer<Piece, byte[]> receiver) {
            // An owner can commit to parity that is not the code's, and then decoding gives other bytes than it stored.
            rebuilder.rebuildProved(
                    pieces,
                    (piece, answer) -> receiver.accept(
                            piece,
                            open(piece, answer)
                                    .orElseThrow(() -> new NetworkException("blob " + blob.id()
                                            + " was coded wrongly by its writer, and cannot be rebuilt"))));
        }
    }
}
