package io.shelby4j.chain.move;

import io.shelby4j.protocol.Address;
import java.lang.reflect.ParameterizedType;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;

/** The Move function behind a {@link Call} or {@link View} record. */
public final class MoveFunction {
    private static final ClassValue<MoveFunction> KNOWN = new ClassValue<>() {
        @Override
        protected MoveFunction computeValue(Class<?> type) {
            return new MoveFunction(type);
        }
    };

    private final ModuleId module;
    private final String name;
    private final Struct<Object> arguments;
    private final List<String> typeArguments;
    private final Optional<MoveType<Object>> result;

    private MoveFunction(Class<?> type) {
        module = ModuleId.around(type);
        name = Struct.snakeCase(type.getSimpleName());
        arguments = Struct.of(type);
        TypeArgument generic = type.getAnnotation(TypeArgument.class);
        typeArguments = generic == null ? List.of() : List.of(generic.value());
        result = Arrays.stream(type.getGenericInterfaces())
                .filter(ParameterizedType.class::isInstance)
                .map(view -> MoveType.ofGeneric(((ParameterizedType) view).getActualTypeArguments()[0]))
                .findFirst();
    }

    public static MoveFunction of(Class<?> type) {
        return KNOWN.get(type);
    }

    public ModuleId module() {
        return module;
    }

    public String name() {
        return name;
    }

    public List<String> typeArguments() {
        return typeArguments;
    }

    public List<Struct.Field> parameters() {
        return arguments.fields();
    }

    /** Returns the type of a view's result, or empty for an entry function. */
    public Optional<MoveType<Object>> result() {
        return result;
    }

    public EntryFunction encode(Address contract, Object call) {
        List<Bytes> encoded = parameters().stream()
                .map(field -> Bytes.of(field.type().encode(field.of(call))))
                .toList();
        return new EntryFunction(module.address(contract), module.name(), name, typeArguments, encoded);
    }

    public Object decode(List<Bytes> encoded) {
        requireCount(encoded.size());
        return arguments.create(
                i -> parameters().get(i).type().decode(encoded.get(i).toArray()));
    }

    /** The arguments as a JSON array. */
    public ArrayNode toJson(Object call) {
        ArrayNode json = JsonNodeFactory.instance.arrayNode();
        parameters().forEach(field -> json.add(field.type().toJson(field.of(call))));
        return json;
    }

    public Object fromJson(JsonNode json) {
        requireCount(json.size());
        return arguments.create(i -> parameters().get(i).type().fromJson(json.path(i)));
    }

    private void requireCount(int count) {
        if (count != parameters().size()) {
            throw new IllegalArgumentException(name + " takes " + parameters().size() + " arguments, not " + count);
        }
    }

    @Override
    public String toString() {
        return module.name() + "::" + name;
    }
}
