package io.shelby4j.gateway.blobstore.maintenance;

import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Deployment;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Ties the database to the account and contract that its blobs are under. No other account could renew them. */
public final class BlobOwner {
    private BlobOwner() {}

    /** Records the owner if the database has none yet, and otherwise throws unless it is the same. */
    public static void require(JdbcClient jdbc, Address account, Deployment deployment) {
        String owner =
                "account %s of contract %s on chain %d".formatted(account, deployment.contract(), deployment.chainId());
        jdbc.sql("INSERT INTO blob_owner (description) VALUES (?) ON CONFLICT DO NOTHING")
                .param(owner)
                .update();
        String recorded = jdbc.sql("SELECT description FROM blob_owner")
                .query(String.class)
                .single();
        if (!recorded.equals(owner)) {
            throw new IllegalStateException("the database's blobs belong to " + recorded
                    + ", and this gateway is set up as " + owner + "; give it the original key-file and chain");
        }
    }
}
