/// The accounts that may upload and commit other owners' blobs. Anyone may register, because such a blob's root is
/// already on the chain, and providers accept only the bytes that match it.
module shelby::gateway_registry {
    use std::signer;
    use aptos_std::table::{Self, Table};
    use aptos_framework::event;

    struct Gateways has key { accounts: Table<address, bool> }

    #[event]
    struct GatewayChangedEvent has drop, store { account: address, registered: bool }

    fun init_module(publisher: &signer) {
        move_to(publisher, Gateways { accounts: table::new() });
    }

    public entry fun register_gateway(gateway: &signer) acquires Gateways {
        let account = signer::address_of(gateway);
        if (!is_gateway(account)) {
            borrow_global_mut<Gateways>(@shelby).accounts.add(account, true);
            event::emit(GatewayChangedEvent { account, registered: true });
        }
    }

    public entry fun deregister_gateway(gateway: &signer) acquires Gateways {
        let account = signer::address_of(gateway);
        if (is_gateway(account)) {
            borrow_global_mut<Gateways>(@shelby).accounts.remove(account);
            event::emit(GatewayChangedEvent { account, registered: false });
        }
    }

    #[view]
    public fun is_gateway(account: address): bool acquires Gateways { Gateways[@shelby].accounts.contains(account) }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }
}
