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
import static io.shelby4j.chain.ContractError.ROOT_MISMATCH;
import static io.shelby4j.localnet.vm.Abort.require;

import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.chain.contract.BlobMetadata.AttestBlobs;
import io.shelby4j.chain.contract.BlobMetadata.Blob;
import io.shelby4j.chain.contract.BlobMetadata.BlobDeletedEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobExpirationExtendedEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobExpiredEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobRegisteredEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobSignersChangedEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobWrittenEvent;
import io.shelby4j.chain.contract.BlobMetadata.CommitBlob;
import io.shelby4j.chain.contract.BlobMetadata.DeleteBlob;
import io.shelby4j.chain.contract.BlobMetadata.DeleteMultipleBlobs;
import io.shelby4j.chain.contract.BlobMetadata.ExpireBlobs;
import io.shelby4j.chain.contract.BlobMetadata.RegisterBlob;
import io.shelby4j.chain.contract.BlobMetadata.RegisterMultipleBlobs;
import io.shelby4j.chain.contract.BlobMetadata.Registration;
import io.shelby4j.chain.contract.BlobMetadata.RenewBlob;
import io.shelby4j.chain.contract.BlobMetadata.RenewMultipleBlobs;
import io.shelby4j.chain.contract.PlacementGroupRegistry.Group;
import io.shelby4j.coding.Hash;
import io.shelby4j.localnet.contract.TreasuryRules.Book;
import io.shelby4j.localnet.vm.Abort;
import io.shelby4j.localnet.vm.Cell;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.localnet.vm.Table;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.protocol.StorageFee;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;

/** The entry functions of {@code blob_metadata.move}. */
final class BlobLifecycleRules {
    /** The signers of a committed blob that has none left. Zero cannot be used, as it means "not committed". */
    private static final int NO_SIGNERS = 1 << Slot.COUNT;

    private static final Table<Long, Blob> BLOBS = new Table<>("blobs", Long.class, Blob.class);
    private static final Table<Name, Long> NAMES = new Table<>("names", Name.class, Long.class);
    private static final Cell<Long> REGISTERED = new Cell<>("blobs_registered", Long.class, 0L);

    private record Name(Address owner, String name) {}

    private BlobLifecycleRules() {}

    static void publish(Functions functions) {
        functions.entry(RegisterBlob.class, BlobLifecycleRules::register);
        functions.entry(RegisterMultipleBlobs.class, BlobLifecycleRules::registerAll);
        functions.entry(CommitBlob.class, BlobLifecycleRules::commit);
        functions.entry(
                AttestBlobs.class,
                (run, call) ->
                        batch(run, call.ids()).forEach(id -> committed(run, id).ifPresent(blob -> attest(run, blob))));
        functions.entry(RenewBlob.class, BlobLifecycleRules::renew);
        functions.entry(
                RenewMultipleBlobs.class,
                (run, call) ->
                        batch(run, call.names()).forEach(name -> renew(run, new RenewBlob(name, call.expiration()))));
        functions.entry(DeleteBlob.class, (run, call) -> delete(run, call.name()));
        functions.entry(
                DeleteMultipleBlobs.class,
                (run, call) -> batch(run, call.names()).forEach(name -> delete(run, name)));
        functions.entry(ExpireBlobs.class, (run, call) -> batch(run, call.ids()).forEach(id -> expireIfDue(run, id)));
    }

    static Optional<Blob> find(Execution run, long id) {
        return BLOBS.find(run, id);
    }

    static Optional<Blob> find(Execution run, Address owner, String name) {
        return NAMES.find(run, new Name(owner, name)).map(id -> BLOBS.get(run, id));
    }

    static Optional<Blob> committed(Execution run, long id) {
        return find(run, id).filter(blob -> blob.signed() != 0);
    }

    /**
     * Removes the slot from the signers of each listed blob, skipping blobs of other groups and blobs that the slot has
     * not signed for. Returns the smallest number of signers left on any blob that it changed.
     */
    static int removeSigner(Execution run, GroupId group, int slot, List<Long> ids) {
        int fewest = Slot.COUNT;
        for (long id : batch(run, ids)) {
            Blob blob = committed(run, id).orElse(null);
            if (blob != null && blob.registration().group().equals(group) && (blob.signed() >> slot & 1) == 1) {
                fewest = Math.min(fewest, Integer.bitCount(blob.signed()) - 1);
                setSigners(run, blob, blob.signed() & ~(1 << slot));
            }
        }
        return fewest;
    }

    private static void registerAll(Execution run, RegisterMultipleBlobs call) {
        int count = batch(run, call.names()).size();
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
        require(run, call.chunksets() == layout.chunksets(), INVALID_CHUNKSET_COUNT);
        require(run, call.root().isEmpty() || call.root().length() == Hash.BYTES, INVALID_ROOT);
        BlobRules.checkExpiration(run, call.expiration(), run.now().plus(1, ChronoUnit.MICROS));
        Name name = new Name(run.sender(), call.name());
        NAMES.find(run, name).ifPresent(id -> require(run, expireIfDue(run, id), ALREADY_EXISTS));

        GroupId group = GroupRules.assign(run, layout.slotBytes(), run.random());
        Amount fee = BlobRules.fee(run, layout, Duration.between(run.now(), call.expiration()));
        TreasuryRules.collect(run, Book.PREPAID, fee);

        long id = REGISTERED.get(run);
        Instant commitBy = run.now().plus(ConfigRules.parameters(run).commitWindow());
        Registration registration = new Registration(
                new BlobId(id),
                run.sender(),
                call.name(),
                layout.size(),
                layout.encoding(),
                group,
                run.now(),
                commitBy);
        Blob blob = new Blob(registration, call.root(), 0, call.expiration(), fee, run.now());
        REGISTERED.set(run, id + 1);
        NAMES.put(run, name, id);
        BLOBS.put(run, id, blob);
        run.emit(new BlobRegisteredEvent(blob));
    }

