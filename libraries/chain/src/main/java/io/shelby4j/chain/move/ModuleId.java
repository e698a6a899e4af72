package io.shelby4j.chain.move;

import io.shelby4j.protocol.Address;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** The Move module behind a {@link MoveModule} binding. */
public record ModuleId(Class<?> binding, String name, boolean framework) {
    public static final Address FRAMEWORK = Address.of("0x1");

    private static final ClassValue<ModuleId> KNOWN = new ClassValue<>() {
        @Override
        protected ModuleId computeValue(Class<?> binding) {
            return describe(binding);
        }
    };

    public static ModuleId of(Class<?> binding) {
        return KNOWN.get(binding);
    }

    private static ModuleId describe(Class<?> binding) {
        MoveModule module = binding.getAnnotation(MoveModule.class);
        if (module == null) {
            throw new IllegalStateException(binding + " is not the binding of a Move module");
        }
        return new ModuleId(binding, Struct.snakeCase(binding.getSimpleName()), module.framework());
    }

    /** The module that declares this function or struct. */
    public static ModuleId around(Class<?> member) {
        return of(member.getNestHost());
    }

    public Address address(Address contract) {
        return framework ? FRAMEWORK : contract;
    }

    /** {@code address::module::member}. */
    public String qualify(Address contract, String member) {
        return (framework ? "0x1" : contract) + "::" + name + "::" + member;
    }

    public List<Class<?>> members() {
        return Arrays.stream(binding.getDeclaredClasses())
                .sorted(Comparator.comparing(Class::getName))
                .toList();
    }
}
