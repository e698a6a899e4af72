/// All the money that the contract holds: one vault, and the books, which divide its balance by purpose. Money moves
/// only in this module, and every function keeps the sum of the books equal to the vault's balance.
module shelby::treasury {
    use std::signer;
    use aptos_framework::object::{Self, ExtendRef};
    use aptos_framework::primary_fungible_store;
    use shelby::config;

    /// The account holds too little of the payment asset.
    const E_INSUFFICIENT_FUNDS: u64 = 201;

    struct Vault has key { access: ExtendRef }

    struct Books has copy, drop, key {
        stakes: u64,
        /// Storage fees that are not yet earned.
        prepaid: u64,
        /// Storage fees that the current epoch will distribute.
        earned: u64,
        /// Channel deposits that are not yet redeemed or returned.
        escrowed: u64,
        /// Rewards that providers have not yet withdrawn.
        rewards: u64,
        /// Slashed stakes, and the fees forfeited through low scores.
        forfeited: u64,
    }

    fun init_module(publisher: &signer) {
        let vault = object::create_named_object(publisher, b"vault");
        move_to(publisher, Vault { access: object::generate_extend_ref(&vault) });
        move_to(publisher, Books { stakes: 0, prepaid: 0, earned: 0, escrowed: 0, rewards: 0, forfeited: 0 });
        // An object's owner may withdraw from the object's stores, so the vault is given to an address that nobody
        // controls.
        let handover = object::generate_transfer_ref(&vault);
        object::transfer_with_ref(object::generate_linear_transfer_ref(&handover), @0x0);
    }

    #[view]
    public fun get_books(): Books acquires Books { Books[@shelby] }

    #[view]
    public fun get_vault_balance(): u64 acquires Vault { primary_fungible_store::balance(vault(), config::asset()) }

    package fun take_stake(provider: &signer, stake: u64) acquires Books, Vault {
        collect(provider, stake);
        Books[@shelby].stakes += stake;
    }

    package fun return_stake(provider: address, stake: u64) acquires Books, Vault {
        Books[@shelby].stakes -= stake;
        pay(provider, stake);
    }

    package fun prepay(owner: &signer, fee: u64) acquires Books, Vault {
        collect(owner, fee);
        Books[@shelby].prepaid += fee;
    }

    package fun earn(fee: u64) acquires Books {
        Books[@shelby].prepaid -= fee;
        Books[@shelby].earned += fee;
    }

    package fun refund(owner: address, fee: u64) acquires Books, Vault {
        Books[@shelby].prepaid -= fee;
        pay(owner, fee);
    }

    package fun earned(): u64 acquires Books { Books[@shelby].earned }

    /// Moves `rewards` out of these earned fees to the providers, and forfeits the rest.
    package fun distribute(fees: u64, rewards: u64) acquires Books {
        Books[@shelby].earned -= fees;
        Books[@shelby].rewards += rewards;
        Books[@shelby].forfeited += fees - rewards;
    }

    package fun slash(stake: u64) acquires Books {
        Books[@shelby].stakes -= stake;
        Books[@shelby].forfeited += stake;
    }

    package fun reward_from_forfeits(reward: u64) acquires Books {
        Books[@shelby].forfeited -= reward;
        Books[@shelby].rewards += reward;
    }

    package fun pay_rewards(provider: address, rewards: u64) acquires Books, Vault {
        Books[@shelby].rewards -= rewards;
        pay(provider, rewards);
    }

    /// Pays all forfeited money to the admin, and returns the amount.
    package fun pay_forfeits(admin: address): u64 acquires Books, Vault {
        let amount = Books[@shelby].forfeited;
        Books[@shelby].forfeited = 0;
        pay(admin, amount);
        amount
    }

    package fun escrow(payer: &signer, deposit: u64) acquires Books, Vault {
        collect(payer, deposit);
        Books[@shelby].escrowed += deposit;
    }

    package fun release(to: address, amount: u64) acquires Books, Vault {
        Books[@shelby].escrowed -= amount;
        pay(to, amount);
    }

    fun collect(payer: &signer, amount: u64) acquires Vault {
        let asset = config::asset();
        assert!(primary_fungible_store::balance(signer::address_of(payer), asset) >= amount, E_INSUFFICIENT_FUNDS);
        if (amount > 0) primary_fungible_store::transfer(payer, asset, vault(), amount);
    }

    fun pay(payee: address, amount: u64) acquires Vault {
        if (amount > 0) {
            let vault = object::generate_signer_for_extending(&Vault[@shelby].access);
            primary_fungible_store::transfer(&vault, config::asset(), payee, amount);
        }
    }

    fun vault(): address acquires Vault { object::address_from_extend_ref(&Vault[@shelby].access) }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }
}
