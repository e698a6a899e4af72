package io.shelby4j.benchmarks.audits;

import static io.shelby4j.testkit.TestChain.await;
import static java.util.Objects.requireNonNull;

import io.shelby4j.audit.rounds.AnswerPage;
import io.shelby4j.audit.rounds.AnswerPage.Answer;
import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.Committed;
import io.shelby4j.chain.Faucet;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.contract.Duties.GetDuties;
import io.shelby4j.chain.contract.Epochs;
import io.shelby4j.chain.contract.Epochs.Epoch;
import io.shelby4j.chain.contract.Epochs.GetEpoch;
import io.shelby4j.chain.contract.Epochs.PostScoreboard;
import io.shelby4j.chain.contract.Seats.GetSeat;
import io.shelby4j.chain.contract.Seats.Seat;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.MoveType;
import io.shelby4j.coding.ByteRange;
import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkProof;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.protocol.audit.AuditPolicy;
import io.shelby4j.protocol.audit.Committees;
import io.shelby4j.protocol.audit.Marks;
import io.shelby4j.testkit.TestChain;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import reactor.core.publisher.Flux;

/**
 * Runs one epoch on a localnet, with the default terms and 1 TiB for each provider. The blobs are committed without any
 * chunks, so the transactions are real, but the sizes of answers are only calculated. The argument is a folder for the
 * ledgers.
 */
public final class AuditReport {
    private static final BlobLayout LARGEST = new BlobLayout(BlobLayout.MAX_SIZE, Encoding.STANDARD);
    private static final int BLOBS_PER_PROVIDER = 5;
    private static final int AT_ONCE = 64;

    private final TestChain chain;
    private final ShelbyAccount owner;
    private final Map<Address, AccountKey> keys = new HashMap<>();

    private AuditReport(TestChain chain, int providers) {
        this.chain = chain;
        this.owner = chain.fundedAccount();
        await(Faucet.fund(chain.faucetUrl(), chain.contract(), owner.address(), Amount.ofDollars(10_000)));
        chain.addProviders(providers).forEach(key -> keys.put(key.address(), key));
        Instant expiry = chain.clock().instant().plus(Duration.ofDays(2));
        List<BlobRecord> blobs = await(Flux.range(0, BLOBS_PER_PROVIDER * providers)
                .flatMap(i -> owner.registerBlob("blob-" + i, LARGEST, null, expiry), AT_ONCE)
                .map(Committed::value)
                .collectList());
        Flux.fromIterable(blobs.stream()
                        .map(blob -> owner.commitBlob(blob.id(), TestChain.ROOT, chain.receipts(blob)))
                        .toList())
                .flatMap(commit -> commit, AT_ONCE)
                .blockLast();
    }

    public static void main(String[] args) {
        System.out.println("for each provider and epoch of an hour, on average:");
        System.out.println(
                "providers  auditors  challenges  sent MB  transactions  scoreboard bytes  with 1 in 100 failed");
        for (int providers : List.of(20, 200, 1000)) {
            try (TestChain chain = new TestChain(Path.of(args[0], "ledger-" + providers))) {
                new AuditReport(chain, providers).measure();
            }
        }
    }

    private void measure() {
        advanceTo(Epochs.SCORING); // A blob is first audited in the epoch after its commit.
        advanceTo(1);
        long start = chain.version();
        Epoch epoch = advanceTo(Epochs.REPORTING);
        Committees committees = epoch.committees();
        List<Seat> seats = await(Flux.range(0, keys.size())
                .concatMap(number -> chain.contract().view(new GetSeat(number)))
                .map(Optional::orElseThrow)
                .collectList());
        Flux.range(0, seats.size())
                .flatMap(
                        number -> chain.contract()
                                .as(requireNonNull(keys.get(seats.get(number).provider())))
                                .send(scoreboard(epoch, seats, number, 0)),
                        AT_ONCE)
                .blockLast();
        advanceTo(1);
        long sent = chain.version() - start;
        long duties = await(Flux.fromIterable(keys.keySet())
                .concatMap(provider -> chain.contract().view(new GetDuties(provider)))
                .flatMapIterable(open -> open)
                .count());

        int auditors = committees.distances().size();
        System.out.printf(
                "%9d %9d %11.0f %8.1f %13.2f %17.0f %15.0f%n",
                seats.size(),
                auditors,
                seats.stream().mapToInt(Seat::challengeCount).average().orElseThrow(),
                seats.stream().mapToLong(AuditReport::answerBytes).average().orElseThrow() * auditors / 1e6,
                (double) (sent + duties) / seats.size(),
                scoreboardBytes(epoch, seats, 0),
                scoreboardBytes(epoch, seats, 0.01));
    }

    private static long answerBytes(Seat seat) {
        int proof = new ChunkProof(LARGEST, 0, List.of(new ByteRange(0, Merkle.SAMPLE_BYTES))).length();
        Answer answer = new Answer(0, Bytes.of(new byte[proof]), Bytes.of(new byte[64]));
        return new AnswerPage(Collections.nCopies(seat.challengeCount(), answer)).toBytes().length;
    }

    private static double scoreboardBytes(Epoch epoch, List<Seat> seats, double failing) {
        return IntStream.range(0, seats.size())
                .map(number ->
                        MoveType.of(PostScoreboard.class).encode(scoreboard(epoch, seats, number, failing)).length)
                .average()
                .orElseThrow();
    }

    private static PostScoreboard scoreboard(Epoch epoch, List<Seat> seats, int auditor, double failing) {
        Random random = new Random(auditor);
        List<Bytes> rows = new ArrayList<>();
        for (int auditee : epoch.committees().auditeesOf(auditor)) {
            BitSet passed = new BitSet();
            IntStream.range(0, seats.get(auditee).challengeCount())
                    .filter(_ -> random.nextDouble() >= failing)
                    .forEach(passed::set);
            rows.add(Bytes.of(Marks.encode(passed)));
        }
        return new PostScoreboard(epoch.number(), rows);
    }

    private Epoch advanceTo(long step) {
        Epoch epoch = await(chain.contract().view(new GetEpoch()));
        do {
            if (epoch.isRound()) {
                chain.clock().advance(AuditPolicy.DEFAULT.roundLength());
            }
            epoch = await(owner.advanceEpoch()).value();
        } while (epoch.step() != step);
        return epoch;
    }
}
