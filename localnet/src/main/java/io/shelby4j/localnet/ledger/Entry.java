package io.shelby4j.localnet.ledger;

import io.shelby4j.chain.aptos.RawEvent;
import io.shelby4j.chain.aptos.SignedTransaction;
import io.shelby4j.chain.move.Bytes;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** A transaction in the ledger. Version 0 is the genesis, which has no signed bytes. */
public record Entry(long version, long blockHeight, Instant time, Bytes hash, Bytes signed, Outcome outcome) {
    public record Outcome(boolean success, String vmStatus, long gasUsed, List<RawEvent> events) {
        static Outcome success(long gasUsed, List<RawEvent> events) {
            return new Outcome(true, "Executed successfully", gasUsed, events);
        }

        static Outcome failure(String vmStatus, long gasUsed) {
            return new Outcome(false, vmStatus, gasUsed, List.of());
        }
    }

    public Optional<SignedTransaction> transaction() {
        return signed.isEmpty() ? Optional.empty() : Optional.of(SignedTransaction.decode(signed.toArray()));
    }
}
