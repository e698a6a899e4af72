/// How a provider joins and leaves.
module shelby::membership {
    use std::signer::address_of;
    use std::string::String;
    use aptos_framework::randomness;
    use shelby::duties;
    use shelby::placement_group_registry as groups;
    use shelby::seats;
    use shelby::storage_provider_registry as providers;

    /// The provider has a seat in the running epoch, or an open duty.
    const E_STILL_ANSWERABLE: u64 = 1401;

    #[randomness]
    /// Takes the stake, and forms a placement group that includes the new provider if 15 others have room.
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

    /// Tells auditors where to fetch the provider's answers.
    public entry fun set_audit_url(provider: &signer, url: String) {
        providers::announce_audit_url(address_of(provider), url);
    }

    /// Tops the stake up to the amount that the network requires, which reinstates an ejected provider.
    public entry fun restake(provider: &signer) {
        providers::restake(provider);
        groups::review(address_of(provider));
    }

    /// Starts leaving the network. The provider's groups accept no new blobs until its slots are handed over.
    public entry fun retire_provider(provider: &signer) {
        providers::retire(address_of(provider));
        groups::review(address_of(provider));
    }

    /// Removes a retired or ejected provider that holds no slot, and returns its stake.
    public entry fun withdraw_stake(provider: &signer) {
        let account = address_of(provider);
        providers::remove(account);
        assert!(!seats::is_seated(account) && duties::get_duties(account).is_empty(), E_STILL_ANSWERABLE);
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
