/// Verifies receipts, the signatures with which providers confirm that they store a blob's chunks.
module shelby::receipts {
    use std::bcs;
    use std::hash::sha2_256;
    use aptos_std::ed25519;
    use aptos_framework::chain_id;
    use shelby::placement_group_registry as groups;
    use shelby::storage_provider_registry as providers;

    /// A commit needs the receipts of 12 slots.
    const E_TOO_FEW_RECEIPTS: u64 = 501;
    /// A receipt was not signed by its slot's holder for this blob and root.
    const E_INVALID_RECEIPT: u64 = 502;
    /// Two receipts name the same slot.
    const E_DUPLICATE_RECEIPT: u64 = 503;

    const QUORUM: u64 = 12;
    const SLOTS: u8 = 16;

    /// Returns the bit mask of the slots that signed. A seventeenth receipt must repeat a slot and abort, which bounds
    /// the work. A slot may change its holder during an upload, so an invalid receipt for a slot that has ever moved is
    /// ignored rather than refused.
    package fun verify(
        blob: u64,
        group: u64,
        root: vector<u8>,
        slots: vector<u8>,
        signatures: vector<vector<u8>>,
    ): u32 {
        assert!(slots.length() == signatures.length(), E_INVALID_RECEIPT);
        assert!(slots.length() >= QUORUM, E_TOO_FEW_RECEIPTS);
        let group = groups::get(group);
        let (named, signed, count) = (0u32, 0, 0);
        for (i in 0..slots.length()) {
            let slot = slots[i];
            assert!(slot < SLOTS, E_INVALID_RECEIPT);
            assert!((named >> slot) & 1 == 0, E_DUPLICATE_RECEIPT);
            named |= 1 << slot;
            let key = providers::get(group.holder(slot as u64)).public_key();
            if (is_signed(message(blob, slot, root), key, signatures[i])) {
                signed |= 1 << slot;
                count += 1;
            } else {
                assert!(group.since(slot as u64) > 0, E_INVALID_RECEIPT);
            }
        };
        assert!(count >= QUORUM, E_TOO_FEW_RECEIPTS);
        signed
    }

    /// What a receipt for an open blob has in place of the root. A root does not determine the size, so without this
    /// an owner could have providers audited on more bytes than they were sent.
    package fun sized_root(root: vector<u8>, size: u64): vector<u8> {
        let message = b"shelby4j::close::v1";
        message.append(bcs::to_bytes(&size));
        message.append(root);
        sha2_256(message)
    }

    fun message(blob: u64, slot: u8, root: vector<u8>): vector<u8> {
        let message = b"shelby4j::receipt::v1";
        message.push_back(chain_id::get());
        message.append(bcs::to_bytes(&@shelby));
        message.append(bcs::to_bytes(&blob));
        message.push_back(slot);
        message.append(root);
        message
    }

    package fun is_signed(message: vector<u8>, key: vector<u8>, signature: vector<u8>): bool {
        signature.length() == 64 && ed25519::signature_verify_strict(
            &ed25519::new_signature_from_bytes(signature),
            &ed25519::new_unvalidated_public_key_from_bytes(key),
            message,
        )
    }
}
