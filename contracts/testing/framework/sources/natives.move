// The functions of Aptos's standard library, implemented with the test VM's native functions. Never published.

module aptos_std::table {
    // The natives read the handle from field 0 and keep each value in a one-field struct.
    struct Table<phantom K: copy + drop, phantom V> has store { id: address }
    struct Cell<V> has key, drop, store { content: V }

    public fun new<K: copy + drop, V: store>(): Table<K, V> { Table { id: new_table_handle<K, V>() } }
    public fun add<K: copy + drop, V>(self: &mut Table<K, V>, k: K, content: V) {
        add_box<K, V, Cell<V>>(self, k, Cell { content })
    }
    public fun contains<K: copy + drop, V>(self: &Table<K, V>, k: K): bool { contains_box<K, V, Cell<V>>(self, k) }
    public fun borrow<K: copy + drop, V>(self: &Table<K, V>, k: K): &V { &borrow_box<K, V, Cell<V>>(self, k).content }
    public fun borrow_mut<K: copy + drop, V>(self: &mut Table<K, V>, k: K): &mut V {
        &mut borrow_box_mut<K, V, Cell<V>>(self, k).content
    }
    public fun upsert<K: copy + drop, V: drop>(self: &mut Table<K, V>, k: K, content: V) {
        if (self.contains(k)) *self.borrow_mut(k) = content else self.add(k, content)
    }
    public fun remove<K: copy + drop, V>(self: &mut Table<K, V>, k: K): V {
        let Cell { content } = remove_box<K, V, Cell<V>>(self, k);
        content
    }

    native fun new_table_handle<K, V>(): address;
    native fun add_box<K: copy + drop, V, C>(t: &mut Table<K, V>, k: K, cell: Cell<V>);
    native fun contains_box<K: copy + drop, V, C>(t: &Table<K, V>, k: K): bool;
    native fun borrow_box<K: copy + drop, V, C>(t: &Table<K, V>, k: K): &Cell<V>;
    native fun borrow_box_mut<K: copy + drop, V, C>(t: &mut Table<K, V>, k: K): &mut Cell<V>;
    native fun remove_box<K: copy + drop, V, C>(t: &mut Table<K, V>, k: K): Cell<V>;
}

module aptos_std::ed25519 {
    struct UnvalidatedPublicKey has copy, drop, store { raw: vector<u8> }
    struct Signature has copy, drop, store { raw: vector<u8> }

    public fun new_unvalidated_public_key_from_bytes(raw: vector<u8>): UnvalidatedPublicKey {
        if (std::vector::length(&raw) == 32) UnvalidatedPublicKey { raw } else abort 0x10001
    }
    public fun new_signature_from_bytes(raw: vector<u8>): Signature {
        if (std::vector::length(&raw) == 64) Signature { raw } else abort 0x10002
    }
    // Unlike on Aptos, this is not strict: the test VM's native function accepts keys of small order.
    public fun signature_verify_strict(signature: &Signature, key: &UnvalidatedPublicKey, text: vector<u8>): bool {
        verify_internal(text, key.raw, signature.raw)
    }

    native fun verify_internal(text: vector<u8>, key: vector<u8>, signature: vector<u8>): bool;
}

module aptos_std::from_bcs {
    public fun to_address(bytes: vector<u8>): address { from_bytes(bytes) }
    public fun to_u64(bytes: vector<u8>): u64 { from_bytes(bytes) }

    public native fun from_bytes<T>(bytes: vector<u8>): T;
}

module aptos_std::type_info {
    public native fun type_name<T>(): std::string::String;
}

module aptos_std::math64 {
    public fun min(a: u64, b: u64): u64 { if (a < b) a else b }
    public fun max(a: u64, b: u64): u64 { if (a < b) b else a }
}
