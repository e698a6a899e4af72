package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Address;
import java.util.List;

/** A slice as the official SDK reads it. See {@link SliceRegistry}. */
@MoveModule
public interface Slice {
    record SliceInfo(List<Assignment> placementGroupAssignments) {}

    record Assignment(Address placementGroupAddress) {}

    record GetSliceInfo(Address slice) implements View<SliceInfo> {}
}
