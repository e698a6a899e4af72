package io.shelby4j.gateway;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Provider;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.gateway.content.Extents;
import io.shelby4j.gateway.health.NetworkHealth;
import io.shelby4j.gateway.recovery.NamespaceLog;
import io.shelby4j.gateway.upkeep.Renewer;
import io.shelby4j.host.Database;
import io.shelby4j.host.Reading;
import io.shelby4j.host.Worker;
import java.time.Duration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The gauges that say whether the data is safe and paid for. */
@Configuration(proxyBeanMethods = false)
class Vitals {
    @Bean
    Worker measureUpkeep(
            MeterRegistry meters, Database database, Renewer renewer, ShelbyContract contract, AccountKey key) {
        Reading unpacked = new Reading(meters, "shelby.unpacked.objects");
        Reading alarm = new Reading(meters, "shelby.renewal.alarm");
        Reading overdue = new Reading(meters, "shelby.overdue.blobs");
        Reading due = new Reading(meters, "shelby.renewals.due.dollars");
        Reading balance = new Reading(meters, "shelby.balance.dollars");
        Reading gas =
                new Reading(meters, "shelby.gas.octas", "account", key.address().toString());
        return new Worker("measure-upkeep", Duration.ofMinutes(1), () -> {
            unpacked.set(Extents.countUnpacked(database.sql()));
            Renewer.Outlook outlook = renewer.outlook();
            alarm.set(outlook.alarm() == null ? 0 : 1);
            overdue.set(outlook.overdueBlobs());
            due.setDollars(outlook.due());
            balance.setDollars(outlook.balance());
            gas.set(requireNonNull(contract.gasBalance(key.address()).block()));
        });
    }

    @Bean
    Worker measureNetwork(MeterRegistry meters, NetworkHealth health, Catalog catalog) {
        Reading degraded = new Reading(meters, "shelby.degraded.blobs");
        Reading spare = new Reading(meters, "shelby.least.spare.chunks");
        Reading unreachable = new Reading(meters, "shelby.providers.unreachable");
        Reading active = new Reading(meters, "shelby.providers.active");
        Reading epoch = new Reading(meters, "shelby.scored.epoch");
        return new Worker("measure-network", Duration.ofSeconds(30), () -> {
            NetworkHealth.Repair repair = health.repair();
            degraded.set(repair.degradedBlobs());
            spare.set(repair.leastSpareChunks());
            unreachable.set(repair.unreachableProviders());
            active.set(requireNonNull(catalog.providers()
                    .filter(provider -> provider.state() == Provider.State.ACTIVE)
                    .count()
                    .block()));
            epoch.set(catalog.audits().lastScoredEpoch().blockOptional().orElse(0L));
        });
    }

    /** Apart from the rest, since it matters most when the chain cannot be reached. */
    @Bean
    Worker measureLog(MeterRegistry meters, NamespaceLog log) {
        Reading behind = new Reading(meters, "shelby.log.behind.seconds");
        Reading refused = new Reading(meters, "shelby.log.refused");
        return new Worker("measure-log", Duration.ofSeconds(15), () -> {
            NamespaceLog.Status status = log.status();
            behind.set(status.behind().toSeconds());
            refused.set(status.refusal() == null ? 0 : 1);
        });
    }
}
