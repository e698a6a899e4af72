#[test_only]
/// The arithmetic, against figures worked out by hand. Behaviour is tested by the scenarios.
module shelby::rule_tests {
    use std::string::utf8;
    use std::vector;
    use aptos_framework::world;
    use shelby::blob_rules;
    use shelby::config;
    use shelby::fixture;
    use shelby::placement;
    use shelby::placement_group_registry::address_of;

    const MIB: u64 = 1 << 20;
    const DAY: u64 = 86_400_000_000;

    fun set_up(): signer {
        fixture::publish();
        config::initialize(&world::sign(@shelby), @0xad, fixture::asset(@0xd0));
        world::sign(@0xad)
    }

    #[test]
    fun standard_blobs_take_whole_chunks() {
        assert!(blob_rules::slot_bytes(0, 0) == MIB);
        assert!(blob_rules::slot_bytes(10 * MIB, 0) == MIB);
        assert!(blob_rules::slot_bytes(10 * MIB + 1, 0) == 2 * MIB);
    }

    #[test]
    fun compact_blobs_take_whole_blocks() {
        assert!(blob_rules::slot_bytes(0, 1) == 16384);
        assert!(blob_rules::slot_bytes(8 * MIB, 1) == 52 * 16384);
        assert!(blob_rules::slot_bytes(10 * MIB + 1, 1) == MIB + 16384);
    }

    #[test]
    fun five_gib_for_a_month_cost_eleven_cents() {
        set_up();
        assert!(blob_rules::fee(512 * MIB, 30 * DAY) == 110_000_000);
        assert!(blob_rules::fee(16384, 1) == 1);
    }

    #[test]
    fun the_largest_fee_does_not_overflow() {
        config::set_parameters(&set_up(), 1_000_000_000_000, 100_000_000_000, 1 << 30, MIB, DAY);
        let fee = blob_rules::fee(blob_rules::slot_bytes(128 << 30, 0), 3653 * DAY);
        assert!(fee / 1_000_000_000 == 15_587_084);
        assert!(blob_rules::earned(fee, 0, 3653 * DAY, 3653 * DAY - 1) < fee);
    }

    #[test]
    fun a_fee_is_earned_evenly_and_rounded_down() {
        assert!(blob_rules::earned(100, 10, 40, 10) == 0);
        assert!(blob_rules::earned(100, 10, 40, 20) == 33);
        assert!(blob_rules::earned(100, 10, 40, 99) == 100);
    }

    #[test]
    fun a_crowded_domain_gets_only_the_slots_left_over() {
        let candidates = vector::empty();
        for (i in 0..30) {
            let domain = if (i < 24) b"large" else vector[0x61 + (i % 2 as u8)];
            candidates.push_back(placement::candidate(address_of(i), utf8(domain), 0));
        };
        let chosen = placement::choose(candidates);
        for (i in 0..30) {
            let (is_chosen, _) = chosen.index_of(&address_of(i));
            assert!(is_chosen == (i < 10 || i >= 24), i);
        }
    }
}
