package io.shelby4j.localnet.contract;

import static io.shelby4j.chain.ContractError.INVALID_CAPACITY;
import static io.shelby4j.chain.ContractError.INVALID_FAILURE_DOMAIN;
import static io.shelby4j.chain.ContractError.INVALID_URL;
import static io.shelby4j.chain.ContractError.PROVIDER_EXISTS;
import static io.shelby4j.chain.ContractError.PROVIDER_HOLDS_SLOTS;
import static io.shelby4j.chain.ContractError.PROVIDER_NOT_FOUND;
import static io.shelby4j.chain.ContractError.PROVIDER_NOT_LEAVING;
import static io.shelby4j.chain.ContractError.WRONG_PUBLIC_KEY;
import static io.shelby4j.localnet.vm.Abort.require;

import io.shelby4j.chain.PublicKey;
import io.shelby4j.chain.contract.Membership.RegisterProvider;
import io.shelby4j.chain.contract.Membership.UpdateProvider;
import io.shelby4j.chain.contract.StorageProviderRegistry.AuditUrlChangedEvent;
import io.shelby4j.chain.contract.StorageProviderRegistry.GetProvider;
import io.shelby4j.chain.contract.StorageProviderRegistry.GetProviderAddresses;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderChangedEvent;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderEntry;
import io.shelby4j.chain.contract.StorageProviderRegistry.ProviderRemovedEvent;
import io.shelby4j.localnet.contract.TreasuryRules.Book;
import io.shelby4j.localnet.vm.Abort;
import io.shelby4j.localnet.vm.Cell;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.localnet.vm.Table;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Placement;
import java.net.URL;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Mirrors {@code storage_provider_registry.move}. */
final class ProviderRules {
    private static final Pattern URL = Pattern.compile("(?=.{0,256}$)https?://[!-~]+");
    private static final Pattern FAILURE_DOMAIN = Pattern.compile("[!-~]{1,64}");
    private static final int MAX_SAMPLE = 64;
    static final int MAX_PAGE = 1000;
    /**
     * A prime larger than any number of providers, so that stepping by it modulo that number visits each provider once.
     */
    private static final long STRIDE = 1_000_000_007;

    private static final Table<Address, ProviderEntry> PROVIDERS =
            new Table<>("providers", Address.class, ProviderEntry.class);
    private static final Table<Long, Address> ROSTER = new Table<>("roster", Long.class, Address.class);
    private static final Table<Address, Long> POSITIONS = new Table<>("positions", Address.class, Long.class);
    private static final Cell<Long> COUNT = new Cell<>("provider_count", Long.class, 0L);
    private static final Cell<Long> ACTIVE = new Cell<>("active_providers", Long.class, 0L);

    private ProviderRules() {}

    static void publish(Functions functions) {
        functions.view(GetProvider.class, (run, view) -> PROVIDERS.find(run, view.account()));
        functions.view(GetProviderAddresses.class, (run, view) -> addresses(run, view.start(), view.limit()));
    }

    static ProviderEntry get(Execution run, Address account) {
        return PROVIDERS.find(run, account).orElseThrow(() -> Abort.of(run, PROVIDER_NOT_FOUND));
    }

    static long active(Execution run) {
        return ACTIVE.get(run);
    }

    static long count(Execution run) {
        return COUNT.get(run);
    }

    static Address at(Execution run, long position) {
        return ROSTER.get(run, position);
    }

    static PublicKey key(Execution run, Address account) {
        return PublicKey.of(get(run, account).publicKey().toArray());
    }

    static long spare(ProviderEntry entry) {
        return entry.capacity() - entry.reserved();
    }

    static boolean canTakeSlot(ProviderEntry entry, long bytes) {
        return entry.isActive() && entry.groups().size() < Placement.MAX_SLOTS_HELD && spare(entry) >= bytes;
    }

    /** Returns a sample of up to 64 providers, starting at a random position in the roster. */
    static List<Address> sample(Execution run, long draw) {
        long count = COUNT.get(run);
        return LongStream.range(0, Math.min(count, MAX_SAMPLE))
                .mapToObj(i -> ROSTER.get(run, (Long.remainderUnsigned(draw, count) + i * STRIDE) % count))
                .toList();
    }

    static void add(Execution run, RegisterProvider call) {
        Address account = run.sender();
        require(run, PROVIDERS.find(run, account).isEmpty(), PROVIDER_EXISTS);
        require(
                run,
                call.publicKey().length() == 32
                        && PublicKey.of(call.publicKey().toArray()).address().equals(account),
                WRONG_PUBLIC_KEY);
        require(run, FAILURE_DOMAIN.matcher(call.failureDomain()).matches(), INVALID_FAILURE_DOMAIN);
        checkOffer(run, call.url(), call.capacity(), 0);
        Amount stake = ConfigRules.parameters(run).providerStake();
        TreasuryRules.collect(run, Book.STAKES, stake);

        long position = COUNT.get(run);
        place(run, account, position);
        COUNT.set(run, position + 1);
        storeAndEmit(
                run,
                new ProviderEntry(
                        account,
                        call.publicKey(),
                        call.url(),
                        call.failureDomain(),
                        call.capacity(),
                        0,
                        stake,
                        false,
                        false,
                        List.of()));
    }

    static void update(Execution run, UpdateProvider call) {
        ProviderEntry entry = get(run, run.sender());
        checkOffer(run, call.url(), call.capacity(), entry.reserved());
        storeAndEmit(run, withOffer(entry, call.url(), call.capacity(), entry.leaving()));
    }

