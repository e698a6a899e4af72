/// The lifecycle of a blob: register, commit, renew, delete and expire. The record of a deleted or expired blob is
/// removed, which frees its name and its storage on the chain. Its id is never reused.
///
/// An open blob is opened and closed instead of registered and committed. It reserves room before its size is known, and
/// its providers keep what the owner appends, so it pays from the start and has no deadline for its commit.
module shelby::blob_metadata {
    use std::option::{Self, Option};
    use std::signer::address_of;
    use std::string::String;
    use aptos_std::math64::min;
    use aptos_std::table::{Self, Table};
    use aptos_framework::event;
    use aptos_framework::randomness;
    use aptos_framework::timestamp::now_microseconds as now;
    use shelby::audit_rules::part;
    use shelby::blob_rules;
    use shelby::config;
    use shelby::features;
    use shelby::fee_stream;
    use shelby::gateway_registry;
    use shelby::placement_group_registry as groups;
    use shelby::receipts;
    use shelby::shelves;
    use shelby::treasury;

    /// There is no such blob.
    const E_BLOB_NOT_FOUND: u64 = 701;
    /// The account already has a blob of this name.
    const EALREADY_EXISTS: u64 = 702;
    /// Only the owner may commit this blob, or a registered gateway if its root was registered.
    const E_NOT_BLOB_OWNER: u64 = 703;
    /// The blob has expired, or was not committed in time.
    const E_BLOB_EXPIRED: u64 = 704;
    /// The blob is already committed.
    const E_ALREADY_COMMITTED: u64 = 705;
    /// A blob's root has 32 bytes.
    const E_INVALID_ROOT: u64 = 706;
    /// The root is not the one that was registered.
    const E_ROOT_MISMATCH: u64 = 707;
    /// The number of chunksets does not match the size.
    const E_INVALID_CHUNKSET_COUNT: u64 = 708;
    /// The only payment tier is 0.
    const E_INVALID_PAYMENT_TIER: u64 = 709;
    /// A batch names at most 128 blobs, in lists of equal length.
    const E_INVALID_BATCH: u64 = 710;
    /// The network's admin has not enabled open blobs.
    const E_OPEN_BLOBS_DISABLED: u64 = 711;

    const APPENDABLE: u8 = 2;
    const SLOTS: u64 = 16;
    const MAX_BATCH: u64 = 128;
    const ROOT_BYTES: u64 = 32;
    /// The value of `signed` for a committed blob with no signers left. Zero cannot be used, as it means "not
    /// committed".
    const NO_SIGNERS: u32 = 1 << 16;

    /// The attributes of a blob that are fixed at registration.
    struct Registration has copy, drop, store {
        id: u64,
        owner: address,
        name: String,
        size: u64,
        encoding: u8,
        group: u64,
        created_at: u64,
        /// The deadline for the commit. A blob that is not committed by then counts as abandoned.
        commit_by: u64,
    }

    struct Blob has copy, drop, store {
        registration: Registration,
        /// Empty until the commit, if the owner registered without it.
        root: vector<u8>,
        /// Bit `s` is set if slot `s` is signed for. Zero until the commit.
        signed: u32,
        expires_at: u64,
        /// The fee that is not yet settled. Providers earn it at a constant rate from `settled_at` to `expires_at`.
        prepaid: u64,
        settled_at: u64,
    }

    struct Name has copy, drop, store { owner: address, name: String }

    struct Blobs has key { by_id: Table<u64, Blob>, by_name: Table<Name, u64>, registered: u64 }

    /// A blob as the official SDK reads it.
    struct BlobInfo has drop {
        owner: address,
        blob_commitment: vector<u8>,
        blob_size: u64,
        creation_micros: u64,
        expiration_micros: u64,
        is_written: bool,
        slice: SliceRef,
        encoding: BlobEncoding,
    }

    struct SliceRef has drop { inner: address }

    enum BlobEncoding has drop { ClayCode_16Total_10Data_13Helper, ClayCode_16Total_10Data_13Helper_Compact }

    #[event]
    struct BlobRegisteredEvent has drop, store { blob: Blob }

