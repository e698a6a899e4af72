/// Placement groups. A group is 16 providers that store the same blobs, one provider for each slot. It reserves its
/// capacity from each provider when it is formed, so placing a blob changes only the group's record.
module shelby::placement_group_registry {
    use std::bcs;
    use std::option::{Self, Option};
    use aptos_std::from_bcs;
    use aptos_std::math64::{max, min};
    use aptos_std::table::{Self, Table};
    use aptos_framework::event;
    use shelby::config;
    use shelby::epoch_number;
    use shelby::placement;
    use shelby::storage_provider_registry as providers;

    /// Fewer than 16 providers are active.
    const E_TOO_FEW_PROVIDERS: u64 = 401;
    /// No 16 providers have room for a blob of this size.
    const E_NO_CAPACITY: u64 = 402;
    /// There is no such placement group.
    const E_GROUP_NOT_FOUND: u64 = 403;
    /// The placement group has no holder on its way out, or still holds blobs.
    const E_GROUP_IN_USE: u64 = 404;

    const SLOTS: u64 = 16;
    const MAX_PROBES: u64 = 8;
    const MIN_SLOT_BYTES: u64 = 1 << 20;
    const MAX_PAGE: u64 = 1000;

    struct Group has copy, drop, store {
        slots: vector<address>,
        /// The bytes that each slot may hold.
        capacity: u64,
        /// The bytes in each slot, including those of blobs that are registered and not yet committed.
        used: u64,
        /// Bit `s` is set if slot `s` has a holder that is leaving or ejected.
        vacating: u32,
        /// The epoch in which each slot last changed its holder. It is zero if that never happened, or the group was
        /// empty then.
        since: vector<u64>,
        moves: vector<Move>,
    }

    /// A handover in progress: the slot, its successor, and the epoch in which it started.
    struct Move has copy, drop, store { slot: u64, to: address, epoch: u64 }

    struct Groups has key { by_id: Table<u64, Group>, formed: u64 }

    #[event]
    struct GroupFormedEvent has drop, store { group: u64, slots: vector<address>, capacity: u64 }

    #[event]
    struct GroupDissolvedEvent has drop, store { group: u64 }

    #[event]
    struct SlotMovingEvent has drop, store { group: u64, slot: u64, to: address, epoch: u64 }

    #[event]
    struct SlotMovedEvent has drop, store { group: u64, slot: u64, holder: address, epoch: u64 }

    #[event]
    struct MoveCancelledEvent has drop, store { group: u64, slot: u64 }

    fun init_module(publisher: &signer) {
        move_to(publisher, Groups { by_id: table::new(), formed: 0 });
    }

    /// Frees the slots of a group that has no blobs and has a holder that is leaving or ejected. Anyone may call it.
    public entry fun dissolve_group(_anyone: &signer, id: u64) acquires Groups {
        let by_id = &mut Groups[@shelby].by_id;
        assert!(by_id.contains(id), E_GROUP_NOT_FOUND);
        let group = by_id.remove(id);
        assert!(group.vacating != 0 && group.used == 0, E_GROUP_IN_USE);
        group.slots.for_each_ref(|holder| providers::release_slot(*holder, id, group.capacity));
        group.moves.for_each_ref(|moving| providers::release_slot(moving.to, id, group.capacity));
        event::emit(GroupDissolvedEvent { group: id });
    }

    #[view]
    public fun get_group(id: u64): Option<Group> acquires Groups {
        let by_id = &Groups[@shelby].by_id;
        if (by_id.contains(id)) option::some(*by_id.borrow(id)) else option::none()
    }

    #[view]
    /// Dissolved groups are counted too.
    public fun get_number_of_placement_groups(): u64 acquires Groups { Groups[@shelby].formed }

    #[view]
    /// Returns up to a thousand addresses, `last` included. The official SDK identifies groups by address, so each
    /// group's id is presented as one.
    public fun get_placement_group_addresses(first: u64, last: u64): vector<address> acquires Groups {
        let page = vector[];
        let id = first;
        while (id <= last && id < Groups[@shelby].formed && page.length() < MAX_PAGE) {
            page.push_back(address_of(id));
            id += 1;
        };
        page
    }

