package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.coding.Hash;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Receipt;
import io.shelby4j.protocol.Slot;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The lifecycle of a blob: register, commit, renew, delete and expire. */
@MoveModule
public interface BlobMetadata {
    /** The most blobs that one call may name. */
    int MAX_BATCH = 128;

    /** How many blobs a caller should name. Aptos's cap on execution gas allows fewer than {@link #MAX_BATCH}, and this number
     * leaves half of that cap for the instructions that the localnet cannot count. */
    int SAFE_BATCH = 32;

    /**
     * The attributes of a blob that are fixed at registration.
     *
     * @param commitBy the deadline for the commit, after which an uncommitted blob counts as abandoned
     */
    record Registration(
            BlobId id,
            Address owner,
            String name,
            long size,
            Encoding encoding,
            GroupId group,
            Instant createdAt,
            Instant commitBy) {
        public BlobLayout layout() {
            return new BlobLayout(size, encoding);
        }
    }

    /**
     * A live blob.
     *
     * @param root empty until the commit, if the owner registered without it
     * @param signed bit {@code s} is set if slot {@code s} is signed for; zero until the commit
     * @param prepaid the unsettled fee, which providers earn at a constant rate from {@code settledAt} to {@code
     *     expiresAt}
     */
    record Blob(
            Registration registration, Bytes root, int signed, Instant expiresAt, Amount prepaid, Instant settledAt) {
        public BlobRecord toRecord() {
            return new BlobRecord(
                    registration.id(),
                    registration.owner(),
                    registration.name(),
                    registration.layout(),
                    registration.group(),
                    root.isEmpty() ? null : Hash.of(root.toArray()),
                    signed == 0 ? BlobRecord.State.REGISTERED : BlobRecord.State.READY,
                    Slot.inMask(signed),
                    registration.createdAt(),
                    expiresAt);
        }
    }

    /** A blob as the official SDK reads it. */
    record BlobInfo(
            Address owner,
            Bytes blobCommitment,
            long blobSize,
            Instant creationMicros,
            Instant expirationMicros,
            boolean isWritten,
            SliceRef slice,
            BlobEncoding encoding) {}

    record SliceRef(Address inner) {}

    /** The official SDK knows only the first, and so refuses any other blob. An appendable blob is described as compact, which it is laid out like. */
    enum BlobEncoding {
        STANDARD("ClayCode_16Total_10Data_13Helper"),
        COMPACT("ClayCode_16Total_10Data_13Helper_Compact");

        private final String variant;

        BlobEncoding(String variant) {
            this.variant = variant;
        }

        @Override
        public String toString() {
            return variant;
        }
    }

    record RegisterBlob(
            String name, Instant expiration, Bytes root, int chunksets, long size, byte paymentTier, byte encoding)
            implements Call {}

    record RegisterMultipleBlobs(
            List<String> names,
            Instant expiration,
            List<Bytes> roots,
            List<Integer> chunksets,
            List<Long> sizes,
            byte paymentTier,
            byte encoding)
            implements Call {}

    /**
     * Makes a blob readable, given the receipts of at least 12 slots. {@code slots} has the slot number of each
     * signature.
     */
    record CommitBlob(long id, Bytes root, Bytes slots, List<Bytes> signatures) implements Call {}

    /** Registers an open blob that may grow to {@code size} bytes. */
    record OpenBlob(String name, Instant expiration, long size) implements Call {}

    /** Commits the first {@code size} bytes of an open blob. The receipts are for its {@link Receipt#sizedRoot}. */
    record CloseBlob(long id, long size, Bytes root, Bytes slots, List<Bytes> signatures) implements Call {}

    /** Records that the sender has rebuilt its slot of each of these blobs. Skips blobs for which it may not attest. */
    record AttestBlobs(List<Long> ids) implements Call {}

    record RenewBlob(String name, Instant expiration) implements Call {}

    record RenewMultipleBlobs(List<String> names, Instant expiration) implements Call {}

    record DeleteBlob(String name) implements Call {}

    record DeleteMultipleBlobs(List<String> names) implements Call {}

    record ExpireBlobs(List<Long> ids) implements Call {}

    record GetBlob(long id) implements View<Optional<Blob>> {}

    record FindBlob(Address owner, String name) implements View<Optional<Blob>> {}

    /** The key is {@code @}, the owner's 64 hex digits, {@code /} and the name. */
    record GetBlobMetadata(String blobKey) implements View<Optional<BlobInfo>> {}

    record GetStorageFee(long size, byte encoding, Duration duration) implements View<Amount> {}

    record BlobRegisteredEvent(Blob blob) implements Event {}

    record BlobWrittenEvent(BlobId id, Bytes root, int signed) implements Event {}

    /** Precedes the {@link BlobWrittenEvent} of an open blob. */
    record BlobClosedEvent(BlobId id, long size, Amount refund) implements Event {}

    record BlobSignersChangedEvent(BlobId id, int signed) implements Event {}

    record BlobExpirationExtendedEvent(BlobId id, Instant expiresAt, Amount fee) implements Event {}

    record BlobDeletedEvent(BlobId id, Amount refund) implements Event {}

    record BlobExpiredEvent(BlobId id, Amount refund) implements Event {}
}
