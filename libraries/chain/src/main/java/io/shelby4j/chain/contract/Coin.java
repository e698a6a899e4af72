package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.TypeArgument;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Address;

/** The framework's older interface to APT. */
@MoveModule(framework = true)
public interface Coin {
    String APT = "0x1::aptos_coin::AptosCoin";

    @TypeArgument(APT)
    record Transfer(Address to, long amount) implements Call {}

    @TypeArgument(APT)
    record Balance(Address owner) implements View<Long> {}
}
