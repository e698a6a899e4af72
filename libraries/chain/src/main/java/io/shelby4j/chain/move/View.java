package io.shelby4j.chain.move;

/** A call of the view function named like the record, which returns {@code R}. Its components are the arguments. */
public interface View<R> {}
