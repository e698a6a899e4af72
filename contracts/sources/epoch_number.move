/// The number of the current epoch, starting at 1. It is a separate module because `epochs` depends on the modules that
/// need the number, and Move forbids dependency cycles.
module shelby::epoch_number {
    struct Counter has key { number: u64 }

    fun init_module(publisher: &signer) { move_to(publisher, Counter { number: 1 }); }

    package fun get(): u64 acquires Counter { Counter[@shelby].number }

    package fun raise() acquires Counter { Counter[@shelby].number += 1; }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }
}
