package io.shelby4j.gateway.blobstore.recovery;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Some rows of one table, each at most once.
 *
 * @param deleted whether the rows are gone, in which case the columns are those of the key
 * @param cells for each row and column, a {@code bytea} as it is and any other value as PostgreSQL's text in UTF-8
 */
record Rows(String table, boolean deleted, List<String> columns, List<List<byte @Nullable []>> cells) {
    /** Rows larger than this are mostly ciphertext, which costs time to deflate and does not shrink. */
    private static final int BULKY_ROW_BYTES = 2048;

    private static final int NULL_LENGTH = -1;

    static long bytesOf(List<byte @Nullable []> row) {
        long bytes = 0;
        for (byte[] cell : row) {
            bytes += Integer.BYTES + (cell == null ? 0 : cell.length);
        }
        return bytes;
    }

    byte[] encode() {
        boolean bulky = cells.stream().mapToLong(Rows::bytesOf).average().orElse(0) > BULKY_ROW_BYTES;
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (Deflater deflater = new Deflater(bulky ? Deflater.NO_COMPRESSION : Deflater.BEST_SPEED);
                DataOutputStream out =
                        new DataOutputStream(new BufferedOutputStream(new DeflaterOutputStream(bytes, deflater)))) {
            out.writeUTF(table);
            out.writeBoolean(deleted);
            out.writeInt(columns.size());
            for (String column : columns) {
                out.writeUTF(column);
            }
            out.writeInt(cells.size());
            for (List<byte @Nullable []> row : cells) {
                for (byte[] cell : row) {
                    out.writeInt(cell == null ? NULL_LENGTH : cell.length);
                    if (cell != null) {
                        out.write(cell);
                    }
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    static Rows decode(byte[] section) {
        try (DataInputStream in = new DataInputStream(
                new BufferedInputStream(new InflaterInputStream(new ByteArrayInputStream(section))))) {
            String table = in.readUTF();
            boolean deleted = in.readBoolean();
            List<String> columns = new ArrayList<>();
            for (int left = in.readInt(); left > 0; left--) {
                columns.add(in.readUTF());
            }
            if (columns.isEmpty()) {
                throw new IOException("it has no columns");
            }
            List<List<byte @Nullable []>> cells = new ArrayList<>();
            for (int left = in.readInt(); left > 0; left--) {
                List<byte @Nullable []> row = new ArrayList<>();
                while (row.size() < columns.size()) {
                    int length = in.readInt();
                    row.add(length == NULL_LENGTH ? null : cell(in, length));
                }
                cells.add(row);
            }
            return new Rows(table, deleted, columns, cells);
        } catch (IOException e) {
            throw new IllegalStateException("a section of the log is malformed", e);
        }
    }

    private static byte[] cell(InputStream in, int length) throws IOException {
        byte[] cell = in.readNBytes(Math.max(0, length));
        if (cell.length != length) {
            throw new IOException("a cell does not have its length");
        }
        return cell;
    }
}
