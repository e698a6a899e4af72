/// Turns the scoreboard rows about one seat into its score, the rewards of the provider and its auditors, and their
/// duties.
module shelby::scoring {
    use std::option::{Self, Option};
    use aptos_framework::event;
    use shelby::audit_rules::{Self, draw, part, passes};
    use shelby::audit_terms;
    use shelby::duties;
    use shelby::earnings;
    use shelby::epoch_number;
    use shelby::samples::Sample;
    use shelby::seats::{Self, Seat};
    use shelby::treasury;

    const ROUNDS: u64 = 4;
    /// The work counted for one challenge, since drawing it may read this many blobs.
    const SAMPLE_WORK: u64 = 16;
    const ROW_BYTES_PER_WORK: u64 = 64;
    // The first elements of the paths passed to `audit_rules::draw`. They keep draws for different purposes
    // independent.
    const AUDITOR: u64 = 3;
    const PICK: u64 = 4;

    #[event]
    struct ProviderScoredEvent has drop, store {
        epoch: u64,
        seat: u64,
        /// The score, in millionths.
        score: u64,
        reward: u64,
        /// For each auditor: its seat number, the number of passes that it reported, and its reward.
        auditors: vector<u64>,
        passed: vector<u64>,
        auditor_rewards: vector<u64>,
    }

    /// Scores and rewards one seat, and returns the units of work done. `seeds` has the seed of each round, followed by
    /// the one drawn after the scoreboards were posted.
    package fun settle(seat: &Seat, number: u64, auditors: vector<u64>, due: u64, seeds: &vector<u64>): u64 {
        let challenges = ROUNDS * seat.per_round();
        let for_auditors = part(due, audit_terms::auditor_share_percent(), 100);
        let (passed, auditor_rewards, paid) = (vector[], vector[], 0);
        let ends = seat.ends();
        let work = ends.length();
        for (row in 0..auditors.length()) {
            let auditor = seats::provider_at(auditors[row]);
            let marks = seats::row(auditor, row);
            let count = passes(&marks, challenges);
            work += 1 + marks.length() / ROW_BYTES_PER_WORK;
            let reward = part(for_auditors, count, auditors.length() * challenges);
            earnings::credit(auditor, reward);
            passed.push_back(count);
            auditor_rewards.push_back(reward);
            paid += reward;
        };
        let score = audit_rules::score(passed, challenges);
        let reward = audit_rules::scaled(due - for_auditors, score);
        earnings::credit(seat.provider(), reward);
        treasury::distribute(due, paid + reward);
        let epoch = epoch_number::get();
        event::emit(ProviderScoredEvent { epoch, seat: number, score, reward, auditors, passed, auditor_rewards });

        let drawn = audit_rules::on_chain_challenges(score, audit_terms::max_challenges());
        let samples = vector[];
        for (index in 0..drawn) samples.append(as_list(seat.challenge(&ends, number, seeds[ROUNDS], index)));
        duties::assign(seat.provider(), seat.provider(), samples);

        let checks = if (challenges == 0 || auditors.is_empty()) 0 else audit_terms::auditor_checks();
        for (check in 0..checks) {
            let row = draw(auditors.length(), seeds[ROUNDS], vector[AUDITOR, number, check]);
            let index = draw(challenges, seeds[ROUNDS], vector[PICK, number, check]);
            let auditor = seats::provider_at(auditors[row]);
            let marks = seats::row(auditor, row);
            if (passes(&marks, index + 1) > passes(&marks, index)) {
                duties::assign(auditor, seat.provider(), as_list(round_challenge(seat, &ends, number, seeds, index)));
            }
        };
        work + (drawn + checks) * SAMPLE_WORK
    }

    /// Returns one of the rounds' challenges, or nothing if it is void or its round has not opened.
    package fun round_challenge(
        seat: &Seat, ends: &vector<u64>, number: u64, seeds: &vector<u64>, index: u64,
    ): Option<Sample> {
        if (index >= ROUNDS * seat.per_round() || index / seat.per_round() >= seeds.length()) return option::none();
        seat.challenge(ends, number, seeds[index / seat.per_round()], index)
    }

    fun as_list(sample: Option<Sample>): vector<Sample> { if (sample.is_some()) vector[sample.destroy_some()] else vector[] }
}
