// Views that only the official SDK needs. It reaches a blob's providers through a "slice"; here every placement group
// is its own slice, at the same address.

module shelby::slice_registry {
    use shelby::placement_group_registry as groups;

    #[view]
    public fun get_number_of_slices(): u64 { groups::get_number_of_placement_groups() }

    #[view]
    public fun get_slice_addresses(first: u64, last: u64): vector<address> {
        groups::get_placement_group_addresses(first, last)
    }
}

module shelby::slice {
    struct SliceInfo has drop { placement_group_assignments: vector<Assignment> }

    struct Assignment has drop { placement_group_address: address }

    #[view]
    public fun get_slice_info(slice: address): SliceInfo {
        SliceInfo { placement_group_assignments: vector[Assignment { placement_group_address: slice }] }
    }
}

module shelby::placement_group {
    use std::option::{Self, Option};
    use shelby::placement_group_registry as groups;

    struct GroupInfo has drop { members: vector<Member> }

    struct Member has drop { active: Option<Holder>, others: Others }

    struct Holder has drop { address: address }

    /// Always empty: a slot has one holder.
    struct Others has drop { data: vector<address> }

    #[view]
    public fun get_placement_group_info(group: address): GroupInfo {
        let members = vector[];
        groups::holders_at(group).for_each_ref(|holder| {
            let active = option::some(Holder { address: *holder });
            members.push_back(Member { active, others: Others { data: vector[] } });
        });
        GroupInfo { members }
    }
}
