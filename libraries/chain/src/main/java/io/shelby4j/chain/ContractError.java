package io.shelby4j.chain;

import io.shelby4j.protocol.Address;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The contract's abort codes. Each Move module has its own range of one hundred codes. */
public enum ContractError {
    NOT_ADMIN("config", 101, "only the network's admin may do this"),
    NOT_INITIALIZED("config", 102, "the contract is not set up; its publisher must run: shelby4j network init"),
    ALREADY_INITIALIZED("config", 103, "the contract is already set up"),
    INVALID_PARAMETER("config", 104, "a parameter is out of range; docs/internals/contract.md lists the ranges"),

    INSUFFICIENT_FUNDS("treasury", 201, "the account holds too little of the payment asset; fund it and try again"),

    PROVIDER_NOT_FOUND("storage_provider_registry", 301, "the account is not a registered provider"),
    PROVIDER_EXISTS("storage_provider_registry", 302, "the account is already a provider"),
    WRONG_PUBLIC_KEY("storage_provider_registry", 303, "the public key is not the account's own"),
    INVALID_URL(
            "storage_provider_registry",
            304,
            "a provider's URL starts with http:// or https:// and has at most 256 plain characters"),
    INVALID_FAILURE_DOMAIN(
            "storage_provider_registry", 305, "a failure domain's name has 1 to 64 plain characters and no spaces"),
    INVALID_CAPACITY(
            "storage_provider_registry",
            306,
            "the capacity is below the network's minimum or what the provider's slots reserve, or above 1 EiB"),
    PROVIDER_NOT_LEAVING("storage_provider_registry", 307, "the provider must retire first"),
    PROVIDER_HOLDS_SLOTS(
            "storage_provider_registry",
            308,
            "the provider still holds slots; its stake is free once they are handed over"),

    TOO_FEW_PROVIDERS("placement_group_registry", 401, "fewer than 16 providers are active; start more providers"),
    NO_CAPACITY(
            "placement_group_registry",
            402,
            "no 16 providers have room for a blob of this size; add providers or capacity"),
    GROUP_NOT_FOUND("placement_group_registry", 403, "there is no such placement group"),
    GROUP_IN_USE(
            "placement_group_registry", 404, "the placement group has no holder on its way out, or still holds blobs"),

    TOO_FEW_RECEIPTS("receipts", 501, "a commit needs the receipts of 12 slots"),
    INVALID_RECEIPT("receipts", 502, "a receipt was not signed by its slot's holder for this blob and root"),
    DUPLICATE_RECEIPT("receipts", 503, "two receipts name the same slot"),

    INVALID_BLOB_SIZE(
            "blob_rules",
            601,
            "a blob holds at most 128 GiB; an open blob holds a multiple of 160 KiB, and closes within what it reserved"),
    INVALID_ENCODING(
            "blob_rules",
            602,
            "a blob is registered and committed with encoding 0 or 1, or opened and closed with encoding 2"),
    BLOB_NAME_TOO_LONG("blob_rules", 603, "a blob's name has at most 1,024 bytes"),
    INVALID_BLOB_NAME(
            "blob_rules",
            604,
            "a blob's name is not empty, does not end in '/', and has no control characters and no '.' or '..' segment"),
    INVALID_EXPIRATION_TIME(
            "blob_rules", 605, "the expiry must be in the next ten years, and a renewal cannot shorten it"),

    BLOB_NOT_FOUND("blob_metadata", 701, "there is no such blob; it may have been deleted or have expired"),
    ALREADY_EXISTS(
            "blob_metadata", 702, "the account already has a blob of this name; delete it or choose another name"),
    NOT_BLOB_OWNER(
            "blob_metadata",
            703,
            "only the owner may commit this blob, or a registered gateway if its root was registered"),
    BLOB_EXPIRED("blob_metadata", 704, "the blob has expired, or was not committed in time; store it again"),
    ALREADY_COMMITTED("blob_metadata", 705, "the blob is already committed"),
    INVALID_ROOT("blob_metadata", 706, "a blob's root has 32 bytes"),
    ROOT_MISMATCH("blob_metadata", 707, "the root is not the one that was registered"),
    INVALID_CHUNKSET_COUNT("blob_metadata", 708, "the number of chunksets does not match the size"),
    INVALID_PAYMENT_TIER("blob_metadata", 709, "the only payment tier is 0"),
    INVALID_BATCH("blob_metadata", 710, "a batch names at most 128 blobs, in lists of equal length"),
    OPEN_BLOBS_DISABLED(
            "blob_metadata", 711, "open blobs are off; the network's admin can run: shelby4j network open-blobs on"),

    INVALID_READ_TERMS("read_terms", 801, "a term is out of range; docs/internals/contract.md lists the ranges"),

