// Fakes of what only a real chain has: time, randomness, objects, assets and an event log. Never published.

/// The chain that a test sets up and inspects. The contract never names this module.
module aptos_framework::world {
    use std::bcs;
    use std::hash;
    use std::vector;
    use aptos_std::from_bcs;
    use aptos_std::table::{Self, Table};

    struct World has key {
        micros: u64,
        seed: vector<u8>,
        draws: u64,
        /// There is one asset.
        balances: Table<address, u64>,
        /// Two entries for each event: its type name, and then its BCS.
        log: vector<vector<u8>>,
    }

    public fun create() {
        move_to(&sign(@0x1), World { micros: 0, seed: x"", draws: 0, balances: table::new(), log: vector::empty() });
    }

    public fun begin_transaction(micros: u64, seed: vector<u8>) acquires World {
        let world = &mut World[@0x1];
        world.micros = micros;
        world.seed = seed;
        world.draws = 0;
        world.log = vector[];
    }

    public fun sign(account: address): signer { from_bcs::from_bytes(bcs::to_bytes(&account)) }

    public fun micros(): u64 acquires World { World[@0x1].micros }

    public fun events(): vector<vector<u8>> acquires World { World[@0x1].log }

    public fun balance(owner: address): u64 acquires World {
        let balances = &World[@0x1].balances;
        if (balances.contains(owner)) *balances.borrow(owner) else 0
    }

    public fun set_balance(owner: address, amount: u64) acquires World { borrow_global_mut<World>(@0x1).balances.upsert(owner, amount) }

    public fun record(entry: vector<u8>) acquires World { borrow_global_mut<World>(@0x1).log.push_back(entry) }

    /// Draws a random number as the localnet does: the first eight bytes, big-endian, of the hash of the seed and a
    /// counter.
    public fun draw(): u64 acquires World {
        let world = &mut World[@0x1];
        let input = world.seed;
        input.append(bcs::to_bytes(&world.draws));
        world.draws += 1;
        let bytes = hash::sha3_256(input).slice(0, 8);
        bytes.reverse();
        from_bcs::to_u64(bytes)
    }
}

module aptos_framework::timestamp {
    public fun now_microseconds(): u64 { aptos_framework::world::micros() }
}

module aptos_framework::randomness {
    public fun u64_integer(): u64 { aptos_framework::world::draw() }
}

module aptos_framework::chain_id {
    public fun get(): u8 { 4 }
}

module aptos_framework::event {
    use aptos_framework::world;

    public fun emit<T: store + drop>(payload: T) {
        world::record(*aptos_std::type_info::type_name<T>().bytes());
        world::record(std::bcs::to_bytes(&payload));
    }
}

module aptos_framework::object {
    use std::bcs;
    use std::signer;
    use std::vector;
    use aptos_std::from_bcs;

    struct Object<phantom T> has copy, drop, store { inner: address }
    struct ConstructorRef has drop { at: address }
    struct ExtendRef has drop, store { at: address }
    // Ownership is not modelled.
    struct TransferRef has drop, store {}
    struct LinearTransferRef has drop {}

    public fun create_named_object(creator: &signer, seed: vector<u8>): ConstructorRef {
        let input = bcs::to_bytes(&signer::address_of(creator));
        vector::append(&mut input, seed);
        input.push_back(0xfe);
        ConstructorRef { at: from_bcs::to_address(std::hash::sha3_256(input)) }
    }
    public fun address_to_object<T: key>(inner: address): Object<T> { Object { inner } }
    public fun generate_extend_ref(object: &ConstructorRef): ExtendRef { ExtendRef { at: object.at } }
    public fun address_from_extend_ref(object: &ExtendRef): address { object.at }
    public fun generate_signer_for_extending(object: &ExtendRef): signer { aptos_framework::world::sign(object.at) }
    public fun generate_transfer_ref(_object: &ConstructorRef): TransferRef { TransferRef {} }
    public fun generate_linear_transfer_ref(_object: &TransferRef): LinearTransferRef { LinearTransferRef {} }
    public fun transfer_with_ref(_object: LinearTransferRef, _to: address) {}
}

module aptos_framework::fungible_asset {
    struct Metadata has key {}
}

module aptos_framework::primary_fungible_store {
    use std::signer;
    use aptos_framework::object::Object;
    use aptos_framework::world;

    public fun balance<T: key>(owner: address, _asset: Object<T>): u64 { world::balance(owner) }

    public fun transfer<T: key>(sender: &signer, _asset: Object<T>, to: address, amount: u64) {
        let from = signer::address_of(sender);
        world::set_balance(from, world::balance(from) - amount);
        world::set_balance(to, world::balance(to) + amount);
    }
}
