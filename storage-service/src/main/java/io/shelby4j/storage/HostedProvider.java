package io.shelby4j.storage;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.coding.Hash;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.Receipt;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.SealRequest;
import io.shelby4j.provider.WritePass;
import io.shelby4j.storage.WriteAdmission.Permit;
import io.shelby4j.storage.volume.SlotDraft;
import io.shelby4j.storage.volume.SlotFile;
import io.shelby4j.storage.volume.Volume;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/**
 * One provider, which stores chunks in its volume, signs receipts for them and serves them. Its methods block on the
 * disk, so callers run them through {@link #tasks}.
 */
final class HostedProvider {
    /**
     * The number of drafts that a writer may have of one slot besides its main draft. A gateway uses these for uploads
     * that it relays before it can verify them.
     */
    private static final int MAX_SIDE_DRAFTS = 3;

    private static final Duration DRAFT_IDLE_LIMIT = Duration.ofMinutes(10);

    private final AccountKey key;
    private final Volume volume;
    private final Deployment deployment;
    private final DamagedBlobs damagedBlobs;
    private final DiskHealth health;
    private final DiskTasks tasks;
    private final Map<DraftKey, SlotDraft> drafts = new ConcurrentHashMap<>();

    /** Each writer has its own drafts, so that no writer can corrupt another's upload. */
    private record DraftKey(BlobId blob, Slot slot, Address writer, long number) {
        DraftKey(Permit permit) {
            this(permit.blob().id(), permit.target().slot(), permit.writer(), permit.draft());
        }

        boolean isSideDraftOf(DraftKey other) {
            return number != WritePass.MAIN_DRAFT
                    && blob.equals(other.blob)
                    && slot.equals(other.slot)
                    && writer.equals(other.writer);
        }
    }

    HostedProvider(AccountKey key, Volume volume, Deployment deployment) {
        this.key = key;
        this.volume = volume;
        this.deployment = deployment;
        this.damagedBlobs = new DamagedBlobs(volume);
        this.health = new DiskHealth(volume);
        this.tasks = new DiskTasks(volume, health);
    }

    AccountKey key() {
        return key;
    }

    Volume volume() {
        return volume;
    }

    DiskHealth health() {
        return health;
    }

    DiskTasks tasks() {
        return tasks;
    }

    DamagedBlobs damagedBlobs() {
        return damagedBlobs;
    }

