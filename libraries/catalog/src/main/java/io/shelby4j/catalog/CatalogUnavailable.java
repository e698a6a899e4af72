package io.shelby4j.catalog;

import org.jspecify.annotations.Nullable;

/** The catalog is temporarily unable to answer. */
public sealed class CatalogUnavailable extends RuntimeException permits CatalogBehind {
    private static final long serialVersionUID = 1;

    CatalogUnavailable(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
