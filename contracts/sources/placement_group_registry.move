/// Placement groups: 16 providers that keep the same blobs, one to a slot. A group reserves its capacity from each of
/// them when it forms, so placing a blob writes to the group alone.
module shelby::placement_group_registry {
    use std::bcs;
    use std::option::{Self, Option};
    use aptos_std::from_bcs;
    use aptos_std::math64::{max, min};
    use aptos_std::table::{Self, Table};
    use aptos_framework::event;
    use shelby::config;
    use shelby::placement;
    use shelby::storage_provider_registry as providers;

    /// Fewer than 16 providers are active.
    const E_TOO_FEW_PROVIDERS: u64 = 401;
    /// No 16 providers have room for a blob of this size.
    const E_NO_CAPACITY: u64 = 402;
    /// There is no such placement group.
    const E_GROUP_NOT_FOUND: u64 = 403;
    /// The placement group is open or still holds blobs.
    const E_GROUP_IN_USE: u64 = 404;

    const SLOTS: u64 = 16;
    const MAX_PROBES: u64 = 8;
    const MIN_SLOT_BYTES: u64 = 1 << 20;
    const MAX_PAGE: u64 = 1000;

    struct Group has copy, drop, store {
        slots: vector<address>,
        /// The bytes that each slot may hold.
        capacity: u64,
        /// The bytes that each slot holds or expects.
        used: u64,
        /// Whether it takes new blobs.
        open: bool,
    }

    struct Groups has key { by_id: Table<u64, Group>, formed: u64 }

    #[event]
    struct GroupFormedEvent has drop, store { group: u64, slots: vector<address>, capacity: u64 }

    #[event]
    struct GroupDissolvedEvent has drop, store { group: u64 }

    fun init_module(publisher: &signer) {
        move_to(publisher, Groups { by_id: table::new(), formed: 0 });
    }

    /// Frees the slots of a closed group that holds no blob. Anyone may.
    public entry fun dissolve_group(_anyone: &signer, id: u64) acquires Groups {
        let by_id = &mut Groups[@shelby].by_id;
        assert!(by_id.contains(id), E_GROUP_NOT_FOUND);
        let group = by_id.remove(id);
        assert!(!group.open && group.used == 0, E_GROUP_IN_USE);
        group.slots.for_each_ref(|holder| providers::release_slot(*holder, id, group.capacity));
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
    /// Up to a thousand, `last` included. The official SDK names groups by address, so a group's is its number.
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

    package fun holders(id: u64): vector<address> acquires Groups { Groups[@shelby].by_id.borrow(id).slots }

    /// Forms a group around a new provider, if enough others have room.
    package fun welcome(newcomer: address, draw: u64) acquires Groups {
        let others = providers::sample(draw);
        others.remove_value(&newcomer);
        let accounts = vector[newcomer];
        accounts.append(others);
        form(accounts, MIN_SLOT_BYTES, draw);
    }

    /// Finds room for `bytes` a slot: in a random group, else in the newest, else in a new one.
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

    package fun close(id: u64) acquires Groups {
        borrow_global_mut<Groups>(@shelby).by_id.borrow_mut(id).open = false;
    }

    fun reserve(id: u64, bytes: u64): bool acquires Groups {
        let by_id = &mut Groups[@shelby].by_id;
        if (!by_id.contains(id)) return false;
        let group = by_id.borrow(id);
        if (!group.open || group.used + bytes > group.capacity) return false;
        by_id.borrow_mut(id).used += bytes;
        true
    }

    /// Does nothing unless 16 of the accounts have `least` bytes to spare.
    fun form(accounts: vector<address>, least: u64, draw: u64) acquires Groups {
        let candidates = vector[];
        accounts.for_each_ref(|account| {
            let entry = providers::get(*account);
            if (entry.can_take_slot(least)) {
                candidates.push_back(placement::candidate(*account, entry.failure_domain(), entry.slots_held()));
            }
        });
        if (candidates.length() < SLOTS) return;
        // The first slots hold the data chunks, which earn the most from reads, so chance decides who gets them.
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
        groups.by_id.add(id, Group { slots, capacity, used: 0, open: true });
        groups.formed += 1;
        event::emit(GroupFormedEvent { group: id, slots, capacity });
    }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }
}
