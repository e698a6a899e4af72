package io.shelby4j.storage;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.host.PolledGauge;
import io.shelby4j.protocol.Address;
import io.shelby4j.storage.volume.Volume;
import java.util.HashMap;
import java.util.Map;

/** The gauges of each hosted provider: its disk, its standing in the audits, and its gas. */
final class ProviderMetrics {
    private final Map<Address, Readings> readings = new HashMap<>();
    private final Catalog catalog;
    private final ShelbyContract contract;

    private record Readings(
            PolledGauge score, PolledGauge slashed, PolledGauge earned, PolledGauge duties, PolledGauge gas) {}

    ProviderMetrics(HostedProviders providers, Catalog catalog, ShelbyContract contract, MeterRegistry meters) {
        this.catalog = catalog;
        this.contract = contract;
        for (HostedProvider provider : providers.all()) {
            String address = provider.key().address().toString();
            Tags tags = Tags.of("provider", address);
            meters.gauge("shelby.volume.used.bytes", tags, provider.volume(), Volume::usedBytes);
            meters.gauge("shelby.volume.room.bytes", tags, provider.volume(), Volume::roomBytes);
            meters.gauge("shelby.volume.failing", tags, provider.health(), disk -> disk.isFailing() ? 1 : 0);
            readings.put(
                    provider.key().address(),
                    new Readings(
                            new PolledGauge(meters, "shelby.provider.score", "provider", address),
                            new PolledGauge(meters, "shelby.provider.slashed.dollars", "provider", address),
                            new PolledGauge(meters, "shelby.provider.rewards.dollars", "provider", address),
                            new PolledGauge(meters, "shelby.provider.open.duties", "provider", address),
                            new PolledGauge(meters, "shelby.gas.octas", "account", address)));
        }
    }

    void measure() {
        for (var standing : catalog.audits().standings().toIterable()) {
            Readings own = readings.get(standing.address());
            if (own != null) {
                own.score().set(standing.score().orElse(Double.NaN));
                own.slashed().setDollars(standing.slashed());
                own.earned().setDollars(standing.earned());
                own.duties().set(standing.openDuties());
            }
        }
        readings.forEach((account, own) ->
                own.gas().set(requireNonNull(contract.gasBalance(account).block())));
    }
}
