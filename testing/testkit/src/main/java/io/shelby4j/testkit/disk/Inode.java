package io.shelby4j.testkit.disk;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.random.RandomGenerator;

/** A file or folder of a {@link SimulatedDisk}, with its unsynced changes. */
sealed interface Inode {
    void sync() throws IOException;

    /** Keeps each unsynced change with the given probability, and recreates the result at the path. */
    void restoreAfterPowerCut(RandomGenerator random, double chance, Path path) throws IOException;

    /** Syncing a folder makes its entries durable, but not the contents of the files that they name. */
    final class Folder implements Inode {
        final SortedMap<String, Inode> entries = new TreeMap<>();
        private Map<String, Inode> synced = Map.of();

        @Override
        public void sync() {
            synced = Map.copyOf(entries);
        }

        @Override
        public void restoreAfterPowerCut(RandomGenerator random, double chance, Path path) throws IOException {
            Files.createDirectory(path);
            Set<String> names = new TreeSet<>(entries.keySet());
            names.addAll(synced.keySet());
            for (String name : names) {
                Inode kept = (random.nextDouble() < chance ? entries : synced).get(name);
                if (kept == null) {
                    entries.remove(name);
                } else {
                    entries.put(name, kept);
                    kept.restoreAfterPowerCut(random, chance, path.resolve(name));
                }
            }
            sync();
        }
    }

    /** Syncing a file makes its bytes and its length durable, but not its name. */
    final class Content implements Inode {
        private static final int PAGE_BYTES = 4096;

        /** A second link to the real file, since a removal that was not synced may be undone. */
        private final Path backupLink;
        /**
         * The last synced contents of each page that has been written since. Bytes beyond the synced length are left
         * out.
         */
        private final SortedMap<Long, byte[]> dirty = new TreeMap<>();

        private long syncedBytes;

        Content(Path backupLink) {
            this.backupLink = backupLink;
        }

        void beforeChange(long from, long to) throws IOException {
            for (long at = from - from % PAGE_BYTES; at < to; at += PAGE_BYTES) {
                if (!dirty.containsKey(at)) {
                    dirty.put(at, read(at, Math.clamp(syncedBytes - at, 0, PAGE_BYTES)));
                }
            }
        }

        private byte[] read(long at, int length) throws IOException {
            byte[] bytes = new byte[length];
            if (length > 0) {
                try (RandomAccessFile file = new RandomAccessFile(backupLink.toFile(), "r")) {
                    file.seek(at);
                    file.readFully(bytes);
                }
            }
            return bytes;
        }

        @Override
        public void sync() throws IOException {
            dirty.clear();
            syncedBytes = Files.size(backupLink);
        }

        @Override
        public void restoreAfterPowerCut(RandomGenerator random, double chance, Path path) throws IOException {
            try (RandomAccessFile file = new RandomAccessFile(backupLink.toFile(), "rw")) {
                long length = random.nextDouble() < chance ? file.length() : syncedBytes;
                for (Map.Entry<Long, byte[]> page : dirty.entrySet()) {
                    if (page.getKey() < length && random.nextDouble() >= chance) {
                        file.seek(page.getKey());
                        file.write(Arrays.copyOf(page.getValue(), PAGE_BYTES));
                    }
                }
                file.setLength(length);
            }
            sync();
            Files.createLink(path, backupLink);
        }
    }
}
