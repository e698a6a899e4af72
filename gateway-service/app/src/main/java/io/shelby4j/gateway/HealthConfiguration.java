package io.shelby4j.gateway;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.catalog.Provider;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.gateway.blobstore.health.NetworkHealth;
import io.shelby4j.gateway.blobstore.maintenance.BlobRenewer;
import io.shelby4j.gateway.blobstore.recovery.RecoveryLog;
import io.shelby4j.host.Database;
import io.shelby4j.host.PolledGauge;
import io.shelby4j.host.Worker;
import java.time.Duration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The gauges that say whether the data is safe and paid for. */
@Configuration(proxyBeanMethods = false)
class HealthConfiguration {
    @Bean
    Worker measureUpkeep(
            MeterRegistry meters, Database database, BlobRenewer renewer, BlockingContract contract, AccountKey key) {
        PolledGauge unpacked = new PolledGauge(meters, "shelby.unpacked.objects");
        PolledGauge alarm = new PolledGauge(meters, "shelby.renewal.alarm");
        PolledGauge overdue = new PolledGauge(meters, "shelby.overdue.blobs");
        PolledGauge due = new PolledGauge(meters, "shelby.renewals.due.dollars");
        PolledGauge balance = new PolledGauge(meters, "shelby.balance.dollars");
        PolledGauge gas = new PolledGauge(
                meters, "shelby.gas.octas", "account", key.address().toString());
        return new Worker("measure-upkeep", Duration.ofMinutes(1), () -> {
            unpacked.set(Extents.countUnpacked(database.jdbc()));
            BlobRenewer.Outlook outlook = renewer.outlook();
            alarm.set(outlook.alarm() == null ? 0 : 1);
            overdue.set(outlook.overdueBlobs());
            due.setDollars(outlook.due());
            balance.setDollars(outlook.balance());
            gas.set(contract.gasBalance(key.address()));
        });
    }

    @Bean
    Worker measureNetwork(MeterRegistry meters, NetworkHealth health, BlockingCatalog catalog) {
        PolledGauge degraded = new PolledGauge(meters, "shelby.degraded.blobs");
        PolledGauge spare = new PolledGauge(meters, "shelby.least.spare.chunks");
        PolledGauge unreachable = new PolledGauge(meters, "shelby.providers.unreachable");
        PolledGauge active = new PolledGauge(meters, "shelby.providers.active");
        PolledGauge epoch = new PolledGauge(meters, "shelby.scored.epoch");
        return new Worker("measure-network", Duration.ofSeconds(30), () -> {
            NetworkHealth.Repair repair = health.repair();
            degraded.set(repair.degradedBlobs());
            spare.set(repair.leastSpareChunks());
            unreachable.set(repair.unreachableProviders());
            active.set(catalog.providers().stream()
                    .filter(provider -> provider.state() == Provider.State.ACTIVE)
                    .count());
            epoch.set(catalog.audits().lastScoredEpoch().orElse(0L));
        });
    }

    /**
     * This is a worker of its own because the log's lag matters most when the chain is down, and the other measurements
     * then fail.
     */
    @Bean
    Worker measureLog(MeterRegistry meters, RecoveryLog log) {
        PolledGauge behind = new PolledGauge(meters, "shelby.log.behind.seconds");
        PolledGauge refused = new PolledGauge(meters, "shelby.log.refused");
        return new Worker("measure-log", Duration.ofSeconds(15), () -> {
            RecoveryLog.Status status = log.status();
            behind.set(status.behind().toSeconds());
            refused.set(status.refusal() == null ? 0 : 1);
        });
    }
}
