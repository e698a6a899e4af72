package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Address;
import java.util.List;
import java.util.Optional;

/** A placement group as the official SDK reads it. Others use {@link PlacementGroupRegistry}. */
@MoveModule
public interface PlacementGroup {
    record GroupInfo(List<Member> members) {}

    record Member(Optional<Holder> active, Others others) {}

    record Holder(Address address) {}

    record Others(List<Address> data) {}

    record GetPlacementGroupInfo(Address group) implements View<GroupInfo> {}
}
