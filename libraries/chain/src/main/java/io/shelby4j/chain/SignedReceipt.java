package io.shelby4j.chain;

import io.shelby4j.chain.move.BcsWriter;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.protocol.Slot;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A slot holder's signature over a {@link io.shelby4j.protocol.Receipt}. */
public final class SignedReceipt {
    private final Slot slot;
    private final Bytes signature;

    public SignedReceipt(Slot slot, byte[] signature) {
        this.slot = slot;
        this.signature = Bytes.of(signature);
    }

    public Slot slot() {
        return slot;
    }

    public byte[] signature() {
        return signature.toArray();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SignedReceipt receipt
                && slot.equals(receipt.slot)
                && signature.equals(receipt.signature);
    }

    @Override
    public int hashCode() {
        return signature.hashCode();
    }

    @Override
    public String toString() {
        return "the receipt of slot " + slot;
    }

    /** The slot numbers, as the contract takes them. */
    static Bytes slots(List<SignedReceipt> receipts) {
        BcsWriter slots = new BcsWriter();
        receipts.forEach(receipt -> slots.u8(receipt.slot().index()));
        return Bytes.of(slots.toArray());
    }

    static List<Bytes> signatures(List<SignedReceipt> receipts) {
        return receipts.stream().map(receipt -> Bytes.of(receipt.signature())).toList();
    }
}
