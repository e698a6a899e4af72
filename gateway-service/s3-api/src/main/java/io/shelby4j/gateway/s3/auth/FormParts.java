package io.shelby4j.gateway.s3.auth;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.gateway.blobstore.content.BulkInputStream;
import io.shelby4j.gateway.s3.wire.S3Error;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** Reads a multipart body one part at a time: the stream ends at each boundary, and {@link #next} steps over it. */
final class FormParts extends BulkInputStream {
    private static final int BUFFER_BYTES = 64 << 10;

    private final InputStream body;
    private final byte[] delimiter;
    private final byte[] buffer = new byte[BUFFER_BYTES];
    private int start;
    private int end;
    /** The bytes from {@code start} up to this index are known to be content, and not the start of a boundary. */
    private int clear;

    FormParts(InputStream body, String boundary) {
        this.body = body;
        this.delimiter = ("\r\n--" + boundary).getBytes(ISO_8859_1);
        // The first boundary has no line end before it.
        buffer[end++] = '\r';
        buffer[end++] = '\n';
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
        if (length == 0) {
            return 0;
        }
        if (clear <= start) {
            fill(delimiter.length);
            clear = start;
            while (clear + delimiter.length <= end && !isDelimiterAt(clear)) {
                clear++;
            }
        }
        int count = Math.min(length, clear - start);
        System.arraycopy(buffer, start, target, offset, count);
        start += count;
        return count == 0 ? -1 : count;
    }

    /** Skips the boundary at which the stream ended. Returns false if that was the last boundary. */
    boolean next() throws IOException {
        fill(delimiter.length + 2);
        start += delimiter.length;
        return buffer[start] != '-';
    }

    /** The headers of the part that starts here. */
    String readHead(int maxBytes) throws IOException {
        ByteArrayOutputStream head = new ByteArrayOutputStream();
        int lastFour = 0;
        while (lastFour != 0x0d0a0d0a) {
            if (head.size() >= maxBytes) {
                throw S3Error.MaxPostPreDataLengthExceededError.exception();
            }
            fill(1);
            head.write(buffer[start]);
            lastFour = (lastFour << Byte.SIZE) | Byte.toUnsignedInt(buffer[start++]);
        }
        return head.toString(UTF_8);
    }

    private boolean isDelimiterAt(int at) {
        return buffer[at] == '\r' && Arrays.equals(buffer, at, at + delimiter.length, delimiter, 0, delimiter.length);
    }

    /** Every part ends in a boundary, so a body that runs out first was cut short. */
    private void fill(int needed) throws IOException {
        if (end - start < needed) {
            System.arraycopy(buffer, start, buffer, 0, end - start);
            end -= start;
            start = 0;
            clear = 0;
            end += body.readNBytes(buffer, end, buffer.length - end);
            if (end < needed) {
                throw S3Error.MalformedPOSTRequest.exception();
            }
        }
    }
}
