/// Moves a slot from one provider to another. The contract chooses the slot or the successor at random, so that no
/// operator can collect the slots of one group. The holder keeps the slot, and is audited on it, until its successor
/// declares that it has the chunks.
module shelby::handovers {
    use std::option::{Self, Option};
    use std::signer::address_of;
    use std::string::String;
    use aptos_std::math64::min;
    use aptos_framework::randomness;
    use shelby::audit_terms;
    use shelby::blob_metadata;
    use shelby::epoch_number;
    use shelby::placement_group_registry::{Self as groups, Group};
    use shelby::seats;
    use shelby::shelves;
    use shelby::storage_provider_registry as providers;

    /// The slot's holder is staying or has only just got it, or its successor still has time.
    const E_SLOT_STAYS: u64 = 1301;
    /// Three of the group's slots are moving, or have moved too lately for audits to have tested them.
    const E_TOO_MANY_MOVES: u64 = 1302;
    /// No provider outside the group has room for the slot.
    const E_NO_SUCCESSOR: u64 = 1303;
    /// None of the groups tried has a slot for this provider.
    const E_NO_SHARE: u64 = 1304;
    /// No slot of the group is moving to this account.
    const E_NOT_SUCCESSOR: u64 = 1305;
    /// The group has had another commit since.
    const E_GROUP_CHANGED: u64 = 1306;
    /// Giving the blob up would leave it too few signers to be read, and its holder may yet come back.
    const E_TOO_FEW_SIGNERS: u64 = 1307;
    /// Blobs are given up ahead of a move's end only if the slot's holder is ejected.
    const E_HOLDER_NOT_EJECTED: u64 = 1308;

    const SLOTS: u64 = 16;
    const MAX_PROBES: u64 = 8;
    const DATA_SLOTS: u64 = 10;
    // A successor's claim to have the chunks is unverified until audits have had time to test it. These limit how many
    // of a group's slots may be in that state.
    const MAX_UNTESTED_FOR_SHARE: u64 = 2;
    const MAX_UNTESTED_FOR_LEAVER: u64 = 3;
    /// A successor that keeps posting scoreboards has this many response periods to complete a move. A silent one has
    /// one.
    const PATIENCE: u64 = 7;

    #[randomness]
    /// Chooses a successor for a holder that is leaving or ejected, or replaces a successor that has stalled. Anyone
    /// may call it.
    entry fun move_slot(_anyone: &signer, id: u64, slot: u64) {
        let group = groups::get(id);
        assert!(slot < SLOTS, E_SLOT_STAYS);
        let replaces = group.is_moving(slot);
        if (replaces) {
            assert!(has_stalled(&group, slot), E_SLOT_STAYS);
            groups::cancel_move(id, slot);
            if (!group.is_vacating(slot)) return;
        } else {
            assert!(group.is_vacating(slot), E_SLOT_STAYS);
            if (!providers::get(group.holder(slot)).is_ejected()) {
                assert!(!is_untested(&group, slot), E_SLOT_STAYS);
                assert!(untested(&group) < MAX_UNTESTED_FOR_LEAVER, E_TOO_MANY_MOVES);
            }
        };
        let successor = successor(id, &group, slot, randomness::u64_integer());
        assert!(replaces || successor.is_some(), E_NO_SUCCESSOR);
        if (successor.is_some()) groups::start_move(id, slot, successor.destroy_some());
    }

    #[randomness]
    /// Starts moving a slot to the sender from a provider that holds at least two more slots than the sender.
    entry fun take_share(provider: &signer) {
        let account = address_of(provider);
        let entry = providers::get(account);
        let draw = randomness::u64_integer();
        let formed = groups::get_number_of_placement_groups();
        for (i in 0..min(formed, MAX_PROBES)) {
            let id = (draw % formed + i) % formed;
            let found = groups::get_group(id);
            if (found.is_none() || !entry.can_join(id, found.borrow().capacity())) continue;
            if (untested(found.borrow()) >= MAX_UNTESTED_FOR_SHARE) continue;
            let slot = surplus_slot(found.borrow(), entry.failure_domain(), entry.slots_held(), draw >> 60);
            if (slot.is_some()) return groups::start_move(id, slot.destroy_some(), account);
        };
        abort E_NO_SHARE
    }

    /// Transfers the slot to the caller. The caller is then audited on every blob that the previous holder signed for,
    /// except up to 128 that it lists in `without`. `commits` must equal the group's count of commits, which shows that
    /// no blob was committed after the caller listed the blobs to copy.
    public entry fun complete_move(successor: &signer, id: u64, commits: u64, without: vector<u64>) {
        let group = groups::get(id);
        let slot = slot_moving_to(&group, successor);
        assert!(shelves::get_stock(id).commits() == commits, E_GROUP_CHANGED);
        strike(id, &group, slot, without);
        groups::finish_move(id, slot);
    }

