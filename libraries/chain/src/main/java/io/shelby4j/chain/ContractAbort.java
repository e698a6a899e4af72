package io.shelby4j.chain;

import java.util.function.Predicate;

/** The contract refused a call, which therefore changed nothing. */
public class ContractAbort extends ChainException {
    private static final long serialVersionUID = 1;

    private final ContractError error;

    public ContractAbort(ContractError error) {
        this(error, error.description());
    }

    ContractAbort(ContractError error, String message) {
        super(message + " (" + error + ")");
        this.error = error;
    }

    /** Returns a predicate that matches an abort with this error. */
    public static Predicate<Throwable> is(ContractError error) {
        return failure -> failure instanceof ContractAbort abort && abort.error == error;
    }

    public ContractError error() {
        return error;
    }
}