    static void announceAuditUrl(Execution run, String url) {
        Address account = get(run, run.sender()).account();
        require(run, URL.matcher(url).matches(), INVALID_URL);
        run.emit(new AuditUrlChangedEvent(account, url));
    }

    static void retire(Execution run) {
        ProviderEntry entry = get(run, run.sender());
        if (!entry.leaving()) {
            storeAndEmit(run, withOffer(entry, entry.url(), entry.capacity(), true));
        }
    }

    /** Returns the amount taken, which is less than the penalty if the stake is too small. */
    static Amount slash(Execution run, Address account, Amount penalty, boolean mustEject) {
        ProviderEntry entry = get(run, account);
        Amount amount = penalty.min(entry.stake());
        Amount left = entry.stake().minus(amount);
        TreasuryRules.move(run, Book.STAKES, Book.FORFEITED, amount);
        boolean ejected = entry.ejected()
                || mustEject
                || AuditTermsRules.policy(run).leastStake().isAbove(left);
        storeAndEmit(run, withStake(entry, left, ejected));
        return amount;
    }

    static void restake(Execution run) {
        ProviderEntry entry = get(run, run.sender());
        Amount missing = ConfigRules.parameters(run).providerStake().beyond(entry.stake());
        TreasuryRules.collect(run, Book.STAKES, missing);
        storeAndEmit(run, withStake(entry, entry.stake().plus(missing), false));
    }

    static void remove(Execution run) {
        Address account = run.sender();
        ProviderEntry entry = get(run, account);
        require(run, !entry.isActive(), PROVIDER_NOT_LEAVING);
        require(run, entry.groups().isEmpty(), PROVIDER_HOLDS_SLOTS);

        long last = COUNT.get(run) - 1;
        place(run, ROSTER.get(run, last), POSITIONS.get(run, account));
        ROSTER.remove(run, last);
        POSITIONS.remove(run, account);
        PROVIDERS.remove(run, account);
        COUNT.set(run, last);
        TreasuryRules.pay(run, Book.STAKES, account, entry.stake());
        run.emit(new ProviderRemovedEvent(account, entry.stake()));
    }

    static void takeSlot(Execution run, Address account, GroupId group, long bytes) {
        ProviderEntry entry = get(run, account);
        storeSlots(run, entry, entry.reserved() + bytes, Stream.concat(entry.groups().stream(), Stream.of(group)));
    }

    static void releaseSlot(Execution run, Address account, GroupId group, long bytes) {
        ProviderEntry entry = get(run, account);
        storeSlots(run, entry, entry.reserved() - bytes, entry.groups().stream().filter(held -> !held.equals(group)));
    }

    static List<Address> addresses(Execution run, long start, long limit) {
        long count = COUNT.get(run);
        long first = ConfigRules.within(start, 0, count) ? start : count;
        return LongStream.range(
                        first, Math.min(count, first + (ConfigRules.within(limit, 0, MAX_PAGE) ? limit : MAX_PAGE)))
                .mapToObj(position -> ROSTER.get(run, position))
                .toList();
    }

    private static void checkOffer(Execution run, String url, long capacity, long reserved) {
        require(run, URL.matcher(url).matches(), INVALID_URL);
        long least = Math.max(reserved, ConfigRules.parameters(run).minCapacity());
        require(run, ConfigRules.within(capacity, least, ConfigRules.MAX_BYTES), INVALID_CAPACITY);
    }

    private static void place(Execution run, Address account, long position) {
        ROSTER.put(run, position, account);
        POSITIONS.put(run, account, position);
    }

    private static ProviderEntry withOffer(ProviderEntry was, String url, long capacity, boolean leaving) {
        return new ProviderEntry(
                was.account(),
                was.publicKey(),
                url,
                was.failureDomain(),
                capacity,
                was.reserved(),
                was.stake(),
                leaving,
                was.ejected(),
                was.groups());
    }

    private static ProviderEntry withStake(ProviderEntry was, Amount stake, boolean ejected) {
        return new ProviderEntry(
                was.account(),
                was.publicKey(),
                was.url(),
                was.failureDomain(),
                was.capacity(),
                was.reserved(),
                stake,
                was.leaving(),
                ejected,
                was.groups());
    }

    private static void storeSlots(Execution run, ProviderEntry was, long reserved, Stream<GroupId> groups) {
        PROVIDERS.put(
                run,
                was.account(),
                new ProviderEntry(
                        was.account(),
                        was.publicKey(),
                        was.url(),
                        was.failureDomain(),
                        was.capacity(),
                        reserved,
                        was.stake(),
                        was.leaving(),
                        was.ejected(),
                        groups.toList()));
    }

    private static void storeAndEmit(Execution run, ProviderEntry entry) {
        boolean wasActive = PROVIDERS
                .find(run, entry.account())
                .filter(ProviderEntry::isActive)
                .isPresent();
        ACTIVE.set(run, active(run) + (entry.isActive() ? 1 : 0) - (wasActive ? 1 : 0));
        PROVIDERS.put(run, entry.account(), entry);
        run.emit(new ProviderChangedEvent(
                entry.account(),
                entry.publicKey(),
                entry.url(),
                entry.failureDomain(),
                entry.capacity(),
                entry.stake(),
                entry.leaving(),
                entry.ejected()));
    }
}
