/// The number of the running epoch, for the modules that `epochs` itself depends on. The first is 1.
module shelby::epoch_number {
    struct Counter has key { number: u64 }

    fun init_module(publisher: &signer) { move_to(publisher, Counter { number: 1 }); }

    package fun get(): u64 acquires Counter { Counter[@shelby].number }

    package fun raise() acquires Counter { Counter[@shelby].number += 1; }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }
}
