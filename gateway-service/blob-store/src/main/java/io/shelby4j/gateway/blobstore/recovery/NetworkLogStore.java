package io.shelby4j.gateway.blobstore.recovery;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.BlobSearch;
import io.shelby4j.catalog.BlobSearch.Column;
import io.shelby4j.catalog.BlobSearch.Compare;
import io.shelby4j.catalog.BlobSearch.Operator;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.blobstore.transfer.BlobReader;
import io.shelby4j.gateway.blobstore.transfer.BlobUpload;
import io.shelby4j.gateway.blobstore.transfer.BlobWriter;
import io.shelby4j.gateway.blobstore.transfer.RangeRead;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Piece;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** The log's blobs on the network, encrypted with the master key. */
public final class NetworkLogStore implements LogStore {
    private final BlockingContract contract;
    private final BlockingAccount account;
    private final BlockingCatalog catalog;
    private final BlobWriter writer;
    private final BlobReader reader;
    private final MasterKeys masterKeys;
    private final Duration term;

    /** @param term how long a new blob is paid for */
    public NetworkLogStore(
            BlockingContract contract,
            BlockingAccount account,
            BlockingCatalog catalog,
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

    @Override
    public Optional<BlobRecord> newest(long likelyFrom, Duration patience) {
        long head = contract.head().version();
        catalog.awaitVersion(head, patience);
        Optional<BlobRecord> newest = search(likelyFrom, true, 1).stream()
                .findFirst()
                .or(() -> search(1, true, 1).stream().findFirst());
        if (catalog.version() < head) {
            throw new NetworkException("the catalog is being rebuilt");
        }
        return newest;
    }

    @Override
    public List<BlobRecord> from(long number) {
        return search(number, false, Integer.MAX_VALUE);
    }

    @Override
    public long count(long first, long last) {
        return catalog.count(committed(first, last));
    }

    @Override
    public void write(LogBlob blob, Consumer<BlobRecord> registered) {
        byte[] encrypted = masterKeys.encrypt(blob.encode());
        try (BlobUpload upload = begin(LogStore.nameOf(blob.number()), encrypted.length)) {
            registered.accept(upload.blob());
            upload.write(encrypted, encrypted.length);
            upload.commit();
        }
    }

    @Override
    public LogBlob read(BlobRecord record) {
        long size = record.layout().size();
        ByteBuffer encrypted = ByteBuffer.allocate(Math.toIntExact(size));
        try (RangeRead download = reader.readProved(record, 0, size)) {
            while (encrypted.hasRemaining()) {
                Piece piece = Piece.provable(record.layout(), encrypted.position(), size);
                encrypted.put(piece.trim(requireNonNull(download.next()), 0, size));
            }
            LogBlob blob = LogBlob.decode(masterKeys.decrypt(encrypted.array()));
            if (blob.number() != LogStore.numberOf(record)) {
                throw new IllegalStateException("it holds blob " + blob.number());
            }
            return blob;
        } catch (IllegalStateException | NetworkException e) {
            throw new IllegalStateException(
                    "cannot read blob " + LogStore.numberOf(record) + " of the log: " + e.getMessage(), e);
        }
    }

    /** If an uncommitted registration has the name, it is deleted first. A committed blob is never replaced. */
    private BlobUpload begin(String name, long size) {
        Instant expiresAt = contract.now().plus(term).truncatedTo(ChronoUnit.SECONDS);
        try {
            return writer.begin(name, size, expiresAt);
        } catch (ContractAbort refusal) {
            if (refusal.error() != ContractError.ALREADY_EXISTS || !isUncommitted(name)) {
                throw refusal;
            }
            account.deleteBlob(name);
            return writer.begin(name, size, expiresAt);
        }
    }

    private boolean isUncommitted(String name) {
        return contract.blob(account.address(), name)
                .filter(blob -> blob.state() == BlobRecord.State.REGISTERED)
                .isPresent();
    }

    private List<BlobRecord> search(long first, boolean newestFirst, int limit) {
        List<BlobSearch.Order> order = List.of(new BlobSearch.Order(Column.NAME, newestFirst));
        return catalog.search(new BlobSearch(committed(first, Long.MAX_VALUE), order, 0, limit));
    }

    private BlobSearch.Filter committed(long first, long last) {
        return new BlobSearch.All(List.of(
                new Compare(Column.OWNER, Operator.EQ, account.address().toBytes()),
                new Compare(Column.NAME, Operator.GTE, LogStore.nameOf(first)),
                new Compare(Column.NAME, Operator.LTE, LogStore.nameOf(last)),
                new Compare(Column.WRITTEN, Operator.EQ, 1L),
                new Compare(Column.ENDED, Operator.EQ, 0L)));
    }
}
