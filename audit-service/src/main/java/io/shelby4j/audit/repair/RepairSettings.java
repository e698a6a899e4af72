package io.shelby4j.audit.repair;

import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/** @param rate the most bytes fetched from other providers each second, for all of the operator's providers together */
@ConfigurationProperties("shelby.repair")
record RepairSettings(@DefaultValue("32MB") DataSize rate) {
    RepairSettings {
        if (rate.toBytes() < 1) {
            throw new IllegalArgumentException("rate must be above zero: it is the bytes fetched in a second");
        }
    }
}
