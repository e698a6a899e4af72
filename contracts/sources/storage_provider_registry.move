/// The providers' records. `membership` has the entry functions that change them.
module shelby::storage_provider_registry {
    use std::bcs;
    use std::hash;
    use std::option::{Self, Option};
    use std::signer;
    use std::string::{Self, String};
    use aptos_std::math64::min;
    use aptos_std::table::{Self, Table};
    use aptos_framework::event;
    use shelby::audit_terms;
    use shelby::config;
    use shelby::treasury;

    /// The account is not a registered provider.
    const E_PROVIDER_NOT_FOUND: u64 = 301;
    /// The account is already a provider.
    const E_PROVIDER_EXISTS: u64 = 302;
    /// The public key is not the account's own.
    const E_WRONG_PUBLIC_KEY: u64 = 303;
    /// A URL starts with http:// or https:// and has at most 256 plain characters.
    const E_INVALID_URL: u64 = 304;
    /// A failure domain's name has 1 to 64 plain characters.
    const E_INVALID_FAILURE_DOMAIN: u64 = 305;
    /// The capacity is out of range, or below what the provider's slots reserve.
    const E_INVALID_CAPACITY: u64 = 306;
    /// The provider must retire first.
    const E_PROVIDER_NOT_LEAVING: u64 = 307;
    /// The provider still holds slots.
    const E_PROVIDER_HOLDS_SLOTS: u64 = 308;

    const MAX_SLOTS: u64 = 256;
    const MAX_SAMPLE: u64 = 64;
    const MAX_PAGE: u64 = 1000;
    /// A prime larger than any number of providers, so that stepping by it modulo that number visits each provider
    /// once.
    const STRIDE: u64 = 1_000_000_007;

    struct ProviderEntry has copy, drop, store {
        account: address,
        public_key: vector<u8>,
        url: String,
        failure_domain: String,
        capacity: u64,
        /// The part of its capacity that is reserved for its slots.
        reserved: u64,
        stake: u64,
        leaving: bool,
        ejected: bool,
        /// The placement groups in which it holds a slot, or is to succeed a holder.
        groups: vector<u64>,
    }

    struct Providers has key {
        entries: Table<address, ProviderEntry>,
        /// Every provider, at the positions 0 to `count` - 1.
        roster: Table<u64, address>,
        positions: Table<address, u64>,
        count: u64,
        /// The number of providers that are neither leaving nor ejected.
        active: u64,
    }

    /// A provider as the official SDK reads it.
    struct ProviderInfo has drop {
        address: address,
        ip_address: String,
        port: u64,
        bls_public_key: vector<u8>,
        failure_domain: String,
        state: ProviderState,
    }

    struct ProviderState has drop { variant: String, Active: ActiveState }

    struct ActiveState has drop { quota: Quota, faulty: bool, leaving: bool, stake_at_start_of_staking_epoch: u64 }

    struct Quota has drop { value: u64 }

    #[event]
    struct ProviderChangedEvent has drop, store {
        account: address,
        public_key: vector<u8>,
        url: String,
        failure_domain: String,
        capacity: u64,
        stake: u64,
        leaving: bool,
        ejected: bool,
    }

    #[event]
    struct AuditUrlChangedEvent has drop, store { account: address, url: String }

    #[event]
    struct ProviderRemovedEvent has drop, store { account: address, stake: u64 }

    fun init_module(publisher: &signer) {
        move_to(
            publisher,
            Providers { entries: table::new(), roster: table::new(), positions: table::new(), count: 0, active: 0 },
        );
    }

    #[view]
    public fun get_provider(account: address): Option<ProviderEntry> acquires Providers {
        let entries = &Providers[@shelby].entries;
        if (entries.contains(account)) option::some(*entries.borrow(account)) else option::none()
    }

    #[view]
    public fun get_provider_addresses(start: u64, limit: u64): vector<address> acquires Providers {
        let providers = &Providers[@shelby];
        let first = min(start, providers.count);
        let page = vector[];
        for (position in first..min(providers.count, first + min(limit, MAX_PAGE))) {
            page.push_back(*providers.roster.borrow(position));
        };
        page
    }