    #[event]
    struct BlobWrittenEvent has drop, store { id: u64, root: vector<u8>, signed: u32 }

    #[event]
    struct BlobClosedEvent has drop, store { id: u64, size: u64, refund: u64 }

    #[event]
    struct BlobSignersChangedEvent has drop, store { id: u64, signed: u32 }

    #[event]
    struct BlobExpirationExtendedEvent has drop, store { id: u64, expires_at: u64, fee: u64 }

    #[event]
    struct BlobDeletedEvent has drop, store { id: u64, refund: u64 }

    #[event]
    struct BlobExpiredEvent has drop, store { id: u64, refund: u64 }

    fun init_module(publisher: &signer) {
        move_to(publisher, Blobs { by_id: table::new(), by_name: table::new(), registered: 0 });
    }

    #[randomness]
    /// Charges the storage fee and assigns the blob to a placement group. If `root` is empty, the commit supplies it.
    entry fun register_blob(
        owner: &signer, name: String, expiration: u64, root: vector<u8>, chunksets: u32, size: u64,
        payment_tier: u8, encoding: u8,
    ) acquires Blobs {
        blob_rules::check_name(&name);
        assert!(payment_tier == 0, E_INVALID_PAYMENT_TIER);
        blob_rules::slot_bytes(size, encoding);
        blob_rules::check_appendable(encoding, false);
        assert!((chunksets as u64) == blob_rules::chunksets(size), E_INVALID_CHUNKSET_COUNT);
        assert!(root.is_empty() || root.length() == ROOT_BYTES, E_INVALID_ROOT);
        create(owner, name, expiration, root, size, encoding);
    }

    #[randomness]
    /// Registers an open blob that may grow to `size` bytes, and charges the storage fee for all of them.
    entry fun open_blob(owner: &signer, name: String, expiration: u64, size: u64) acquires Blobs {
        assert!(features::open_blobs_enabled(), E_OPEN_BLOBS_DISABLED);
        blob_rules::check_name(&name);
        blob_rules::check_rows(size, size);
        create(owner, name, expiration, vector[], size, APPENDABLE);
    }

    /// Commits the first `size` bytes of an open blob. The rest of its room is released, and its fee refunded.
    public entry fun close_blob(
        owner: &signer, id: u64, size: u64, root: vector<u8>, slots: vector<u8>, signatures: vector<vector<u8>>,
    ) acquires Blobs {
        let blob = committable(owner, id, &root, true);
        let (group, reserved, reserved_slot) = (blob.group(), blob.registration.size, blob.slot_bytes());
        blob_rules::check_rows(size, reserved);
        let signed = receipts::verify(id, group, receipts::sized_root(root, size), slots, signatures);

        blob.settle();
        let refund = part(blob.prepaid, reserved - size, reserved);
        treasury::refund(blob.registration.owner, refund);
        blob.prepaid -= refund;
        blob.registration.size = size;
        groups::release(group, reserved_slot - blob.slot_bytes());
        event::emit(BlobClosedEvent { id, size, refund });
        mark_written(blob, root, signed);
    }

    #[randomness]
    entry fun register_multiple_blobs(
        owner: &signer, names: vector<String>, expiration: u64, roots: vector<vector<u8>>, chunksets: vector<u32>,
        sizes: vector<u64>, payment_tier: u8, encoding: u8,
    ) acquires Blobs {
        let count = names.length();
        assert!(count <= MAX_BATCH, E_INVALID_BATCH);
        assert!(roots.length() == count && chunksets.length() == count && sizes.length() == count, E_INVALID_BATCH);
        for (i in 0..count) {
            register_blob(owner, names[i], expiration, roots[i], chunksets[i], sizes[i], payment_tier, encoding);
        }
    }

    /// Makes a blob readable, given the receipts of at least 12 slots. `slots` has the slot number of each signature.
    public entry fun commit_blob(
        writer: &signer, id: u64, root: vector<u8>, slots: vector<u8>, signatures: vector<vector<u8>>,
    ) acquires Blobs {
        let blob = committable(writer, id, &root, false);
        mark_written(blob, root, receipts::verify(id, blob.group(), root, slots, signatures));
    }

