package io.shelby4j.gateway;

import static java.util.Objects.requireNonNull;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.gateway.content.Extents;
import io.shelby4j.gateway.upkeep.Renewer;
import io.shelby4j.host.Database;
import io.shelby4j.host.Reading;
import io.shelby4j.host.Worker;
import io.shelby4j.protocol.Amount;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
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
            due.set(dollars(outlook.due()));
            balance.set(dollars(outlook.balance()));
            gas.set(requireNonNull(contract.gasBalance(key.address()).block()));
        });
    }

    private static double dollars(@Nullable Amount amount) {
        return amount == null ? Double.NaN : amount.nanos() / 1e9;
    }
}
