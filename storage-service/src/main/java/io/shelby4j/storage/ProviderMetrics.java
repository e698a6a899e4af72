package io.shelby4j.storage;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.host.PolledGauge;
import io.shelby4j.protocol.Address;
import io.shelby4j.storage.volume.Volume;
import java.util.HashMap;
import java.util.Map;

/** The gauges of each hosted provider: its disk, its audit results and its gas balance. */
final class ProviderMetrics {
    private final Map<Address, Gauges> gaugesByProvider = new HashMap<>();
    private final BlockingCatalog catalog;
    private final BlockingContract contract;

    private record Gauges(
            PolledGauge score, PolledGauge slashed, PolledGauge earned, PolledGauge duties, PolledGauge gas) {}

    ProviderMetrics(
            HostedProviders providers, BlockingCatalog catalog, BlockingContract contract, MeterRegistry meters) {
        this.catalog = catalog;
        this.contract = contract;
        for (HostedProvider provider : providers.all()) {
            String address = provider.key().address().toString();
            Tags tags = Tags.of("provider", address);
            meters.gauge("shelby.volume.used.bytes", tags, provider.volume(), Volume::usedBytes);
            meters.gauge("shelby.volume.room.bytes", tags, provider.volume(), Volume::roomBytes);
            meters.gauge("shelby.volume.failing", tags, provider.health(), disk -> disk.isFailing() ? 1 : 0);
            gaugesByProvider.put(
                    provider.key().address(),
                    new Gauges(
                            new PolledGauge(meters, "shelby.provider.score", "provider", address),
                            new PolledGauge(meters, "shelby.provider.slashed.dollars", "provider", address),
                            new PolledGauge(meters, "shelby.provider.rewards.dollars", "provider", address),
                            new PolledGauge(meters, "shelby.provider.open.duties", "provider", address),
                            new PolledGauge(meters, "shelby.gas.octas", "account", address)));
        }
    }

    void measure() {
        for (var standing : catalog.audits().standings()) {
            Gauges gauges = gaugesByProvider.get(standing.address());
            if (gauges != null) {
                gauges.score().set(standing.score().orElse(Double.NaN));
                gauges.slashed().setDollars(standing.slashed());
                gauges.earned().setDollars(standing.earned());
                gauges.duties().set(standing.openDuties());
            }
        }
        gaugesByProvider.forEach((account, gauges) -> gauges.gas().set(contract.gasBalance(account)));
    }
}
