package io.shelby4j.catalog;

import static io.shelby4j.catalog.Catalog.address;
import static io.shelby4j.catalog.Catalog.get;
import static io.shelby4j.catalog.Catalog.number;

import io.r2dbc.spi.Readable;
import io.shelby4j.chain.PublicKey;
import io.shelby4j.chain.contract.Duties.Duty;
import io.shelby4j.chain.contract.Duties.Offence;
import io.shelby4j.chain.contract.Epochs.Epoch;
import io.shelby4j.chain.contract.Seats.Seat;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.audit.Holding;
import io.shelby4j.protocol.audit.Scores;
import java.net.URI;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Queries for the current epoch and the results of audits. */
public final class AuditCatalog {
    /** Seats and scores older than this many epochs are dropped. */
    public static final int KEPT_EPOCHS = 100;

    private static final String SCORES = """
            select epoch, provider, state, score, reward_nanos, passed,
                array(select encode(other.provider, 'hex')
                    from unnest(seat.auditors) with ordinality as auditor (number, position)
                    join catalog.seat other on other.epoch = seat.epoch and other.number = auditor.number
                    order by position) as auditors
            from catalog.seat where score is not null
            """;

    private final Catalog catalog;

    /**
     * A provider's totals since it first registered.
     *
     * @param score its latest score, from 0 to 1
     * @param auditEarnings its rewards for the passed challenges that it reported, and for evidence of forged answers
     */
    public record Standing(
            Address address,
            OptionalDouble score,
            Amount slashed,
            Amount storageEarnings,
            Amount auditEarnings,
            int openDuties) {
        public Amount earned() {
            return storageEarnings.plus(auditEarnings);
        }
    }

    /** @param passed for each of its auditors, the number of challenges that the auditor reported as passed */
    public record EpochScore(
            long epoch, Address provider, double score, long challenges, Amount reward, Map<Address, Long> passed) {}

    public record Slash(long epoch, Address provider, Offence reason, Amount amount) {}

    /**
     * A provider that takes part in an epoch's audits, with the seat that the contract assigned to it.
     *
     * @param reported whether it has posted its scoreboard
     */
    public record Seated(int number, Seat seat, PublicKey key, boolean reported) {
        public Address provider() {
            return seat.provider();
        }
    }

    AuditCatalog(Catalog catalog) {
        this.catalog = catalog;
    }

    /** Is empty until the first epoch has started. */
    public Mono<Epoch> epoch() {
        return catalog.query("select state from catalog.epoch", row -> Catalog.state(row, Epoch.class))
                .singleOrEmpty();
    }

    /** Returns an epoch's participants, ordered by seat number. */
    public Flux<Seated> seats(long epoch) {
        return catalog.query(
                """
                select number, seat.state, public_key, reported
                from catalog.seat join catalog.provider on address = seat.provider where epoch = $1 order by number
                """,
                row -> new Seated(
                        get(row, "number", Integer.class),
                        Catalog.state(row, Seat.class),
                        PublicKey.of(get(row, "public_key", byte[].class)),
                        get(row, "reported", Boolean.class)),
                epoch);
    }

    /** Is empty until the provider's audit service has published its URL. */
    public Mono<URI> auditUrl(Address provider) {
        return catalog.query(
                        "select audit_url from catalog.provider where address = $1 and audit_url is not null",
                        row -> Catalog.parseUrl(get(row, "audit_url", String.class)),
                        (Object) provider.toBytes())
                .singleOrEmpty();
    }

    /**
     * Returns the blob at a position ({@code place}) in one of the lists of blobs that the contract keeps for a group
     * ({@code shelf}). The result is absent if that position or the slot's holder has changed since the epoch began,
     * which makes the challenge void.
     *
     * <p>An auditor reports a void challenge as passed, and is slashed if that is wrong. So this fails, instead of
     * finding nothing, when the catalog is in another epoch or is being rebuilt.
     */
    public Mono<Optional<BlobRecord>> unchangedAt(long epoch, Holding holding, int shelf, long place) {
        return catalog.query(
                        "select found.* from catalog.epoch left join (" + Catalog.BLOBS + """
                     where group_id = $2 and shelf = $4 and place = $5 and state = 'READY' and since < $1
                        and exists (select from catalog.group_slot where group_id = $2 and slot = $3 and since < $1)
                ) found on true where epoch.number = $1
                """,
                        row -> row.get("id") == null
                                ? Optional.<BlobRecord>empty()
                                : Optional.of(Catalog.readBlob(row)),
                        epoch,
                        holding.group().value(),
                        holding.slot().index(),
                        shelf,
                        place)
                .singleOrEmpty()
                .switchIfEmpty(
                        Mono.error(() -> new IllegalStateException("the catalog is no longer in epoch " + epoch)));
    }

    /** Returns these providers' open duties, oldest first. */
    public Flux<Duty> dutiesOf(Collection<Address> providers) {
        Object wanted = providers.stream().map(Address::toString).toArray(String[]::new);
        return catalog.query("""
                select state from catalog.duty
                where provider in (select decode(substr(hex, 3), 'hex') from unnest($1::text[]) as hex) order by id
                """, row -> Catalog.state(row, Duty.class), wanted);
    }

    /** Returns the totals of all providers, including those that have left, ordered by address. */
    public Flux<Standing> standings() {
        return catalog.query(
                """
                select address, score, slashed_nanos, storage_earned_nanos, audit_earned_nanos,
                    (select count(*) from catalog.duty where duty.provider = address) as duties
                from catalog.provider order by address
                """,
                row -> new Standing(
                        address(row, "address"),
                        row.get("score") == null ? OptionalDouble.empty() : OptionalDouble.of(score(row)),
                        amount(row, "slashed_nanos"),
                        amount(row, "storage_earned_nanos"),
                        amount(row, "audit_earned_nanos"),
                        (int) number(row, "duties")));
    }

    /** Is empty until the first epoch is over. */
    public Mono<Long> lastScoredEpoch() {
        return epoch().map(running -> running.number() - 1).filter(number -> number > 0);
    }

    /** Returns an epoch's scores, ordered by the provider's address. */
    public Flux<EpochScore> scores(long epoch) {
        return catalog.query(SCORES + "and epoch = $1 order by provider", AuditCatalog::readScore, epoch);
    }

    /** Returns the latest penalties, newest first. */
    public Flux<Slash> slashes(int limit) {
        return catalog.query(
                "select epoch, provider, offence, amount_nanos from catalog.slash order by id desc limit $1",
                row -> new Slash(
                        number(row, "epoch"),
                        address(row, "provider"),
                        Offence.valueOf(get(row, "offence", String.class)),
                        amount(row, "amount_nanos")),
                limit);
    }

    private static EpochScore readScore(Readable row) {
        String[] auditors = get(row, "auditors", String[].class);
        Long[] counts = get(row, "passed", Long[].class);
        Map<Address, Long> passed = new LinkedHashMap<>();
        IntStream.range(0, auditors.length).forEach(i -> passed.put(Address.of(auditors[i]), counts[i]));
        return new EpochScore(
                number(row, "epoch"),
                address(row, "provider"),
                score(row),
                Catalog.state(row, Seat.class).challengeCount(),
                amount(row, "reward_nanos"),
                Collections.unmodifiableMap(passed));
    }

    private static double score(Readable row) {
        return (double) number(row, "score") / Scores.PERFECT;
    }

    private static Amount amount(Readable row, String column) {
        return new Amount(number(row, column));
    }
}
