package io.shelby4j.gateway.blobstore.maintenance;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ChainException;
import io.shelby4j.gateway.blobstore.encryption.DataKey;
import io.shelby4j.gateway.blobstore.transfer.BlobBatches;
import io.shelby4j.host.Database;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Encoding;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Renews live blobs once half of their term has passed. A blob that is not renewed is lost for good, so a shortage of
 * money is reported a month before the renewals are due, and even then half of the term is left.
 */
public final class BlobRenewer {
    private static final Logger log = LoggerFactory.getLogger(BlobRenewer.class);
    private static final Duration FORECAST = Duration.ofDays(30);
    /** The recovery log is renewed first, because it is small and a recovery needs it to find everything else. */
    private static final List<String> TABLES = List.of("log_blobs", "blobs");

    /** The plain bytes that fill one block in each data chunk. */
    private static final int BLOCK_BYTES = BlobLayout.DATA_CHUNKS * DataKey.PLAIN_SEGMENT_BYTES;

    private static final int BATCH = 500;

    private final Database database;
    private final BlockingContract contract;
    private final BlockingAccount account;
    private final Duration term;
    private final Clock clock;

    /**
     * Whether the coming renewals are funded.
     *
     * @param balance absent, like {@code due}, while the chain cannot be reached
     * @param due what the renewals of the next 30 days will cost
     * @param overdueBlobs the blobs that should have been renewed more than a day ago
     * @param alarm what is wrong and what to do about it, if anything is wrong
     */
    public record Outlook(
            @Nullable Amount balance,
            @Nullable Amount due,
            long overdueBlobs,
            @Nullable Instant firstExpiry,
            @Nullable String alarm) {}

    /** @param paddedBytes the size that is paid for, accurate to one block for each blob */
    public record Holdings(long bytes, long paddedBytes) {
        /** @param price the price of storing one GiB for 30 days */
        public Amount monthlyCost(Amount price) {
            return new Amount(Math.round((double) price.nanos() * paddedBytes / (1L << 30)));
        }
    }

    private record Due(UUID name, Instant expiresAt) {}

    /** @param chunkBlocks the size in units of 16 KiB in each data chunk, to which every blob is rounded up */
    record Totals(long chunkBlocks, long overdue, @Nullable Instant firstExpiry) {}

    public BlobRenewer(Database database, BlockingContract contract, AccountKey key, Duration term, Clock clock) {
        this.clock = clock;
        this.database = database;
        this.contract = contract;
        this.account = contract.as(key);
        this.term = term;
    }

    public void renewDue() {
        try {
            TABLES.forEach(this::renewSoonestFirst);
        } finally {
            String alarm = outlook().alarm();
            if (alarm != null) {
                log.error("DATA AT RISK: {}", alarm);
            }
        }
    }

    /** A blob that cannot be renewed is skipped, so that it does not hold up the others. */
    private void renewSoonestFirst(String table) {
        Instant now = now();
        Instant expiresAt = now.plus(term);
        Due after = new Due(new UUID(0, 0), Instant.EPOCH);
        while (true) {
            List<Due> batch = database.jdbc()
                    .sql("""
                    SELECT name, expires_at FROM %s
                    WHERE expires_at < ? AND (expires_at, name) > (?, ?) AND blob_id IS NOT NULL
                    ORDER BY expires_at, name LIMIT ?
                    """.formatted(table))
                    .params(renewBefore(now), after.expiresAt(), after.name(), BATCH)
                    .query((row, _) -> new Due(
                            row.getObject("name", UUID.class),
                            row.getTimestamp("expires_at").toInstant()))
                    .list();
            if (batch.isEmpty()) {
                return;
            }
            UUID[] renewed = new BlobBatches(account)
                    .renew(batch.stream().map(Due::name).toList(), expiresAt)
                    .toArray(UUID[]::new);
            database.jdbc()
                    .sql("UPDATE " + table + " SET expires_at = ? WHERE name = ANY(?)")
                    .param(expiresAt)
                    .param(renewed)
                    .update();
            after = batch.getLast();
        }
    }

    /** Uses this machine's clock, since an unreachable chain is one of the things that it must warn of. */
    public Outlook outlook() {
        Instant now = clock.instant();
        Totals totals = database.jdbc()
                .sql("""
                SELECT coalesce(sum(size / :block + 1), 0)::bigint AS chunk_blocks,
                       count(*) FILTER (WHERE expires_at < :overdueBefore) AS overdue, min(expires_at) AS first_expiry
                FROM (SELECT size, expires_at FROM blobs WHERE blob_id IS NOT NULL
                      UNION ALL SELECT size, expires_at FROM log_blobs) paid
                WHERE expires_at < :dueBefore
                """)
                .param("block", BLOCK_BYTES)
                .param("dueBefore", renewBefore(now).plus(FORECAST))
                .param("overdueBefore", renewBefore(now).minus(Duration.ofDays(1)))
                .query(Totals.class)
                .single();
        Amount due = null;
        Amount balance = null;
        try {
            due = priceOf(totals.chunkBlocks());
            balance = contract.balance(account.address());
        } catch (ChainException e) {
            log.warn("Cannot tell whether renewals are funded: {}", e.getMessage());
        }
        String alarm = null;
        if (balance != null && due != null && balance.compareTo(due) < 0) {
            alarm =
                    "account %s holds %s, and the renewals of the next 30 days cost %s. Fund it: unrenewed data is deleted from %s."
                            .formatted(account.address(), balance, due, totals.firstExpiry());
        } else if (totals.overdue() > 0) {
            alarm =
                    "%d blobs are overdue for renewal, and the first expires at %s. Check the chain, and that account %s has gas."
                            .formatted(totals.overdue(), totals.firstExpiry(), account.address());
        }
        return new Outlook(balance, due, totals.overdue(), totals.firstExpiry(), alarm);
    }

    /** Returns the total size of the blobs that this gateway pays for. */
    public Holdings holdings() {
        return database.jdbc()
                .sql("""
                SELECT coalesce(sum(size), 0)::bigint AS bytes, coalesce(sum(size / ? + 1), 0)::bigint AS blocks
                FROM blobs WHERE blob_id IS NOT NULL
                """)
                .param(BLOCK_BYTES)
                .query((row, _) -> new Holdings(
                        row.getLong("bytes"), row.getLong("blocks") * BlobLayout.DATA_CHUNKS * BlobLayout.BLOCK_BYTES))
                .single();
    }

    private Amount priceOf(long chunkBlocks) {
        int blocksPerChunk = BlobLayout.FULL_CHUNK_BYTES / BlobLayout.BLOCK_BYTES;
        Amount perChunkset =
                contract.storageFee(new BlobLayout(BlobLayout.CHUNKSET_BYTES, Encoding.COMPACT), term.dividedBy(2));
        return new Amount(Math.ceilDiv(Math.multiplyExact(perChunkset.nanos(), chunkBlocks), blocksPerChunk));
    }

    private Instant renewBefore(Instant now) {
        return now.plus(term.dividedBy(2));
    }

    /** Uses the chain's time, since that is the time by which blobs expire. */
    private Instant now() {
        return contract.now().truncatedTo(ChronoUnit.SECONDS);
    }
}