    /// Declares blobs lost before the move is completed, for when there are more than `complete_move` can list. The
    /// slot's holder must have been ejected.
    public entry fun give_up_blobs(successor: &signer, id: u64, blobs: vector<u64>) {
        let group = groups::get(id);
        let slot = slot_moving_to(&group, successor);
        assert!(providers::get(group.holder(slot)).is_ejected(), E_HOLDER_NOT_EJECTED);
        strike(id, &group, slot, blobs);
    }

    fun slot_moving_to(group: &Group, successor: &signer): u64 {
        let slot = group.slot_moving_to(address_of(successor));
        assert!(slot.is_some(), E_NOT_SUCCESSOR);
        slot.destroy_some()
    }

    /// Removes the slot from the signers of these blobs. If that would leave a blob unreadable, it is refused for one
    /// response period, in case the holder returns. It is allowed afterwards, or one lost blob would block the repair
    /// of its whole group.
    fun strike(id: u64, group: &Group, slot: u64, blobs: vector<u64>) {
        let fewest = blob_metadata::strike_signer(id, slot, blobs);
        let has_waited = epoch_number::get() > group.move_started(slot) + audit_terms::response_epochs();
        assert!(fewest >= DATA_SLOTS || has_waited, E_TOO_FEW_SIGNERS);
    }

    fun has_stalled(group: &Group, slot: u64): bool {
        let window = audit_terms::response_epochs();
        let age = epoch_number::get() - group.move_started(slot);
        let is_silent = seats::last_report(group.next_holder(slot)) + window < epoch_number::get();
        age > PATIENCE * window || (age > window && is_silent)
    }

    /// Chooses, from a random sample of providers, the first whose failure domain holds the fewest of the group's other
    /// slots.
    fun successor(id: u64, group: &Group, slot: u64, draw: u64): Option<address> {
        let domains = domains(group);
        let (best, least) = (option::none(), SLOTS);
        providers::sample(draw).for_each_ref(|account| {
            let entry = providers::get(*account);
            let crowding = crowding(&domains, slot, entry.failure_domain());
            if (crowding < least && *account != group.next_holder(slot) && entry.can_join(id, group.capacity())) {
                (best, least) = (option::some(*account), crowding);
            }
        });
        best
    }

    /// Chooses the slot to take. Its holder has the most slots among those that the taker can replace without
    /// concentrating the group in fewer failure domains.
    fun surplus_slot(group: &Group, domain: String, slots_held: u64, first: u64): Option<u64> {
        let domains = domains(group);
        let (best, most) = (option::none(), slots_held + 1);
        for (i in 0..SLOTS) {
            let slot = (first + i) % SLOTS;
            let held = providers::get(group.holder(slot)).slots_held();
            let spreads = crowding(&domains, slot, domain) <= crowding(&domains, slot, domains[slot]);
            if (held > most && spreads && !is_untested(group, slot)) (best, most) = (option::some(slot), held);
        };
        best
    }

    /// Whether the slot is moving, or moved so recently that its holder's first duties are not yet due. Challenges are
    /// void in the epoch of a move, so a slot that could move again at once would never have to be audited.
    fun is_untested(group: &Group, slot: u64): bool {
        let since = group.since(slot);
        let is_recent = since > 0 && epoch_number::get() <= since + audit_terms::response_epochs() + 1;
        group.is_moving(slot) || (is_recent && !group.is_unused())
    }

    fun untested(group: &Group): u64 {
        let count = 0;
        for (slot in 0..SLOTS) if (is_untested(group, slot)) count += 1;
        count
    }

    /// Returns each slot's failure domain, as it will be once the pending moves are complete.
    fun domains(group: &Group): vector<String> {
        let domains = vector[];
        for (slot in 0..SLOTS) domains.push_back(providers::get(group.next_holder(slot)).failure_domain());
        domains
    }

    fun crowding(domains: &vector<String>, but: u64, domain: String): u64 {
        let count = 0;
        for (slot in 0..SLOTS) if (slot != but && domains[slot] == domain) count += 1;
        count
    }

    #[test_only]
    public fun move_slot_for_test(anyone: &signer, id: u64, slot: u64) { move_slot(anyone, id, slot) }

    #[test_only]
    public fun take_share_for_test(provider: &signer) { take_share(provider) }
}
