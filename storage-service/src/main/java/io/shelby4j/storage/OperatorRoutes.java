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

/**
 * The routes for a provider's status, which anyone may read, and for what only its operator may do: read chunks without
 * paying, and repair slots.
 */
final class OperatorRoutes {
    private static final Duration CATALOG_WAIT = Duration.ofSeconds(10);

    private final HostedProviders providers;
    private final IntegrityConfiguration.Scanners scanners;
    private final Catalog catalog;
    private final Deployment deployment;
    private final InstantSource clock;

    private interface Scan {
        void run(MissingSlotScanner scanner) throws IOException;
    }

    /** A slot of a committed blob, at a provider whose operator sent the request. */
    private record Target(HostedProvider provider, BlobRecord blob, Slot slot) {
        DamagedBlobs damagedBlobs() {
            return provider.damagedBlobs();
        }

        SlotRepairs.Key key() {
            return new SlotRepairs.Key(blob.id(), slot);
        }

        <T> Mono<T> onDisk(Callable<T> work) {
            return ProviderRequests.onDisk(provider, work);
        }
    }

    OperatorRoutes(
            HostedProviders providers,
            IntegrityConfiguration.Scanners scanners,
            Catalog catalog,
            Deployment deployment,
            InstantSource clock) {
        this.providers = providers;
        this.scanners = scanners;
        this.catalog = catalog;
        this.deployment = deployment;
        this.clock = clock;
    }

    RouterFunction<ServerResponse> routes() {
        return RouterFunctions.route()
                .GET(SlotRef.PROVIDER_ROUTE + "/status", this::status)
                .POST(SlotRef.PROVIDER_ROUTE + "/own/groups/{group}/stock", this::scanGroup)
                .GET(OperatorClient.ROUTE + "/chunks/{chunkset}", this::read)
                .POST(OperatorClient.ROUTE + "/suspects/{chunkset}", this::checkChunk)
                .POST(OperatorClient.ROUTE + "/mend", this::startRepair)
                .PUT(OperatorClient.ROUTE + "/chunks/{chunkset}", this::writeChunk)
                .POST(OperatorClient.ROUTE + "/mended", this::finishRepair)
                .PUT(OperatorClient.ROUTE + "/appends/{offset}", this::copyOpenSlot)
                .filter((request, next) -> Mono.defer(() -> next.handle(request))
                        .onErrorResume(error -> ProviderResponses.refuse(request, error)))
                .build();
    }

    private Mono<ServerResponse> status(ServerRequest request) {
        HostedProvider provider = providers.get(Address.of(request.pathVariable("provider")));
        return statusAfter(
                provider,
                MissingSlotScanner::quickCheck,
                Long.parseLong(request.queryParam("from").orElse("0")));
    }

    private Mono<ServerResponse> scanGroup(ServerRequest request) {
        HostedProvider provider = authorize(request);
        GroupId group = new GroupId(Long.parseLong(request.pathVariable("group")));
        long version = Long.parseLong(requireNonNullElse(request.headers().firstHeader(WritePass.VERSION_HEADER), "0"));
        return catalog.awaitVersion(version, CATALOG_WAIT)
                .then(statusAfter(provider, scanner -> scanner.scanGroup(group), 0));
    }

    private Mono<ServerResponse> statusAfter(HostedProvider provider, Scan scan, long fromId) {
        return ProviderRequests.onDisk(provider, () -> {
                    scan.run(scanners.of(provider));
                    return provider.damagedBlobs().status(fromId).toJson();
                })
                .flatMap(json -> ServerResponse.ok()
                        .contentType(MediaType.APPLICATION_JSON)
                        .bodyValue(json));
    }

    /**
     * Does not consult the catalog, because a challenge may concern a blob that has ended since but is still on the
     * disk.
     */
    private Mono<ServerResponse> read(ServerRequest request) {
        SlotRef source = ProviderRequests.slot(request);
        HostedProvider provider = authorize(request);
        ChunkRead read = ProviderRequests.chunkRead(request);
        return ProviderRequests.onDisk(provider, () -> provider.read(source.blob(), source.slot(), read))
                .flatMap(ProviderResponses::send);
    }

