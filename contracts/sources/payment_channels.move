/// One-way payment channels. A channel is a deposit in escrow, paid out by vouchers that each state the total paid so
/// far. Channel ids are never reused, so a voucher is worthless once its channel is closed.
module shelby::payment_channels {
    use std::bcs;
    use std::option::{Self, Option};
    use std::signer;
    use aptos_std::table::{Self, Table};
    use aptos_framework::chain_id;
    use aptos_framework::event;
    use aptos_framework::timestamp;
    use shelby::read_terms::{Self, Terms};
    use shelby::receipts;
    use shelby::treasury;

    /// There is no such channel.
    const E_CHANNEL_NOT_FOUND: u64 = 901;
    /// The payer has an open channel to this payee with this key.
    const E_CHANNEL_EXISTS: u64 = 902;
    /// A channel needs a deposit and a voucher key of 32 bytes.
    const E_INVALID_CHANNEL: u64 = 903;
    /// Only the channel's payer may do this.
    const E_NOT_PAYER: u64 = 904;
    /// Only the channel's payee may do this.
    const E_NOT_PAYEE: u64 = 905;
    /// The channel is closing.
    const E_CHANNEL_CLOSING: u64 = 906;
    /// The payer's notice has not been given, or has not run out.
    const E_NOTICE_NOT_OVER: u64 = 907;
    /// The voucher was not signed by the channel's key for this chain, contract, channel and total.
    const E_INVALID_VOUCHER: u64 = 908;
    /// The voucher's total is no more than what is already redeemed.
    const E_STALE_VOUCHER: u64 = 909;
    /// The voucher's total is more than the deposit.
    const E_VOUCHER_ABOVE_DEPOSIT: u64 = 910;

    struct Channel has copy, drop, store {
        id: u64,
        payer: address,
        payee: address,
        voucher_key: vector<u8>,
        /// The total deposited, including what has been redeemed.
        deposit: u64,
        redeemed: u64,
        terms: Terms,
        closes_at: Option<u64>,
    }

    struct Ends has copy, drop, store { payer: address, payee: address, voucher_key: vector<u8> }

    struct Channels has key {
        next_id: u64,
        by_id: Table<u64, Channel>,
        /// The channels that are not closing. A payer that has lost a channel's id can find it here, and cannot open a
        /// duplicate.
        open: Table<Ends, u64>,
    }

    #[event]
    struct ChannelChangedEvent has drop, store { channel: Channel }

    #[event]
    struct ChannelClosedEvent has drop, store { id: u64, refund: u64 }

    fun init_module(publisher: &signer) {
        move_to(publisher, Channels { next_id: 0, by_id: table::new(), open: table::new() });
    }

    public entry fun open_channel(account: &signer, payee: address, voucher_key: vector<u8>, deposit: u64)
    acquires Channels {
        assert!(voucher_key.length() == 32 && deposit > 0, E_INVALID_CHANNEL);
        let payer = signer::address_of(account);
        let channels = borrow_global_mut<Channels>(@shelby);
        let ends = Ends { payer, payee, voucher_key };
        assert!(!channels.open.contains(ends), E_CHANNEL_EXISTS);
        treasury::escrow(account, deposit);
        let id = channels.next_id;
        channels.next_id += 1;
        channels.open.add(ends, id);
        let terms = read_terms::get_terms();
        store(Channel { id, payer, payee, voucher_key, deposit, redeemed: 0, terms, closes_at: option::none() });
    }

    /// Raises the deposit to a total, so that repeating the call adds nothing.
    public entry fun top_up(payer: &signer, id: u64, deposit: u64) acquires Channels {
        let channel = as_payer(payer, id);
        assert!(channel.closes_at.is_none(), E_CHANNEL_CLOSING);
        if (deposit > channel.deposit) {
            treasury::escrow(payer, deposit - channel.deposit);
            channel.deposit = deposit;
        };
        store(channel);
    }

    /// Pays the payee the unredeemed part of a voucher. It works until the channel is closed, even after the notice
    /// period.
    public entry fun redeem(payee: &signer, id: u64, total: u64, signature: vector<u8>) acquires Channels {
        let channel = get(id);
        assert!(signer::address_of(payee) == channel.payee, E_NOT_PAYEE);
        assert!(receipts::is_signed(voucher(id, total), channel.voucher_key, signature), E_INVALID_VOUCHER);
        assert!(total > channel.redeemed, E_STALE_VOUCHER);
        assert!(total <= channel.deposit, E_VOUCHER_ABOVE_DEPOSIT);
        treasury::release(channel.payee, total - channel.redeemed);
        channel.redeemed = total;
        store(channel);
    }

    /// Starts the notice period. Calling it again does not extend the period.
    public entry fun request_close(payer: &signer, id: u64) acquires Channels {
        let channel = as_payer(payer, id);
        if (channel.closes_at.is_none()) {
            unlist(&channel);
            channel.closes_at = option::some(timestamp::now_microseconds() + channel.terms.close_notice());
        };
        store(channel);
    }

    /// Refunds the unredeemed deposit to the payer. The payee may call it at any time, and the payer after the notice
    /// period.
    public entry fun close_channel(account: &signer, id: u64) acquires Channels {
        let channel = get(id);
        if (signer::address_of(account) != channel.payee) {
            as_payer(account, id);
            let closes_at = &channel.closes_at;
            assert!(closes_at.is_some() && timestamp::now_microseconds() >= *closes_at.borrow(), E_NOTICE_NOT_OVER);
        };
        if (channel.closes_at.is_none()) unlist(&channel);
        borrow_global_mut<Channels>(@shelby).by_id.remove(id);
        let refund = channel.deposit - channel.redeemed;
        treasury::release(channel.payer, refund);
        event::emit(ChannelClosedEvent { id, refund });
    }

    #[view]
    public fun get_channel(id: u64): Option<Channel> acquires Channels {
        let by_id = &Channels[@shelby].by_id;
        if (by_id.contains(id)) option::some(*by_id.borrow(id)) else option::none()
    }

    #[view]
    public fun find_channel(payer: address, payee: address, voucher_key: vector<u8>): Option<Channel>
    acquires Channels {
        let ends = Ends { payer, payee, voucher_key };
        if (!Channels[@shelby].open.contains(ends)) return option::none();
        let id = *Channels[@shelby].open.borrow(ends);
        get_channel(id)
    }

    fun get(id: u64): Channel acquires Channels {
        let by_id = &Channels[@shelby].by_id;
        assert!(by_id.contains(id), E_CHANNEL_NOT_FOUND);
        *by_id.borrow(id)
    }

    fun as_payer(payer: &signer, id: u64): Channel acquires Channels {
        let channel = get(id);
        assert!(signer::address_of(payer) == channel.payer, E_NOT_PAYER);
        channel
    }

    fun store(channel: Channel) acquires Channels {
        borrow_global_mut<Channels>(@shelby).by_id.upsert(channel.id, channel);
        event::emit(ChannelChangedEvent { channel });
    }

    fun unlist(channel: &Channel) acquires Channels {
        let ends = Ends { payer: channel.payer, payee: channel.payee, voucher_key: channel.voucher_key };
        borrow_global_mut<Channels>(@shelby).open.remove(ends);
    }

    fun voucher(id: u64, total: u64): vector<u8> {
        let message = b"shelby4j::voucher::v1";
        message.push_back(chain_id::get());
        message.append(bcs::to_bytes(&@shelby));
        message.append(bcs::to_bytes(&id));
        message.append(bcs::to_bytes(&total));
        message
    }

    #[test_only]
    public fun init_for_test(publisher: &signer) { init_module(publisher) }
}
