package io.shelby4j.localnet.contract;

import static io.shelby4j.chain.ContractError.BLOB_EXPIRED;
import static io.shelby4j.chain.ContractError.BLOB_NOT_FOUND;
import static io.shelby4j.chain.ContractError.INVALID_BATCH;
import static io.shelby4j.localnet.vm.Abort.require;

import io.shelby4j.chain.contract.BlobMetadata;
import io.shelby4j.chain.contract.BlobMetadata.AttestBlobs;
import io.shelby4j.chain.contract.BlobMetadata.Blob;
import io.shelby4j.chain.contract.BlobMetadata.BlobDeletedEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobExpirationExtendedEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobExpiredEvent;
import io.shelby4j.chain.contract.BlobMetadata.BlobSignersChangedEvent;
import io.shelby4j.chain.contract.BlobMetadata.DeleteBlob;
import io.shelby4j.chain.contract.BlobMetadata.DeleteMultipleBlobs;
import io.shelby4j.chain.contract.BlobMetadata.ExpireBlobs;
import io.shelby4j.chain.contract.BlobMetadata.Registration;
import io.shelby4j.chain.contract.BlobMetadata.RenewBlob;
import io.shelby4j.chain.contract.BlobMetadata.RenewMultipleBlobs;
import io.shelby4j.chain.contract.PlacementGroupRegistry.Group;
import io.shelby4j.localnet.contract.TreasuryRules.Book;
import io.shelby4j.localnet.vm.Abort;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.localnet.vm.Table;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.protocol.StorageFee;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The records of {@code blob_metadata.move}, and its entry functions for blobs that have been written. */
final class BlobLifecycleRules {
    /** The signers of a committed blob that has none left. Zero cannot be used, as it means "not committed". */
    private static final int NO_SIGNERS = 1 << Slot.COUNT;

    private static final Table<Long, Blob> BLOBS = new Table<>("blobs", Long.class, Blob.class);
    private static final Table<Name, Long> NAMES = new Table<>("names", Name.class, Long.class);

    private record Name(Address owner, String name) {}

    private BlobLifecycleRules() {}

    static void publish(Functions functions) {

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

    static Optional<Long> idOf(Execution run, Address owner, String name) {
        return NAMES.find(run, new Name(owner, name));
    }

    static void add(Execution run, Blob blob) {
        Registration registration = blob.registration();
        NAMES.put(
                run,
                new Name(registration.owner(), registration.name()),
                registration.id().value());
        put(run, blob);
    }

    static void put(Execution run, Blob blob) {
        BLOBS.put(run, blob.registration().id().value(), blob);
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

    static boolean expireIfDue(Execution run, long id) {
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
     * Accounts for the part of the fee that the providers have earned so far. An uncommitted blob earns them nothing, unless it is open.
     */
    static Blob settle(Execution run, Blob blob) {
        if (blob.signed() == 0 && blob.registration().encoding() != Encoding.APPENDABLE) {
            return blob;
        }
        Amount earned = StorageFee.earned(blob.prepaid(), blob.settledAt(), blob.expiresAt(), run.now());
        if (blob.signed() == 0) {
            TreasuryRules.move(run, Book.PREPAID, Book.EARNED, earned);
        } else {
            FeeStreamRules.settle(run, blob, earned);
        }
        return new Blob(
                blob.registration(),
                blob.root(),
                blob.signed(),
                blob.expiresAt(),
                blob.prepaid().minus(earned),
                run.now());
    }

    static boolean isDue(Execution run, Blob blob) {
        return !run.now().isBefore(blob.expiresAt())
                || (blob.signed() == 0
                        && !run.now().isBefore(blob.registration().commitBy()));
    }

    private static Blob owned(Execution run, String name) {
        return find(run, run.sender(), name).orElseThrow(() -> Abort.of(run, BLOB_NOT_FOUND));
    }

    static <T> List<T> batch(Execution run, List<T> items) {
        require(run, items.size() <= BlobMetadata.MAX_BATCH, INVALID_BATCH);
        return items;
    }
}
