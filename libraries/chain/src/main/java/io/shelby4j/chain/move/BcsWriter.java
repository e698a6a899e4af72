package io.shelby4j.chain.move;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.protocol.Address;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;

/** Writes Binary Canonical Serialization: little-endian integers, and ULEB128 lengths and tags. */
public final class BcsWriter {
    private byte[] buffer = new byte[128];
    private int length;

    public BcsWriter u8(int value) {
        return integer(value, 1);
    }

    public BcsWriter u64(long value) {
        return integer(value, Long.BYTES);
    }

    public BcsWriter bool(boolean value) {
        return u8(value ? 1 : 0);
    }

    BcsWriter integer(long value, int width) {
        reserve(width);
        for (int i = 0; i < width; i++) {
            buffer[length++] = (byte) (value >>> (8 * i));
        }
        return this;
    }

    public BcsWriter uleb(int value) {
        int rest = value;
        for (; rest >= 0x80; rest >>>= 7) {
            u8(rest | 0x80);
        }
        return u8(rest);
    }

    /** Bytes with no length before them. */
    public BcsWriter raw(byte[] bytes) {
        reserve(bytes.length);
        System.arraycopy(bytes, 0, buffer, length, bytes.length);
        length += bytes.length;
        return this;
    }

    public BcsWriter bytes(byte[] bytes) {
        return uleb(bytes.length).raw(bytes);
    }

    public BcsWriter string(String text) {
        return bytes(text.getBytes(UTF_8));
    }

    public BcsWriter address(Address address) {
        return raw(address.toBytes());
    }

    public <T> BcsWriter vector(List<T> items, BiConsumer<BcsWriter, T> item) {
        uleb(items.size());
        items.forEach(each -> item.accept(this, each));
        return this;
    }

    public byte[] toArray() {
        return Arrays.copyOf(buffer, length);
    }

    private void reserve(int more) {
        if (length + more > buffer.length) {
            buffer = Arrays.copyOf(buffer, Math.max(2 * buffer.length, length + more));
        }
    }
}
