/// The stateless arithmetic of audits. `io.shelby4j.protocol.audit` implements the same functions, and explains them.
module shelby::audit_rules {
    use std::bcs;
    use std::hash;
    use aptos_std::from_bcs;
    use aptos_std::math64::min;

    const PERFECT: u64 = 1_000_000;
    /// The first element of the path passed to `draw`. It keeps committee draws independent of all other draws.
    const COMMITTEE: u64 = 0;

    public fun draw(bound: u64, seed: u64, path: vector<u64>): u64 {
        let input = bcs::to_bytes(&seed);
        path.for_each_ref(|step| input.append(bcs::to_bytes(step)));
        from_bcs::to_u64(hash::sha2_256(input).slice(0, 8)) % bound
    }

    /// Chooses the auditors. The seats form a ring, and each is audited by the seats at these distances after it.
    public fun distances(seed: u64, seats: u64, size: u64): vector<u64> {
        let distances = vector[];
        for (most in (if (seats > size) seats - size else 1)..seats) {
            let distance = 1 + draw(most, seed, vector[COMMITTEE, most]);
            let (is_taken, _) = distances.index_of(&distance);
            distances.push_back(if (is_taken) most else distance);
        };
        distances
    }

    /// Counts how many of the first `challenges` a scoreboard row marks as passed. Every byte string is a valid row.
    public fun passes(row: &vector<u8>, challenges: u64): u64 {
        let (passed, passing, start, run) = (0, true, 0, 0);
        row.for_each_ref(|group| {
            run = min((run << 7) + ((*group & 0x7f) as u64), challenges - start);
            if (*group < 0x80) {
                if (passing) passed += run;
                start += run;
                run = 0;
                passing = !passing;
            }
        });
        passed
    }

    /// Returns the trimmed mean of the counts, without the highest and the lowest third, in millionths of `challenges`.
    public fun score(passed: vector<u64>, challenges: u64): u64 {
        if (challenges == 0) return PERFECT;
        let count = passed.length();
        for (sorted in 1..count) {
            let at = sorted;
            while (at > 0 && passed[at - 1] > passed[at]) {
                passed.swap(at - 1, at);
                at -= 1;
            }
        };
        let (third, sum) = (count / 3, 0);
        for (i in third..(count - third)) sum += passed[i];
        part(PERFECT, sum, (count - 2 * third) * challenges)
    }

    public fun on_chain_challenges(score: u64, most: u64): u64 {
        let one = PERFECT * PERFECT;
        ((one - score * score) * most + one - 1) / one
    }

    public fun scaled(amount: u64, score: u64): u64 { part(amount, score, PERFECT) }

    /// Returns `whole * share / of`, rounded down.
    public fun part(whole: u64, share: u64, of: u64): u64 {
        if (share == 0) 0 else ((whole as u128) * (share as u128) / (of as u128)) as u64
    }
}
