package io.shelby4j.gateway.admin;

import io.shelby4j.gateway.content.Extents;
import io.shelby4j.gateway.recovery.NamespaceLog;
import io.shelby4j.gateway.upkeep.Renewer;
import io.shelby4j.gateway.upkeep.Resealer;
import io.shelby4j.host.Sql;
import io.shelby4j.protocol.Amount;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Whether the data is paid for and recoverable, and what the background workers still have to do. */
public final class UpkeepRoutes implements AdminApi.Section {
    private final Sql sql;
    private final Renewer renewer;
    private final Resealer resealer;
    private final NamespaceLog log;

    record Report(
            @Nullable String alarm,
            @Nullable Amount balance,
            @Nullable Amount renewalsDue,
            long overdueBlobs,
            long unpackedObjects,
            long secretsUnderRetiredKeys,
            LogReport log) {}

    record LogReport(String state, long behindSeconds, long blobs, long bytes) {}

    public UpkeepRoutes(Sql sql, Renewer renewer, Resealer resealer, NamespaceLog log) {
        this.sql = sql;
        this.renewer = renewer;
        this.resealer = resealer;
        this.log = log;
    }

    @Override
    public void addTo(AdminApi api) {
        api.read("/upkeep", _ -> report());
    }

    private Report report() {
        Renewer.Outlook outlook = renewer.outlook();
        NamespaceLog.Status status = log.status();
        return new Report(
                status.refusal() == null ? outlook.alarm() : status.refusal(),
                outlook.balance(),
                outlook.due(),
                outlook.overdueBlobs(),
                Extents.countUnpacked(sql),
                resealer.remaining() + (log.needsRetiredKey() ? 1 : 0),
                new LogReport(
                        status.state().name().toLowerCase(Locale.ROOT),
                        status.behind().toSeconds(),
                        status.blobs(),
                        status.bytes()));
    }
}
