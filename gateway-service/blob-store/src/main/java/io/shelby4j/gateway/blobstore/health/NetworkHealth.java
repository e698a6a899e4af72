package io.shelby4j.gateway.blobstore.health;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Holdings;
import io.shelby4j.catalog.PlacementGroup;
import io.shelby4j.catalog.Provider;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.catalog.blocking.BlockingHoldings;
import io.shelby4j.coding.Clay;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderClient;
import io.shelby4j.provider.ProviderStatus;
import io.shelby4j.provider.StatusSurvey;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Combines the catalog's view of the providers with the status that they report themselves. Each call asks the
 * providers again, and blocks.
 */
public final class NetworkHealth {
    private static final int SPARE_CHUNKS = Slot.COUNT - Clay.DATA_CHUNKS;

    private final BlockingCatalog catalog;
    private final BlockingHoldings holdings;
    private final ProviderSurvey survey;

    /**
     * The state of the network's redundancy.
     *
     * @param degradedBlobs the blobs with a slot that is damaged, is not signed for, or is held by an ejected or
     *     unreachable provider
     * @param leastSpareChunks how many more slots the most damaged blob could lose; below zero, it may be unreadable
     * @param movingSlots the slots that are being handed over, or are waiting to be
     */
    public record Repair(
            long degradedBlobs,
            long rebuiltBytes,
            long fetchedBytes,
            int leastSpareChunks,
            int unreachableProviders,
            long movingSlots) {}

    private record Damage(long blobs, int mostLacking) {}

    public NetworkHealth(Catalog catalog, ProviderClient client) {
        this.catalog = new BlockingCatalog(catalog);
        this.holdings = this.catalog.holdings();
        this.survey = new ProviderSurvey(catalog, client);
    }

    public StatusSurvey survey() {
        return survey.ofAll();
    }

    /** Returns the slots of this blob that are damaged, unsigned or held by a provider that is out of service. */
    public Set<Slot> lacking(BlobRecord blob) {
        PlacementGroup group = catalog.group(blob.group()).orElseThrow();
        return lacking(blob, group, survey.of(group.slots()));
    }

    public Repair repair() {
        StatusSurvey answers = survey();
        List<Provider> providers = catalog.providers();
        Set<GroupId> troubled = new HashSet<>(holdings.groupsWithUnsigned());
        for (Provider provider : providers) {
            if (isOut(provider, answers)) {
                troubled.addAll(holdings.of(provider.address()).keySet());
            }
            answers.of(provider.address())
                    .ifPresent(status -> status.losses().forEach(loss -> troubled.add(new GroupId(loss.group()))));
        }
        List<Damage> damage = troubled.stream()
                .flatMap(id -> catalog.group(id).stream())
                .map(group -> damage(group, answers))
                .toList();
        return new Repair(
                damage.stream().mapToLong(Damage::blobs).sum(),
                answers.answers().values().stream()
                        .mapToLong(ProviderStatus::rebuiltBytes)
                        .sum(),
                answers.answers().values().stream()
                        .mapToLong(ProviderStatus::fetchedBytes)
                        .sum(),
                SPARE_CHUNKS
                        - damage.stream().mapToInt(Damage::mostLacking).max().orElse(0),
                (int) providers.stream()
                        .filter(provider -> answers.of(provider.address()).isEmpty())
                        .count(),
                (long) catalog.slots().moving().size()
                        + catalog.slots().vacating().size());
    }

    /**
     * A provider lists only its first few damaged blobs. Beyond those, the estimate is the largest count that any one
     * provider reports.
     */
    private Damage damage(PlacementGroup group, StatusSurvey answers) {
        List<ProviderStatus.Loss> losses = group.slots().stream()
                .flatMap(holder -> answers.of(holder.address()).stream())
                .map(status -> status.lossIn(group.id()))
                .toList();
        List<BlobId> listed = losses.stream()
                .flatMap(loss -> loss.blobs().stream())
                .distinct()
                .map(BlobId::new)
                .toList();
        boolean everyBlob = group.slots().stream().anyMatch(holder -> isOut(holder, answers));
        Holdings.Count count = holdings.count(group.id(), listed);
        long unlisted = losses.stream()
                .filter(loss -> loss.count() > loss.blobs().size())
                .mapToLong(ProviderStatus.Loss::count)
                .max()
                .orElse(0);
        int mostLacking = Stream.of(
                        catalog.blobs(listed),
                        holdings.unsignedIn(group.id(), ProviderStatus.Loss.MAX_LISTED),
                        holdings.blobsIn(List.of(group.id()), 0, 1))
                .flatMap(List::stream)
                .filter(blob ->
                        blob.state() == BlobRecord.State.READY && blob.group().equals(group.id()))
                .map(blob -> lacking(blob, group, answers).size())
                .reduce(0, Math::max);
        return new Damage(
                everyBlob ? count.ready() : Math.clamp(unlisted, count.unsignedOrNamed(), count.ready()), mostLacking);
    }

    private static Set<Slot> lacking(BlobRecord blob, PlacementGroup group, StatusSurvey answers) {
        Set<Slot> lacking =
                new HashSet<>(answers.lacking(blob, slot -> group.holder(slot).address()));
        Slot.all().stream().filter(slot -> isOut(group.holder(slot), answers)).forEach(lacking::add);
        return lacking;
    }

    /** An ejected provider counts as out of service even if it answers, because its reports cannot be trusted. */
    private static boolean isOut(Provider provider, StatusSurvey answers) {
        return provider.state() == Provider.State.EJECTED
                || answers.of(provider.address()).isEmpty();
    }
}
