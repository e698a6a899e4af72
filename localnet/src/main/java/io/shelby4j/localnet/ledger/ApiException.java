package io.shelby4j.localnet.ledger;

import org.jspecify.annotations.Nullable;

/** An error answer of the Aptos API. A transaction that gets one is not in the mempool and costs nothing. */
public final class ApiException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final int status;
    private final String errorCode;
    private final @Nullable Integer vmErrorCode;

    public ApiException(int status, String errorCode, String message) {
        this(status, errorCode, message, null);
    }

    ApiException(int status, String errorCode, String message, @Nullable Integer vmErrorCode) {
        super(message, null, false, false);
        this.status = status;
        this.errorCode = errorCode;
        this.vmErrorCode = vmErrorCode;
    }

    public static ApiException mempoolFull() {
        return new ApiException(
                507,
                "mempool_is_full",
                "the mempool is full, or has as many of this account's transactions as it takes; try again shortly");
    }

    public int status() {
        return status;
    }

    public String errorCode() {
        return errorCode;
    }

    public @Nullable Integer vmErrorCode() {
        return vmErrorCode;
    }
}
