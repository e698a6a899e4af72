package io.shelby4j.gateway.blobstore.transfer;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.SignedReceipt;
import io.shelby4j.gateway.blobstore.providers.FanOut;
import io.shelby4j.gateway.blobstore.providers.NetworkException;
import io.shelby4j.gateway.blobstore.providers.ProviderLink;
import io.shelby4j.host.ThrottledLog;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Commitment;
import io.shelby4j.protocol.Receipt;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * The sixteen slot uploads of one blob. A provider that fails is left out of the rest of the upload, for as long as a quorum remains. Several calls may be in progress at once.
 */
final class SlotUploads {
    /** While a volume is down every write leaves it out, so the log has only a summary each minute. */
    private static final ThrottledLog log = new ThrottledLog(LoggerFactory.getLogger(SlotUploads.class), Level.WARN);

    private final List<ProviderLink> holders;
    private final Map<Slot, ProviderLink.Upload> going = new ConcurrentHashMap<>();
    private final Map<Slot, ProviderException> dropped = new ConcurrentHashMap<>();

    SlotUploads(List<ProviderLink> holders, Function<Slot, ProviderLink.Upload> start) {
        this.holders = holders;
        List<Slot> failing = Slot.all().stream()
                .filter(slot -> holders.get(slot.index()).failingWrites())
                .toList();
        boolean canSpareThem = Slot.COUNT - failing.size() >= Receipt.QUORUM;
        for (Slot slot : Slot.all()) {
            if (canSpareThem && failing.contains(slot)) {
                dropped.put(slot, new ProviderException(Reason.UNAVAILABLE, "it has been failing"));
            } else {
                going.put(slot, start.apply(slot));
            }
        }
    }

    /** Seals every slot that is still being uploaded, and returns the providers' receipts in order of slot. */
    List<SignedReceipt> seal(Commitment commitment, BlobLayout layout) {
        return each((_, upload) -> upload.seal(commitment, layout)).values().stream()
                .sorted(Comparator.comparingInt(receipt -> receipt.slot().index()))
                .toList();
    }

    int remaining() {
        return going.size();
    }

    /** Makes one call on each remaining upload, all at once, and returns the results of those that succeeded. */
    <T> Map<Slot, T> each(BiFunction<Slot, ProviderLink.Upload, T> call) {
        Map<Slot, ProviderLink.Upload> called = Map.copyOf(going);
        FanOut<T> result = FanOut.of(
                called.keySet(),
                Receipt.QUORUM,
                slot -> holders.get(slot.index()).stragglerTimeout(),
                slot -> call.apply(slot, requireNonNull(called.get(slot))));
        result.failures()
                .forEach((slot, failure) -> log.log("Writing without slot {}: {}", slot, failure.getMessage()));
        dropped.putAll(result.failures());
        going.keySet().removeAll(dropped.keySet());
        if (result.answers().size() < Receipt.QUORUM) {
            throw NetworkException.tooFew("a write", Receipt.QUORUM, dropped);
        }
        return result.answers();
    }
}