    #[view]
    /// Returns the first thousand providers. `ip_address` holds the URL, and `bls_public_key` holds an Ed25519 key.
    public fun get_all_storage_providers(): vector<ProviderInfo> acquires Providers {
        let all = vector[];
        get_provider_addresses(0, MAX_PAGE).for_each_ref(|account| all.push_back(describe(&get(*account))));
        all
    }

    package fun get(account: address): ProviderEntry acquires Providers {
        let entries = &Providers[@shelby].entries;
        assert!(entries.contains(account), E_PROVIDER_NOT_FOUND);
        *entries.borrow(account)
    }

    package fun active(): u64 acquires Providers { Providers[@shelby].active }

    package fun count(): u64 acquires Providers { Providers[@shelby].count }

    package fun at(position: u64): address acquires Providers { *Providers[@shelby].roster.borrow(position) }

    /// Returns a sample of up to 64 providers, starting at a random position in the roster.
    package fun sample(draw: u64): vector<address> acquires Providers {
        let providers = &Providers[@shelby];
        let count = providers.count;
        let sample = vector[];
        for (i in 0..min(count, MAX_SAMPLE)) {
            sample.push_back(*providers.roster.borrow((draw % count + i * STRIDE) % count));
        };
        sample
    }

    package fun add(
        provider: &signer,
        public_key: vector<u8>,
        url: String,
        failure_domain: String,
        capacity: u64,
    ) acquires Providers {
        let account = signer::address_of(provider);
        assert!(!Providers[@shelby].entries.contains(account), E_PROVIDER_EXISTS);
        assert!(is_key_of(public_key, account), E_WRONG_PUBLIC_KEY);
        assert!(is_plain(failure_domain.bytes(), 64), E_INVALID_FAILURE_DOMAIN);
        check_offer(&url, capacity, 0);
        let stake = config::provider_stake();
        treasury::take_stake(provider, stake);

        let providers = &mut Providers[@shelby];
        providers.roster.add(providers.count, account);
        providers.positions.add(account, providers.count);
        providers.count += 1;
        announce(ProviderEntry {
            account, public_key, url, failure_domain, capacity, reserved: 0, stake, leaving: false, ejected: false,
            groups: vector[],
        });
    }

    package fun update(account: address, url: String, capacity: u64) acquires Providers {
        let entry = get(account);
        check_offer(&url, capacity, entry.reserved);
        entry.url = url;
        entry.capacity = capacity;
        announce(entry);
    }

    /// Emits the URL as an event. Only catalogs need it, so the contract does not store it.
    package fun announce_audit_url(account: address, url: String) acquires Providers {
        get(account);
        check_url(&url);
        event::emit(AuditUrlChangedEvent { account, url });
    }

    package fun retire(account: address) acquires Providers {
        let entry = get(account);
        if (!entry.leaving) {
            entry.leaving = true;
            announce(entry);
        }
    }

    /// Returns the amount taken, which is less than the penalty if the stake is too small.
    package fun slash(account: address, penalty: u64, must_eject: bool): u64 acquires Providers {
        let entry = get(account);
        let amount = min(penalty, entry.stake);
        treasury::slash(amount);
        entry.stake -= amount;
        entry.ejected = entry.ejected || must_eject || entry.stake < audit_terms::least_stake();
        announce(entry);
        amount
    }

    package fun restake(provider: &signer) acquires Providers {
        let entry = get(signer::address_of(provider));
        let missing = config::provider_stake() - min(entry.stake, config::provider_stake());
        treasury::take_stake(provider, missing);
        entry.stake += missing;
        entry.ejected = false;
        announce(entry);
    }

    package fun remove(account: address) acquires Providers {
        let entry = get(account);
        assert!(!entry.is_active(), E_PROVIDER_NOT_LEAVING);
        assert!(entry.groups.is_empty(), E_PROVIDER_HOLDS_SLOTS);

        let providers = &mut Providers[@shelby];
        providers.count -= 1;
        let last = providers.roster.remove(providers.count);
        let position = providers.positions.remove(account);
        if (last != account) {
            providers.roster.upsert(position, last);
            providers.positions.upsert(last, position);
        };
        providers.entries.remove(account);
        treasury::return_stake(account, entry.stake);
        event::emit(ProviderRemovedEvent { account, stake: entry.stake });
    }

