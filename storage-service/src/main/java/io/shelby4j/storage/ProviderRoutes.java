package io.shelby4j.storage;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.SealRequest;
import io.shelby4j.provider.SlotRef;
import io.shelby4j.provider.WritePass;
import io.shelby4j.storage.WriteAdmission.Permit;
import java.nio.ByteBuffer;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerRequest;
import org.springframework.web.reactive.function.server.ServerResponse;
import reactor.core.publisher.Mono;

/** The routes through which gateways and other operators write chunks, read them and pay for them. */
final class ProviderRoutes {

    private final HostedProviders providers;
    private final WriteAdmission admission;
    private final ReadBilling billing;

    ProviderRoutes(HostedProviders providers, WriteAdmission admission, ReadBilling billing) {
        this.providers = providers;
        this.admission = admission;
        this.billing = billing;
    }

    RouterFunction<ServerResponse> routes() {
        return RouterFunctions.route()
                .GET(SlotRef.ROUTE + "/chunks/{chunkset}", this::read)
                .POST(SlotRef.ROUTE + "/disputes/chunks/{chunkset}", this::dispute)
                .POST(SlotRef.PROVIDER_ROUTE + "/vouchers", this::receive)
                .PUT(SlotRef.ROUTE + "/chunks/{chunkset}", this::putChunk)
                .POST(SlotRef.ROUTE + "/seal", this::seal)
                .PUT(SlotRef.ROUTE + "/appends/{offset}", this::append)
                .POST(SlotRef.ROUTE + "/close", this::close)
                .GET(SlotRef.ROUTE + "/length", this::length)
                .filter((request, next) -> Mono.defer(() -> next.handle(request))
                        .onErrorResume(error -> ProviderResponses.refuse(request, error)))
                .build();
    }

    private Mono<ServerResponse> read(ServerRequest request) {
        SlotRef source = ProviderRequests.slot(request);
        HostedProvider provider = providers.get(source.provider());
        ChunkRead read = ProviderRequests.chunkRead(request);

        return billing.sell(
                        source,
                        read.chunkset(),
                        ProviderRequests.payment(request),
                        ProviderRequests.onDisk(provider, () -> provider.read(source.blob(), source.slot(), read)))
                .flatMap(ProviderResponses::send);
    }

    private Mono<ServerResponse> dispute(ServerRequest request) {
        SlotRef source = ProviderRequests.slot(request);
        HostedProvider provider = providers.get(source.provider());
        ChunkRead read = ProviderRequests.chunkRead(request);
        return billing.dispute(
                        source,
                        read.chunkset(),
                        ProviderRequests.payment(request),
                        blob -> ProviderRequests.onDisk(provider, () -> provider.isIntact(blob, source.slot(), read)))
                .then(ServerResponse.noContent().build());
    }

    private Mono<ServerResponse> receive(ServerRequest request) {
        HostedProvider provider = providers.get(Address.of(request.pathVariable("provider")));
        return billing.receive(provider.key().address(), ProviderRequests.payment(request))
                .then(ServerResponse.noContent().build());
    }

    private Mono<ServerResponse> putChunk(ServerRequest request) {
        SlotRef target = ProviderRequests.slot(request);
        HostedProvider provider = providers.get(target.provider());
        int chunkset = ProviderRequests.chunkset(request);
        return recentPermit(request, target)
                .doOnNext(ProviderRoutes::refuseOpen)
                .flatMap(permit -> ProviderRequests.withBody(
                        request, permit.blob().layout().chunkBytes(chunkset), provider, chunk -> {
                            provider.putChunk(permit, chunkset, chunk);
                            return true;
                        }))
                .then(ServerResponse.noContent().build());
    }

    private Mono<ServerResponse> seal(ServerRequest request) {
        SlotRef target = ProviderRequests.slot(request);
        HostedProvider provider = providers.get(target.provider());
        return admit(request, target)
                .doOnNext(ProviderRoutes::refuseOpen)
                .flatMap(permit -> {
                    int chunksets = permit.blob().layout().chunksets();
                    return ProviderRequests.withBody(
                            request,
                            SealRequest.length(chunksets),
                            provider,
                            body -> provider.seal(permit, SealRequest.read(body, chunksets)));
                })
                .flatMap(ProviderResponses::send);
    }

    private static void refuseOpen(Permit permit) {
        if (permit.blob().isOpen()) {
            throw new ProviderException(
                    Reason.MISMATCH, "blob " + permit.blob().id() + " is open, and takes only appends");
        }
    }

    private Mono<ServerResponse> append(ServerRequest request) {
        SlotRef target = ProviderRequests.slot(request);
        HostedProvider provider = providers.get(target.provider());
        return recentPermit(request, target)
                .flatMap(permit -> ProviderRequests.append(request, provider, permit.blob(), target.slot()))
                .then(ServerResponse.noContent().build());
    }

    private Mono<ServerResponse> close(ServerRequest request) {
        SlotRef target = ProviderRequests.slot(request);
        HostedProvider provider = providers.get(target.provider());
        return admit(request, target)
                .flatMap(permit -> {
                    BlobLayout layout = new BlobLayout(ProviderRequests.number(request, "size"), Encoding.APPENDABLE);
                    BlobLayout registered = permit.blob().layout();
                    boolean fits =
                            permit.blob().isOpen() ? layout.size() <= registered.size() : layout.equals(registered);
                    if (!fits || layout.size() == 0 || layout.size() % BlobLayout.ROW_BYTES != 0) {
                        throw new IllegalArgumentException(
                                "an open blob closes at a multiple of 160 KiB, within what it reserved");
                    }
                    return ProviderRequests.withBody(
                            request,
                            SealRequest.length(layout.chunksets()),
                            provider,
                            body -> provider.close(permit, layout, SealRequest.read(body, layout.chunksets())));
                })
                .flatMap(ProviderResponses::send);
    }

    private Mono<ServerResponse> length(ServerRequest request) {
        SlotRef slot = ProviderRequests.slot(request);
        HostedProvider provider = providers.get(slot.provider());
        return ProviderRequests.onDisk(provider, () -> provider.volume().length(slot.blob(), slot.slot()))
                .flatMap(length -> ProviderResponses.send(
                        ByteBuffer.allocate(Long.BYTES).putLong(length).array()));
    }

    private Mono<Permit> recentPermit(ServerRequest request, SlotRef target) {
        return admission.admitUnlessRecent(target, ProviderRequests.authorization(request), ledgerVersion(request));
    }

    private Mono<Permit> admit(ServerRequest request, SlotRef target) {
        return admission.admit(target, ProviderRequests.authorization(request), ledgerVersion(request));
    }

    private static long ledgerVersion(ServerRequest request) {
        return Long.parseLong(requireNonNullElse(request.headers().firstHeader(WritePass.VERSION_HEADER), "0"));
    }
}
