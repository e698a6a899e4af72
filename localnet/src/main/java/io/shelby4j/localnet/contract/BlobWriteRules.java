package io.shelby4j.localnet.contract;

import static io.shelby4j.chain.ContractError.ALREADY_COMMITTED;
import static io.shelby4j.chain.ContractError.ALREADY_EXISTS;
import static io.shelby4j.chain.ContractError.BLOB_EXPIRED;
import static io.shelby4j.chain.ContractError.BLOB_NOT_FOUND;
import static io.shelby4j.chain.ContractError.INVALID_BATCH;
import static io.shelby4j.chain.ContractError.INVALID_CHUNKSET_COUNT;
import static io.shelby4j.chain.ContractError.INVALID_PAYMENT_TIER;
import static io.shelby4j.chain.ContractError.INVALID_ROOT;
import static io.shelby4j.chain.ContractError.NOT_BLOB_OWNER;
import static io.shelby4j.chain.ContractError.OPEN_BLOBS_DISABLED;
import static io.shelby4j.chain.ContractError.ROOT_MISMATCH;
import static io.shelby4j.localnet.vm.Abort.require;

import io.shelby4j.chain.contract.BlobMetadata.Blob;
import io.shelby4j.chain.contract.BlobMetadata.BlobClosedEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobRegisteredEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobWrittenEvent;
import io.shelby4j.chain.contract.BlobMetadata.CloseBlob;
import io.shelby4j.chain.contract.BlobMetadata.CommitBlob;
import io.shelby4j.chain.contract.BlobMetadata.OpenBlob;
import io.shelby4j.chain.contract.BlobMetadata.RegisterBlob;
import io.shelby4j.chain.contract.BlobMetadata.RegisterMultipleBlobs;
import io.shelby4j.chain.contract.BlobMetadata.Registration;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.coding.Hash;
import io.shelby4j.localnet.contract.TreasuryRules.Book;
import io.shelby4j.localnet.vm.Abort;
import io.shelby4j.localnet.vm.Cell;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Receipt;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** The entry functions of {@code blob_metadata.move} that write a blob: register and commit, or open and close. */
final class BlobWriteRules {
    private static final Cell<Long> REGISTERED = new Cell<>("blobs_registered", Long.class, 0L);

    private BlobWriteRules() {}

    static void publish(Functions functions) {
        functions.entry(RegisterBlob.class, BlobWriteRules::register);
        functions.entry(RegisterMultipleBlobs.class, BlobWriteRules::registerAll);
        functions.entry(CommitBlob.class, BlobWriteRules::commit);
        functions.entry(OpenBlob.class, BlobWriteRules::open);
        functions.entry(CloseBlob.class, BlobWriteRules::close);
    }

    private static void registerAll(Execution run, RegisterMultipleBlobs call) {
        int count = BlobLifecycleRules.batch(run, call.names()).size();
        require(
                run,
                call.roots().size() == count
                        && call.chunksets().size() == count
                        && call.sizes().size() == count,
                INVALID_BATCH);
        for (int i = 0; i < count; i++) {
            register(
                    run,
                    new RegisterBlob(
                            call.names().get(i),
                            call.expiration(),
                            call.roots().get(i),
                            call.chunksets().get(i),
                            call.sizes().get(i),
                            call.paymentTier(),
                            call.encoding()));
        }
    }

    private static void register(Execution run, RegisterBlob call) {
        BlobRules.checkName(run, call.name());
        require(run, call.paymentTier() == 0, INVALID_PAYMENT_TIER);
        BlobLayout layout = BlobRules.layout(run, call.size(), call.encoding());
        BlobRules.checkAppendable(run, layout.encoding(), false);
        require(run, call.chunksets() == layout.chunksets(), INVALID_CHUNKSET_COUNT);
        require(run, call.root().isEmpty() || call.root().length() == Hash.BYTES, INVALID_ROOT);
        create(run, call.name(), call.expiration(), call.root(), layout);
    }

    private static void open(Execution run, OpenBlob call) {
        require(run, ConfigRules.openBlobsEnabled(run), OPEN_BLOBS_DISABLED);
        BlobRules.checkName(run, call.name());
        BlobRules.checkRows(run, call.size(), BlobLayout.MAX_SIZE);
        create(run, call.name(), call.expiration(), Bytes.EMPTY, new BlobLayout(call.size(), Encoding.APPENDABLE));
    }

