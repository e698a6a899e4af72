package io.shelby4j.gateway.blobstore.maintenance;

import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.gateway.blobstore.content.ContentStore;
import io.shelby4j.gateway.blobstore.content.InlineBacklog;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.host.Database;
import io.shelby4j.host.Parallel;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongFunction;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Moves the bytes of small objects out of the database, into blobs. They are written in packs of up to one stripe. */
public final class Packer {
    /** The name of the worker that packs everything, and of the lock that keeps two packers from taking the same rows. */
    public static final String LOCK = "pack";

    private static final Logger log = LoggerFactory.getLogger(Packer.class);

    /** How many bytes of extents are fetched from the database at once. */
    private static final int MAX_FETCH_BYTES = 4 << 20;

    private static final int MAX_EXTENTS_PER_WAVE = 100_000;

    /** A round starts no new wave after this, so that a long backlog does not keep the lock from other replicas. */
    private static final Duration ROUND_LIMIT = Duration.ofSeconds(30);

    /** A pack waits for the providers, and without open blobs for two transactions, so several are written at once. Each takes about 16 MiB of heap. */
    private static final int PACKS_AT_ONCE = Math.clamp(Runtime.getRuntime().maxMemory() / (128 << 20), 1, 8);

    /** Each attempt can cost a registration, so after a failure only the regular rounds try, with one pack, until one succeeds. */
    private volatile boolean failing;

    private final Database database;
    private final ContentStore content;
    private final InlineBacklog backlog;
    private final MasterKeys masterKeys;

    private record Waiting(long id, long length) {}

    public Packer(Database database, ContentStore content, InlineBacklog backlog, MasterKeys masterKeys) {
        this.database = database;
        this.content = content;
        this.backlog = backlog;
        this.masterKeys = masterKeys;
    }

    /** Packs the extents that are waiting now, however little of a pack they fill. The caller holds {@link #LOCK}. */
    public void packWaiting() {
        long newest = database.jdbc()
                .sql("SELECT coalesce(max(id), 0) FROM extents WHERE blob IS NULL")
                .query(Long.class)
                .single();
        pack(after -> groups(waiting(after, newest), Pack.CAPACITY_BYTES));
    }

    /** Writes only packs that are full. It is cheap to call often, so that a heavy load does not wait for a round. */
    public void packFull() {
        if (!failing && !fullPacks(0).isEmpty()) {
            database.exclusively(LOCK, () -> pack(this::fullPacks));
        }
    }

    /** Also for a replica that leaves a round to another. If packing still fails, its own turn will soon show that. */
    public void clearFailure() {
        failing = false;
        backlog.setNetworkFull(false);
    }

    /** @param packsAfter returns the extents after an id, grouped into packs */
    private void pack(LongFunction<List<List<Waiting>>> packsAfter) {
        long began = System.nanoTime();
        try {
            List<List<Waiting>> packs = packsAfter.apply(0);
            while (!packs.isEmpty() && System.nanoTime() - began < ROUND_LIMIT.toNanos()) {
                List<List<Waiting>> wave = packs.subList(0, Math.min(failing ? 1 : PACKS_AT_ONCE, packs.size()));
                Parallel.forEach(wave, PACKS_AT_ONCE, this::write);
                clearFailure();
                packs = packsAfter.apply(wave.getLast().getLast().id());
            }
            clearFailure();
        } catch (RuntimeException e) {
            failing = true;
            backlog.setNetworkFull(
                    (e instanceof NetworkException network && network.kind() == NetworkException.Kind.FULL)
                            || (e instanceof ContractAbort abort && abort.error() == ContractError.NO_CAPACITY));
            throw e;
        }
    }

    private List<List<Waiting>> fullPacks(long after) {
        List<Waiting> waiting = waiting(after, Long.MAX_VALUE);
        List<List<Waiting>> packs = groups(waiting, Pack.CAPACITY_BYTES);
        return packs.isEmpty() || waiting.size() == MAX_EXTENTS_PER_WAVE ? packs : packs.subList(0, packs.size() - 1);
    }

    private List<Waiting> waiting(long after, long through) {
        return database.jdbc()
                .sql("SELECT id, length FROM extents WHERE blob IS NULL AND id > ? AND id <= ? ORDER BY id LIMIT ?")
                .params(after, through, MAX_EXTENTS_PER_WAVE)
                .query((row, _) -> new Waiting(row.getLong("id"), row.getLong("length")))
                .list();
    }

    /** Splits the extents, in order, into groups of at most this many bytes. */
    private static List<List<Waiting>> groups(List<Waiting> extents, long maxBytes) {
        List<List<Waiting>> groups = new ArrayList<>();
        long bytes = maxBytes;
        for (Waiting extent : extents) {
            if (bytes + extent.length() > maxBytes) {
                groups.add(new ArrayList<>());
                bytes = 0;
            }
            groups.getLast().add(extent);
            bytes += extent.length();
        }
        return groups;
    }

    private void write(List<Waiting> extents) {
        Pack pack = new Pack(database, content.writer(), content.holds());
        for (List<Waiting> fetch : groups(extents, MAX_FETCH_BYTES)) {
            addInline(pack, fetch.stream().map(Waiting::id).toList());
        }
        pack.flush();
    }

    private void addInline(Pack pack, List<Long> ids) {
        database.jdbc()
                .sql("SELECT id, sealed_bytes FROM extents WHERE id = ANY(?) AND blob IS NULL ORDER BY id")
                .param(ids.toArray(Long[]::new))
                .query((row, _) -> Map.entry(row.getLong("id"), row.getBytes("sealed_bytes")))
                .list()
                .forEach(extent -> decrypt(extent.getKey(), extent.getValue())
                        .ifPresent(bytes -> pack.add(List.of(extent.getKey()), bytes)));
    }

    /** A row that cannot be decrypted is skipped, so that it does not keep all the others in the database. */
    private Optional<ByteBuffer> decrypt(long extent, byte[] encryptedBytes) {
        try {
            return Optional.of(ByteBuffer.wrap(masterKeys.decrypt(encryptedBytes)));
        } catch (IllegalStateException e) {
            log.error("Cannot pack extent {}: {}", extent, e.getMessage());
            return Optional.empty();
        }
    }
}
