package io.shelby4j.gateway.blobstore.health;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Holdings;
import io.shelby4j.catalog.PlacementGroup;
import io.shelby4j.catalog.Provider;
import io.shelby4j.coding.Clay;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.ProviderClient;
import io.shelby4j.provider.ProviderStatus;
import io.shelby4j.provider.StatusSurvey;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/**
 * Puts together what the chain says of the providers and what they say of themselves. Each call asks them all afresh,
 * and blocks.
 */
public final class NetworkHealth {
    private static final int SPARE_CHUNKS = Slot.COUNT - Clay.DATA_CHUNKS;

    private final Catalog catalog;
    private final Holdings holdings;
    private final ProviderClient client;

    /** Shared by all who ask at once. */
    private final Mono<StatusSurvey> survey;

    /**
     * @param degradedBlobs those with a slot that is damaged, not signed for, or held by a provider that is ejected or silent
     * @param leastSpareChunks how many more slots the worst-off blob could lose; below zero, it may be unreadable
     * @param movingSlots those being handed over, or waiting to be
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
        this.catalog = catalog;
        this.holdings = new Holdings(catalog);
        this.client = client;
        this.survey = ask(catalog.providers()).cache(_ -> Duration.ZERO, _ -> Duration.ZERO, () -> Duration.ZERO);
    }

    public StatusSurvey survey() {
        return requireNonNull(survey.block());
    }

    /** The slots of this blob that cannot be counted on. */
    public Set<Slot> lacking(BlobRecord blob) {
        PlacementGroup group = requireNonNull(catalog.group(blob.group()).block());
        return lacking(
                blob,
                group,
                requireNonNull(ask(Flux.fromIterable(group.slots())).block()));
    }

    public Repair repair() {
        StatusSurvey answers = survey();
        List<Provider> providers =
                requireNonNull(catalog.providers().collectList().block());
        Set<GroupId> troubled = new HashSet<>(
                requireNonNull(holdings.groupsWithUnsigned().collectList().block()));
        for (Provider provider : providers) {
            if (isOut(provider, answers)) {
                troubled.addAll(
                        requireNonNull(holdings.of(provider.address()).block()).keySet());
            }
            answers.of(provider.address())
                    .ifPresent(status -> status.losses().forEach(loss -> troubled.add(new GroupId(loss.group()))));
        }
        List<Damage> damage =
                requireNonNull(Flux.fromIterable(troubled)
                                .concatMap(catalog::group)
                                .collectList()
                                .block())
                        .stream()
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
                requireNonNull(
                        Flux.concat(catalog.slots().moving(), catalog.slots().vacating())
                                .count()
                                .block()));
    }

    /** Providers list only their first losses, so past that many the count is the largest that any one of them gives. */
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
        Holdings.Count count = requireNonNull(holdings.count(group.id(), listed).block());
        long unlisted = losses.stream()
                .filter(loss -> loss.count() > loss.blobs().size())
                .mapToLong(ProviderStatus.Loss::count)
                .max()
                .orElse(0);
        Integer mostLacking = Flux.concat(
                        catalog.blobs(listed),
                        holdings.unsignedIn(group.id(), ProviderStatus.Loss.MAX_LISTED),
                        holdings.blobsIn(List.of(group.id()), 0, 1).flatMapIterable(first -> first))
                .filter(blob ->
                        blob.state() == BlobRecord.State.READY && blob.group().equals(group.id()))
                .map(blob -> lacking(blob, group, answers).size())
                .reduce(0, Math::max)
                .block();
        return new Damage(
                everyBlob ? count.ready() : Math.clamp(unlisted, count.unsignedOrNamed(), count.ready()),
                requireNonNull(mostLacking));
    }

    private static Set<Slot> lacking(BlobRecord blob, PlacementGroup group, StatusSurvey answers) {
        Set<Slot> lacking =
                new HashSet<>(answers.lacking(blob, slot -> group.holder(slot).address()));
        Slot.all().stream().filter(slot -> isOut(group.holder(slot), answers)).forEach(lacking::add);
        return lacking;
    }

    /** An ejected provider's word for what it keeps is worth nothing. */
    private static boolean isOut(Provider provider, StatusSurvey answers) {
        return provider.state() == Provider.State.EJECTED
                || answers.of(provider.address()).isEmpty();
    }

    private Mono<StatusSurvey> ask(Flux<Provider> providers) {
        return providers.collectMap(Provider::address, Provider::url).flatMap(urls -> StatusSurvey.take(client, urls));
    }
}
