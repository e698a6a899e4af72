package io.shelby4j.chain.move;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks the binding of the Move module of the same name in snake case. The records nested in it are the module's entry
 * functions ({@link Call}), views ({@link View}), events ({@link Event}) and structs.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface MoveModule {
    /** Whether the module is Aptos's own, at {@code 0x1}, and not the contract's. */
    boolean framework() default false;
}
