/// How a provider joins and leaves.
module shelby::membership {
    use std::signer::address_of;
    use std::string::String;
    use aptos_framework::randomness;
    use shelby::placement_group_registry as groups;
    use shelby::storage_provider_registry as providers;

    #[randomness]
    /// Takes the stake, and forms a group around the newcomer if 15 others have room.
    entry fun register_provider(
        provider: &signer,
        public_key: vector<u8>,
        url: String,
        failure_domain: String,
        capacity: u64,
    ) {
        providers::add(provider, public_key, url, failure_domain, capacity);
        groups::welcome(address_of(provider), randomness::u64_integer());
    }

    public entry fun update_provider(provider: &signer, url: String, capacity: u64) {
        providers::update(address_of(provider), url, capacity);
    }

    /// Closes the provider's groups to new blobs. It keeps the blobs that it has.
    public entry fun retire_provider(provider: &signer) {
        providers::retire(address_of(provider)).for_each_ref(|group| groups::close(*group));
    }

    /// Removes a retired provider that holds no slot, and returns its stake.
    public entry fun withdraw_stake(provider: &signer) {
        providers::remove(address_of(provider));
    }

    #[test_only]
    public fun register_provider_for_test(
        provider: &signer,
        public_key: vector<u8>,
        url: String,
        failure_domain: String,
        capacity: u64,
    ) {
        register_provider(provider, public_key, url, failure_domain, capacity)
    }
}
