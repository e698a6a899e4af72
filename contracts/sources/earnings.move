/// The rewards that providers have earned and not yet withdrawn.
module shelby::earnings {
    use std::signer::address_of;
    use aptos_std::table::{Self, Table};
    use aptos_framework::event;
    use shelby::config;
    use shelby::treasury;

    struct Earnings has key { owed: Table<address, u64> }

    #[event]
    struct EarningsWithdrawnEvent has drop, store { account: address, amount: u64 }

    #[event]
    struct ForfeitsWithdrawnEvent has drop, store { account: address, amount: u64 }

    fun init_module(publisher: &signer) { move_to(publisher, Earnings { owed: table::new() }); }

    /// Pays the sender its earnings. They are never slashed, and can still be withdrawn after the provider has left.
    public entry fun withdraw_earnings(provider: &signer) acquires Earnings {
        let account = address_of(provider);
        let amount = get_earnings(account);
        if (amount > 0) { borrow_global_mut<Earnings>(@shelby).owed.remove(account); };
        treasury::pay_rewards(account, amount);
        event::emit(EarningsWithdrawnEvent { account, amount });
    }

    /// Pays the admin the slashed stakes and the rewards forfeited through low scores. They do not go to providers, so
    /// that no provider gains by accusing another.
    public entry fun withdraw_forfeits(admin: &signer) {
        config::as_admin(admin);
        let account = address_of(admin);
        event::emit(ForfeitsWithdrawnEvent { account, amount: treasury::pay_forfeits(account) });
    }

    #[view]
    public fun get_earnings(account: address): u64 acquires Earnings {
        let owed = &Earnings[@shelby].owed;
        if (owed.contains(account)) *owed.borrow(account) else 0
    }

    /// Adds to an account's earnings. The caller must record the same amount in `treasury`.
    package fun credit(account: address, amount: u64) acquires Earnings {
        if (amount == 0) return;
        let total = get_earnings(account) + amount;
        borrow_global_mut<Earnings>(@shelby).owed.upsert(account, total);
    }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }
}
