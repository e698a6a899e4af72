/// An index of each group's committed blobs, with which a random chunk can be found in a few steps. A shelf is a list
/// of blobs of similar size: shelf `n` has those of up to 2^n chunksets. A place is a position in that list. A shelf
/// has no gaps, because its last blob moves into the place of one that ends. A stock is the totals of one group.
module shelby::shelves {
    use std::option::{Self, Option};
    use aptos_std::table::{Self, Table};
    use aptos_framework::event;
    use shelby::epoch_number;

    const SLOTS: u64 = 16;
    const CHUNK_BYTES: u64 = 1 << 20;

    struct Stock has copy, drop, store {
        /// The number of blobs on each shelf.
        shelves: vector<u64>,
        /// The bytes and the chunks that each slot has signed for.
        bytes: vector<u64>,
        chunks: vector<u64>,
        /// How many blobs were ever committed in the group.
        commits: u64,
    }

    struct Place has copy, drop, store { group: u64, shelf: u64, place: u64 }

    /// `since` is the epoch in which the blob moved to this place, or in which its signers last changed.
    struct Item has copy, drop, store { blob: u64, since: u64 }

    struct Shelves has key { stocks: Table<u64, Stock>, items: Table<Place, Item>, places: Table<u64, Place> }

    #[event]
    struct BlobShelvedEvent has drop, store { id: u64, shelf: u64, place: u64, since: u64 }

    fun init_module(publisher: &signer) {
        move_to(publisher, Shelves { stocks: table::new(), items: table::new(), places: table::new() });
    }

    #[view]
    public fun get_stock(group: u64): Stock acquires Shelves {
        let stocks = &Shelves[@shelby].stocks;
        if (stocks.contains(group)) return *stocks.borrow(group);
        let zeros = vector[];
        for (slot in 0..SLOTS) zeros.push_back(0);
        Stock { shelves: vector[], bytes: zeros, chunks: zeros, commits: 0 }
    }

    package fun add(group: u64, blob: u64, slot_bytes: u64, signed: u32) acquires Shelves {
        let shelf = 0;
        while (CHUNK_BYTES << (shelf as u8) < slot_bytes) shelf += 1;
        let stock = get_stock(group);
        while (stock.shelves.length() <= shelf) stock.shelves.push_back(0);
        put(blob, Place { group, shelf, place: stock.shelves[shelf] });
        stock.shelves[shelf] += 1;
        stock.commits += 1;
        recount(group, stock, slot_bytes, 0, signed);
    }

    package fun remove(blob: u64, slot_bytes: u64, signed: u32) acquires Shelves {
        let freed = borrow_global_mut<Shelves>(@shelby).places.remove(blob);
        let Place { group, shelf, .. } = freed;
        let stock = get_stock(group);
        stock.shelves[shelf] -= 1;
        let last = borrow_global_mut<Shelves>(@shelby).items.remove(Place { group, shelf, place: stock.shelves[shelf] });
        if (last.blob != blob) put(last.blob, freed);
        recount(group, stock, slot_bytes, signed, 0);
    }

    package fun change_signers(blob: u64, slot_bytes: u64, before: u32, after: u32) acquires Shelves {
        let place = *Shelves[@shelby].places.borrow(blob);
        put(blob, place);
        recount(place.group, get_stock(place.group), slot_bytes, before, after);
    }

    /// Returns the blob at a place, unless the place has changed during the current epoch.
    package fun unchanged_at(group: u64, shelf: u64, place: u64): Option<u64> acquires Shelves {
        let items = &Shelves[@shelby].items;
        let key = Place { group, shelf, place };
        if (!items.contains(key) || items.borrow(key).since >= epoch_number::get()) return option::none();
        option::some(items.borrow(key).blob)
    }

    package fun lengths(self: &Stock): vector<u64> { self.shelves }

    /// Returns the bytes and the chunks that the slot has signed for.
    package fun signed_by(self: &Stock, slot: u64): (u64, u64) { (self.bytes[slot], self.chunks[slot]) }

    package fun commits(self: &Stock): u64 { self.commits }

    fun put(blob: u64, place: Place) acquires Shelves {
        let since = epoch_number::get();
        let shelves = &mut Shelves[@shelby];
        shelves.items.upsert(place, Item { blob, since });
        shelves.places.upsert(blob, place);
        event::emit(BlobShelvedEvent { id: blob, shelf: place.shelf, place: place.place, since });
    }

    fun recount(group: u64, stock: Stock, slot_bytes: u64, before: u32, after: u32) acquires Shelves {
        let chunks = (slot_bytes + CHUNK_BYTES - 1) / CHUNK_BYTES;
        for (slot in 0..SLOTS) {
            let was = ((before >> (slot as u8)) & 1) as u64;
            let is = ((after >> (slot as u8)) & 1) as u64;
            let bytes = stock.bytes[slot] + is * slot_bytes - was * slot_bytes;
            let count = stock.chunks[slot] + is * chunks - was * chunks;
            stock.bytes[slot] = bytes;
            stock.chunks[slot] = count;
        };
        borrow_global_mut<Shelves>(@shelby).stocks.upsert(group, stock);
    }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }
}
