package io.shelby4j.localnet.contract;

import static io.shelby4j.chain.ContractError.DUPLICATE_RECEIPT;
import static io.shelby4j.chain.ContractError.INVALID_RECEIPT;
import static io.shelby4j.chain.ContractError.TOO_FEW_RECEIPTS;
import static io.shelby4j.localnet.vm.Abort.require;

import io.shelby4j.chain.contract.BlobMetadata.Registration;
import io.shelby4j.chain.contract.PlacementGroupRegistry.Group;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.coding.Hash;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.protocol.Receipt;
import io.shelby4j.protocol.Slot;
import java.util.List;

/** Mirrors {@code receipts.move}. */
final class ReceiptRules {
    private ReceiptRules() {}

    /** Returns the mask of the slots that signed. */
    static int verify(Execution run, Registration blob, Hash root, Bytes slotNumbers, List<Bytes> signatures) {
        byte[] slots = slotNumbers.toArray();
        require(run, slots.length == signatures.size(), INVALID_RECEIPT);
        require(run, slots.length >= Receipt.QUORUM, TOO_FEW_RECEIPTS);
        Group group = GroupRules.get(run, blob.group());

        int named = 0;
        int signed = 0;
        for (int i = 0; i < slots.length; i++) {
            int slot = Byte.toUnsignedInt(slots[i]);
            require(run, slot < Slot.COUNT, INVALID_RECEIPT);
            require(run, (named >> slot & 1) == 0, DUPLICATE_RECEIPT);
            named |= 1 << slot;
            byte[] message = new Receipt(run.deployment(), blob.id(), new Slot(slot), root).message();
            if (ProviderRules.key(run, group.slots().get(slot))
                    .verifies(message, signatures.get(i).toArray())) {
                signed |= 1 << slot;
            } else {
                require(run, group.since().get(slot) > 0, INVALID_RECEIPT);
            }
        }
        require(run, Integer.bitCount(signed) >= Receipt.QUORUM, TOO_FEW_RECEIPTS);
        return signed;
    }
}
