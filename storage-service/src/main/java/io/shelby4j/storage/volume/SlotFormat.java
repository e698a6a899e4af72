package io.shelby4j.storage.volume;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.shelby4j.coding.Hash;
import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.SealRequest;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;

/**
 * The layout of a slot's file. Numbers are big-endian.
 *
 * <pre>
 * header  "SHLBSLOT", version u16, encoding u8, slot u8, blob id u64, size u64, blob root, CRC-32C of all that
 * index   for each chunkset: 64 block hashes, 4 siblings up to the chunkset's root, the siblings up to the blob's
 * chunks  from the next multiple of 4096, in order
 * </pre>
 *
 * That is version 1. An appendable blob has version 2, in which the chunks start at 4096 and the index follows them,
 * since its length is not known while the slot is open. An open slot has no index, and zeros for its size and root.
 *
 * <p>
 *
 * Hashes below the 16 KiB blocks are not kept: they would add 6% to the file, and a proof needs few of them.
 */
record SlotFormat(BlobId blob, Slot slot, BlobLayout layout) {
    static final int HEADER_BYTES = 64;
    static final int BLOCKS_PER_CHUNK = BlobLayout.FULL_CHUNK_BYTES / BlobLayout.BLOCK_BYTES;

    private static final long MAGIC =
            ByteBuffer.wrap("SHLBSLOT".getBytes(US_ASCII)).getLong();
    private static final short LATEST_VERSION = 2;
    private static final int PAGE_BYTES = 4096;

    /** Where the first chunk is in version 2. */
    static final int APPENDED_AT = PAGE_BYTES;

    record Header(SlotFormat format, Hash root) {}

    ByteBuffer header(Hash root) {
        ByteBuffer header = ByteBuffer.allocate(HEADER_BYTES)
                .putLong(MAGIC)
                .putShort((short) (isAppendable() ? 2 : 1))
                .put((byte) layout.encoding().code())
                .put((byte) slot.index())
                .putLong(blob.value())
                .putLong(layout.size());
        root.writeTo(header);
        return header.putInt(checksum(header)).flip();
    }

    static ByteBuffer openHeader(BlobId blob, Slot slot) {
        return new SlotFormat(blob, slot, new BlobLayout(0, Encoding.APPENDABLE)).header(Hash.of(new byte[Hash.BYTES]));
    }

    static Header parse(ByteBuffer header) throws IOException {
        if (header.getLong() != MAGIC || header.getInt(HEADER_BYTES - Integer.BYTES) != checksum(header)) {
            throw new IOException("the file's header is damaged");
        }
        short version = header.getShort();
        if (version < 1 || version > LATEST_VERSION) {
            throw new IOException("the file has format version " + version + ", from a later release");
        }
        try {
            Encoding encoding = Encoding.ofCode(header.get());
            Slot slot = new Slot(header.get());
            BlobId blob = new BlobId(header.getLong());
            return new Header(
                    new SlotFormat(blob, slot, new BlobLayout(header.getLong(), encoding)), Hash.read(header));
        } catch (IllegalArgumentException e) {
            throw new IOException("the file's header is damaged: " + e.getMessage(), e);
        }
    }

    static boolean isFromLaterRelease(ByteBuffer header) {
        return header.getInt(HEADER_BYTES - Integer.BYTES) == checksum(header)
                && header.getShort(Long.BYTES) > LATEST_VERSION;
    }

    private static int checksum(ByteBuffer header) {
        CRC32C crc = new CRC32C();
        crc.update(header.slice(0, HEADER_BYTES - Integer.BYTES));
        return (int) crc.getValue();
    }

    /** The number of siblings from a chunk's root up to the blob's. */
    int pathLength() {
        return SealRequest.PATH_LENGTH + Merkle.depth(layout.chunksets());
    }

    boolean isAppendable() {
        return layout.encoding() == Encoding.APPENDABLE;
    }

    private long indexBytes(int chunksets) {
        return (long) chunksets * (BLOCKS_PER_CHUNK + pathLength()) * Hash.BYTES;
    }

    long blockHashesAt(int chunkset) {
        return (isAppendable() ? APPENDED_AT + layout.slotBytes() : HEADER_BYTES) + indexBytes(chunkset);
    }

    long pathAt(int chunkset) {
        return blockHashesAt(chunkset) + BLOCKS_PER_CHUNK * Hash.BYTES;
    }

    long chunkAt(int chunkset) {
        long firstChunk =
                isAppendable() ? APPENDED_AT : Math.ceilDiv(blockHashesAt(layout.chunksets()), PAGE_BYTES) * PAGE_BYTES;
        return firstChunk + (long) chunkset * BlobLayout.FULL_CHUNK_BYTES;
    }

    long fileBytes() {
        return isAppendable() ? blockHashesAt(layout.chunksets()) : chunkAt(0) + layout.slotBytes();
    }
}
