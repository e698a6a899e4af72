package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;

/** Switches for features that every operator's services must support before anyone uses them. */
@MoveModule
public interface Features {
    record OpenBlobsEnabled() implements View<Boolean> {}
}
