package io.shelby4j.localnet.ledger;

/** Why Aptos's VM would not start a transaction, with its status codes. */
enum Validation {
    INVALID_SIGNATURE(1),
    INVALID_AUTH_KEY(2),
    SEQUENCE_NUMBER_TOO_OLD(3),
    SEQUENCE_NUMBER_TOO_NEW(4),
    INSUFFICIENT_BALANCE_FOR_TRANSACTION_FEE(5),
    TRANSACTION_EXPIRED(6),
    EXCEEDED_MAX_TRANSACTION_SIZE(10),
    MAX_GAS_UNITS_EXCEEDS_MAX_GAS_UNITS_BOUND(13),
    MAX_GAS_UNITS_BELOW_MIN_TRANSACTION_GAS_UNITS(14),
    GAS_UNIT_PRICE_BELOW_MIN_BOUND(15),
    GAS_UNIT_PRICE_ABOVE_MAX_BOUND(16),
    BAD_CHAIN_ID(23),
    NONCE_ALREADY_USED(42),
    TRANSACTION_EXPIRATION_TOO_FAR_IN_FUTURE(43);

    private final int code;

    Validation(int code) {
        this.code = code;
    }

    void throwUnless(boolean condition) {
        if (!condition) {
            throw new ApiException(400, "vm_error", "Invalid transaction: Type: Validation Code: " + this, code);
        }
    }
}
