package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Address;
import java.util.List;

/**
 * Views for the official SDK, which finds a blob's providers through a "slice". Here each placement group is one slice.
 */
@MoveModule
public interface SliceRegistry {
    record GetNumberOfSlices() implements View<Long> {}

    record GetSliceAddresses(long first, long last) implements View<List<Address>> {}
}
