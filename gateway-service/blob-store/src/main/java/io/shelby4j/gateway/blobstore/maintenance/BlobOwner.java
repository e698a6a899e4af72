package io.shelby4j.gateway.blobstore.maintenance;

import io.shelby4j.host.Sql;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Deployment;

/** Ties the database to the account and contract that its blobs are under. No other account could renew them. */
public final class BlobOwner {
    private BlobOwner() {}

    /** The first gateway on a database settles who that is. */
    public static void require(Sql sql, Address account, Deployment deployment) {
        String owner =
                "account %s of contract %s on chain %d".formatted(account, deployment.contract(), deployment.chainId());
        sql.update("INSERT INTO blob_owner (description) VALUES ($1) ON CONFLICT DO NOTHING", owner);
        String recorded = sql.first("SELECT description FROM blob_owner", row -> row.text("description"))
                .orElseThrow();
        if (!recorded.equals(owner)) {
            throw new IllegalStateException("the database's blobs belong to " + recorded
                    + ", and this gateway is set up as " + owner + "; give it the original key-file and chain");
        }
    }
}
