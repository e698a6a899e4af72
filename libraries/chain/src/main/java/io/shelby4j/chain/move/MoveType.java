package io.shelby4j.chain.move;

import io.shelby4j.protocol.Address;
import java.lang.reflect.Type;
import tools.jackson.databind.JsonNode;

/**
 * A Move type and the Java type that stands for it.
 *
 * <p>{@code byte}, {@code int} and {@code long} are u8, u32 and u64, bit for bit. Times and durations are u64
 * microseconds. {@code List} is a vector, {@code Optional} an option, a record a struct, and an enum an enum without
 * fields. {@link Scalar} lists the rest. Malformed input is an {@link IllegalArgumentException}.
 */
public interface MoveType<T> {
    /** The name in an ABI, for a contract published at this address. */
    String name(Address contract);

    void write(BcsWriter out, T value);

    T read(BcsReader in);

    JsonNode toJson(T value);

    T fromJson(JsonNode json);

    default byte[] encode(T value) {
        BcsWriter out = new BcsWriter();
        write(out, value);
        return out.toArray();
    }

    default T decode(byte[] bytes) {
        return BcsReader.whole(bytes, this::read);
    }

    @SuppressWarnings("unchecked")
    static <T> MoveType<T> of(Class<T> type) {
        return (MoveType<T>) ofGeneric(type);
    }

    @SuppressWarnings("unchecked")
    static MoveType<Object> ofGeneric(Type type) {
        return (MoveType<Object>) Composites.resolve(type);
    }
}
