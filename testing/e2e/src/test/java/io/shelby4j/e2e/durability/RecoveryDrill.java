package io.shelby4j.e2e.durability;

import static java.util.stream.Collectors.joining;

import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.gateway.blobstore.recovery.LogStore;
import io.shelby4j.gateway.objectstore.recovery.Restorer;
import io.shelby4j.host.Database;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.host.Sql;
import io.shelby4j.testkit.TestDatabase;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** Recovers a network's log into a spare database, to be compared with the gateway's own. */
public final class RecoveryDrill implements AutoCloseable {
    /** The tables that the log leaves out, each with the reason why a recovery does not need it. */
    static final Map<String, String> EXEMPT = Map.of(
            "usage",
            "recounted from the objects and parts",
            "releases",
            "a recovery has the collector review every blob that might need it",
            "holds",
            "they belong to running gateways, and expire after a minute",
            "blob_leases",
            "an open blob that a recovery finds has no writer, and is compacted",
            "worker_schedule",
            "after a recovery every worker is simply due",
            "blob_owner",
            "set by the first gateway to start",
            "log_changes",
            "the log's own",
            "log_blobs",
            "the log's own, and found on the chain",
            "log_state",
            "the log's own",
            "flyway_schema_history",
            "made by the migrations");

    private final Sql sql;
    private final Supplier<ServiceHost> gateway;
    private final Database spare = new Database(TestDatabase.create(), Map.of("search_path", "gateway"));

    RecoveryDrill(TestNetwork network) {
        this(network.sql(), () -> network.node(TestNetwork.GATEWAY).host());
    }

    public RecoveryDrill(Sql sql, Supplier<ServiceHost> gateway) {
        this.sql = sql;
        this.gateway = gateway;
        spare.migrate("gateway");
    }

    static List<String> tables(Sql sql) {
        return sql.list(
                "SELECT tablename::text FROM pg_tables WHERE schemaname = 'gateway' ORDER BY 1",
                row -> row.text("tablename"));
    }

    /** Returns the rows that the gateway's database has. */
    public List<String> actual() {
        return rows(sql);
    }

    /** Recovers the log into the spare database, and returns the rows that it then has. */
    public List<String> recovered() {
        spare.sql().update("DELETE FROM log_blobs");
        new Restorer(spare, gateway.get().bean(LogStore.class)).recover(true, Duration.ofMinutes(1));
        return rows(spare.sql());
    }

    /** Returns the blobs that the extents of the last recovery refer to. */
    List<String> recoveredBlobs() {
        return spare.sql()
                .list("SELECT DISTINCT blob::text FROM extents WHERE blob IS NOT NULL", row -> row.text("blob"));
    }

    /** Runs the log until it has nothing left to write. */
    public void catchUp() {
        do {
            gateway.get().workers().runOnce("log");
        } while (sql.any("SELECT FROM gateway.log_state WHERE copy IS NOT NULL"));
    }

    private static List<String> rows(Sql sql) {
        List<String> queries = new ArrayList<>(List.of("""
                SELECT concat_ws(' ', 'usage', bucket, sum(bytes), sum(objects)) AS line FROM gateway.usage
                GROUP BY bucket HAVING sum(bytes) <> 0 OR sum(objects) <> 0
                """));
        for (String table : tables(sql)) {
            if (!EXEMPT.containsKey(table)) {
                String row = table.equals("dead_blobs") ? "name::text" : "t::text";
                queries.add("SELECT concat_ws(' ', '%1$s', left(%2$s, 100), md5(%2$s)) FROM gateway.%1$s t"
                        .formatted(table, row));
            }
        }
        return sql.list(queries.stream().collect(joining(" UNION ALL ", "", " ORDER BY 1")), row -> row.text("line"));
    }

    @Override
    public void close() {
        spare.close();
    }
}
