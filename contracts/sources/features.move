/// Switches for features that every operator's services must support before anyone uses them. They are in a module of
/// their own because an upgrade of the package runs the initialiser of a new module only.
module shelby::features {
    struct OpenBlobs has key { enabled: bool }

    fun init_module(publisher: &signer) { move_to(publisher, OpenBlobs { enabled: false }); }

    #[view]
    public fun open_blobs_enabled(): bool acquires OpenBlobs { OpenBlobs[@shelby].enabled }

    package fun set_open_blobs(enabled: bool) acquires OpenBlobs { OpenBlobs[@shelby].enabled = enabled; }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }
}