    private static void commit(Execution run, CommitBlob call) {
        Blob blob = find(run, call.id()).orElseThrow(() -> Abort.of(run, BLOB_NOT_FOUND));
        Registration registration = blob.registration();
        require(
                run,
                run.sender().equals(registration.owner())
                        || (!blob.root().isEmpty() && GatewayRules.isGateway(run, run.sender())),
                NOT_BLOB_OWNER);
        require(run, blob.signed() == 0, ALREADY_COMMITTED);
        require(run, !isDue(run, blob), BLOB_EXPIRED);
        require(run, call.root().length() == Hash.BYTES, INVALID_ROOT);
        require(run, blob.root().isEmpty() || blob.root().equals(call.root()), ROOT_MISMATCH);
        int signed = ReceiptRules.verify(run, registration, call);

        Blob committed =
                new Blob(registration, call.root(), signed, blob.expiresAt(), blob.prepaid(), blob.settledAt());
        BLOBS.put(run, call.id(), committed);
        run.emit(new BlobWrittenEvent(registration.id(), call.root(), signed));
        ShelfRules.add(run, registration, signed);
        FeeStreamRules.join(run, committed);
    }

    private static void attest(Execution run, Blob blob) {
        Group group = GroupRules.get(run, blob.registration().group());
        int slot = group.slots().indexOf(run.sender());
        if (slot >= 0 && group.moveOf(slot).isEmpty()) {
            setSigners(run, blob, blob.signed() | 1 << slot);
        }
    }

    private static void setSigners(Execution run, Blob blob, int wanted) {
        if (wanted == blob.signed()) {
            return;
        }
        int slots = wanted % NO_SIGNERS;
        int signed = slots == 0 ? NO_SIGNERS : slots;
        Registration registration = blob.registration();
        BLOBS.put(
                run,
                registration.id().value(),
                new Blob(registration, blob.root(), signed, blob.expiresAt(), blob.prepaid(), blob.settledAt()));
        run.emit(new BlobSignersChangedEvent(registration.id(), signed));
        ShelfRules.changeSigners(run, registration, blob.signed(), slots);
    }

    private static void renew(Execution run, RenewBlob call) {
        Blob found = owned(run, call.name());
        require(run, !isDue(run, found), BLOB_EXPIRED);
        BlobRules.checkExpiration(run, call.expiration(), found.expiresAt());
        Blob blob = settle(run, found);
        Registration registration = blob.registration();
        Amount fee = BlobRules.fee(run, registration.layout(), Duration.between(blob.expiresAt(), call.expiration()));
        TreasuryRules.collect(run, Book.PREPAID, fee);

        Blob renewed = new Blob(
                registration,
                blob.root(),
                blob.signed(),
                call.expiration(),
                blob.prepaid().plus(fee),
                blob.settledAt());
        BLOBS.put(run, registration.id().value(), renewed);
        if (renewed.signed() != 0) {
            FeeStreamRules.join(run, renewed);
        }
        run.emit(new BlobExpirationExtendedEvent(registration.id(), call.expiration(), fee));
    }

    private static void delete(Execution run, String name) {
        Blob blob = owned(run, name);
        run.emit(new BlobDeletedEvent(blob.registration().id(), end(run, blob)));
    }

    private static boolean expireIfDue(Execution run, long id) {
        Optional<Blob> due = find(run, id).filter(blob -> isDue(run, blob));
        due.ifPresent(blob -> run.emit(new BlobExpiredEvent(blob.registration().id(), end(run, blob))));
        return due.isPresent();
    }

    /** Removes the blob's record, refunds the unearned part of its fee, and returns that refund. */
    private static Amount end(Execution run, Blob blob) {
        Registration registration = blob.registration();
        Amount refund = settle(run, blob).prepaid();
        TreasuryRules.pay(run, Book.PREPAID, registration.owner(), refund);
        GroupRules.release(run, registration.group(), registration.layout().slotBytes());
        if (blob.signed() != 0) {
            ShelfRules.remove(run, registration, blob.signed());
        }
        NAMES.remove(run, new Name(registration.owner(), registration.name()));
        BLOBS.remove(run, registration.id().value());
        return refund;
    }

    /**
     * Accounts for the part of the fee that the providers have earned so far. An uncommitted blob earns them nothing.
     */
    private static Blob settle(Execution run, Blob blob) {
        if (blob.signed() == 0) {
            return blob;
        }
        Amount earned = StorageFee.earned(blob.prepaid(), blob.settledAt(), blob.expiresAt(), run.now());
        FeeStreamRules.settle(run, blob, earned);
        return new Blob(
                blob.registration(),
                blob.root(),
                blob.signed(),
                blob.expiresAt(),
                blob.prepaid().minus(earned),
                run.now());
    }

    private static boolean isDue(Execution run, Blob blob) {
        return !run.now().isBefore(blob.expiresAt())
                || (blob.signed() == 0
                        && !run.now().isBefore(blob.registration().commitBy()));
    }

    private static Blob owned(Execution run, String name) {
        return find(run, run.sender(), name).orElseThrow(() -> Abort.of(run, BLOB_NOT_FOUND));
    }

    private static <T> List<T> batch(Execution run, List<T> items) {
        require(run, items.size() <= BlobMetadata.MAX_BATCH, INVALID_BATCH);
        return items;
    }
}
