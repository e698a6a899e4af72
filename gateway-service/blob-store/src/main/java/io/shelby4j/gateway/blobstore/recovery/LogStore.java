package io.shelby4j.gateway.blobstore.recovery;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.BlobSearch;
import io.shelby4j.catalog.BlobSearch.Column;
import io.shelby4j.catalog.BlobSearch.Compare;
import io.shelby4j.catalog.BlobSearch.Operator;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.blobstore.transfer.BlobReader;
import io.shelby4j.gateway.blobstore.transfer.BlobUpload;
import io.shelby4j.gateway.blobstore.transfer.BlobWriter;
import io.shelby4j.gateway.blobstore.transfer.RangeRead;
import io.shelby4j.host.Sql;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Piece;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;

/** The log's blobs on the network. Blob n is named as the UUID whose value is n, which no random one can be. */
public final class LogStore {
    private final ShelbyContract contract;
    private final ShelbyAccount account;
    private final Catalog catalog;
    private final BlobWriter writer;
    private final BlobReader reader;
    private final MasterKeys masterKeys;
    private final Duration term;

    /** @param term how long a new blob is paid for */
    public LogStore(
            ShelbyContract contract,
            ShelbyAccount account,
            Catalog catalog,
            BlobWriter writer,
            BlobReader reader,
            MasterKeys masterKeys,
            Duration term) {
        this.contract = contract;
        this.account = account;
        this.catalog = catalog;
        this.writer = writer;
        this.reader = reader;
        this.masterKeys = masterKeys;
        this.term = term;
    }

    static long numberOf(BlobRecord blob) {
        return UUID.fromString(blob.name()).getLeastSignificantBits();
    }

    /** Records a blob as this database's own. */
    static void enter(Sql sql, BlobRecord blob, long changes) {
        sql.update(
                """
                INSERT INTO log_blobs VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT (name) DO UPDATE
                SET blob_id = $3, size = $4, changes = $5, expires_at = $6
                """,
                UUID.fromString(blob.name()),
                numberOf(blob),
                blob.id().value(),
                blob.layout().size(),
                changes,
                blob.expiresAt());
    }

    /**
     * The newest committed blob, once the catalog has all that the chain has now.
     *
     * @param likelyFrom where to look first, which spares a search of all the blobs that ever were
     */
    Optional<BlobRecord> newest(long likelyFrom, Duration patience) {
        long head = requireNonNull(contract.node().head().block()).version();
        catalog.awaitVersion(head, patience).block();
        Optional<BlobRecord> newest = search(likelyFrom, true, 1).stream()
                .findFirst()
                .or(() -> search(1, true, 1).stream().findFirst());
        if (requireNonNull(catalog.version().block()) < head) {
            throw new NetworkException("the catalog is being rebuilt");
        }
        return newest;
    }

    /** The committed blobs from a number on, in order. */
    List<BlobRecord> from(long number) {
        return search(number, false, Integer.MAX_VALUE);
    }

    long count(long first, long last) {
        return requireNonNull(catalog.count(committed(first, last)).block());
    }

    /** @param registered is told of the blob before any of it is sent */
    void write(LogBlob blob, Consumer<BlobRecord> registered) {
        byte[] sealed = masterKeys.seal(blob.encode());
        try (BlobUpload upload = begin(name(blob.number()), sealed.length)) {
            registered.accept(upload.blob());
            upload.write(sealed, sealed.length);
            upload.commit();
        }
    }

    LogBlob read(BlobRecord record) {
        long size = record.layout().size();
        ByteBuffer sealed = ByteBuffer.allocate(Math.toIntExact(size));
        try (RangeRead retrieval = reader.readProved(record, 0, size)) {
            while (sealed.hasRemaining()) {
                Piece piece = Piece.provable(record.layout(), sealed.position(), size);
                sealed.put(piece.trim(requireNonNull(retrieval.next()), 0, size));
            }
            LogBlob blob = LogBlob.decode(masterKeys.open(sealed.array()));
            if (blob.number() != numberOf(record)) {
                throw new IllegalStateException("it holds blob " + blob.number());
            }
            return blob;
        } catch (IllegalStateException | NetworkException e) {
            throw new IllegalStateException(
                    "cannot read blob " + numberOf(record) + " of the log: " + e.getMessage(), e);
        }
    }

    /** A registration that was never committed gives up its name. A committed blob never does. */
    private BlobUpload begin(String name, long size) {
        Instant expiresAt = requireNonNull(contract.now().block()).plus(term).truncatedTo(ChronoUnit.SECONDS);
        try {
            return writer.begin(name, size, expiresAt);
        } catch (ContractAbort refusal) {
            if (refusal.error() != ContractError.ALREADY_EXISTS || !isUncommitted(name)) {
                throw refusal;
            }
            account.deleteBlob(name).block();
            return writer.begin(name, size, expiresAt);
        }
    }

    private boolean isUncommitted(String name) {
        return contract.blob(account.address(), name)
                .blockOptional()
                .filter(blob -> blob.state() == BlobRecord.State.REGISTERED)
                .isPresent();
    }

    private List<BlobRecord> search(long first, boolean newestFirst, int limit) {
        List<BlobSearch.Order> order = List.of(new BlobSearch.Order(Column.NAME, newestFirst));
        return requireNonNull(catalog.search(new BlobSearch(committed(first, Long.MAX_VALUE), order, 0, limit))
                .collectList()
                .block());
    }

    private BlobSearch.Filter committed(long first, long last) {
        return new BlobSearch.All(List.of(
                new Compare(Column.OWNER, Operator.EQ, account.address().toBytes()),
                new Compare(Column.NAME, Operator.GTE, name(first)),
                new Compare(Column.NAME, Operator.LTE, name(last)),
                new Compare(Column.WRITTEN, Operator.EQ, 1L),
                new Compare(Column.ENDED, Operator.EQ, 0L)));
    }

    private static String name(long number) {
        return new UUID(0, number).toString();
    }
}
