package io.shelby4j.gateway.admin;

import io.shelby4j.gateway.content.Extents;
import io.shelby4j.gateway.upkeep.Renewer;
import io.shelby4j.gateway.upkeep.Resealer;
import io.shelby4j.host.Sql;
import io.shelby4j.protocol.Amount;
import org.jspecify.annotations.Nullable;

/** Whether the data is paid for, and what the background workers still have to do. */
public final class UpkeepRoutes implements AdminApi.Section {
    private final Sql sql;
    private final Renewer renewer;
    private final Resealer resealer;

    record Report(
            @Nullable String alarm,
            @Nullable Amount balance,
            @Nullable Amount renewalsDue,
            long overdueBlobs,
            long unpackedObjects,
            long secretsUnderRetiredKeys) {}

    public UpkeepRoutes(Sql sql, Renewer renewer, Resealer resealer) {
        this.sql = sql;
        this.renewer = renewer;
        this.resealer = resealer;
    }

    @Override
    public void addTo(AdminApi api) {
        api.read("/upkeep", _ -> report());
    }

    private Report report() {
        Renewer.Outlook outlook = renewer.outlook();
        return new Report(
                outlook.alarm(),
                outlook.balance(),
                outlook.due(),
                outlook.overdueBlobs(),
                Extents.countUnpacked(sql),
                resealer.remaining());
    }
}
