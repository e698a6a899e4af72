package io.shelby4j.protocol.audit;

import io.shelby4j.coding.Merkle;
import io.shelby4j.protocol.BlobRecord;
import java.util.List;
import java.util.Optional;

/**
 * Derives one provider's challenges in one epoch.
 *
 * <h2>How audits work</h2>
 *
 * <p>Checking every provider on the chain would cost too much, and providers that only vouched for one another could
 * lie at no cost. So providers audit each other, and the contract spot-checks both the providers and their auditors.
 *
 * <p>An epoch begins by giving each provider a <i>seat</i>, a numbered record of the blobs that it has signed for. In
 * each of four rounds the chain then publishes a random seed, from which anyone can derive each seat's challenges. The
 * provider answers with signed samples, and its {@link Committees committee} of auditors verifies and stores them. In a
 * fifth round each auditor posts its {@link Marks}. The contract turns those into {@link Scores} and {@link Rewards},
 * and draws a last seed. With that seed it asks providers with low scores for samples on the chain, and asks auditors
 * for some of the answers that they claim to have seen. Only these on-chain requests put stake at risk. A low score
 * never slashes, so a dishonest majority can take a provider's reward but not its stake.
 *
 * <p>The contract must therefore find challenge number <i>i</i> in a few steps, long after the seed was drawn, while
 * blobs are added and removed. Each group keeps its blobs in lists called <i>shelves</i>, one for each power of two of
 * chunksets. A position in a shelf is a <i>place</i>. Shelves have no gaps, because the last blob moves into the place
 * of one that ends, so a seat needs to record only their lengths. A draw picks uniformly among the chunks that the
 * places could hold. It is repeated if it falls past a blob's end, or on a blob that the provider has not signed for.
 * The result is uniform over the chunks that the provider has signed for.
 *
 * <p>Each place records the epoch in which it last changed. A draw that falls on a place that changed during the epoch
 * makes the challenge <i>void</i>, and a void challenge counts as passed. So a challenge never turns into a different
 * one: it either stays the same or becomes permanently void. An auditor whose catalog lags behind the chain can thus
 * never be asked for an answer that it did not see, and no provider is challenged on a blob that was deleted or a slot
 * that was handed over.
 *
 * <p>Deadlines are counted in epochs, and each round lasts its full length from the moment that it opens. So if the
 * chain stalls or its clock jumps, a provider loses at most one round.
 */
public record Challenges(int seat, List<Holding> holdings, Shelves shelves) {
    /** The most draws for one challenge, after which it is void. At least half of all draws fall inside a blob. */
    private static final int MAX_TRIES = 16;

    /** The groups' shelves as they are now. */
    @FunctionalInterface
    public interface Shelves {
        /**
         * Returns the blob at a place, or empty if the place or the slot's holder has changed since the epoch began.
         */
        Optional<BlobRecord> at(Holding holding, int shelf, long place);
    }

    /** A challenge, and the blob against which to check its answer. */
    public record Drawn(Challenge challenge, BlobRecord blob) {}

    private record Spot(Holding holding, int shelf, long place, int chunkset) {}

    /** Draws one challenge, or returns empty if it is void. */
    public Optional<Drawn> draw(long seed, long index) {
        long span = holdings.stream().mapToLong(Holding::span).sum();
        for (int attempt = 0; attempt < MAX_TRIES && span > 0; attempt++) {
            Spot spot = locate(Draw.below(span, seed, Draw.CHUNK, seat, index, attempt));
            BlobRecord blob =
                    shelves.at(spot.holding(), spot.shelf(), spot.place()).orElse(null);
            if (blob == null) {
                break;
            }
            if (spot.chunkset() < blob.layout().chunksets()
                    && blob.signed().contains(spot.holding().slot())) {
                int samples = blob.layout().chunkBytes(spot.chunkset()) / Merkle.SAMPLE_BYTES;
                int sample = (int) Draw.below(samples, seed, Draw.SAMPLE, seat, index);
                return Optional.of(
                        new Drawn(new Challenge(blob.id(), spot.holding().slot(), spot.chunkset(), sample), blob));
            }
        }
        return Optional.empty();
    }

    private Spot locate(long position) {
        long rest = position;
        for (Holding holding : holdings) {
            for (int shelf = 0; shelf < holding.shelves().size(); shelf++) {
                long width = holding.shelves().get(shelf) << shelf;
                if (rest < width) {
                    return new Spot(holding, shelf, rest >> shelf, (int) (rest % (1 << shelf)));
                }
                rest -= width;
            }
        }
        throw new IllegalArgumentException("position " + position + " is past the last shelf");
    }
}
