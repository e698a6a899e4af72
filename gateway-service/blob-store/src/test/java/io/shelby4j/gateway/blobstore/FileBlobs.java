package io.shelby4j.gateway.blobstore;

import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.Committed;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.blobstore.transfer.Authenticator;
import io.shelby4j.gateway.blobstore.transfer.Blobs;
import io.shelby4j.gateway.blobstore.transfer.ReadWindow;
import io.shelby4j.gateway.blobstore.transfer.Run;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.Piece;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Blobs as plain files in a folder, in place of the chain and the providers. */
public final class FileBlobs implements Blobs {
    private final Path folder;
    private final Map<BlobId, UUID> committed = new ConcurrentHashMap<>();
    private final AtomicLong ids = new AtomicLong();
    private volatile RuntimeException failure;
    private final Set<UUID> open = ConcurrentHashMap.newKeySet();
    private volatile int openBlobRows;
    private volatile RuntimeException commitFailure;
    private volatile Supplier<CompletableFuture<?>> appendGate = () -> CompletableFuture.completedFuture(true);

    FileBlobs(Path folder) {
        this.folder = folder;
    }

    /** Makes every later write and deletion throw this, or none if it is null. */
    public void failWith(RuntimeException refusal) {
        failure = refusal;
    }

    /** Enables open blobs, each with room for this many rows. */
    public void enableOpenBlobs(int rows) {
        openBlobRows = rows;
    }

    /** Makes every later commit of an open blob throw this, or none if it is null. */
    public void failCommitsWith(RuntimeException refusal) {
        commitFailure = refusal;
    }

    /** Makes each later append wait for, and fail with, the future that this supplies. */
    public void gateAppends(Supplier<CompletableFuture<?>> gate) {
        appendGate = gate;
    }

    /** The blobs that have been opened, and neither committed nor deleted. */
    public Set<UUID> openBlobs() {
        return Set.copyOf(open);
    }

    public List<Path> files() {
        try (Stream<Path> files = Files.list(folder)) {
            return files.sorted().toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public long bytes() {
        return files().stream().mapToLong(file -> file.toFile().length()).sum();
    }

    @Override
    public Upload create(UUID name, long size, Instant expiresAt) {
        requireWorking();
        RandomAccessFile file = io(() -> new RandomAccessFile(fileOf(name), "rw"));
        return new Upload() {
            @Override
            public void write(byte[] bytes, int length) {
                io(() -> file.getChannel().write(ByteBuffer.wrap(bytes, 0, length)));
            }

            @Override
            public Committed<BlobId> commit() {
                assertThat(fileOf(name))
                        .as("a blob has the size that it was registered with")
                        .hasSize(size);
                BlobId id = new BlobId(ids.incrementAndGet());
                committed.put(id, name);
                return new Committed<>(id, id.value());
            }

            @Override
            public void close() {
                io(() -> {
                    file.close();
                    return true;
                });
            }
        };
    }

    @Override
    public boolean canOpen() {
        return openBlobRows > 0;
    }

    @Override
    public Appender open(UUID name, Instant expiresAt) {
        requireWorking();
        io(() -> Files.createFile(fileOf(name).toPath()));
        BlobId id = new BlobId(ids.incrementAndGet());
        committed.put(id, name);
        open.add(name);
        return new FileAppender(name, id, openBlobRows);
    }

    /** Keeps the bytes in the order in which they were written. */
    private final class FileAppender implements Appender {
        private final UUID name;
        private final BlobId id;
        private final int capacityRows;
        private volatile CompletableFuture<?> last = CompletableFuture.completedFuture(true);
        private int nextRow;

        FileAppender(UUID name, BlobId id, int capacityRows) {
            this.name = name;
            this.id = id;
            this.capacityRows = capacityRows;
        }

        @Override
        public Committed<BlobId> registration() {
            return new Committed<>(id, id.value());
        }

        @Override
        public int capacityRows() {
            return capacityRows;
        }

        @Override
        public CompletableFuture<Run> append(int rows, BlockSource source) {
            Run run = new Run(nextRow, rows);
            nextRow += rows;
            CompletableFuture<Run> result = last.thenCombineAsync(
                    appendGate.get(),
                    (_, _) -> {
                        byte[] blocks = new byte[rows * BlobLayout.ROW_BYTES];
                        source.read(run, 0, rows * BlobLayout.DATA_CHUNKS, blocks);
                        assertThat(fileOf(name)).as("a blob has no hole").hasSize(run.start());
                        io(() -> Files.write(fileOf(name).toPath(), blocks, StandardOpenOption.APPEND));
                        return run;
                    },
                    Thread::startVirtualThread);
            last = result;
            return result;
        }

        @Override
        public boolean isHealthy() {
            return !last.isCompletedExceptionally();
        }

        @Override
        public void commit() {
            if (commitFailure != null) {
                throw commitFailure;
            }
            open.remove(name);
        }
    }

    /** Gives pieces that end where the network's do: at the end of each chunk. */
    @Override
    public Download read(
            Committed<BlobId> blob, Run run, long start, long end, Authenticator authenticator, ReadWindow window) {
        File file = fileOf(committed.get(blob.value()));
        return new Download() {
            private long offset = start;

            @Override
            public byte[] next() {
                if (offset >= end) {
                    return null;
                }
                if (!file.exists()) {
                    throw new NetworkException("blob " + blob.value() + " is gone");
                }
                Piece piece = run != null
                        ? run.piece(offset, end)
                        : Piece.at(new BlobLayout(file.length(), Encoding.COMPACT), offset, end);
                offset = piece.blobEnd();
                return authenticator
                        .open(piece.blobOffset(), readPiece(file, piece))
                        .orElseThrow(() -> new NetworkException("blob " + blob.value() + " is damaged"));
            }

            @Override
            public void readAhead() {}

            @Override
            public boolean hasRequestedAll() {
                return offset >= end;
            }

            @Override
            public void close() {}
        };
    }

    @Override
    public void delete(List<UUID> names) {
        requireWorking();
        names.forEach(open::remove);
        names.forEach(name -> io(() -> Files.deleteIfExists(fileOf(name).toPath())));
    }

    private static byte[] readPiece(File blob, Piece piece) {
        return io(() -> {
            try (RandomAccessFile file = new RandomAccessFile(blob, "r")) {
                byte[] bytes = new byte[piece.range().length()];
                file.seek(piece.blobOffset());
                file.readFully(bytes);
                return bytes;
            }
        });
    }

    private void requireWorking() {
        if (failure != null) {
            throw failure;
        }
    }

    private File fileOf(UUID name) {
        return folder.resolve(name.toString()).toFile();
    }

    private static <T> T io(Callable<T> work) {
        try {
            return work.call();
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }
}
