/// The participants in the current epoch, and their scoreboards. A seat is a provider's numbered entry in one epoch. It
/// records what the provider had signed for when the epoch began, which determines its challenges and its share of the
/// fees. Its number determines its auditors.
module shelby::seats {
    use std::option::{Self, Option};
    use aptos_std::table::{Self, Table};
    use aptos_framework::event;
    use shelby::audit_rules::draw;
    use shelby::audit_terms;
    use shelby::blob_metadata;
    use shelby::epoch_number;
    use shelby::placement_group_registry as groups;
    use shelby::samples::{Self, Sample};
    use shelby::shelves;
    use shelby::storage_provider_registry as providers;

    const MAX_TRIES: u64 = 16;
    // The first elements of the paths passed to `audit_rules::draw`. They keep draws for different purposes
    // independent.
    const CHUNK: u64 = 1;
    const SAMPLE: u64 = 2;

    struct Holding has copy, drop, store { group: u64, slot: u64, shelves: vector<u64> }

    struct Seat has copy, drop, store {
        provider: address,
        /// The provider's slots in which it has signed for at least one blob.
        holdings: vector<Holding>,
        bytes: u64,
        /// The number of challenges in each round.
        per_round: u64,
    }

    struct Scoreboard has drop, store { epoch: u64, rows: vector<vector<u8>> }

    /// Each epoch overwrites the entries of the previous one.
    struct Seats has key {
        by_number: Table<u64, Seat>,
        last_seated: Table<address, u64>,
        scoreboards: Table<address, Scoreboard>,
    }

    #[event]
    struct ProviderSeatedEvent has drop, store { epoch: u64, number: u64, seat: Seat }

    #[event]
    struct ScoreboardPostedEvent has drop, store { epoch: u64, auditor: address }

    fun init_module(publisher: &signer) {
        move_to(publisher, Seats { by_number: table::new(), last_seated: table::new(), scoreboards: table::new() });
    }

    #[view]
    /// For a number that the current epoch has not assigned, this may return a seat of an earlier epoch.
    public fun get_seat(number: u64): Option<Seat> acquires Seats {
        let by_number = &Seats[@shelby].by_number;
        if (by_number.contains(number)) option::some(*by_number.borrow(number)) else option::none()
    }

    /// Assigns a seat to the provider, and returns the bytes that it has signed for.
    package fun give(number: u64, provider: address): u64 acquires Seats {
        let (holdings, bytes, chunks) = (vector[], 0, 0);
        providers::get(provider).groups().for_each_ref(|group| {
            let (is_holder, slot) = groups::holders(*group).index_of(&provider);
            let stock = shelves::get_stock(*group);
            let (slot_bytes, slot_chunks) = stock.signed_by(slot);
            if (is_holder && slot_chunks > 0) {
                holdings.push_back(Holding { group: *group, slot, shelves: stock.lengths() });
                bytes += slot_bytes;
                chunks += slot_chunks;
            }
        });
        let seat = Seat { provider, holdings, bytes, per_round: audit_terms::challenges_per_round(chunks) };
        let epoch = epoch_number::get();
        let seats = &mut Seats[@shelby];
        seats.by_number.upsert(number, seat);
        seats.last_seated.upsert(provider, epoch);
        event::emit(ProviderSeatedEvent { epoch, number, seat });
        bytes
    }

    package fun is_seated(provider: address): bool acquires Seats {
        let last_seated = &Seats[@shelby].last_seated;
        last_seated.contains(provider) && *last_seated.borrow(provider) == epoch_number::get()
    }

    package fun provider_at(number: u64): address acquires Seats { Seats[@shelby].by_number.borrow(number).provider }

    package fun post(auditor: address, rows: vector<vector<u8>>) acquires Seats {
        let epoch = epoch_number::get();
        borrow_global_mut<Seats>(@shelby).scoreboards.upsert(auditor, Scoreboard { epoch, rows });
        event::emit(ScoreboardPostedEvent { epoch, auditor });
    }

    /// The last epoch in which the auditor posted a scoreboard, or zero.
    package fun last_report(auditor: address): u64 acquires Seats {
        let scoreboards = &Seats[@shelby].scoreboards;
        if (scoreboards.contains(auditor)) scoreboards.borrow(auditor).epoch else 0
    }

    /// Returns one row of the auditor's scoreboard. If it has posted none in this epoch, the row is empty, which fails
    /// every challenge.
    package fun row(auditor: address, index: u64): vector<u8> acquires Seats {
        if (last_report(auditor) != epoch_number::get()) return vector[];
        Seats[@shelby].scoreboards.borrow(auditor).rows[index]
    }

    /// Numbers the chunk positions of all holdings consecutively, and returns the position at which each holding ends.
    package fun ends(self: &Seat): vector<u64> {
        let (ends, span) = (vector[], 0);
        self.holdings.for_each_ref(|holding| {
            for (shelf in 0..holding.shelves.length()) span += holding.shelves[shelf] << (shelf as u8);
            ends.push_back(span);
        });
        ends
    }

    /// Draws one challenge, or nothing if it is void. A challenge is void, and counts as passed, if the place that it
    /// falls on or the slot's holder changed during the epoch, or if every attempt misses a signed chunk.
    package fun challenge(self: &Seat, ends: &vector<u64>, number: u64, seed: u64, index: u64): Option<Sample> {
        let span = if (ends.is_empty()) 0 else ends[ends.length() - 1];
        for (attempt in 0..(if (span > 0) MAX_TRIES else 0)) {
            let (holding, shelf, rest) = self.locate(ends, draw(span, seed, vector[CHUNK, number, index, attempt]));
            let id = shelves::unchanged_at(holding.group, shelf, rest >> (shelf as u8));
            if (id.is_none() || groups::get(holding.group).since(holding.slot) >= epoch_number::get()) break;
            let id = id.destroy_some();
            let blob = blob_metadata::get_blob(id).destroy_some();
            let chunkset = rest % (1 << (shelf as u8));
            let count = samples::count(&blob, chunkset);
            if (count > 0 && blob.is_signed_by(holding.slot)) {
                let sample = draw(count, seed, vector[SAMPLE, number, index]);
                return option::some(samples::new(id, holding.slot, chunkset, sample));
            }
        };
        option::none()
    }

    package fun provider(self: &Seat): address { self.provider }

    package fun bytes(self: &Seat): u64 { self.bytes }

    package fun per_round(self: &Seat): u64 { self.per_round }

    /// The holding and the shelf that a position falls on, and the position within the shelf.
    fun locate(self: &Seat, ends: &vector<u64>, position: u64): (Holding, u64, u64) {
        let (at, last) = (0, ends.length() - 1);
        while (at < last) {
            let middle = (at + last) / 2;
            if (position < ends[middle]) last = middle else at = middle + 1;
        };
        let holding = self.holdings[at];
        let (shelf, rest) = (0, if (at == 0) position else position - ends[at - 1]);
        while (rest >= holding.shelves[shelf] << (shelf as u8)) {
            rest -= holding.shelves[shelf] << (shelf as u8);
            shelf += 1;
        };
        (holding, shelf, rest)
    }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }
}
