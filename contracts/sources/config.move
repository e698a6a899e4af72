/// The network's admin, payment asset and parameters.
module shelby::config {
    use std::signer;
    use aptos_framework::event;
    use aptos_framework::fungible_asset::Metadata;
    use aptos_framework::object::Object;
    use shelby::audit_terms;
    use shelby::features;

    /// Only the network's admin may do this.
    const E_NOT_ADMIN: u64 = 101;
    /// The contract is not set up.
    const E_NOT_INITIALIZED: u64 = 102;
    /// The contract is already set up.
    const E_ALREADY_INITIALIZED: u64 = 103;
    /// A parameter is out of range.
    const E_INVALID_PARAMETER: u64 = 104;

    const DOLLAR: u64 = 1_000_000_000;
    const MINUTE: u64 = 60_000_000;
    const DAY: u64 = 86_400_000_000;
    const MAX_BYTES: u64 = 1 << 60;

    struct Parameters has copy, drop, store {
        /// The price of storing a GiB for 30 days.
        storage_price: u64,
        provider_stake: u64,
        /// The fewest bytes that a provider may offer.
        min_capacity: u64,
        /// The most that one slot of a placement group holds.
        max_slot_bytes: u64,
        /// How long a registration may stay uncommitted.
        commit_window: u64,
    }

    struct Settings has copy, drop, store, key {
        admin: address,
        asset: Object<Metadata>,
        parameters: Parameters,
    }

    #[event]
    struct SettingsChangedEvent has drop, store { settings: Settings }

    /// Sets the contract up. Only the publisher may call it, and only once. The payment asset can never change, because
    /// all balances in the vault are denominated in it.
    public entry fun initialize(publisher: &signer, admin: address, asset: Object<Metadata>) {
        assert!(signer::address_of(publisher) == @shelby, E_NOT_ADMIN);
        assert!(!exists<Settings>(@shelby), E_ALREADY_INITIALIZED);
        let parameters = Parameters {
            storage_price: 22_000_000,
            provider_stake: 100 * DOLLAR,
            min_capacity: 1 << 30,
            max_slot_bytes: 1 << 40,
            commit_window: DAY,
        };
        let settings = Settings { admin, asset, parameters };
        move_to(publisher, settings);
        features::set_open_blobs(true);
        event::emit(SettingsChangedEvent { settings });
    }

    /// New parameters apply only to later payments, stakes and placement groups.
    public entry fun set_parameters(
        admin: &signer,
        storage_price: u64,
        provider_stake: u64,
        min_capacity: u64,
        max_slot_bytes: u64,
        commit_window: u64,
    ) acquires Settings {
        let settings = as_admin(admin);
        assert!(
            storage_price <= 1000 * DOLLAR
                && provider_stake <= 1_000_000 * DOLLAR
                && within(min_capacity, 16 << 20, MAX_BYTES)
                && within(max_slot_bytes, 1 << 20, MAX_BYTES)
                && within(commit_window, MINUTE, 30 * DAY),
            E_INVALID_PARAMETER,
        );
        audit_terms::check_storage(storage_price, provider_stake, max_slot_bytes);
        settings.parameters = Parameters { storage_price, provider_stake, min_capacity, max_slot_bytes, commit_window };
        store(settings);
    }

    /// Allows or forbids new open blobs. A network that was upgraded starts with them forbidden, because an indexer of
    /// release 0.1.0 stops at the first one. There is no event, so that the switch itself stops no indexer.
    public entry fun set_open_blobs(admin: &signer, enabled: bool) acquires Settings {
        as_admin(admin);
        features::set_open_blobs(enabled);
    }

    public entry fun set_admin(admin: &signer, successor: address) acquires Settings {
        let settings = as_admin(admin);
        settings.admin = successor;
        store(settings);
    }

    #[view]
    public fun get_settings(): Settings acquires Settings {
        assert!(exists<Settings>(@shelby), E_NOT_INITIALIZED);
        Settings[@shelby]
    }

    package fun asset(): Object<Metadata> acquires Settings { get_settings().asset }

    package fun storage_price(): u64 acquires Settings { get_settings().parameters.storage_price }

    package fun provider_stake(): u64 acquires Settings { get_settings().parameters.provider_stake }

    package fun max_slot_bytes(): u64 acquires Settings { get_settings().parameters.max_slot_bytes }

    package fun commit_window(): u64 acquires Settings { get_settings().parameters.commit_window }

    package fun allows_capacity(bytes: u64): bool acquires Settings {
        within(bytes, get_settings().parameters.min_capacity, MAX_BYTES)
    }

    package fun as_admin(admin: &signer): Settings acquires Settings {
        let settings = get_settings();
        assert!(signer::address_of(admin) == settings.admin, E_NOT_ADMIN);
        settings
    }

    fun store(settings: Settings) acquires Settings {
        *borrow_global_mut<Settings>(@shelby) = settings;
        event::emit(SettingsChangedEvent { settings });
    }

    fun within(value: u64, least: u64, most: u64): bool { value >= least && value <= most }
}
