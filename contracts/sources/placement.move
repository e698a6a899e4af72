/// Chooses the providers of a new placement group.
module shelby::placement {
    use std::string::String;

    const SLOTS: u64 = 16;

    struct Candidate has drop {
        account: address,
        failure_domain: String,
        slots_held: u64,
        /// How many of the providers chosen so far share this candidate's failure domain.
        crowding: u64,
    }

    public fun candidate(account: address, failure_domain: String, slots_held: u64): Candidate {
        Candidate { account, failure_domain, slots_held, crowding: 0 }
    }

    /// Picks 16 of the candidates, one at a time. Each pick prefers the failure domains picked least so far, then the
    /// provider with the fewest slots, then the earliest in the list. There must be at least 16 candidates.
    public fun choose(left: vector<Candidate>): vector<address> {
        let chosen = vector[];
        while (chosen.length() < SLOTS) {
            let best = 0;
            for (i in 1..left.length()) {
                if (left[i].is_better_than(&left[best])) best = i;
            };
            let pick = left.remove(best);
            for (i in 0..left.length()) {
                if (left[i].failure_domain == pick.failure_domain) left[i].crowding += 1;
            };
            chosen.push_back(pick.account);
        };
        chosen
    }

    fun is_better_than(self: &Candidate, other: &Candidate): bool {
        self.crowding < other.crowding || (self.crowding == other.crowding && self.slots_held < other.slots_held)
    }
}
