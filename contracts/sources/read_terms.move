/// The terms on which reads are paid. A channel keeps the terms that it was opened with, so payer and payee always
/// agree.
module shelby::read_terms {
    use aptos_framework::event;
    use shelby::audit_terms;
    use shelby::config;

    /// A term is out of range.
    const E_INVALID_READ_TERMS: u64 = 801;

    const DOLLAR: u64 = 1_000_000_000;
    const HOUR: u64 = 3_600_000_000;
    /// The credit window must cover the reads in flight, and those that the next voucher will pay for.
    const LEAST_WINDOW_CHUNKS: u64 = 128;

    struct Terms has copy, drop, store, key {
        /// The price of reading all or part of one chunk from a provider.
        chunk_price: u64,
        /// The most that a payee serves beyond what the vouchers cover.
        credit_window: u64,
        /// The part of a cache hit's fee that is due to the blob's providers.
        cache_share_percent: u64,
        /// How long a payee has to redeem once the payer has asked to close.
        close_notice: u64,
    }

    #[event]
    struct TermsChangedEvent has drop, store { terms: Terms }

    fun init_module(publisher: &signer) {
        move_to(
            publisher,
            Terms { chunk_price: 10_000, credit_window: 5_000_000, cache_share_percent: 30, close_notice: 24 * HOUR },
        );
    }

    public entry fun set_terms(
        admin: &signer,
        chunk_price: u64,
        credit_window: u64,
        cache_share_percent: u64,
        close_notice: u64,
    ) acquires Terms {
        config::as_admin(admin);
        assert!(
            chunk_price >= 1 && chunk_price <= DOLLAR
                && credit_window >= LEAST_WINDOW_CHUNKS * chunk_price && credit_window <= 1000 * DOLLAR
                && cache_share_percent <= 100
                && close_notice >= HOUR && close_notice <= 720 * HOUR,
            E_INVALID_READ_TERMS,
        );
        audit_terms::check_reads(chunk_price);
        let terms = Terms { chunk_price, credit_window, cache_share_percent, close_notice };
        *borrow_global_mut<Terms>(@shelby) = terms;
        event::emit(TermsChangedEvent { terms });
    }

    #[view]
    public fun get_terms(): Terms acquires Terms { Terms[@shelby] }

    package fun chunk_price(self: &Terms): u64 { self.chunk_price }

    package fun close_notice(self: &Terms): u64 { self.close_notice }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }
}
