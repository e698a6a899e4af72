package io.shelby4j.catalog;

import org.jspecify.annotations.Nullable;

/** The catalog cannot answer just now. */
public sealed class CatalogUnavailable extends RuntimeException permits CatalogBehind {
    private static final long serialVersionUID = 1;

    CatalogUnavailable(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
