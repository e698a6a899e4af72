#[test_only]
/// The setup shared by every test, including the generated scenarios.
module shelby::fixture {
    use std::vector;
    use aptos_framework::fungible_asset::Metadata;
    use aptos_framework::object::{Self, Object};
    use aptos_framework::world;

    /// Runs each module's initialiser, as publishing the package would.
    public fun publish() {
        world::create();
        let publisher = &world::sign(@shelby);
        shelby::features::init_for_test(publisher);
        shelby::treasury::init_for_test(publisher);
        shelby::storage_provider_registry::init_for_test(publisher);
        shelby::gateway_registry::init_for_test(publisher);
        shelby::placement_group_registry::init_for_test(publisher);
        shelby::blob_metadata::init_for_test(publisher);
        shelby::read_terms::init_for_test(publisher);
        shelby::payment_channels::init_for_test(publisher);
        shelby::audit_terms::init_for_test(publisher);
        shelby::epoch_number::init_for_test(publisher);
        shelby::fee_stream::init_for_test(publisher);
        shelby::shelves::init_for_test(publisher);
        shelby::seats::init_for_test(publisher);
        shelby::earnings::init_for_test(publisher);
        shelby::duties::init_for_test(publisher);
        shelby::epochs::init_for_test(publisher);
    }

    public fun asset(at: address): Object<Metadata> { object::address_to_object(at) }

    public fun balances(owners: vector<address>): vector<u64> {
        let balances = vector::empty();
        owners.for_each_ref(|owner| balances.push_back(world::balance(*owner)));
        balances
    }
}
