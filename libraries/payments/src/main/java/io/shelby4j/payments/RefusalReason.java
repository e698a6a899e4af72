package io.shelby4j.payments;

/** Why a payee will not serve a request. A refused request is not charged. */
public enum RefusalReason {
    NO_PAYMENT("reads are paid for: open a channel to this payee, and name it in the Shelby-Payment header"),
    MALFORMED_PAYMENT("the Shelby-Payment header cannot be read"),
    UNKNOWN_CHANNEL("there is no such channel; it may have been closed"),
    WRONG_PAYEE("the channel pays someone else"),
    FORGED_PASS("the pass was not signed by the channel's key"),
    CHANNEL_CLOSING("the channel is closing; open another"),
    WRONG_CHAIN("the voucher is for another chain"),
    WRONG_CONTRACT("the voucher is for another contract"),
    WRONG_CHANNEL("the voucher is for another channel"),
    FORGED_VOUCHER("the voucher was not signed by the channel's key"),
    REPLAYED_VOUCHER("the voucher has been used"),
    LOWER_VOUCHER("the voucher is lower than the last"),
    VOUCHER_ABOVE_DEPOSIT("the voucher is above the channel's deposit"),
    DEPOSIT_SPENT("the channel's deposit is spent; top it up"),
    CREDIT_SPENT("the credit window is used up; send a voucher for the required total"),
    STATEMENT("the payer asked where the channel stands");

    private final String description;

    RefusalReason(String description) {
        this.description = description;
    }

    public String description() {
        return description;
    }
}
