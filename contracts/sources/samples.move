/// Checks a provider's signed answer to a challenge: a sample, and the hashes that lead from it to the blob's root.
module shelby::samples {
    use std::bcs;
    use std::hash::sha2_256;
    use aptos_std::math64::min;
    use aptos_framework::chain_id;
    use shelby::blob_metadata::Blob;
    use shelby::receipts;
    use shelby::storage_provider_registry as providers;

    const SLOTS: u64 = 16;
    const CHUNK_BYTES: u64 = 1 << 20;
    const SAMPLE_BYTES: u64 = 1024;
    const HASH_BYTES: u64 = 32;
    const FILLER: vector<u8> = x"0000000000000000000000000000000000000000000000000000000000000000";

    struct Sample has copy, drop, store { blob: u64, slot: u64, chunkset: u64, sample: u64 }

    package fun new(blob: u64, slot: u64, chunkset: u64, sample: u64): Sample { Sample { blob, slot, chunkset, sample } }

    package fun blob(self: &Sample): u64 { self.blob }

    /// Returns the number of samples in each chunk of this chunkset, or zero past the end of the blob.
    package fun count(blob: &Blob, chunkset: u64): u64 {
        if (chunkset >= chunksets(blob)) return 0;
        min(CHUNK_BYTES, blob.slot_bytes() - chunkset * CHUNK_BYTES) / SAMPLE_BYTES
    }

    package fun lies_in(self: &Sample, blob: &Blob): bool { self.slot < SLOTS && self.sample < count(blob, self.chunkset) }

    package fun is_signed(self: &Sample, provider: address, epoch: u64, proof: vector<u8>, signature: vector<u8>): bool {
        let message = b"shelby4j::sample::v1";
        message.push_back(chain_id::get());
        message.append(bcs::to_bytes(&@shelby));
        message.append(bcs::to_bytes(&epoch));
        message.append(bcs::to_bytes(self));
        message.append(proof);
        receipts::is_signed(message, providers::get(provider).public_key(), signature)
    }

    /// Verifies a Merkle proof. The sibling hashes within the chunk come first, from left to right and without fillers,
    /// as a provider sends them with any read. The hashes above the chunk follow, from the bottom up. Every length and
    /// index comes from the blob's record, and none from the proof.
    package fun is_proved(self: &Sample, blob: &Blob, proof: &vector<u8>): bool {
        let samples = count(blob, self.chunkset);
        let (lefts, rights) = (0, 0);
        for (level in 0..depth(samples)) {
            if ((self.sample >> level) & 1 == 1) lefts += 1 else if (has_right(self.sample, level, samples)) rights += 1;
        };
        let hashes = lefts + rights + ((depth(SLOTS) + depth(chunksets(blob))) as u64);
        if (proof.length() != SAMPLE_BYTES + hashes * HASH_BYTES) return false;

        let node = sha2_256(proof.slice(0, SAMPLE_BYTES));
        let next = lefts;
        for (level in 0..depth(samples)) {
            if ((self.sample >> level) & 1 == 1) {
                lefts -= 1;
                node = parent(hash_at(proof, lefts), node);
            } else if (has_right(self.sample, level, samples)) {
                node = parent(node, hash_at(proof, next));
                next += 1;
            } else {
                node = parent(node, FILLER);
            }
        };
        let path = self.chunkset * SLOTS + self.slot;
        for (i in next..hashes) {
            node = if (path & 1 == 1) parent(hash_at(proof, i), node) else parent(node, hash_at(proof, i));
            path = path >> 1;
        };
        node == blob.root()
    }

    fun chunksets(blob: &Blob): u64 { (blob.slot_bytes() + CHUNK_BYTES - 1) / CHUNK_BYTES }

    fun has_right(sample: u64, level: u8, samples: u64): bool { (((sample >> level) + 1) << level) < samples }

    fun depth(leaves: u64): u8 {
        let depth = 0;
        while ((1 << depth) < leaves) depth += 1;
        depth
    }

    fun hash_at(proof: &vector<u8>, index: u64): vector<u8> {
        proof.slice(SAMPLE_BYTES + index * HASH_BYTES, SAMPLE_BYTES + (index + 1) * HASH_BYTES)
    }

    fun parent(left: vector<u8>, right: vector<u8>): vector<u8> {
        left.append(right);
        sha2_256(left)
    }
}
