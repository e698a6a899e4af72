package io.shelby4j.gateway.s3.auth;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.gateway.blobstore.content.BulkInputStream;
import io.shelby4j.gateway.blobstore.encryption.Crypto;
import io.shelby4j.gateway.http.Fields;
import io.shelby4j.gateway.objectstore.errors.ObjectError;
import io.shelby4j.gateway.s3.wire.S3Error;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The bytes inside an {@code aws-chunked} body. A chunk's signature is checked as its last byte is read. */
final class ChunkedBody extends BulkInputStream {
    private static final int MAX_LINE_BYTES = 256;
    private static final int MAX_TRAILER_LINES = 8;
    private static final String TRAILER_SIGNATURE = "x-amz-trailer-signature";
    private static final Pattern CHUNK_HEADER =
            Pattern.compile("([0-9a-fA-F]{1,15})(?:;chunk-signature=([0-9a-f]{64}))?");

    private final InputStream framed;
    private final @Nullable SignatureChain chain;
    private final boolean hasTrailer;
    private final MessageDigest chunkHash = Crypto.digest("SHA-256");
    private final Fields trailer = new Fields();
    private String chunkSignature = "";
    private long leftInChunk;
    private boolean ended;

    /** @param chain absent if the chunks are unsigned */
    ChunkedBody(InputStream framed, @Nullable SignatureChain chain, boolean hasTrailer) {
        this.framed = new BufferedInputStream(framed, MAX_LINE_BYTES);
        this.chain = chain;
        this.hasTrailer = hasTrailer;
    }

    /** The trailer's fields, which are complete once the stream has ended. */
    Fields trailer() {
        return trailer;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        if (length == 0) {
            return 0;
        }
        if (leftInChunk == 0 && !ended) {
            startChunk();
        }
        if (ended) {
            return -1;
        }
        int count = framed.read(target, offset, (int) Math.min(length, leftInChunk));
        if (count < 0) {
            throw ObjectError.IncompleteBody.exception();
        }
        if (chain != null) {
            chunkHash.update(target, offset, count);
        }
        leftInChunk -= count;
        if (leftInChunk == 0) {
            if (!"".equals(line())) {
                throw ObjectError.IncompleteBody.because("A chunk does not end where its header says.");
            }
            checkChunk();
        }
        return count;
    }

    private void startChunk() throws IOException {
        Matcher header = CHUNK_HEADER.matcher(requireNonNullElse(line(), ""));
        if (!header.matches()) {
            throw ObjectError.IncompleteBody.because("A chunk's header is missing or malformed.");
        }
        leftInChunk = Long.parseLong(header.group(1), 16);
        chunkSignature = requireNonNullElse(header.group(2), "");
        if (leftInChunk == 0) {
            checkChunk();
            readTrailer();
            ended = true;
        }
    }

    private void checkChunk() {
        if (chain != null) {
            chain.checkChunk(chunkHash.digest(), chunkSignature);
        }
    }

    /** Clients differ in their blank lines here, so this reads to the end of the body. */
    private void readTrailer() throws IOException {
        StringBuilder signed = new StringBuilder();
        int lines = 0;
        for (String line = line(); line != null; line = line()) {
            String[] field = line.split(":", 2);
            if (++lines > MAX_TRAILER_LINES) {
                throw S3Error.MalformedTrailerError.because("A trailer has at most " + MAX_TRAILER_LINES + " lines.");
            }
            if (!line.isEmpty() && (field.length < 2 || !hasTrailer)) {
                throw S3Error.MalformedTrailerError.exception();
            }
            if (!line.isEmpty()) {
                trailer.add(field[0], field[1].strip());
                signed.append(field[0].equals(TRAILER_SIGNATURE) ? "" : field[0] + ":" + field[1].strip() + "\n");
            }
        }
        if (chain != null && hasTrailer) {
            chain.checkTrailer(signed.toString(), requireNonNullElse(trailer.get(TRAILER_SIGNATURE), ""));
        }
    }

    /** Returns null at the end of the body. */
    private @Nullable String line() throws IOException {
        StringBuilder line = new StringBuilder();
        int bytes = 0;
        for (int next = framed.read(); next != '\n'; next = framed.read()) {
            if (next < 0) {
                return line.isEmpty() ? null : line.toString();
            }
            if (++bytes > MAX_LINE_BYTES) {
                throw ObjectError.IncompleteBody.because(
                        "A line of an aws-chunked body has at most " + MAX_LINE_BYTES + " bytes.");
            }
            if (next != '\r') {
                line.append((char) next);
            }
        }
        return line.toString();
    }
}
