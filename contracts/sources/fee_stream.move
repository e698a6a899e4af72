/// Lets providers be paid each epoch, though a blob's fee is settled only when the blob is renewed or ends.
///
/// Each committed blob adds its daily fee to a shared rate, until the midnight before it expires. At the end of an
/// epoch, the amount that has accrued at that rate is paid out of the prepaid fees as an advance. When a blob is
/// settled, its earnings first repay the advance. The advance is always less than the blobs have earned, so it never
/// includes money that could still be refunded to an owner.
module shelby::fee_stream {
    use aptos_std::math64::min;
    use aptos_std::table::{Self, Table};
    use aptos_framework::timestamp::now_microseconds as now;
    use shelby::audit_rules::part;
    use shelby::treasury;

    const DAY: u64 = 86_400_000_000;
    /// The most days that one call of `flow` processes.
    const MAX_DAYS: u64 = 64;

    struct Stream has key {
        /// The time up to which fees have accrued.
        at: u64,
        /// The daily fees of the blobs that stop after `at`.
        rate: u64,
        /// For each future midnight, the sum of the daily fees that stop accruing then.
        stops: Table<u64, u64>,
        blobs: u64,
        /// Sums over the blobs. `ends` adds each rate times the earlier of `at` and the blob's stop, and `starts` adds
        /// each rate times the blob's start. Their difference, divided by a day, is the amount accrued.
        ends: u128,
        starts: u128,
        advance: u64,
    }

    fun init_module(publisher: &signer) {
        move_to(publisher, Stream { at: 0, rate: 0, stops: table::new(), blobs: 0, ends: 0, starts: 0, advance: 0 });
    }

    #[view]
    /// Returns the outstanding advance: how far the treasury's prepaid balance is below the sum of the blobs' prepaid
    /// fees.
    public fun get_advance(): u64 acquires Stream { Stream[@shelby].advance }

    package fun join(prepaid: u64, from: u64, until: u64) acquires Stream {
        let (rate, stop) = plan(prepaid, from, until);
        if (rate == 0) return;
        let stream = &mut Stream[@shelby];
        if (stream.blobs == 0) stream.at = now();
        stream.blobs += 1;
        stream.starts += (rate as u128) * (from as u128);
        stream.ends += (rate as u128) * (min(stream.at, stop) as u128);
        if (stop > stream.at) {
            stream.rate += rate;
            let others = stream.take_stop(stop);
            stream.stops.add(stop, others + rate);
        }
    }

    /// Reverses a `join` with the same arguments, and accounts for what the blob has earned.
    package fun settle(prepaid: u64, from: u64, until: u64, earned: u64) acquires Stream {
        let stream = &mut Stream[@shelby];
        let repaid = min(earned, stream.advance);
        stream.advance -= repaid;
        treasury::earn(earned - repaid);

        let (rate, stop) = plan(prepaid, from, until);
        if (rate == 0) return;
        stream.blobs -= 1;
        stream.starts -= (rate as u128) * (from as u128);
        stream.ends -= (rate as u128) * (min(stream.at, stop) as u128);
        if (stop > stream.at) {
            stream.rate -= rate;
            let others = stream.take_stop(stop) - rate;
            if (others > 0) stream.stops.add(stop, others);
        }
    }

    package fun flow() acquires Stream {
        let stream = &mut Stream[@shelby];
        for (day in 0..MAX_DAYS) {
            if (stream.blobs == 0 || stream.at == now()) break;
            let next = min(now(), (stream.at / DAY + 1) * DAY);
            stream.ends += (stream.rate as u128) * ((next - stream.at) as u128);
            stream.at = next;
            let stopped = stream.take_stop(next);
            stream.rate -= stopped;
        };
        let accrued = if (stream.ends > stream.starts) ((stream.ends - stream.starts) / (DAY as u128)) as u64 else 0;
        // A settlement rounds down, so one unit is held back for each blob.
        if (accrued > stream.advance + stream.blobs) {
            treasury::earn(accrued - stream.blobs - stream.advance);
            stream.advance = accrued - stream.blobs;
        }
    }

    /// Returns a blob's daily fee, and the midnight at which it stops accruing.
    fun plan(prepaid: u64, from: u64, until: u64): (u64, u64) {
        let stop = until / DAY * DAY;
        (if (stop > from) part(prepaid, DAY, until - from) else 0, stop)
    }

    fun take_stop(self: &mut Stream, time: u64): u64 { if (self.stops.contains(time)) self.stops.remove(time) else 0 }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }
}
