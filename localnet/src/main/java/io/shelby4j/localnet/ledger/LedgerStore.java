package io.shelby4j.localnet.ledger;

import io.shelby4j.host.DurableFiles;
import io.shelby4j.host.FolderLock;
import io.shelby4j.localnet.vm.Changes;
import io.shelby4j.localnet.vm.State;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.CompressionType;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.Snapshot;
import org.rocksdb.WALRecoveryMode;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** The ledger on disk, in RocksDB. A write is all or nothing, and cannot be read until it has been synced. */
final class LedgerStore implements State, AutoCloseable {
    /** Bounds the log that a restart replays, however large the ledger. */
    private static final int WRITE_BUFFER_BYTES = 16 << 20;

    private final FolderLock lock;
    private final BloomFilter filter;
    private final Options options;
    private final WriteOptions synced;
    private final RocksDB database;
    /** Using RocksDB after it is closed would crash the JVM, so each use holds this for reading. */
    private final ReadWriteLock lifetime = new ReentrantReadWriteLock();

    private boolean closed;

    LedgerStore(Path folder) {
        lock = FolderLock.acquire(folder);
        try {
            // Unpack the native library here. In the temporary folder, every killed process would leave a copy behind.
            NativeLibraryLoader.getInstance().loadLibrary(folder.toString());
            RocksDB.loadLibrary();
            filter = new BloomFilter(10);
            options = new Options()
                    .setCreateIfMissing(true)
                    .setWriteBufferSize(WRITE_BUFFER_BYTES)
                    .setCompressionType(CompressionType.LZ4_COMPRESSION)
                    .setTableFormatConfig(new BlockBasedTableConfig().setFilterPolicy(filter))
                    // A partly written last block was never acknowledged, so it can be dropped. Any earlier damage must
                    // stop the start, rather than silently shorten the history.
                    .setWalRecoveryMode(WALRecoveryMode.TolerateCorruptedTailRecords)
                    .setKeepLogFileNum(2);
            synced = new WriteOptions().setSync(true);
            DurableFiles.createFolders(folder.resolve("ledger"));
            database = RocksDB.open(options, folder.resolve("ledger").toString());
        } catch (IOException | RocksDBException e) {
            lock.close();
            throw new IllegalStateException("cannot open the ledger in " + folder + ": " + e.getMessage(), e);
        }
    }

    @Override
    public byte @Nullable [] get(byte[] key) {
        return this.<byte @Nullable []>use(() -> database.get(key));
    }

    /** Runs the reader on a consistent snapshot, which includes only whole blocks. */
    <T> T snapshot(Function<State, T> reader) {
        return use(() -> {
            Snapshot snapshot = database.getSnapshot();
            try (ReadOptions frozen = new ReadOptions().setSnapshot(snapshot)) {
                return reader.apply(key -> this.<byte @Nullable []>use(() -> database.get(frozen, key)));
            } finally {
                database.releaseSnapshot(snapshot);
            }
        });
    }

    void write(Changes changes) {
        Boolean _ = use(() -> {
            try (WriteBatch batch = new WriteBatch()) {
                for (var write : changes.writes().entrySet()) {
                    if (write.getValue() == null) {
                        batch.delete(write.getKey().toArray());
                    } else {
                        batch.put(write.getKey().toArray(), write.getValue());
                    }
                }
                database.write(synced, batch);
                return true;
            }
        });
    }

    @Override
    public void close() {
        lifetime.writeLock().lock();
        try {
            if (!closed) {
                closed = true;
                database.close();
                synced.close();
                options.close();
                filter.close();
                lock.close();
            }
        } finally {
            lifetime.writeLock().unlock();
        }
    }

    private <T extends @Nullable Object> T use(Operation<T> operation) {
        lifetime.readLock().lock();
        try {
            if (closed) {
                throw new StoreFailure("the ledger is closed", null);
            }
            return operation.run();
        } catch (RocksDBException e) {
            throw new StoreFailure("the ledger's disk failed: " + e.getMessage(), e);
        } finally {
            lifetime.readLock().unlock();
        }
    }

    private interface Operation<T extends @Nullable Object> {
        T run() throws RocksDBException;
    }

    static final class StoreFailure extends RuntimeException {
        private static final long serialVersionUID = 1;

        StoreFailure(String message, @Nullable Throwable cause) {
            super(message, cause);
        }
    }
}
