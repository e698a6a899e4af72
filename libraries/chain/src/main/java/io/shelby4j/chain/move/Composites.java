package io.shelby4j.chain.move;

import io.shelby4j.protocol.Address;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Optional;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;

/** Builds the Move types that are made of others. */
final class Composites {
    private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

    private Composites() {}

    static MoveType<?> resolve(Type type) {
        if (type instanceof ParameterizedType generic) {
            Vector<Object> vector = new Vector<>(MoveType.ofGeneric(generic.getActualTypeArguments()[0]));
            if (generic.getRawType().equals(List.class)) {
                return vector;
            }
            if (generic.getRawType().equals(Optional.class)) {
                return new Option<>(vector);
            }
        } else if (type instanceof Class<?> plain) {
            MoveType<?> scalar = Scalar.BY_CLASS.get(plain);
            if (scalar != null) {
                return scalar;
            }
            return plain.isEnum() ? new Variants(plain, List.of(plain.getEnumConstants())) : Struct.of(plain);
        }
        throw new IllegalStateException(type + " stands for no Move type");
    }

    static void expect(boolean condition, String expected, JsonNode json) {
        if (!condition) {
            throw new IllegalArgumentException(
                    "expected " + expected + " but found " + (json.isMissingNode() ? "nothing" : json));
        }
    }

    private record Vector<T>(MoveType<T> item) implements MoveType<List<T>> {
        @Override
        public String name(Address contract) {
            return "vector<" + item.name(contract) + ">";
        }

        @Override
        public void write(BcsWriter out, List<T> value) {
            out.vector(value, item::write);
        }

        @Override
        public List<T> read(BcsReader in) {
            return in.vector(item::read);
        }

        @Override
        public JsonNode toJson(List<T> value) {
            ArrayNode array = JSON.arrayNode();
            value.forEach(each -> array.add(item.toJson(each)));
            return array;
        }

        @Override
        public List<T> fromJson(JsonNode json) {
            expect(json.isArray(), "an array", json);
            return json.valueStream().map(item::fromJson).toList();
        }
    }

    /** Move's option is a vector of at most one. */
    private record Option<T>(Vector<T> vector) implements MoveType<Optional<T>> {
        @Override
        public String name(Address contract) {
            return "0x1::option::Option<" + vector.item().name(contract) + ">";
        }

        @Override
        public void write(BcsWriter out, Optional<T> value) {
            vector.write(out, value.stream().toList());
        }

        @Override
        public Optional<T> read(BcsReader in) {
            return in.bool() ? Optional.of(vector.item().read(in)) : Optional.empty();
        }

        @Override
        public JsonNode toJson(Optional<T> value) {
            return JSON.objectNode().set("vec", vector.toJson(value.stream().toList()));
        }

        @Override
        public Optional<T> fromJson(JsonNode json) {
            return vector.fromJson(json.path("vec")).stream().findFirst();
        }
    }

    /** A constant's {@code toString} is the variant's name. */
    private record Variants(Class<?> type, List<Object> constants) implements MoveType<Object> {
        private static final String TAG = "__variant__";

        @Override
        public String name(Address contract) {
            return ModuleId.around(type).qualify(contract, type.getSimpleName());
        }

        @Override
        public void write(BcsWriter out, Object value) {
            out.uleb(constants.indexOf(value));
        }

        @Override
        public Object read(BcsReader in) {
            int index = in.uleb();
            expect(index < constants.size(), "a variant of " + type.getSimpleName(), JSON.numberNode(index));
            return constants.get(index);
        }

        @Override
        public JsonNode toJson(Object value) {
            return JSON.objectNode().put(TAG, value.toString());
        }

        @Override
        public Object fromJson(JsonNode json) {
            int index = constants.stream()
                    .map(Object::toString)
                    .toList()
                    .indexOf(json.path(TAG).asString(""));
            expect(index >= 0, "a variant of " + type.getSimpleName(), json);
            return constants.get(index);
        }
    }
}
