package io.shelby4j.chain.move;

import io.shelby4j.protocol.Address;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** A record as a Move struct: the same fields in the same order, named in snake case. */
public final class Struct<T> implements MoveType<T> {
    private static final ClassValue<Struct<?>> KNOWN = new ClassValue<>() {
        @Override
        protected Struct<?> computeValue(Class<?> type) {
            return new Struct<>(type);
        }
    };

    private final Class<T> type;
    private final Constructor<T> constructor;
    private final List<Field> fields;

    private Struct(Class<T> type) {
        RecordComponent[] components = type.getRecordComponents();
        if (components == null) {
            throw new IllegalStateException(type + " stands for no Move type");
        }
        this.type = type;
        this.fields = Arrays.stream(components).map(Field::new).toList();
        try {
            this.constructor = type.getDeclaredConstructor(
                    Arrays.stream(components).map(RecordComponent::getType).toArray(Class<?>[]::new));
        } catch (NoSuchMethodException e) {
            throw new IllegalStateException(e);
        }
        constructor.setAccessible(true);
    }

    @SuppressWarnings("unchecked")
    public static <T> Struct<T> of(Class<? extends T> type) {
        return (Struct<T>) KNOWN.get(type);
    }

    public List<Field> fields() {
        return fields;
    }

    @Override
    public String name(Address contract) {
        return ModuleId.around(type).qualify(contract, type.getSimpleName());
    }

    @Override
    public void write(BcsWriter out, T value) {
        for (Field field : fields) {
            field.type.write(out, field.of(value));
        }
    }

    @Override
    public T read(BcsReader in) {
        return create(i -> fields.get(i).type.read(in));
    }

    @Override
    public JsonNode toJson(T value) {
        ObjectNode json = JsonNodeFactory.instance.objectNode();
        fields.forEach(field -> json.set(field.name, field.type.toJson(field.of(value))));
        return json;
    }

    @Override
    public T fromJson(JsonNode json) {
        return create(i -> fields.get(i).type.fromJson(json.path(fields.get(i).name)));
    }

    /** Builds a value, asking for its fields in order. */
    T create(IntFunction<Object> field) {
        Object[] values = new Object[fields.size()];
        Arrays.setAll(values, field);
        try {
            return constructor.newInstance(values);
        } catch (InvocationTargetException e) {
            throw new IllegalArgumentException("not a valid " + type.getSimpleName() + ": " + e.getCause(), e);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    static String snakeCase(String camelCase) {
        return camelCase.replaceAll("(?<=.)(?=[A-Z])", "_").toLowerCase(Locale.ROOT);
    }

    public static final class Field {
        private final String name;
        private final MoveType<Object> type;
        private final Method accessor;

        private Field(RecordComponent component) {
            // The official SDK reads one field that is spelled with a capital.
            name = Character.isUpperCase(component.getName().charAt(0))
                    ? component.getName()
                    : snakeCase(component.getName());
            type = MoveType.ofGeneric(component.getGenericType());
            accessor = component.getAccessor();
            accessor.setAccessible(true);
        }

        public String name() {
            return name;
        }

        public MoveType<Object> type() {
            return type;
        }

        Object of(Object struct) {
            try {
                return accessor.invoke(struct);
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException(e);
            }
        }
    }
}
