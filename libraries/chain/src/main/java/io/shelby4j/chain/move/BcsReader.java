package io.shelby4j.chain.move;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.protocol.Address;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/**
 * Reads Binary Canonical Serialization. Only the one canonical form of a value is accepted, so writing it again gives
 * the same bytes and the same hash; anything else is an {@link IllegalArgumentException}.
 */
public final class BcsReader {
    private final byte[] buffer;
    private int position;

    private BcsReader(byte[] buffer) {
        this.buffer = buffer;
    }

    /** Reads one value that must fill {@code bytes}. */
    public static <T> T whole(byte[] bytes, Function<BcsReader, T> read) {
        BcsReader reader = new BcsReader(bytes);
        T value = read.apply(reader);
        reader.require(reader.position == bytes.length, "bytes are left over");
        return value;
    }

    public int u8() {
        return (int) integer(1);
    }

    public long u64() {
        return integer(Long.BYTES);
    }

    public boolean bool() {
        int value = u8();
        require(value <= 1, "a flag is neither 0 nor 1");
        return value == 1;
    }

    long integer(int width) {
        requireRemaining(width);
        long value = 0;
        for (int i = 0; i < width; i++) {
            value |= (buffer[position++] & 0xffL) << (8 * i);
        }
        return value;
    }

    public int uleb() {
        long value = 0;
        for (int shift = 0; ; shift += 7) {
            int next = u8();
            value |= (next & 0x7fL) << shift;
            require(shift <= 28 && value <= Integer.MAX_VALUE, "a length is too large");
            if (next < 0x80) {
                require(shift == 0 || next != 0, "a length is padded");
                return (int) value;
            }
        }
    }

    public byte[] bytes() {
        return raw(uleb());
    }

    public String string() {
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes())).toString();
        } catch (CharacterCodingException e) {
            throw new IllegalArgumentException("malformed BCS: a string is not UTF-8", e);
        }
    }

    public Address address() {
        return Address.of(raw(Address.BYTES));
    }

    public <T> List<T> vector(Function<BcsReader, T> item) {
        int count = uleb();
        requireRemaining(count);
        List<T> items = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            items.add(item.apply(this));
        }
        return List.copyOf(items);
    }

    private byte[] raw(int count) {
        requireRemaining(count);
        position += count;
        return Arrays.copyOfRange(buffer, position - count, position);
    }

    private void requireRemaining(int count) {
        require(count <= buffer.length - position, "the input ends too soon");
    }

    private void require(boolean condition, String problem) {
        if (!condition) {
            throw new IllegalArgumentException("malformed BCS at byte " + position + ": " + problem);
        }
    }
}
