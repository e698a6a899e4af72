package io.shelby4j.sdk;

import static java.util.Objects.requireNonNull;

import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Piece;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A range of a blob, as pieces that have each been checked against the root on the chain.
 *
 * <p>The range is requested one window at a time, and each window is paid for after it has been verified. Windows start
 * at one chunk and double, so that a reader who stops early has paid for little more than it read.
 */
final class VerifiedRead implements AutoCloseable {
    private static final int MAX_WINDOW_CHUNKS = 16;

    private final BlobRecord blob;
    private final Gateways gateways;
    private final Wallet wallet;
    private final long end;
    private long position;
    private int windowChunks = 1;
    private @Nullable Window window;

    private record Window(Gateway gateway, Wallet.PaidAnswer<InputStream> paid, Prices prices, long start, long end) {}

    VerifiedRead(BlobRecord blob, Gateways gateways, Wallet wallet, long start, long end) {
        this.blob = blob;
        this.gateways = gateways;
        this.wallet = wallet;
        this.position = start;
        this.end = end;
    }

    long position() {
        return position;
    }

    /** Returns the next piece of up to 1 MiB, backed by an array, or null at the end. */
    @Nullable
    ByteBuffer next() {
        return position >= end ? null : gateways.attempt("reading '" + blob.name() + "'", this::nextFrom);
    }

    private ByteBuffer nextFrom(Gateway gateway) throws IOException {
        if (window == null || !window.gateway().equals(gateway)) {
            close();
            window = buy(gateway);
        }
        Window current = window;
        Piece piece = Piece.provable(blob.layout(), position, current.end());
        ChunkRead read = ChunkRead.proving(piece);
        byte[] answer = new byte[read.answerBytes(blob.layout())];
        try {
            if (current.paid().answer().readNBytes(answer, 0, answer.length) < answer.length) {
                throw new IOException("its answer was cut short");
            }
            if (!read.proves(answer, blob.layout(), piece.slot(), requireNonNull(blob.root()))) {
                throw gateway.markDishonest("it sent wrong bytes at offset " + position);
            }
        } catch (IOException e) {
            close();
            windowChunks = 1;
            throw e;
        }
        ByteBuffer bytes = piece.trim(answer, position, end);
        position += bytes.remaining();
        if (position == current.end()) {
            close();
            windowChunks = Math.min(2 * windowChunks, MAX_WINDOW_CHUNKS);
        }
        return bytes;
    }

    private Window buy(Gateway gateway) throws IOException {
        long stop = position;
        int chunks = 0;
        for (; chunks < windowChunks && stop < end; chunks++) {
            stop = Piece.at(blob.layout(), stop, end).blobEnd();
        }
        String path = "/v1/proofs/" + blob.id() + "?start=" + position + "&end=" + stop;
        Prices prices = wallet.prices(gateway);
        return new Window(
                gateway,
                wallet.buy(gateway, prices.of(chunks), headers -> gateway.open(path, headers)),
                prices,
                position,
                stop);
    }

    /** Ends the current window, paying only for the pieces that were verified. */
    @Override
    public void close() {
        Window closing = window;
        window = null;
        if (closing == null) {
            return;
        }
        Wallet.PaidAnswer<InputStream> paid = closing.paid();
        if (position == closing.end()) {
            paid.purchase().accept();
        } else {
            if (closing.gateway().isDishonest()) {
                paid.purchase().reject();
            }
            paid.purchase().close();
            paid.payer().payExtra(closing.prices().of(Piece.count(blob.layout(), closing.start(), position)));
        }
        try {
            paid.answer().close();
        } catch (IOException _) {
            // The rest of the answer is not needed.
        }
    }
}
