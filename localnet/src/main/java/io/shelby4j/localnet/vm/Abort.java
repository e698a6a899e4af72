package io.shelby4j.localnet.vm;

import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.move.ModuleId;
import io.shelby4j.protocol.Address;

/** Ends a call and undoes it. The message is the transaction's {@code vm_status}. */
public final class Abort extends RuntimeException {
    private static final long serialVersionUID = 1;

    private Abort(Address address, String module, String constant, int code, String description) {
        super(
                "Move abort in %s: %s(0x%x): %s"
                        .formatted(
                                (address.equals(ModuleId.FRAMEWORK) ? "0x1" : address) + "::" + module,
                                constant,
                                code,
                                description),
                null,
                false,
                false);
    }

    public static Abort of(Execution run, ContractError error) {
        return new Abort(
                run.deployment().contract(), error.module(), error.constant(), error.code(), error.description());
    }

    /** Move's {@code assert!}. */
    public static void require(Execution run, boolean condition, ContractError error) {
        if (!condition) {
            throw of(run, error);
        }
    }

    static Abort insufficientBalance() {
        return new Abort(
                ModuleId.FRAMEWORK, "fungible_asset", "EINSUFFICIENT_BALANCE", 0x10004, "the balance is too low");
    }
}
