package io.shelby4j.storage;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.GroupId;
import io.shelby4j.protocol.Slot;
import io.shelby4j.provider.OperatorClient;
import io.shelby4j.provider.OperatorPass;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.SlotRef;
import io.shelby4j.provider.WritePass;
import io.shelby4j.storage.volume.SlotRepairs;
import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.concurrent.Callable;
import org.springframework.http.MediaType;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;

/** A provider's status, which anyone may read, and what only its operator may do: read for free, and mend a slot. */
final class OperatorRoutes {
    private static final Duration CATALOG_WAIT = Duration.ofSeconds(10);

    private final HostedProviders providers;
    private final IntegrityConfiguration.Stocktakers missingSlotScanners;
    private final Catalog catalog;
    private final Deployment deployment;
    private final InstantSource clock;

    private interface Look {
        void with(MissingSlotScanner missingSlotScanner) throws IOException;
    }

    /** A slot of a ready blob, at a provider whose operator is asking. */
    private record Target(HostedProvider provider, BlobRecord blob, Slot slot) {
        DamagedBlobs losses() {
            return provider.losses();
        }

        SlotRepairs.Name name() {
            return new SlotRepairs.Name(blob.id(), slot);
        }

        <T> Mono<T> onDisk(Callable<T> work) {
            return ProviderRoutes.onDisk(provider, work);
        }
    }

    OperatorRoutes(
            HostedProviders providers,
            IntegrityConfiguration.Stocktakers missingSlotScanners,
            Catalog catalog,
            Deployment deployment,
            InstantSource clock) {
        this.providers = providers;
        this.missingSlotScanners = missingSlotScanners;
        this.catalog = catalog;
        this.deployment = deployment;
        this.clock = clock;
    }

    RouterFunction<ServerResponse> routes() {
        return RouterFunctions.route()
                .GET(SlotRef.PROVIDER_ROUTE + "/status", this::status)
                .POST(SlotRef.PROVIDER_ROUTE + "/own/groups/{group}/stock", this::takeStock)
                .GET(OperatorClient.ROUTE + "/chunks/{chunkset}", this::read)
                .POST(OperatorClient.ROUTE + "/suspects/{chunkset}", this::suspect)
                .POST(OperatorClient.ROUTE + "/mend", this::start)
                .PUT(OperatorClient.ROUTE + "/chunks/{chunkset}", this::write)
                .POST(OperatorClient.ROUTE + "/mended", this::finish)
                .filter((request, next) -> Mono.defer(() -> next.handle(request))
                        .onErrorResume(error -> ProviderRoutes.refuse(request, error)))
                .build();
    }

    private Mono<ServerResponse> status(ServerRequest request) {
        HostedProvider provider = providers.get(Address.of(request.pathVariable("provider")));
        return statusAfter(
                provider,
                MissingSlotScanner::glance,
                Long.parseLong(request.queryParam("from").orElse("0")));
    }

    private Mono<ServerResponse> takeStock(ServerRequest request) {
        HostedProvider provider = admit(request);
        GroupId group = new GroupId(Long.parseLong(request.pathVariable("group")));
        long version = Long.parseLong(requireNonNullElse(request.headers().firstHeader(WritePass.VERSION_HEADER), "0"));
        return catalog.awaitVersion(version, CATALOG_WAIT)
                .then(statusAfter(provider, missingSlotScanner -> missingSlotScanner.takeStock(group), 0));
    }

    private Mono<ServerResponse> statusAfter(HostedProvider provider, Look look, long fromId) {
        return ProviderRoutes.onDisk(provider, () -> {
                    look.with(missingSlotScanners.of(provider));
                    return provider.losses().status(fromId).toJson();
                })
                .flatMap(json -> ServerResponse.ok()
                        .contentType(MediaType.APPLICATION_JSON)
                        .bodyValue(json));
    }

    /** Asks nothing of the catalog: a challenge may be about a blob that has ended since, and is still on the disk. */
    private Mono<ServerResponse> read(ServerRequest request) {
        SlotRef source = ProviderRoutes.slot(request);
        HostedProvider provider = admit(request);
        ChunkRead read = ProviderRoutes.chunkRead(request);
        return ProviderRoutes.onDisk(provider, () -> provider.read(source.blob(), source.slot(), read))
                .flatMap(ProviderRoutes::send);
    }

    private Mono<ServerResponse> suspect(ServerRequest request) {
        int chunkset = ProviderRoutes.chunkset(request);
        return target(request)
                .filter(target ->
                        chunkset >= 0 && chunkset < target.blob().layout().chunksets())
                .switchIfEmpty(Mono.error(() -> new IllegalArgumentException("the blob has no chunkset " + chunkset)))
                .flatMap(target -> target.onDisk(() -> {
                    target.losses().check(target.blob(), target.slot(), chunkset);
                    return true;
                }))
                .then(ServerResponse.noContent().build());
    }

    private Mono<ServerResponse> start(ServerRequest request) {
        return target(request)
                .flatMap(target -> target.onDisk(() -> Arrays.copyOf(
                        target.losses()
                                .repairs()
                                .start(target.blob(), target.slot())
                                .toByteArray(),
                        OperatorClient.wantedBytes(target.blob().layout()))))
                .flatMap(ProviderRoutes::send);
    }

    private Mono<ServerResponse> write(ServerRequest request) {
        int chunkset = ProviderRoutes.chunkset(request);
        long fetched = Integer.toUnsignedLong(Integer.parseUnsignedInt(
                requireNonNullElse(request.headers().firstHeader(OperatorClient.FETCHED_HEADER), "0")));
        return target(request)
                .flatMap(target -> {
                    BlobLayout layout = target.blob().layout();
                    int length = ChunkRead.whole(layout, chunkset).answerBytes(layout);
                    return ProviderRoutes.withBody(request, length, target.provider(), proved -> {
                        boolean wanted = target.losses().repairs().write(target.name(), chunkset, proved);
                        target.losses().countRebuilt(wanted ? layout.chunkBytes(chunkset) : 0, fetched);
                        return true;
                    });
                })
                .then(ServerResponse.noContent().build());
    }

    private Mono<ServerResponse> finish(ServerRequest request) {
        return target(request)
                .flatMap(target -> target.onDisk(() -> {
                    target.losses().repairs().finish(target.name());
                    target.losses().remove(target.blob());
                    return true;
                }))
                .then(ServerResponse.noContent().build());
    }

    private Mono<Target> target(ServerRequest request) {
        SlotRef slot = ProviderRoutes.slot(request);
        HostedProvider provider = admit(request);
        return catalog.blob(slot.blob())
                .filter(blob -> blob.state() == BlobRecord.State.READY)
                .map(blob -> new Target(provider, blob, slot.slot()))
                .switchIfEmpty(Mono.error(() ->
                        new ProviderException(Reason.MISSING, "blob " + slot.blob() + " is not ready, or has ended")));
    }

    private HostedProvider admit(ServerRequest request) {
        HostedProvider provider = providers.get(Address.of(request.pathVariable("provider")));
        if (!OperatorPass.admits(
                ProviderRoutes.authorization(request), provider.key().publicKey(), deployment, clock.instant())) {
            throw new ProviderException(
                    Reason.FORBIDDEN, "the request has no operator's pass for this provider and hour");
        }
        return provider;
    }
}
