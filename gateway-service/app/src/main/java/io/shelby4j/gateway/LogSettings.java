package io.shelby4j.gateway;

import java.time.Duration;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The recovery log's settings.
 *
 * @param pause the time between one batch of the log and the next
 * @param snapshotRows how many rows of a snapshot one batch copies
 * @param holdsDeletions whether a dead blob is deleted only after the log has recorded it; an operator turns this off
 *     to make room when the network is too full even for the log
 */
@ConfigurationProperties("shelby.gateway.log")
record LogSettings(
        @DefaultValue("10s") Duration pause,
        @DefaultValue("100000") int snapshotRows,
        @DefaultValue("true") boolean holdsDeletions) {
    LogSettings {
        if (pause.toSeconds() < 1 || pause.toSeconds() > 40 || snapshotRows < 1) {
            throw new IllegalArgumentException("pause is 1s to 40s, and snapshot-rows at least 1");
        }
    }
}