    /// Records that the sender has rebuilt its slot of each of these blobs. Skips blobs that are not committed or in
    /// which the sender holds no slot. Also skips a slot that is moving, because its successor would become responsible
    /// for a blob that it does not know about.
    public entry fun attest_blobs(provider: &signer, ids: vector<u64>) acquires Blobs {
        assert!(ids.length() <= MAX_BATCH, E_INVALID_BATCH);
        ids.for_each_ref(|id| {
            let found = committed(*id);
            if (found.is_some()) {
                let group = found.borrow().group();
                let (is_holder, slot) = groups::holders(group).index_of(&address_of(provider));
                if (is_holder && !groups::get(group).is_moving(slot)) set_signer(found.destroy_some(), slot, true);
            }
        });
    }

    /// Extends a blob's expiry at the current price. Renewing to the same expiry is free, so a renewal is safe to
    /// repeat.
    public entry fun renew_blob(owner: &signer, name: String, expiration: u64) acquires Blobs {
        let blob = existing(find_blob(address_of(owner), name));
        assert!(!blob.is_due(), E_BLOB_EXPIRED);
        blob_rules::check_expiration(expiration, blob.expires_at);
        blob.settle();
        let fee = blob_rules::fee(blob.slot_bytes(), expiration - blob.expires_at);
        treasury::prepay(owner, fee);

        blob.prepaid += fee;
        blob.expires_at = expiration;
        if (blob.signed != 0) fee_stream::join(blob.prepaid, blob.settled_at, expiration);
        let id = blob.registration.id;
        borrow_global_mut<Blobs>(@shelby).by_id.upsert(id, blob);
        event::emit(BlobExpirationExtendedEvent { id, expires_at: expiration, fee });
    }

    public entry fun renew_multiple_blobs(owner: &signer, names: vector<String>, expiration: u64) acquires Blobs {
        assert!(names.length() <= MAX_BATCH, E_INVALID_BATCH);
        names.for_each_ref(|name| renew_blob(owner, *name, expiration));
    }

    public entry fun delete_blob(owner: &signer, name: String) acquires Blobs {
        let blob = existing(find_blob(address_of(owner), name));
        event::emit(BlobDeletedEvent { id: blob.registration.id, refund: end(blob) });
    }

    public entry fun delete_multiple_blobs(owner: &signer, names: vector<String>) acquires Blobs {
        assert!(names.length() <= MAX_BATCH, E_INVALID_BATCH);
        names.for_each_ref(|name| delete_blob(owner, *name));
    }

    /// Removes the listed blobs that have expired or were abandoned, and skips the others. Anyone may call it.
    public entry fun expire_blobs(_anyone: &signer, ids: vector<u64>) acquires Blobs {
        assert!(ids.length() <= MAX_BATCH, E_INVALID_BATCH);
        ids.for_each_ref(|id| { expire_if_due(*id); });
    }

    #[view]
    public fun get_blob(id: u64): Option<Blob> acquires Blobs {
        let by_id = &Blobs[@shelby].by_id;
        if (by_id.contains(id)) option::some(*by_id.borrow(id)) else option::none()
    }

    #[view]
    public fun find_blob(owner: address, name: String): Option<Blob> acquires Blobs {
        let blobs = &Blobs[@shelby];
        let key = Name { owner, name };
        if (blobs.by_name.contains(key)) option::some(*blobs.by_id.borrow(*blobs.by_name.borrow(key))) else option::none()
    }

    #[view]
    public fun get_blob_metadata(blob_key: String): Option<BlobInfo> acquires Blobs {
        let (owner, name) = blob_rules::parse_key(&blob_key);
        let found = if (owner.is_some()) find_blob(owner.destroy_some(), name) else option::none();
        if (found.is_some()) option::some(found.destroy_some().describe()) else option::none()
    }

    #[view]
    public fun get_storage_fee(size: u64, encoding: u8, duration: u64): u64 {
        blob_rules::fee(blob_rules::slot_bytes(size, encoding), duration)
    }

