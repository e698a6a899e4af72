/// The audit parameters, and the inequalities from section 5.4 of the paper that make honesty the most profitable
/// strategy. Every change of a price or a parameter must preserve them. The entry function that sets the parameters is
/// in `epochs`.
module shelby::audit_terms {
    use aptos_std::math64::max;
    use aptos_framework::event;

    /// A term is out of range.
    const E_INVALID_AUDIT_TERMS: u64 = 1001;
    /// The storage reward would not cover the cost of storing.
    const E_STORING_UNPROFITABLE: u64 = 1002;
    /// Fetching a chunk when it is challenged would cost less than storing it.
    const E_FETCHING_PROFITABLE: u64 = 1003;
    /// The largest provider would earn more by faking storage than it risks.
    const E_FAKING_PROFITABLE: u64 = 1004;
    /// An auditor would earn more by approving unchecked than it risks.
    const E_APPROVING_PROFITABLE: u64 = 1005;
    /// A provider's stake would not cover one penalty.
    const E_STAKE_BELOW_PENALTY: u64 = 1006;

    const DOLLAR: u64 = 1_000_000_000;
    const SECOND: u64 = 1_000_000;
    const DAY: u64 = 86_400_000_000;
    const MILLION: u64 = 1_000_000;
    const ROUNDS: u64 = 4;
    const LEAST_PER_ROUND: u64 = 2;
    const MOST_PER_ROUND: u256 = 1 << 24;
    const MAX_SLOTS_HELD: u256 = 256;
    /// An auditor must not profit from approving an answer whose chance of being wrong is more than one in this many.
    const CERTAINTY: u256 = 100;

    struct Terms has copy, drop, store, key {
        epoch_length: u64,
        /// How many of a million chunks are challenged in a day.
        audit_rate: u64,
        committee_size: u64,
        /// The number of on-chain challenges for a provider whose score is zero.
        max_challenges: u64,
        /// How many of the scoreboards' entries about each provider are checked in an epoch.
        auditor_checks: u64,
        auditor_share_percent: u64,
        /// How long a provider has to answer on the chain.
        response_epochs: u64,
        failure_penalty: u64,
        false_report_penalty: u64,
        /// The assumed cost to a provider of storing a GiB of chunks for 30 days.
        storage_cost: u64,
    }

    #[event]
    struct AuditTermsChangedEvent has drop, store { terms: Terms }

    fun init_module(publisher: &signer) {
        let terms = Terms {
            epoch_length: 3600 * SECOND,
            audit_rate: 10_000,
            committee_size: 31,
            max_challenges: 50,
            auditor_checks: 1,
            auditor_share_percent: 2,
            response_epochs: 24,
            failure_penalty: 25 * DOLLAR,
            false_report_penalty: 25 * DOLLAR,
            storage_cost: 4_000_000,
        };
        move_to(publisher, terms);
    }

    #[view]
    public fun get_terms(): Terms acquires Terms { Terms[@shelby] }

    package fun set(
        epoch_length: u64, audit_rate: u64, committee_size: u64, max_challenges: u64, auditor_checks: u64,
        auditor_share_percent: u64, response_epochs: u64, failure_penalty: u64, false_report_penalty: u64,
        storage_cost: u64,
    ) acquires Terms {
        assert!(
            within(epoch_length, SECOND, 30 * DAY)
                && within(audit_rate, 1, 1000 * MILLION)
                && within(committee_size, 15, 48)
                && within(max_challenges, 1, 100)
                && within(auditor_checks, 1, 16)
                && within(auditor_share_percent, 1, 50)
                && within(response_epochs, 2, 32)
                && max(failure_penalty, false_report_penalty) <= MILLION * DOLLAR
                && storage_cost <= 1000 * DOLLAR,
            E_INVALID_AUDIT_TERMS,
        );
        let terms = Terms {
            epoch_length, audit_rate, committee_size, max_challenges, auditor_checks, auditor_share_percent,
            response_epochs, failure_penalty, false_report_penalty, storage_cost,
        };
        *borrow_global_mut<Terms>(@shelby) = terms;
        event::emit(AuditTermsChangedEvent { terms });
    }

    /// Checks the inequalities that depend on the storage price. Penalties are compared with the fees that the largest
    /// possible provider earns in an epoch. Any score below perfect leads to at least one on-chain challenge, so a
    /// penalty above the whole reward deters faking any fraction of the data.
    package fun check_storage(price: u64, stake: u64, max_slot_bytes: u64) acquires Terms {
        let terms = get_terms();
        let for_storage = 100 - terms.auditor_share_percent;
        assert!(price * 10 * for_storage / 1600 >= terms.storage_cost, E_STORING_UNPROFITABLE);
        let fees = divide_up(
            MAX_SLOTS_HELD * (max_slot_bytes as u256) * 10 * (price as u256) * (terms.epoch_length as u256),
            ((16 * 30 * DAY) as u256) << 30,
        );
        assert!((terms.failure_penalty as u256) > fees * (for_storage as u256) / 100, E_FAKING_PROFITABLE);
        let deterrent = divide_up(
            fees * (terms.auditor_share_percent as u256) * CERTAINTY, (100 * terms.auditor_checks) as u256,
        );
        assert!((terms.false_report_penalty as u256) >= deterrent, E_APPROVING_PROFITABLE);
        assert!(stake >= least_stake(), E_STAKE_BELOW_PENALTY);
    }

    /// Checks that fetching challenged chunks costs more than storing them. Rebuilding a missing sample reads at least
    /// ten chunks, and a GiB has 1,024 chunks.
    package fun check_reads(chunk_price: u64) acquires Terms {
        let terms = get_terms();
        let fetching = (terms.audit_rate as u128) * ((30 * 1024 * 10 * chunk_price) as u128);
        assert!(fetching >= ((terms.storage_cost * MILLION) as u128), E_FETCHING_PROFITABLE);
    }

    package fun challenges_per_round(chunks: u64): u64 acquires Terms {
        if (chunks == 0) return 0;
        let terms = get_terms();
        let exact = (chunks as u256) * (terms.audit_rate as u256) * (terms.epoch_length as u256);
        let wanted = divide_up(exact, (ROUNDS * DAY * MILLION) as u256);
        max(LEAST_PER_ROUND, (if (wanted < MOST_PER_ROUND) wanted else MOST_PER_ROUND) as u64)
    }

    package fun round_length(): u64 acquires Terms { Terms[@shelby].epoch_length / (ROUNDS + 1) }

    /// A provider that is slashed below this is ejected.
    package fun least_stake(): u64 acquires Terms { max(failure_penalty(), false_report_penalty()) }

    package fun committee_size(): u64 acquires Terms { Terms[@shelby].committee_size }

    package fun max_challenges(): u64 acquires Terms { Terms[@shelby].max_challenges }

    package fun auditor_checks(): u64 acquires Terms { Terms[@shelby].auditor_checks }

    package fun auditor_share_percent(): u64 acquires Terms { Terms[@shelby].auditor_share_percent }

    package fun response_epochs(): u64 acquires Terms { Terms[@shelby].response_epochs }

    package fun failure_penalty(): u64 acquires Terms { Terms[@shelby].failure_penalty }

    package fun false_report_penalty(): u64 acquires Terms { Terms[@shelby].false_report_penalty }

    fun divide_up(dividend: u256, divisor: u256): u256 { (dividend + divisor - 1) / divisor }

    fun within(value: u64, least: u64, most: u64): bool { value >= least && value <= most }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }
}