    private static void create(Execution run, String name, Instant expiration, Bytes root, BlobLayout layout) {
        BlobRules.checkExpiration(run, expiration, run.now().plus(1, ChronoUnit.MICROS));
        BlobLifecycleRules.idOf(run, run.sender(), name)
                .ifPresent(id -> require(run, BlobLifecycleRules.expireIfDue(run, id), ALREADY_EXISTS));

        GroupId group = GroupRules.assign(run, layout.slotBytes(), run.random());
        Amount fee = BlobRules.fee(run, layout, Duration.between(run.now(), expiration));
        TreasuryRules.collect(run, Book.PREPAID, fee);

        long id = REGISTERED.get(run);
        Instant commitBy = layout.encoding() == Encoding.APPENDABLE
                ? BlobRules.latestExpiration(run)
                : run.now().plus(ConfigRules.parameters(run).commitWindow());
        Registration registration = new Registration(
                new BlobId(id), run.sender(), name, layout.size(), layout.encoding(), group, run.now(), commitBy);
        Blob blob = new Blob(registration, root, 0, expiration, fee, run.now());
        REGISTERED.set(run, id + 1);
        BlobLifecycleRules.add(run, blob);
        run.emit(new BlobRegisteredEvent(blob));
    }

    private static void commit(Execution run, CommitBlob call) {
        Blob blob = committable(run, call.id(), call.root(), false);
        int signed = ReceiptRules.verify(
                run, blob.registration(), Hash.of(call.root().toArray()), call.slots(), call.signatures());
        markWritten(
                run,
                new Blob(blob.registration(), call.root(), signed, blob.expiresAt(), blob.prepaid(), blob.settledAt()));
    }

    private static void close(Execution run, CloseBlob call) {
        Blob open = committable(run, call.id(), call.root(), true);
        Registration reserved = open.registration();
        BlobRules.checkRows(run, call.size(), reserved.size());
        int signed = ReceiptRules.verify(
                run,
                reserved,
                Receipt.sizedRoot(Hash.of(call.root().toArray()), call.size()),
                call.slots(),
                call.signatures());

        Blob settled = BlobLifecycleRules.settle(run, open);
        Amount refund = settled.prepaid().fraction(reserved.size() - call.size(), reserved.size());
        TreasuryRules.pay(run, Book.PREPAID, reserved.owner(), refund);
        Registration used = new Registration(
                reserved.id(),
                reserved.owner(),
                reserved.name(),
                call.size(),
                reserved.encoding(),
                reserved.group(),
                reserved.createdAt(),
                reserved.commitBy());
        GroupRules.release(
                run, used.group(), reserved.layout().slotBytes() - used.layout().slotBytes());
        run.emit(new BlobClosedEvent(used.id(), used.size(), refund));
        markWritten(
                run,
                new Blob(
                        used,
                        call.root(),
                        signed,
                        settled.expiresAt(),
                        settled.prepaid().minus(refund),
                        settled.settledAt()));
    }

    /** Returns the blob, if the sender may commit it with this root. */
    private static Blob committable(Execution run, long id, Bytes root, boolean appendable) {
        Blob blob = BlobLifecycleRules.find(run, id).orElseThrow(() -> Abort.of(run, BLOB_NOT_FOUND));
        require(
                run,
                run.sender().equals(blob.registration().owner())
                        || (!blob.root().isEmpty() && GatewayRules.isGateway(run, run.sender())),
                NOT_BLOB_OWNER);
        BlobRules.checkAppendable(run, blob.registration().encoding(), appendable);
        require(run, blob.signed() == 0, ALREADY_COMMITTED);
        require(run, !BlobLifecycleRules.isDue(run, blob), BLOB_EXPIRED);
        require(run, root.length() == Hash.BYTES, INVALID_ROOT);
        require(run, blob.root().isEmpty() || blob.root().equals(root), ROOT_MISMATCH);
        return blob;
    }

    private static void markWritten(Execution run, Blob blob) {
        BlobLifecycleRules.put(run, blob);
        run.emit(new BlobWrittenEvent(blob.registration().id(), blob.root(), blob.signed()));
        ShelfRules.add(run, blob.registration(), blob.signed());
        FeeStreamRules.join(run, blob);
    }
}
