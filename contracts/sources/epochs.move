/// The steps of an epoch: seating (recording each provider's blobs, see `seats`), four rounds of challenges, a round
/// for scoreboards, and scoring.
module shelby::epochs {
    use std::option::{Self, Option};
    use std::signer::address_of;
    use aptos_std::math64::min;
    use aptos_framework::event;
    use aptos_framework::randomness;
    use aptos_framework::timestamp::now_microseconds as now;
    use shelby::audit_rules;
    use shelby::audit_terms;
    use shelby::config;
    use shelby::duties;
    use shelby::epoch_number;
    use shelby::fee_stream;
    use shelby::read_terms;
    use shelby::samples::Sample;
    use shelby::scoring;
    use shelby::seats;
    use shelby::storage_provider_registry as providers;
    use shelby::treasury;

    /// The round is not over.
    const E_ROUND_NOT_OVER: u64 = 1201;
    /// It is not this epoch's round for scoreboards.
    const E_NOT_REPORTING: u64 = 1202;
    /// The account has no seat in this epoch.
    const E_NOT_SEATED: u64 = 1203;
    /// A scoreboard has a row of at most 1,024 bytes for each provider audited.
    const E_INVALID_SCOREBOARD: u64 = 1204;

    // The steps between `SEATING` and `REPORTING` are the rounds of challenges.
    const SEATING: u64 = 0;
    const REPORTING: u64 = 5;
    const SCORING: u64 = 6;

    /// Limits the gas of one call, which stops seating or scoring after this many units of work. A unit is roughly one
    /// record read: eight for a provider, and one for each of its groups, duties and auditors. `scoring` adds units for
    /// long scoreboard rows and for the samples that it draws.
    const WORK_LIMIT: u64 = 512;
    const PROVIDER_WORK: u64 = 8;
    const MAX_ROW_BYTES: u64 = 1024;
    const WHOLE_ROSTER: u64 = 1 << 32;

    struct Epoch has copy, drop, store, key {
        number: u64,
        step: u64,
        /// When the step began.
        started_at: u64,
        /// One random seed for each round of challenges so far, and one for scoring. The first also selects the
        /// committees.
        seeds: vector<u64>,
        seats: u64,
        committee_size: u64,
        /// The total bytes that the seated providers have signed for.
        bytes: u64,
        /// The storage fees that scoring distributes.
        pool: u64,
        /// How many providers are left to seat or to score.
        left: u64,
    }

    #[event]
    struct EpochChangedEvent has drop, store { epoch: Epoch }

    fun init_module(publisher: &signer) { move_to(publisher, fresh(1, 0)); }

    #[randomness]
    /// Advances the epoch by one step. Anyone may call it. A call that draws a seed does nothing that depends on the
    /// seed, so its sender cannot reject an unfavourable one by running out of gas.
    entry fun advance_epoch(_anyone: &signer) acquires Epoch {
        let epoch = get_epoch();
        if (epoch.step == SEATING && epoch.left > 0) epoch.seat_some()
        else if (epoch.step == SCORING) epoch.score_some()
        else epoch.next_step();
        *borrow_global_mut<Epoch>(@shelby) = epoch;
        event::emit(EpochChangedEvent { epoch });
    }

    /// Records an auditor's results. Row `n` is about the seat that lies the n-th committee distance before the
    /// auditor's own. Posting again replaces the scoreboard.
    public entry fun post_scoreboard(auditor: &signer, number: u64, rows: vector<vector<u8>>) acquires Epoch {
        let epoch = get_epoch();
        assert!(epoch.number == number && epoch.step == REPORTING, E_NOT_REPORTING);
        assert!(seats::is_seated(address_of(auditor)), E_NOT_SEATED);
        assert!(
            rows.length() == min(epoch.committee_size, epoch.seats - 1) && rows.all(|row| row.length() <= MAX_ROW_BYTES),
            E_INVALID_SCOREBOARD,
        );
        seats::post(address_of(auditor), rows);
    }

    public entry fun set_audit_terms(
        admin: &signer, epoch_length: u64, audit_rate: u64, committee_size: u64, max_challenges: u64,
        auditor_checks: u64, auditor_share_percent: u64, response_epochs: u64, failure_penalty: u64,
        false_report_penalty: u64, storage_cost: u64,
    ) {
        config::as_admin(admin);
        audit_terms::set(
            epoch_length, audit_rate, committee_size, max_challenges, auditor_checks, auditor_share_percent,
            response_epochs, failure_penalty, false_report_penalty, storage_cost,
        );
        audit_terms::check_storage(config::storage_price(), config::provider_stake(), config::max_slot_bytes());
        audit_terms::check_reads(read_terms::get_terms().chunk_price());
    }

    #[view]
    public fun get_epoch(): Epoch acquires Epoch { Epoch[@shelby] }

    #[view]
    /// Returns one of a seat's challenges in the current epoch, or nothing if it is void or its round has not opened.
    public fun get_challenge(seat: u64, index: u64): Option<Sample> acquires Epoch {
        let epoch = get_epoch();
        if (seat >= epoch.seats) return option::none();
        let found = seats::get_seat(seat).destroy_some();
        scoring::round_challenge(&found, &found.ends(), seat, &epoch.seeds, index)
    }

    /// Seats providers until the work limit is reached. It walks the roster backwards, because a provider that leaves
    /// is replaced by the last one, which a forward walk could skip.
    fun seat_some(self: &mut Epoch) {
        self.left = min(self.left, providers::count());
        let work = 0;
        while (self.left > 0 && work < WORK_LIMIT) {
            self.left -= 1;
            let account = providers::at(self.left);
            work += PROVIDER_WORK + providers::get(account).slots_held() + duties::enforce(account);
            let entry = providers::get(account);
            if (entry.takes_part() && !seats::is_seated(account)) {
                self.bytes += seats::give(self.seats, account);
                self.seats += 1;
            }
        }
    }

    fun next_step(self: &mut Epoch) {
        assert!(self.step == SEATING || now() >= self.started_at + audit_terms::round_length(), E_ROUND_NOT_OVER);
        if (self.step == SEATING) self.committee_size = audit_terms::committee_size();
        self.step += 1;
        self.started_at = now();
        if (self.step != REPORTING) self.seeds.push_back(randomness::u64_integer());
        if (self.step == SCORING) {
            fee_stream::flow();
            self.pool = treasury::earned();
            self.left = self.seats;
        }
    }

    fun score_some(self: &mut Epoch) {
        let distances = audit_rules::distances(self.seeds[0], self.seats, self.committee_size);
        let work = 0;
        while (self.left > 0 && work < WORK_LIMIT) {
            self.left -= 1;
            let seat = seats::get_seat(self.left).destroy_some();
            let auditors = vector[];
            distances.for_each_ref(|distance| auditors.push_back((self.left + *distance) % self.seats));
            let due = audit_rules::part(self.pool, seat.bytes(), self.bytes);
            work += PROVIDER_WORK + scoring::settle(&seat, self.left, auditors, due, &self.seeds);
        };
        if (self.left == 0) {
            epoch_number::raise();
            *self = fresh(epoch_number::get(), now());
        }
    }

    fun fresh(number: u64, started_at: u64): Epoch {
        Epoch {
            number, step: SEATING, started_at, seeds: vector[], seats: 0, committee_size: 0, bytes: 0, pool: 0,
            left: WHOLE_ROSTER,
        }
    }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }

    #[test_only]
    public fun advance_epoch_for_test(anyone: &signer) acquires Epoch { advance_epoch(anyone) }
}