    package fun committed(id: u64): Option<Blob> acquires Blobs {
        let found = get_blob(id);
        if (found.is_some() && found.borrow().signed != 0) found else option::none()
    }

    /// Removes the slot from the signers of each listed blob, skipping blobs of other groups and blobs that the slot
    /// has not signed for. Returns the smallest number of signers left on any blob that it changed.
    package fun strike_signer(group: u64, slot: u64, ids: vector<u64>): u64 acquires Blobs {
        assert!(ids.length() <= MAX_BATCH, E_INVALID_BATCH);
        let fewest = SLOTS;
        ids.for_each_ref(|id| {
            let found = committed(*id);
            if (found.is_some() && found.borrow().group() == group && found.borrow().is_signed_by(slot)) {
                fewest = min(fewest, found.borrow().signers() - 1);
                set_signer(found.destroy_some(), slot, false);
            }
        });
        fewest
    }

    package fun group(self: &Blob): u64 { self.registration.group }

    package fun root(self: &Blob): vector<u8> { self.root }

    package fun is_signed_by(self: &Blob, slot: u64): bool { (self.signed >> (slot as u8)) & 1 == 1 }

    package fun slot_bytes(self: &Blob): u64 { blob_rules::slot_bytes(self.registration.size, self.registration.encoding) }

    fun create(
        owner: &signer, name: String, expiration: u64, root: vector<u8>, size: u64, encoding: u8,
    ) acquires Blobs {
        let slot_bytes = blob_rules::slot_bytes(size, encoding);
        blob_rules::check_expiration(expiration, now() + 1);
        let key = Name { owner: address_of(owner), name };
        if (Blobs[@shelby].by_name.contains(key)) {
            let holder = *Blobs[@shelby].by_name.borrow(key);
            assert!(expire_if_due(holder), EALREADY_EXISTS);
        };

        let group = groups::assign(slot_bytes, randomness::u64_integer());
        let fee = blob_rules::fee(slot_bytes, expiration - now());
        treasury::prepay(owner, fee);

        let blobs = &mut Blobs[@shelby];
        let id = blobs.registered;
        let commit_by = if (encoding == APPENDABLE) blob_rules::latest_expiration() else now() + config::commit_window();
        let registration = Registration { id, owner: key.owner, name, size, encoding, group, created_at: now(), commit_by };
        let blob = Blob { registration, root, signed: 0, expires_at: expiration, prepaid: fee, settled_at: now() };
        blobs.registered += 1;
        blobs.by_name.add(key, id);
        blobs.by_id.add(id, blob);
        event::emit(BlobRegisteredEvent { blob });
    }

    /// Returns the blob, if this writer may commit it with this root.
    fun committable(writer: &signer, id: u64, root: &vector<u8>, appendable: bool): Blob acquires Blobs {
        let blob = existing(get_blob(id));
        let writer = address_of(writer);
        assert!(
            writer == blob.registration.owner || (!blob.root.is_empty() && gateway_registry::is_gateway(writer)),
            E_NOT_BLOB_OWNER,
        );
        blob_rules::check_appendable(blob.registration.encoding, appendable);
        assert!(blob.signed == 0, E_ALREADY_COMMITTED);
        assert!(!blob.is_due(), E_BLOB_EXPIRED);
        assert!(root.length() == ROOT_BYTES, E_INVALID_ROOT);
        assert!(blob.root.is_empty() || &blob.root == root, E_ROOT_MISMATCH);
        blob
    }

    fun mark_written(blob: Blob, root: vector<u8>, signed: u32) acquires Blobs {
        let id = blob.registration.id;
        blob.signed = signed;
        blob.root = root;
        borrow_global_mut<Blobs>(@shelby).by_id.upsert(id, blob);
        event::emit(BlobWrittenEvent { id, root, signed });
        shelves::add(blob.registration.group, id, blob.slot_bytes(), signed);
        fee_stream::join(blob.prepaid, blob.settled_at, blob.expires_at);
    }