    package fun address_of(id: u64): address {
        let bytes = bcs::to_bytes(&(id as u256));
        bytes.reverse();
        from_bcs::to_address(bytes)
    }

    package fun holders_at(group: address): vector<address> acquires Groups {
        let bytes = bcs::to_bytes(&group);
        bytes.reverse();
        let id = from_bcs::to_u64(bytes.slice(0, 8));
        assert!(address_of(id) == group && Groups[@shelby].by_id.contains(id), E_GROUP_NOT_FOUND);
        holders(id)
    }

    package fun get(id: u64): Group acquires Groups {
        let found = get_group(id);
        assert!(found.is_some(), E_GROUP_NOT_FOUND);
        found.destroy_some()
    }

    package fun holders(id: u64): vector<address> acquires Groups { Groups[@shelby].by_id.borrow(id).slots }

    /// Forms a group that includes a new provider, if enough others have room.
    package fun welcome(newcomer: address, draw: u64) acquires Groups {
        let others = providers::sample(draw);
        others.remove_value(&newcomer);
        let accounts = vector[newcomer];
        accounts.append(others);
        form(accounts, MIN_SLOT_BYTES, draw);
    }

    /// Reserves `bytes` in each slot of a group. It tries random groups, then the newest, and then forms a new one.
    package fun assign(bytes: u64, draw: u64): u64 acquires Groups {
        let formed = Groups[@shelby].formed;
        for (i in 0..min(formed, MAX_PROBES)) {
            let id = (draw % formed + i) % formed;
            if (reserve(id, bytes)) return id;
        };
        if (formed > 0 && reserve(formed - 1, bytes)) return formed - 1;
        assert!(providers::active() >= SLOTS, E_TOO_FEW_PROVIDERS);
        form(providers::sample(draw), max(bytes, MIN_SLOT_BYTES), draw);
        assert!(reserve(formed, bytes), E_NO_CAPACITY);
        formed
    }

    package fun release(id: u64, bytes: u64) acquires Groups {
        borrow_global_mut<Groups>(@shelby).by_id.borrow_mut(id).used -= bytes;
    }

    /// Updates a provider's groups after it has become active or inactive. Moves to an inactive provider are cancelled.
    package fun review(account: address) acquires Groups {
        let entry = providers::get(account);
        entry.groups().for_each_ref(|id| {
            let group = Groups[@shelby].by_id.borrow(*id);
            let (is_holder, slot) = group.slots.index_of(&account);
            let coming = group.slot_moving_to(account);
            if (is_holder) {
                borrow_global_mut<Groups>(@shelby).by_id.borrow_mut(*id).set_vacating(slot, !entry.is_active());
            } else if (!entry.is_active()) {
                cancel_move(*id, coming.destroy_some());
            }
        });
    }

    /// Starts a handover. In a group without blobs there is nothing to copy, so it completes at once.
    package fun start_move(id: u64, slot: u64, to: address) acquires Groups {
        let group = borrow_global_mut<Groups>(@shelby).by_id.borrow_mut(id);
        let epoch = epoch_number::get();
        providers::take_slot(to, id, group.capacity);
        group.moves.push_back(Move { slot, to, epoch });
        event::emit(SlotMovingEvent { group: id, slot, to, epoch });
        if (group.used == 0) finish_move(id, slot);
    }

    package fun finish_move(id: u64, slot: u64) acquires Groups {
        let group = borrow_global_mut<Groups>(@shelby).by_id.borrow_mut(id);
        let (holder, epoch) = (group.take_move(slot), epoch_number::get());
        providers::release_slot(group.slots[slot], id, group.capacity);
        group.slots[slot] = holder;
        let since = if (group.used == 0) 0 else epoch;
        group.since[slot] = since;
        group.set_vacating(slot, false);
        event::emit(SlotMovedEvent { group: id, slot, holder, epoch });
    }

