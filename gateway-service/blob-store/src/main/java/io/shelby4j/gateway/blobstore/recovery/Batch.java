package io.shelby4j.gateway.blobstore.recovery;

import java.util.ArrayList;
import java.util.List;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Writes the blobs of one batch of the log, each as soon as it is full. */
final class Batch {
    private static final int BLOB_BYTES = 8 << 20;

    private final LogStore store;
    private final JdbcClient autoCommit;
    private final List<byte[]> sections = new ArrayList<>();
    private long number;
    private long bytes;
    private long changes;

    /**
     * @param autoCommit must not be the batch's transaction, since a blob has to be recorded even if that transaction
     *     fails
     */
    Batch(LogStore store, JdbcClient autoCommit, long firstNumber) {
        this.store = store;
        this.autoCommit = autoCommit;
        this.number = firstNumber;
    }

    void addCopied(Rows rows) {
        byte[] section = rows.encode();
        if (bytes + section.length > BLOB_BYTES && !sections.isEmpty()) {
            write(LogBlob.NO_BASE);
        }
        sections.add(section);
        bytes += section.length;
    }

    void addChanged(Rows rows) {
        addCopied(rows);
        changes += rows.cells().size();
    }

    /** Returns the number of the last blob. */
    long finish(long base) {
        write(base);
        return number - 1;
    }

    private void write(long base) {
        store.write(new LogBlob(number, base, sections), blob -> LogState.enter(autoCommit, blob, changes));
        number++;
        sections.clear();
        bytes = 0;
        changes = 0;
    }
}