    package fun take_slot(account: address, group: u64, bytes: u64) acquires Providers {
        let entry = borrow_global_mut<Providers>(@shelby).entries.borrow_mut(account);
        entry.reserved += bytes;
        entry.groups.push_back(group);
    }

    package fun release_slot(account: address, group: u64, bytes: u64) acquires Providers {
        let entry = borrow_global_mut<Providers>(@shelby).entries.borrow_mut(account);
        entry.reserved -= bytes;
        entry.groups.remove_value(&group);
    }

    package fun can_take_slot(self: &ProviderEntry, bytes: u64): bool {
        self.is_active() && self.groups.length() < MAX_SLOTS && self.spare() >= bytes
    }

    package fun can_join(self: &ProviderEntry, group: u64, bytes: u64): bool {
        let (is_member, _) = self.groups.index_of(&group);
        !is_member && self.can_take_slot(bytes)
    }

    package fun is_active(self: &ProviderEntry): bool { !self.leaving && !self.ejected }

    package fun is_ejected(self: &ProviderEntry): bool { self.ejected }

    /// Whether it audits and is audited.
    package fun takes_part(self: &ProviderEntry): bool { !self.ejected && !(self.leaving && self.groups.is_empty()) }

    package fun groups(self: &ProviderEntry): vector<u64> { self.groups }

    package fun spare(self: &ProviderEntry): u64 { self.capacity - self.reserved }

    package fun capacity(self: &ProviderEntry): u64 { self.capacity }

    package fun slots_held(self: &ProviderEntry): u64 { self.groups.length() }

    package fun failure_domain(self: &ProviderEntry): String { self.failure_domain }

    package fun public_key(self: &ProviderEntry): vector<u8> { self.public_key }

    fun announce(entry: ProviderEntry) acquires Providers {
        let ProviderEntry { account, public_key, url, failure_domain, capacity, stake, leaving, ejected, .. } = entry;
        let providers = &mut Providers[@shelby];
        if (providers.entries.contains(account) && providers.entries.borrow(account).is_active()) providers.active -= 1;
        if (entry.is_active()) providers.active += 1;
        providers.entries.upsert(account, entry);
        event::emit(ProviderChangedEvent { account, public_key, url, failure_domain, capacity, stake, leaving, ejected });
    }

    fun check_url(url: &String) {
        let text = url.bytes();
        assert!(is_plain(text, 256) && (goes_on_from(text, b"http://") || goes_on_from(text, b"https://")), E_INVALID_URL);
    }

    fun check_offer(url: &String, capacity: u64, reserved: u64) {
        check_url(url);
        assert!(config::allows_capacity(capacity) && capacity >= reserved, E_INVALID_CAPACITY);
    }

    fun is_key_of(key: vector<u8>, account: address): bool {
        key.push_back(0); // Aptos's tag for Ed25519
        key.length() == 33 && hash::sha3_256(key) == bcs::to_bytes(&account)
    }

    /// Printable ASCII without spaces.
    fun is_plain(text: &vector<u8>, max_length: u64): bool {
        !text.is_empty() && text.length() <= max_length && text.all(|byte| *byte > 0x20 && *byte < 0x7f)
    }

    fun goes_on_from(text: &vector<u8>, prefix: vector<u8>): bool {
        text.length() > prefix.length() && text.slice(0, prefix.length()) == prefix
    }

    fun describe(entry: &ProviderEntry): ProviderInfo {
        let active = ActiveState {
            quota: Quota { value: entry.capacity },
            faulty: entry.ejected,
            leaving: entry.leaving,
            stake_at_start_of_staking_epoch: entry.stake,
        };
        ProviderInfo {
            address: entry.account,
            ip_address: entry.url,
            port: 0,
            bls_public_key: entry.public_key,
            failure_domain: entry.failure_domain,
            state: ProviderState { variant: string::utf8(b"Active"), Active: active },
        }
    }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }
}
