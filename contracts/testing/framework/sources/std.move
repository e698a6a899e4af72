// A stand-in for the parts of Move's standard library that the contract uses, under the same signatures. Never published.

module std::vector {
    #[bytecode_instruction] public native fun empty<T>(): vector<T>;
    #[bytecode_instruction] public native fun length<T>(self: &vector<T>): u64;
    #[bytecode_instruction] public native fun borrow<T>(self: &vector<T>, at: u64): &T;
    #[bytecode_instruction] public native fun borrow_mut<T>(self: &mut vector<T>, at: u64): &mut T;
    #[bytecode_instruction] public native fun push_back<T>(self: &mut vector<T>, item: T);
    #[bytecode_instruction] public native fun pop_back<T>(self: &mut vector<T>): T;
    #[bytecode_instruction] public native fun swap<T>(self: &mut vector<T>, a: u64, b: u64);
    #[bytecode_instruction] public native fun destroy_empty<T>(self: vector<T>);

    public fun is_empty<T>(self: &vector<T>): bool { self.length() == 0 }

    public fun reverse<T>(self: &mut vector<T>) {
        let count = self.length();
        for (i in 0..(count / 2)) self.swap(i, count - 1 - i);
    }

    public fun append<T>(self: &mut vector<T>, tail: vector<T>) {
        tail.reverse();
        while (!tail.is_empty()) self.push_back(tail.pop_back());
        tail.destroy_empty();
    }

    public fun remove<T>(self: &mut vector<T>, at: u64): T {
        for (i in (at + 1)..self.length()) self.swap(i - 1, i);
        self.pop_back()
    }

    public fun index_of<T>(self: &vector<T>, item: &T): (bool, u64) {
        for (i in 0..self.length()) if (self.borrow(i) == item) return (true, i);
        (false, 0)
    }

    public fun remove_value<T>(self: &mut vector<T>, item: &T): vector<T> {
        let (found, at) = self.index_of(item);
        if (found) vector[self.remove(at)] else vector[]
    }

    /// Moves the first `count` items to the end.
    public fun rotate<T>(self: &mut vector<T>, count: u64): u64 {
        for (i in 0..count) {
            let first = self.remove(0);
            self.push_back(first);
        };
        self.length() - count
    }

    public fun slice<T: copy>(self: &vector<T>, start: u64, end: u64): vector<T> {
        let part = vector[];
        for (i in start..end) part.push_back(*self.borrow(i));
        part
    }

    public inline fun for_each_ref<T>(self: &vector<T>, visit: |&T|) {
        for (i in 0..length(self)) visit(borrow(self, i));
    }

    public inline fun all<T>(self: &vector<T>, holds: |&T|bool): bool {
        let passed = 0;
        while (passed < length(self) && holds(borrow(self, passed))) passed += 1;
        passed == length(self)
    }
}

module std::option {
    use std::vector;

    struct Option<T> has copy, drop, store { vec: vector<T> }

    public fun none<T>(): Option<T> { Option { vec: vector::empty() } }
    public fun some<T>(item: T): Option<T> { Option { vec: vector[item] } }
    public fun is_some<T>(self: &Option<T>): bool { !self.vec.is_empty() }
    public fun is_none<T>(self: &Option<T>): bool { self.vec.is_empty() }
    public fun borrow<T>(self: &Option<T>): &T { &self.vec[0] }

    public fun destroy_some<T>(self: Option<T>): T {
        let Option { vec } = self;
        let item = vec.pop_back();
        vec.destroy_empty();
        item
    }
}

module std::string {
    use std::vector;

    struct String has copy, drop, store { bytes: vector<u8> }

    public fun utf8(bytes: vector<u8>): String {
        assert!(internal_check_utf8(&bytes), 1);
        String { bytes }
    }
    public fun bytes(self: &String): &vector<u8> { &self.bytes }
    public fun length(self: &String): u64 { vector::length(&self.bytes) }

    native fun internal_check_utf8(bytes: &vector<u8>): bool;
}

module std::signer {
    public native fun borrow_address(who: &signer): &address;
    public fun address_of(who: &signer): address { *borrow_address(who) }
}

module std::hash {
    public native fun sha2_256(input: vector<u8>): vector<u8>;
    public native fun sha3_256(input: vector<u8>): vector<u8>;
}

module std::bcs {
    public native fun to_bytes<T>(value: &T): vector<u8>;
}
