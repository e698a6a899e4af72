package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.TypeArgument;
import io.shelby4j.protocol.Address;

/** Transfers of APT, in octas. */
@MoveModule(framework = true)
public interface AptosAccount {
    record Transfer(Address to, long amount) implements Call {}

    @TypeArgument(Coin.APT)
    record TransferCoins(Address to, long amount) implements Call {}
}
