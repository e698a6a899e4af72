package io.shelby4j.chain.move;

import static java.util.Map.entry;

import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.GroupId;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;

/** The Move types that have no parts. */
record Scalar<T>(
        String name,
        BiConsumer<BcsWriter, T> writer,
        Function<BcsReader, T> reader,
        Function<T, JsonNode> printer,
        Function<JsonNode, T> parser)
        implements MoveType<T> {

    private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

    private static final Scalar<Boolean> BOOL =
            new Scalar<>("bool", BcsWriter::bool, BcsReader::bool, JSON::booleanNode, Scalar::flag);
    private static final Scalar<Byte> U8 = narrow("u8", Byte.BYTES).as(Long::byteValue, Byte::toUnsignedLong);
    private static final Scalar<Integer> U32 = narrow("u32", Integer.BYTES).as(Long::intValue, Integer::toUnsignedLong);
    private static final Scalar<Long> U64 =
            textual("u64", BcsWriter::u64, BcsReader::u64, Long::toUnsignedString, Long::parseUnsignedLong);
    private static final Scalar<Address> ADDRESS =
            textual("address", BcsWriter::address, BcsReader::address, Address::toString, Address::of);
    private static final Scalar<String> STRING =
            textual("0x1::string::String", BcsWriter::string, BcsReader::string, text -> text, text -> text);
    private static final Scalar<Bytes> BYTES = textual(
            "vector<u8>",
            (out, bytes) -> out.bytes(bytes.toArray()),
            in -> Bytes.of(in.bytes()),
            Bytes::toString,
            Bytes::fromHex);
    private static final Scalar<Asset> ASSET = new Scalar<>(
            "0x1::object::Object<" + Asset.METADATA + ">",
            (out, asset) -> out.address(asset.address()),
            in -> new Asset(in.address()),
            asset -> JSON.objectNode().set("inner", ADDRESS.toJson(asset.address())),
            json -> new Asset(ADDRESS.fromJson(json.isObject() ? json.path("inner") : json)));

    static final Map<Class<?>, Scalar<?>> BY_CLASS = Map.ofEntries(
            entry(boolean.class, BOOL),
            entry(Boolean.class, BOOL),
            entry(byte.class, U8),
            entry(int.class, U32),
            entry(Integer.class, U32),
            entry(long.class, U64),
            entry(Long.class, U64),
            entry(Address.class, ADDRESS),
            entry(String.class, STRING),
            entry(Bytes.class, BYTES),
            entry(Asset.class, ASSET),
            entry(Amount.class, U64.as(Amount::new, Amount::nanos)),
            entry(BlobId.class, U64.as(BlobId::new, BlobId::value)),
            entry(ChannelId.class, U64.as(ChannelId::new, ChannelId::value)),
            entry(GroupId.class, U64.as(GroupId::new, GroupId::value)),
            entry(Instant.class, U64.as(Micros::toInstant, (Instant time) -> Micros.of(time))),
            entry(Duration.class, U64.as(Micros::toDuration, (Duration span) -> Micros.of(span))),
            entry(Encoding.class, U8.as(Encoding::ofCode, (Encoding encoding) -> (byte) encoding.code())));

    @Override
    public String name(Address contract) {
        return name;
    }

    @Override
    public void write(BcsWriter out, T value) {
        writer.accept(out, value);
    }

    @Override
    public T read(BcsReader in) {
        return reader.apply(in);
    }

    @Override
    public JsonNode toJson(T value) {
        return printer.apply(value);
    }

    @Override
    public T fromJson(JsonNode json) {
        return parser.apply(json);
    }

    /** The same Move type under another Java type. */
    private <U> Scalar<U> as(Function<T, U> wrap, Function<U, T> unwrap) {
        return new Scalar<>(
                name,
                (out, value) -> write(out, unwrap.apply(value)),
                reader.andThen(wrap),
                unwrap.andThen(printer),
                parser.andThen(wrap));
    }

    /** Defines a type that is a string in JSON. */
    private static <T> Scalar<T> textual(
            String name,
            BiConsumer<BcsWriter, T> writer,
            Function<BcsReader, T> reader,
            Function<T, String> print,
            Function<String, T> parse) {
        return new Scalar<>(name, writer, reader, print.andThen(JSON::stringNode), json -> {
            Composites.expect(json.isString(), name, json);
            return parse.apply(json.stringValue());
        });
    }

    /** Defines an integer type that is a number in JSON. */
    private static Scalar<Long> narrow(String name, int width) {
        return new Scalar<>(
                name,
                (out, value) -> out.integer(value, width),
                in -> in.integer(width),
                value -> JSON.numberNode(value.longValue()),
                json -> {
                    boolean whole = json.isIntegralNumber() && json.canConvertToLong();
                    Composites.expect(whole && json.longValue() >>> (8 * width) == 0, name, json);
                    return json.longValue();
                });
    }

    private static boolean flag(JsonNode json) {
        Composites.expect(json.isBoolean(), "bool", json);
        return json.booleanValue();
    }
}
