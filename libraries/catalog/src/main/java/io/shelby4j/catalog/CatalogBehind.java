package io.shelby4j.catalog;

import java.time.Duration;

/** The catalog did not reach a ledger version in time. */
public final class CatalogBehind extends CatalogUnavailable {
    private static final long serialVersionUID = 1;

    CatalogBehind(long wanted, long reached, Duration limit) {
        super(
                "after " + limit.toMillis() + " ms the catalog is at ledger version " + reached + ", not " + wanted
                        + "; check that the catalog indexer is running",
                null);
    }
}
