package io.shelby4j.localnet.ledger;

import io.shelby4j.chain.aptos.RawTransaction;
import io.shelby4j.chain.aptos.SignedTransaction;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Call;
import io.shelby4j.localnet.vm.Functions;

/** A transaction that has been read, and names a function that exists. */
public record Submission(SignedTransaction transaction, Bytes signed, Bytes hash, Call call) {
    static Submission read(byte[] bytes, Functions functions) {
        Validation.EXCEEDED_MAX_TRANSACTION_SIZE.throwUnless(bytes.length <= SignedTransaction.MAX_BYTES);
        SignedTransaction transaction = SignedTransaction.decode(bytes);
        return new Submission(
                transaction,
                Bytes.of(bytes),
                transaction.hash(),
                functions.decode(Call.class, transaction.raw().function()));
    }

    RawTransaction raw() {
        return transaction.raw();
    }
}
