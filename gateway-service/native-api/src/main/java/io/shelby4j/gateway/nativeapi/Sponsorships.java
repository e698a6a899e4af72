package io.shelby4j.gateway.nativeapi;

import io.shelby4j.gateway.http.apikeys.Credit;
import io.shelby4j.host.Columns;
import io.shelby4j.host.Sql;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobId;

/** What owners have paid in advance, so that anyone may read a blob of theirs. */
public final class Sponsorships {
    private final Sql sql;

    public Sponsorships(Sql sql) {
        this.sql = sql;
    }

    /** Adds to the blob's sponsorship, and returns the new balance. */
    public Amount add(BlobId blob, Amount amount) {
        return sql.first("""
                INSERT INTO sponsorships (blob_id, remaining_nanos) VALUES ($1, $2)
                ON CONFLICT (blob_id) DO UPDATE SET remaining_nanos = sponsorships.remaining_nanos + $2
                RETURNING remaining_nanos
                """, Sponsorships::remaining, blob.value(), amount.nanos())
                .orElseThrow();
    }

    public Amount remaining(BlobId blob) {
        return sql.first(
                        "SELECT remaining_nanos FROM sponsorships WHERE blob_id = $1",
                        Sponsorships::remaining,
                        blob.value())
                .orElse(Amount.ZERO);
    }

    public Credit creditOf(BlobId blob) {
        return new Credit() {
            @Override
            public boolean take(Amount amount) {
                return sql.update(
                                "UPDATE sponsorships SET remaining_nanos = remaining_nanos - $2 WHERE blob_id = $1 AND remaining_nanos >= $2",
                                blob.value(),
                                amount.nanos())
                        == 1;
            }

            @Override
            public void giveBack(Amount amount) {
                add(blob, amount);
            }
        };
    }

    private static Amount remaining(Columns row) {
        return new Amount(row.number("remaining_nanos"));
    }
}
