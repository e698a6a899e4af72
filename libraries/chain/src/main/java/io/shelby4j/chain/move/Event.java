package io.shelby4j.chain.move;

/** A struct that a module emits. */
public interface Event {}