    fun signers(self: &Blob): u64 {
        let count = 0;
        for (slot in 0..SLOTS) if (self.is_signed_by(slot)) count += 1;
        count
    }

    fun set_signer(blob: Blob, slot: u64, signs: bool) acquires Blobs {
        if (blob.is_signed_by(slot) == signs) return;
        let (id, before) = (blob.registration.id, blob.signed);
        let after = (before % NO_SIGNERS) ^ (1 << (slot as u8));
        blob.signed = if (after == 0) NO_SIGNERS else after;
        borrow_global_mut<Blobs>(@shelby).by_id.upsert(id, blob);
        event::emit(BlobSignersChangedEvent { id, signed: blob.signed });
        shelves::change_signers(id, blob.slot_bytes(), before, after);
    }

    fun expire_if_due(id: u64): bool acquires Blobs {
        let found = get_blob(id);
        if (!found.is_some() || !found.borrow().is_due()) return false;
        event::emit(BlobExpiredEvent { id, refund: end(found.destroy_some()) });
        true
    }

    /// Removes the blob's record, refunds the unearned part of its fee, and returns that refund.
    fun end(blob: Blob): u64 acquires Blobs {
        blob.settle();
        let Registration { id, owner, name, group, .. } = blob.registration;
        treasury::refund(owner, blob.prepaid);
        groups::release(group, blob.slot_bytes());
        if (blob.signed != 0) shelves::remove(id, blob.slot_bytes(), blob.signed);
        borrow_global_mut<Blobs>(@shelby).by_name.remove(Name { owner, name });
        borrow_global_mut<Blobs>(@shelby).by_id.remove(id);
        blob.prepaid
    }

    /// Accounts for the part of the fee that the providers have earned so far. An uncommitted blob earns them nothing,
    /// unless it is open.
    fun settle(self: &mut Blob) {
        if (self.signed == 0 && self.registration.encoding != APPENDABLE) return;
        let earned = blob_rules::earned(self.prepaid, self.settled_at, self.expires_at, now());
        if (self.signed == 0) treasury::earn(earned)
        else fee_stream::settle(self.prepaid, self.settled_at, self.expires_at, earned);
        self.prepaid -= earned;
        self.settled_at = now();
    }

    fun is_due(self: &Blob): bool {
        now() >= self.expires_at || (self.signed == 0 && now() >= self.registration.commit_by)
    }

    fun existing(found: Option<Blob>): Blob {
        assert!(found.is_some(), E_BLOB_NOT_FOUND);
        found.destroy_some()
    }

    fun describe(self: &Blob): BlobInfo {
        BlobInfo {
            owner: self.registration.owner,
            blob_commitment: self.root,
            blob_size: self.registration.size,
            creation_micros: self.registration.created_at,
            expiration_micros: self.expires_at,
            is_written: self.signed != 0,
            slice: SliceRef { inner: groups::address_of(self.registration.group) },
            encoding: if (self.registration.encoding == 0) BlobEncoding::ClayCode_16Total_10Data_13Helper
                else BlobEncoding::ClayCode_16Total_10Data_13Helper_Compact,
        }
    }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }

    #[test_only]
    public fun register_blob_for_test(
        owner: &signer, name: String, expiration: u64, root: vector<u8>, chunksets: u32, size: u64,
        payment_tier: u8, encoding: u8,
    ) acquires Blobs {
        register_blob(owner, name, expiration, root, chunksets, size, payment_tier, encoding)
    }

    #[test_only]
    public fun open_blob_for_test(owner: &signer, name: String, expiration: u64, size: u64) acquires Blobs {
        open_blob(owner, name, expiration, size)
    }

    #[test_only]
    public fun register_multiple_blobs_for_test(
        owner: &signer, names: vector<String>, expiration: u64, roots: vector<vector<u8>>, chunksets: vector<u32>,
        sizes: vector<u64>, payment_tier: u8, encoding: u8,
    ) acquires Blobs {
        register_multiple_blobs(owner, names, expiration, roots, chunksets, sizes, payment_tier, encoding)
    }
}
