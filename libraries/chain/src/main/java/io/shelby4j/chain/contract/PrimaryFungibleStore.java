package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Asset;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.TypeArgument;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Address;

/** Each account's balance of each fungible asset. */
@MoveModule(framework = true)
public interface PrimaryFungibleStore {
    @TypeArgument(Asset.METADATA)
    record Transfer(Asset asset, Address to, long amount) implements Call {}

    @TypeArgument(Asset.METADATA)
    record Balance(Address owner, Asset asset) implements View<Long> {}
}
