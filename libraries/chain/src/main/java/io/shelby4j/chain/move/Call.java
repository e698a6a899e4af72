package io.shelby4j.chain.move;

/** A call of the entry function named like the record. Its components are the arguments after the signer. */
public interface Call {}
