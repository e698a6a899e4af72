package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Address;

/** The accounts that may upload and commit other owners' blobs. */
@MoveModule
public interface GatewayRegistry {
    record RegisterGateway() implements Call {}

    record DeregisterGateway() implements Call {}

    record IsGateway(Address account) implements View<Boolean> {}

    record GatewayChangedEvent(Address account, boolean registered) implements Event {}
}
