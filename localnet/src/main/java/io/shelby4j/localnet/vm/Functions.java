package io.shelby4j.localnet.vm;

import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.EntryFunction;
import io.shelby4j.chain.move.ModuleId;
import io.shelby4j.chain.move.MoveFunction;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Address;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;

/** The entry functions and views that a ledger can run, found by the names that their bindings give them. */
public final class Functions {
    private final Address contract;
    private final Map<String, Class<?>> bindings = new HashMap<>();
    private final Map<Class<?>, BiFunction<Execution, Object, Object>> bodies = new HashMap<>();

    public Functions(Address contract) {
        this.contract = contract;
    }

    public <C extends Call> void entry(Class<C> type, BiConsumer<Execution, C> body) {
        add(type, (run, call) -> {
            body.accept(run, type.cast(call));
            return call;
        });
    }

    public <R, V extends View<R>> void view(Class<V> type, BiFunction<Execution, V, R> body) {
        add(type, (run, view) -> body.apply(run, type.cast(view)));
    }

    private void add(Class<?> type, BiFunction<Execution, Object, Object> body) {
        MoveFunction function = MoveFunction.of(type);
        bindings.put(function.module().qualify(contract, function.name()), type);
        bodies.put(type, body);
    }

    public boolean has(Class<?> type) {
        return bodies.containsKey(type);
    }

    public Optional<ModuleId> module(Address address, String name) {
        return bodies.keySet().stream()
                .map(ModuleId::around)
                .filter(module ->
                        module.name().equals(name) && module.address(contract).equals(address))
                .findFirst();
    }

    /** Decodes a call or view, or throws {@link IllegalArgumentException}. */
    public <T> T decode(Class<T> kind, EntryFunction function) {
        return kind.cast(find(kind, function.id(), function.typeArguments()).decode(function.arguments()));
    }

    public MoveFunction find(Class<?> kind, String id, List<String> typeArguments) {
        Class<?> type = bindings.get(id);
        if (type == null || !kind.isAssignableFrom(type)) {
            throw new IllegalArgumentException("FUNCTION_RESOLUTION_FAILURE: this ledger has no "
                    + (kind == Call.class ? "entry function " : "view function ") + id);
        }
        MoveFunction function = MoveFunction.of(type);
        if (!function.typeArguments().equals(typeArguments)) {
            throw new IllegalArgumentException(id + " takes the type arguments " + function.typeArguments());
        }
        return function;
    }

    public void call(Execution run, Call call) {
        Object _ = body(call).apply(run, call);
    }

    @SuppressWarnings("unchecked")
    public <R> R evaluate(Execution run, View<R> view) {
        return (R) body(view).apply(run, view);
    }

    private BiFunction<Execution, Object, Object> body(Object call) {
        return Objects.requireNonNull(bodies.get(call.getClass()), call.getClass()::getName);
    }
}
