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
 * <p>Checking every provider on the chain would cost too much, and letting providers vouch for one another would cost
 * them nothing to fake. So peers do the checking, and the contract checks a little of both sides.
 *
 * <p>An epoch begins by giving each provider a seat, which notes what it holds. In each of four rounds the chain then
 * publishes a seed. From it anyone derives each seat's challenges; the provider answers with signed samples, and its
 * {@link Committees committee} checks and keeps them. In a fifth round each auditor posts its {@link Marks}. The
 * contract turns those into {@link Scores} and {@link Rewards}, and draws a last seed. With that it asks low scorers for
 * samples on the chain, and asks auditors for some of the answers that they claim to have seen. Only there is stake at
 * risk: a score never slashes, so a lying majority can take a provider's reward but not its stake.
 *
 * <p>That needs the contract to find challenge number <i>i</i> in a few steps, long after the seed, while blobs come
 * and go. Each group therefore keeps its blobs on shelves, one for each power of two of chunksets, with no gaps: the
 * last blob takes the place of one that ends. A seat notes only the shelves' lengths. A draw picks evenly among the
 * chunks that the places could hold, and is repeated if it lands past a blob's end, or on a blob that the provider has
 * not signed for. What is left is uniform over the chunks that it has signed for.
 *
 * <p>Each place remembers the epoch in which it last changed. A draw that meets a place changed since the epoch began
 * makes the challenge <i>void</i>, and a void challenge counts as passed. So a challenge never turns into another: it
 * stays what it was, or becomes void for good. An auditor whose catalog trails the chain can thus never be asked for
 * an answer that it did not see, and nobody is challenged on a blob that was deleted or a slot that was handed over.
 *
 * <p>Deadlines are counted in epochs, and each round lasts its full length from the moment that it opened. A chain
 * that stalls, or a clock that jumps, therefore takes at most one round from anybody.
 */
public record Challenges(int seat, List<Holding> holdings, Shelves shelves) {
    /** At least half of all draws land inside a blob. A challenge that has found no chunk after these is void. */
    private static final int MAX_TRIES = 16;

    /** The groups' shelves as they are now. */
    @FunctionalInterface
    public interface Shelves {
        /** Empty if the place, or the slot's holder, has changed since the epoch began. */
        Optional<BlobRecord> at(Holding holding, int shelf, long place);
    }

    /** A challenge, and the blob against which to check its answer. */
    public record Drawn(Challenge challenge, BlobRecord blob) {}

    private record Spot(Holding holding, int shelf, long place, int chunkset) {}

    /** Empty if the challenge is void. */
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
