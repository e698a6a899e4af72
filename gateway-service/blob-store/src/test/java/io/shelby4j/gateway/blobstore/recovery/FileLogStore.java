package io.shelby4j.gateway.blobstore.recovery;

import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.GroupId;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** The log's blobs as files in a folder, in place of the network. */
final class FileLogStore implements LogStore {
    private final Path folder;
    private final TreeMap<Long, BlobRecord> records = new TreeMap<>();

    FileLogStore(Path folder) {
        this.folder = folder;
    }

    void lose(long number) {
        records.remove(number);
    }

    @Override
    public Optional<BlobRecord> newest(long likelyFrom, Duration patience) {
        return Optional.ofNullable(records.lastEntry()).map(Map.Entry::getValue);
    }

    @Override
    public List<BlobRecord> from(long number) {
        return List.copyOf(records.tailMap(number).values());
    }

    @Override
    public long count(long first, long last) {
        return records.keySet().stream()
                .filter(number -> number >= first && number <= last)
                .count();
    }

    @Override
    public void write(LogBlob blob, Consumer<BlobRecord> registered) {
        byte[] bytes = blob.encode();
        BlobRecord record = new BlobRecord(
                new BlobId(blob.number()),
                Address.of("0x1"),
                LogStore.nameOf(blob.number()),
                new BlobLayout(bytes.length, Encoding.COMPACT),
                new GroupId(0),
                null,
                BlobRecord.State.READY,
                Set.of(),
                Instant.now(),
                Instant.now().plus(Duration.ofDays(180)));
        registered.accept(record);
        try {
            Files.write(folder.resolve(record.name()), bytes, StandardOpenOption.CREATE_NEW);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        records.put(blob.number(), record);
    }

    @Override
    public LogBlob read(BlobRecord record) {
        try {
            return LogBlob.decode(Files.readAllBytes(folder.resolve(record.name())));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
