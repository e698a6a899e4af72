package io.shelby4j.gateway.admin;

import io.shelby4j.gateway.blobstore.append.BlobLeases;
import io.shelby4j.gateway.blobstore.content.Extents;
import io.shelby4j.gateway.blobstore.maintenance.BlobRenewer;
import io.shelby4j.gateway.blobstore.maintenance.MasterKeyRotation;
import io.shelby4j.gateway.blobstore.recovery.RecoveryLog;
import io.shelby4j.protocol.Amount;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Reports whether the data is paid for and recoverable, and how much work is waiting for the background workers. */
public final class UpkeepRoutes implements AdminApi.Section {
    private final JdbcClient jdbc;
    private final BlobRenewer renewer;
    private final MasterKeyRotation keyRotation;
    private final RecoveryLog log;

    /** @param alarm the most urgent of: a database that needs recovery, renewals at risk, and a log that is behind */
    record Report(
            @Nullable String alarm,
            @Nullable String renewalAlarm,
            @Nullable Amount balance,
            @Nullable Amount renewalsDue,
            long overdueBlobs,
            long unpackedObjects,
            long uncommittedBlobs,
            long secretsUnderRetiredKeys,
            LogReport log) {}

    record LogReport(String state, long behindSeconds, long blobs, long bytes) {}

    public UpkeepRoutes(JdbcClient jdbc, BlobRenewer renewer, MasterKeyRotation keyRotation, RecoveryLog log) {
        this.jdbc = jdbc;
        this.renewer = renewer;
        this.keyRotation = keyRotation;
        this.log = log;
    }

    @Override
    public void addTo(AdminApi api) {
        api.read("/upkeep", _ -> report());
    }

    private Report report() {
        BlobRenewer.Outlook outlook = renewer.outlook();
        RecoveryLog.Status status = log.status();
        return new Report(
                status.refusal() == null && outlook.alarm() != null ? outlook.alarm() : status.alarm(),
                outlook.alarm(),
                outlook.balance(),
                outlook.due(),
                outlook.overdueBlobs(),
                Extents.countUnpacked(jdbc),
                BlobLeases.countUncommitted(jdbc),
                keyRotation.remaining() + (log.needsRetiredKey() ? 1 : 0),
                new LogReport(
                        status.state().name().toLowerCase(Locale.ROOT),
                        status.behind().toSeconds(),
                        status.blobs(),
                        status.bytes()));
    }
}
