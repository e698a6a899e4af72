package io.shelby4j.chain.contract;

import io.shelby4j.chain.move.Asset;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.Event;
import io.shelby4j.chain.move.MoveModule;
import io.shelby4j.chain.move.View;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import java.time.Duration;

/** The network's admin, payment asset and parameters. */
@MoveModule
public interface Config {
    /**
     * The parameters that the admin may change.
     *
     * @param storagePrice the price of storing a GiB for 30 days
     * @param minCapacity the fewest bytes that a provider may offer
     * @param maxSlotBytes the most that one slot of a placement group holds
     * @param commitWindow how long a registration may stay uncommitted
     */
    record Parameters(
            Amount storagePrice, Amount providerStake, long minCapacity, long maxSlotBytes, Duration commitWindow) {}

    record Settings(Address admin, Asset asset, Parameters parameters) {}

    record Initialize(Address admin, Asset asset) implements Call {}

    record SetParameters(
            long storagePrice, long providerStake, long minCapacity, long maxSlotBytes, Duration commitWindow)
            implements Call {}

    record SetOpenBlobs(boolean enabled) implements Call {}

    record SetAdmin(Address admin) implements Call {}

    record GetSettings() implements View<Settings> {}

    record SettingsChangedEvent(Settings settings) implements Event {}
}