    CHANNEL_NOT_FOUND("payment_channels", 901, "there is no such channel; it may have been closed"),
    CHANNEL_EXISTS("payment_channels", 902, "the account has an open channel to this payee with this key; top it up"),
    INVALID_CHANNEL("payment_channels", 903, "a channel needs a deposit, and a voucher key of 32 bytes"),
    NOT_PAYER("payment_channels", 904, "only the channel's payer may do this"),
    NOT_PAYEE("payment_channels", 905, "only the channel's payee may do this"),
    CHANNEL_CLOSING("payment_channels", 906, "the channel is closing; open another"),
    NOTICE_NOT_OVER("payment_channels", 907, "the payer must ask to close, and then wait for the notice to run out"),
    INVALID_VOUCHER(
            "payment_channels",
            908,
            "the voucher was not signed by the channel's key for this chain, contract, channel and total"),
    STALE_VOUCHER("payment_channels", 909, "the voucher's total is no more than what is already redeemed"),
    VOUCHER_ABOVE_DEPOSIT("payment_channels", 910, "the voucher's total is more than the channel's deposit"),

    INVALID_AUDIT_TERMS("audit_terms", 1001, "a term is out of range; docs/internals/audits.md lists the ranges"),
    STORING_UNPROFITABLE(
            "audit_terms",
            1002,
            "the storage reward would not cover the cost of storing; raise the price or lower the storage cost"),
    FETCHING_PROFITABLE(
            "audit_terms",
            1003,
            "fetching a chunk when challenged would cost less than storing it; raise the audit rate or the chunk price"),
    FAKING_PROFITABLE(
            "audit_terms",
            1004,
            "the largest provider would earn more by faking storage than it risks; raise the failure penalty, or shorten the epoch"),
    APPROVING_PROFITABLE(
            "audit_terms",
            1005,
            "an auditor would earn more by approving unchecked than it risks; raise the false report penalty or the checks"),
    STAKE_BELOW_PENALTY("audit_terms", 1006, "a provider's stake would not cover one penalty; raise the stake first"),

    DUTY_NOT_FOUND("duties", 1101, "the account has no open duty of this number"),
    ANSWER_NOT_SIGNED("duties", 1102, "the answer was not signed by the chunk's provider for this epoch and sample"),
    WRONG_ANSWER("duties", 1103, "the answer does not lead to the blob's root"),
    NO_EVIDENCE("duties", 1104, "the answer is right, too old, punished already, or about no sample of a live blob"),

    ROUND_NOT_OVER("epochs", 1201, "the round is not over"),
    NOT_REPORTING("epochs", 1202, "it is not this epoch's round for scoreboards"),
    NOT_SEATED("epochs", 1203, "the account has no seat in this epoch"),
    INVALID_SCOREBOARD("epochs", 1204, "a scoreboard has a row of at most 1,024 bytes for each provider audited"),

    SLOT_STAYS(
            "handovers", 1301, "the slot's holder is staying or has only just got it, or its successor still has time"),
    TOO_MANY_MOVES(
            "handovers", 1302, "three of the group's slots are moving, or have moved too lately to have been audited"),
    NO_SUCCESSOR("handovers", 1303, "no provider outside the group has room for the slot; add providers or capacity"),
    NO_SHARE("handovers", 1304, "none of the groups tried has a slot for this provider"),
    NOT_SUCCESSOR("handovers", 1305, "no slot of the group is moving to this account"),
    GROUP_CHANGED("handovers", 1306, "the group has had another commit since"),
    TOO_FEW_SIGNERS(
            "handovers", 1307, "the blob would be left with fewer than ten signers, and its holder may yet come back"),
    HOLDER_NOT_EJECTED(
            "handovers", 1308, "blobs are given up ahead of a move's end only if the slot's holder is ejected"),

    STILL_ANSWERABLE(
            "membership",
            1401,
            "the provider has a seat in the running epoch, or an open duty; try again in the next epoch");

    private static final Pattern ABORT =
            Pattern.compile("Move abort in (0x\\p{XDigit}{1,64})::(\\w+): (?:\\w+\\()?0x(\\p{XDigit}+)");

    private final String module;
    private final int code;
    private final String description;

    ContractError(String module, int code, String description) {
        this.module = module;
        this.code = code;
        this.description = description;
    }

    /** The error that a node's {@code vm_status} reports, if this contract raised it. */
    public static Optional<ContractError> in(String vmStatus, Address contract) {
        Matcher abort = ABORT.matcher(vmStatus);
        if (!abort.find() || !Address.of(abort.group(1)).equals(contract)) {
            return Optional.empty();
        }
        return Arrays.stream(values())
                .filter(error -> error.module.equals(abort.group(2))
                        && Integer.toHexString(error.code).equalsIgnoreCase(abort.group(3)))
                .findFirst();
    }

    public String module() {
        return module;
    }

    public int code() {
        return code;
    }

    /**
     * Returns the name of the Move constant. The official SDK expects {@code EALREADY_EXISTS} without the underscore.
     */
    public String constant() {
        return (this == ALREADY_EXISTS ? "E" : "E_") + name();
    }

    public String description() {
        return description;
    }
}