    void putChunk(Permit permit, int chunkset, ByteBuffer chunk) throws IOException {
        DraftKey draftKey = new DraftKey(permit);
        if (draftKey.number() != WritePass.MAIN_DRAFT && !drafts.containsKey(draftKey)) {
            trimSideDrafts(draftKey, MAX_SIDE_DRAFTS - 1);
        }
        SlotDraft draft = drafts.computeIfAbsent(draftKey, id -> {
            try {
                return volume.draft(id.blob(), id.slot(), permit.blob().layout());
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        });
        draft.write(chunkset, chunk);
    }

    /**
     * Seals the slot and returns the signature of its receipt. A repeated call with the same root returns the same
     * signature.
     */
    byte[] seal(Permit permit, SealRequest seal) throws IOException {
        BlobRecord blob = permit.blob();
        Slot slot = permit.target().slot();
        requireRoot(blob, seal);
        SlotDraft draft = drafts.remove(new DraftKey(permit));
        if (draft != null) {
            try {
                draft.seal(seal);
            } finally {
                draft.discard();
            }
        }
        confirm(blob.id(), slot, seal);
        if (blob.root() != null) {
            trimSideDrafts(new DraftKey(permit), 0);
        }
        return key.sign(new Receipt(deployment, blob.id(), slot, seal.root()).message());
    }

    /** Seals the slot of an open blob with its final layout, and returns the signature of its receipt. It may be repeated. */
    byte[] close(Permit permit, BlobLayout layout, SealRequest seal) throws IOException {
        BlobId blob = permit.blob().id();
        Slot slot = permit.target().slot();
        requireRoot(permit.blob(), seal);
        volume.openSlot(blob, slot).seal(layout, seal);
        confirm(blob, slot, seal);
        if (volume.length(blob, slot) != layout.slotBytes()) {
            throw new ProviderException(Reason.MISMATCH, "blob " + blob + " is sealed with another size");
        }
        return key.sign(new Receipt(deployment, blob, slot, Receipt.sizedRoot(seal.root(), layout.size())).message());
    }

    private static void requireRoot(BlobRecord blob, SealRequest seal) {
        if (blob.root() != null && !blob.root().equals(seal.root())) {
            throw new ProviderException(Reason.MISMATCH, "the chain has another root for blob " + blob.id());
        }
    }

    private void confirm(BlobId blob, Slot slot, SealRequest seal) throws IOException {
        Hash sealed = volume.confirm(blob, slot)
                .orElseThrow(() -> new ProviderException(Reason.MISMATCH, "no chunks of blob " + blob + " are here"));
        if (!sealed.equals(seal.root())) {
            throw new ProviderException(Reason.MISMATCH, "blob " + blob + " is sealed with another root");
        }
    }

    /** Discards the writer's side drafts of this slot, except for the {@code count} that were written most recently. */
    private void trimSideDrafts(DraftKey sibling, int count) throws IOException {
        Map<DraftKey, Long> written = new HashMap<>();
        drafts.forEach((id, draft) -> {
            if (id.isSideDraftOf(sibling)) {
                written.put(id, draft.lastWriteNanos());
            }
        });
        List<DraftKey> surplus = written.entrySet().stream()
                .sorted(Map.Entry.<DraftKey, Long>comparingByValue().reversed())
                .skip(count)
                .map(Map.Entry::getKey)
                .toList();
        for (DraftKey id : surplus) {
            SlotDraft draft = drafts.remove(id);
            if (draft != null) {
                draft.discard();
            }
        }
    }

    byte[] read(BlobId blob, Slot slot, ChunkRead request) throws IOException {
        try (SlotFile file = openFor(blob, slot, request)) {
            ByteBuffer answer = ByteBuffer.allocate(request.answerBytes(file.layout()));
            file.answer(request, answer);
            return answer.array();
        }
    }

    /** Prepares a read of a single range, to be sent with {@code sendfile}. */
    SlotFile.Region load(BlobId blob, Slot slot, ChunkRead request) throws IOException {
        SlotFile file = openFor(blob, slot, request);
        try {
            return file.load(request);
        } catch (IOException | RuntimeException e) {
            file.close();
            throw e;
        }
    }

    private SlotFile openFor(BlobId blob, Slot slot, ChunkRead request) throws IOException {
        SlotFile file = volume.openAny(blob, slot)
                .orElseThrow(() ->
                        new ProviderException(Reason.MISSING, "slot " + slot + " of blob " + blob + " is not here"));
        try {
            file.requireReadable(request);
            return file;
        } catch (IOException | RuntimeException e) {
            file.close();
            throw e;
        }
    }

    /**
     * Returns whether the chunks that this read touches, and its proof if it has one, match the root on the chain. If they
     * do not, the blob is recorded as damaged. An open blob has no root that could show damage, so it counts as intact.
     */
    boolean isIntact(BlobRecord blob, Slot slot, ChunkRead read) {
        if (blob.isOpen()) {
            return true;
        }
        BlobLayout layout = blob.layout();
        int chunkBytes = layout.chunkBytes(read.chunkset());
        boolean spills = read.end() > chunkBytes;
        if (spills && (layout.encoding() != Encoding.APPENDABLE || read.proved())) {
            throw new IllegalArgumentException("the chunk has only " + chunkBytes + " bytes");
        }
        for (int chunkset = read.chunkset(); chunkset <= read.chunkset() + (spills ? 1 : 0); chunkset++) {
            if (!proves(blob, slot, ChunkRead.whole(layout, chunkset))
                    || (read.proved() && !proves(blob, slot, read))) {
                if (blob.state() == BlobRecord.State.READY) {
                    damagedBlobs.check(blob, slot, chunkset);
                }
                return false;
            }
        }
        return true;
    }

    private boolean proves(BlobRecord blob, Slot slot, ChunkRead read) {
        Hash root = blob.root();
        try (SlotFile file = volume.open(blob.id(), slot).orElse(null)) {
            if (root == null || file == null || !file.layout().equals(blob.layout())) {
                return false;
            }
            byte[] answer = new byte[read.answerBytes(blob.layout())];
            file.answer(read, ByteBuffer.wrap(answer));
            return read.proves(answer, blob.layout(), slot, root);
        } catch (IOException | UncheckedIOException _) {
            return false;
        }
    }

    /** Removes the blob's drafts and sealed slots. */
    void remove(BlobId blob) {
        try {
            for (DraftKey id : List.copyOf(drafts.keySet())) {
                SlotDraft draft = id.blob().equals(blob) ? drafts.remove(id) : null;
                if (draft != null) {
                    draft.discard();
                }
            }
            volume.remove(blob);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /**
     * Discards the drafts of a blob that was committed without them, once they have been idle for so long that their
     * writer must have gone.
     */
    void dropIdleDrafts(BlobId blob) throws IOException {
        for (Map.Entry<DraftKey, SlotDraft> draft : List.copyOf(drafts.entrySet())) {
            boolean idle = System.nanoTime() - draft.getValue().lastWriteNanos() > DRAFT_IDLE_LIMIT.toNanos();
            if (draft.getKey().blob().equals(blob) && idle && drafts.remove(draft.getKey(), draft.getValue())) {
                draft.getValue().discard();
            }
        }
    }

    Set<BlobId> blobsInDraft() {
        return drafts.keySet().stream().map(DraftKey::blob).collect(Collectors.toSet());
    }
}