    package fun cancel_move(id: u64, slot: u64) acquires Groups {
        let group = borrow_global_mut<Groups>(@shelby).by_id.borrow_mut(id);
        let successor = group.take_move(slot);
        providers::release_slot(successor, id, group.capacity);
        event::emit(MoveCancelledEvent { group: id, slot });
    }

    package fun holder(self: &Group, slot: u64): address { self.slots[slot] }

    /// Returns the slot's successor if it is moving, and otherwise its holder.
    package fun next_holder(self: &Group, slot: u64): address {
        if (self.is_moving(slot)) self.moves[self.move_of(slot)].to else self.slots[slot]
    }

    package fun slot_moving_to(self: &Group, account: address): Option<u64> {
        for (i in 0..self.moves.length()) if (self.moves[i].to == account) return option::some(self.moves[i].slot);
        option::none()
    }

    package fun is_moving(self: &Group, slot: u64): bool { self.move_of(slot) < self.moves.length() }

    package fun move_started(self: &Group, slot: u64): u64 { self.moves[self.move_of(slot)].epoch }

    package fun is_vacating(self: &Group, slot: u64): bool { (self.vacating >> (slot as u8)) & 1 == 1 }

    package fun since(self: &Group, slot: u64): u64 { self.since[slot] }

    package fun capacity(self: &Group): u64 { self.capacity }

    package fun is_unused(self: &Group): bool { self.used == 0 }

    fun set_vacating(self: &mut Group, slot: u64, vacating: bool) {
        if (self.is_vacating(slot) != vacating) self.vacating = self.vacating ^ (1 << (slot as u8));
    }

    fun move_of(self: &Group, slot: u64): u64 {
        let at = 0;
        while (at < self.moves.length() && self.moves[at].slot != slot) at += 1;
        at
    }

    /// Removes the slot's pending move, and returns the successor.
    fun take_move(self: &mut Group, slot: u64): address {
        let at = self.move_of(slot);
        self.moves.remove(at).to
    }

    /// A group takes no new blobs while a slot has to move, so that a successor can catch up.
    fun reserve(id: u64, bytes: u64): bool acquires Groups {
        let by_id = &mut Groups[@shelby].by_id;
        if (!by_id.contains(id)) return false;
        let group = by_id.borrow(id);
        if (group.vacating != 0 || !group.moves.is_empty() || group.used + bytes > group.capacity) return false;
        by_id.borrow_mut(id).used += bytes;
        true
    }

    /// Forms a group from these accounts. Does nothing unless 16 of them have `least` bytes to spare.
    fun form(accounts: vector<address>, least: u64, draw: u64) acquires Groups {
        let candidates = vector[];
        accounts.for_each_ref(|account| {
            let entry = providers::get(*account);
            if (entry.can_take_slot(least)) {
                candidates.push_back(placement::candidate(*account, entry.failure_domain(), entry.slots_held()));
            }
        });
        if (candidates.length() < SLOTS) return;
        // The first slots hold the data chunks, which earn the most from reads, so the order is rotated at random.
        let slots = placement::choose(candidates);
        slots.rotate(draw >> 60);

        // A slot takes at most a sixteenth of a provider, so that there is room to form groups with later ones.
        let capacity = config::max_slot_bytes();
        slots.for_each_ref(|holder| {
            let entry = providers::get(*holder);
            capacity = min(capacity, min(entry.spare(), entry.capacity() / SLOTS));
        });
        capacity = max(capacity, least);

        let groups = &mut Groups[@shelby];
        let id = groups.formed;
        slots.for_each_ref(|holder| providers::take_slot(*holder, id, capacity));
        let since = vector[];
        for (slot in 0..SLOTS) since.push_back(0);
        groups.by_id.add(id, Group { slots, capacity, used: 0, vacating: 0, since, moves: vector[] });
        groups.formed += 1;
        event::emit(GroupFormedEvent { group: id, slots, capacity });
    }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }
}
