package io.shelby4j.gateway.admin;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.AuditCatalog.Standing;
import io.shelby4j.catalog.Provider;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.gateway.blobstore.health.NetworkHealth;
import io.shelby4j.gateway.blobstore.health.ReadEarnings;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.provider.ProviderStatus;
import io.shelby4j.provider.StatusSurvey;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The providers, and the state of their repair. */
public final class ProviderRoutes implements AdminApi.Section {
    private final BlockingCatalog catalog;
    private final NetworkHealth health;
    private final ReadEarnings earnings;

    /**
     * The score is 1 until the provider has been scored. The provider itself reports its used bytes and lost slots, so
     * those are absent if it does not answer.
     */
    record Listed(
            Address id,
            String state,
            double score,
            Amount slashed,
            Amount readEarnings,
            Amount rewards,
            int openDuties,
            Amount stake,
            String failureDomain,
            URI url,
            long capacityBytes,
            @Nullable Long usedBytes,
            int slots,
            boolean reachable,
            @Nullable Long lostSlots) {}

    public ProviderRoutes(BlockingCatalog catalog, NetworkHealth health, ReadEarnings earnings) {
        this.catalog = catalog;
        this.health = health;
        this.earnings = earnings;
    }

    @Override
    public void addTo(AdminApi api) {
        api.read("/providers", _ -> providers());
        api.read("/repair", _ -> health.repair());
    }

    private List<Listed> providers() {
        List<Provider> providers = catalog.providers();
        Map<Address, Integer> slots = catalog.holdings().slotCounts();
        Map<Address, Amount> reads = earnings.of(providers);
        Map<Address, Standing> standings = catalog.audits().standings().stream()
                .collect(Collectors.toMap(Standing::address, standing -> standing));
        StatusSurvey survey = health.survey();
        return providers.stream()
                .map(provider -> {
                    Optional<ProviderStatus> status = survey.of(provider.address());
                    Standing standing = requireNonNull(standings.get(provider.address()));
                    return new Listed(
                            provider.address(),
                            provider.state().name().toLowerCase(Locale.ROOT),
                            standing.score().orElse(1),
                            standing.slashed(),
                            reads.getOrDefault(provider.address(), Amount.ZERO),
                            standing.earned(),
                            standing.openDuties(),
                            provider.stake(),
                            provider.failureDomain(),
                            provider.url(),
                            provider.capacityBytes(),
                            status.map(ProviderStatus::usedBytes).orElse(null),
                            slots.getOrDefault(provider.address(), 0),
                            status.isPresent(),
                            status.map(ProviderStatus::lostSlots).orElse(null));
                })
                .toList();
    }
}