    private Mono<ServerResponse> checkChunk(ServerRequest request) {
        int chunkset = ProviderRequests.chunkset(request);
        return target(request)
                .filter(target ->
                        chunkset >= 0 && chunkset < target.blob().layout().chunksets())
                .switchIfEmpty(Mono.error(() -> new IllegalArgumentException("the blob has no chunkset " + chunkset)))
                .flatMap(target -> target.onDisk(() -> {
                    target.damagedBlobs().check(target.blob(), target.slot(), chunkset);
                    return true;
                }))
                .then(ServerResponse.noContent().build());
    }

    private Mono<ServerResponse> startRepair(ServerRequest request) {
        return target(request)
                .flatMap(target -> target.onDisk(() -> Arrays.copyOf(
                        target.damagedBlobs()
                                .repairs()
                                .start(target.blob(), target.slot())
                                .toByteArray(),
                        OperatorClient.wantedBytes(target.blob().layout()))))
                .flatMap(ProviderResponses::send);
    }

    private Mono<ServerResponse> writeChunk(ServerRequest request) {
        int chunkset = ProviderRequests.chunkset(request);
        long fetched = Integer.toUnsignedLong(Integer.parseUnsignedInt(
                requireNonNullElse(request.headers().firstHeader(OperatorClient.FETCHED_HEADER), "0")));
        return target(request)
                .flatMap(target -> {
                    BlobLayout layout = target.blob().layout();
                    int length = ChunkRead.whole(layout, chunkset).answerBytes(layout);
                    return ProviderRequests.withBody(request, length, target.provider(), proved -> {
                        boolean wanted = target.damagedBlobs().repairs().write(target.key(), chunkset, proved);
                        target.damagedBlobs().countRebuilt(wanted ? layout.chunkBytes(chunkset) : 0, fetched);
                        return true;
                    });
                })
                .then(ServerResponse.noContent().build());
    }

    private Mono<ServerResponse> finishRepair(ServerRequest request) {
        return target(request)
                .flatMap(target -> target.onDisk(() -> {
                    target.damagedBlobs().repairs().finish(target.key());
                    target.damagedBlobs().remove(target.blob());
                    return true;
                }))
                .then(ServerResponse.noContent().build());
    }

    /** The bytes cannot be verified, so they are refused for a slot that the provider holds, which only the blob's owner may write. */
    private Mono<ServerResponse> copyOpenSlot(ServerRequest request) {
        SlotRef slot = ProviderRequests.slot(request);
        HostedProvider provider = authorize(request);
        return catalog.blob(slot.blob())
                .filterWhen(blob -> catalog.slots()
                        .movingTo(slot.provider())
                        .any(move ->
                                move.group().equals(blob.group()) && move.slot().equals(slot.slot())))
                .switchIfEmpty(Mono.error(
                        () -> new ProviderException(Reason.MISMATCH, "this provider is not taking over that slot")))
                .flatMap(blob -> ProviderRequests.append(request, provider, blob, slot.slot()))
                .then(ServerResponse.noContent().build());
    }

    private Mono<Target> target(ServerRequest request) {
        SlotRef slot = ProviderRequests.slot(request);
        HostedProvider provider = authorize(request);
        return catalog.blob(slot.blob())
                .filter(blob -> blob.state() == BlobRecord.State.READY)
                .map(blob -> new Target(provider, blob, slot.slot()))
                .switchIfEmpty(Mono.error(() ->
                        new ProviderException(Reason.MISSING, "blob " + slot.blob() + " is not ready, or has ended")));
    }

    private HostedProvider authorize(ServerRequest request) {
        HostedProvider provider = providers.get(Address.of(request.pathVariable("provider")));
        if (!OperatorPass.admits(
                ProviderRequests.authorization(request), provider.key().publicKey(), deployment, clock.instant())) {
            throw new ProviderException(
                    Reason.FORBIDDEN, "the request has no operator's pass for this provider and hour");
        }
        return provider;
    }
}
