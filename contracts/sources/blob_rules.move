/// The stateless rules for a blob's name, stored size and fee.
module shelby::blob_rules {
    use std::option::{Self, Option};
    use std::string::{Self, String};
    use aptos_std::from_bcs;
    use aptos_std::math64::max;
    use aptos_framework::timestamp;
    use shelby::config;

    /// A blob holds at most 128 GiB. An open blob holds a multiple of 160 KiB, and closes within what it reserved.
    const E_INVALID_BLOB_SIZE: u64 = 601;
    /// A blob is registered and committed with encoding 0 or 1, or opened and closed with encoding 2.
    const E_INVALID_ENCODING: u64 = 602;
    /// A blob's name has at most 1,024 bytes.
    const E_BLOB_NAME_TOO_LONG: u64 = 603;
    /// The name is empty, ends in a slash, or has a control character or a segment of one or two dots.
    const E_INVALID_BLOB_NAME: u64 = 604;
    /// The expiry must be in the next ten years, and a renewal cannot shorten it.
    const E_INVALID_EXPIRATION_TIME: u64 = 605;

    const STANDARD: u8 = 0;
    const APPENDABLE: u8 = 2;
    const DATA_CHUNKS: u64 = 10;
    const CHUNK_BYTES: u64 = 1 << 20;
    const BLOCK_BYTES: u64 = 16 << 10;
    const MAX_SIZE: u64 = 128 << 30;
    const MAX_NAME_BYTES: u64 = 1024;
    const MAX_LIFETIME: u64 = 3653 * 86_400_000_000;
    const GIB_MONTH: u128 = (30 * 86_400_000_000) << 30;
    const SLASH: u8 = 0x2f;

    public fun check_name(name: &String) {
        assert!(name.length() <= MAX_NAME_BYTES, E_BLOB_NAME_TOO_LONG);
        let segment = vector[];
        name.bytes().for_each_ref(|byte| {
            assert!(*byte >= 0x20, E_INVALID_BLOB_NAME);
            if (*byte == SLASH) {
                assert!(!is_dots(&segment), E_INVALID_BLOB_NAME);
                segment = vector[];
            } else {
                segment.push_back(*byte);
            }
        });
        assert!(!segment.is_empty() && !is_dots(&segment), E_INVALID_BLOB_NAME);
    }

    public fun check_expiration(expiration: u64, earliest: u64) {
        assert!(expiration >= earliest && expiration <= latest_expiration(), E_INVALID_EXPIRATION_TIME);
    }

    /// Checks the size of an open blob, which is a whole number of rows. A row is one block in each data slot.
    public fun check_rows(size: u64, most: u64) {
        assert!(size > 0 && size <= most && size % (DATA_CHUNKS * BLOCK_BYTES) == 0, E_INVALID_BLOB_SIZE);
    }

    /// Checks that an encoding is the appendable one, or that it is not.
    public fun check_appendable(encoding: u8, expected: bool) {
        assert!((encoding == APPENDABLE) == expected, E_INVALID_ENCODING);
    }

    /// The latest expiry that a blob can be given now.
    public fun latest_expiration(): u64 { timestamp::now_microseconds() + MAX_LIFETIME }

    /// Returns the number of chunksets. An empty blob has one.
    public fun chunksets(size: u64): u64 { pieces(size, DATA_CHUNKS * CHUNK_BYTES) }

    /// The bytes that each of the 16 slots keeps.
    public fun slot_bytes(size: u64, encoding: u8): u64 {
        assert!(size <= MAX_SIZE, E_INVALID_BLOB_SIZE);
        assert!(encoding <= APPENDABLE, E_INVALID_ENCODING);
        let unit = if (encoding == STANDARD) CHUNK_BYTES else BLOCK_BYTES;
        pieces(size, DATA_CHUNKS * unit) * unit
    }

    /// Returns the fee for the blob's padded size, rounded up. The limits on size, duration and price keep the product
    /// within a u128.
    public fun fee(slot_bytes: u64, duration: u64): u64 {
        assert!(duration <= MAX_LIFETIME, E_INVALID_EXPIRATION_TIME);
        let exact = ((slot_bytes * DATA_CHUNKS) as u128) * (duration as u128) * (config::storage_price() as u128);
        ((exact + GIB_MONTH - 1) / GIB_MONTH) as u64
    }

    /// The part of a payment for the span `from` to `until` that is earned by `now`, rounded down.
    public fun earned(prepaid: u64, from: u64, until: u64, now: u64): u64 {
        if (now >= until) return prepaid;
        ((prepaid as u128) * ((now - from) as u128) / ((until - from) as u128)) as u64
    }

    /// Splits the official SDK's key for a blob: `@`, the owner's 64 hex digits, `/` and the name.
    public fun parse_key(key: &String): (Option<address>, String) {
        let text = key.bytes();
        if (text.length() < 66 || text[0] != 0x40 || text[65] != SLASH) return (option::none(), *key);
        let owner = vector[];
        for (i in 0..32) {
            let (has_high, high) = b"0123456789abcdef".index_of(&text[2 * i + 1]);
            let (has_low, low) = b"0123456789abcdef".index_of(&text[2 * i + 2]);
            if (!has_high || !has_low) return (option::none(), *key);
            owner.push_back((16 * high + low) as u8);
        };
        (option::some(from_bcs::to_address(owner)), string::utf8(text.slice(66, text.length())))
    }

    fun pieces(size: u64, piece: u64): u64 { max(1, (size + piece - 1) / piece) }

    fun is_dots(segment: &vector<u8>): bool { segment == &b"." || segment == &b".." }
}
