package io.shelby4j.storage;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.shelby4j.catalog.Catalog;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.provider.ProviderException;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.SlotRef;
import io.shelby4j.provider.WritePass;
import java.time.Duration;
import reactor.core.publisher.Mono;

/** Decides, from the catalog, whether a writer may store a slot's chunks at a provider. */
final class WriteAdmission {
    private static final Duration CATALOG_WAIT = Duration.ofSeconds(10);

    private final Catalog catalog;
    private final Deployment deployment;
    /** Caches verified passes, because a writer sends the same pass again when it seals. */
    private final Cache<Pass, Address> signers =
            Caffeine.newBuilder().maximumSize(1000).build();

    private final Cache<Pass, Permit> recent = Caffeine.newBuilder()
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofSeconds(5))
            .executor(Runnable::run)
            .build();

    private record Pass(SlotRef target, String authorization) {}

    record Permit(SlotRef target, BlobRecord blob, Address writer, long draft) {}

    WriteAdmission(Catalog catalog, Deployment deployment) {
        this.catalog = catalog;
        this.deployment = deployment;
    }

    Mono<Permit> admit(SlotRef target, String authorization, long ledgerVersion) {
        return Mono.fromSupplier(() -> signers.get(new Pass(target, authorization), this::signer))
                .flatMap(writer -> liveBlob(target.blob(), ledgerVersion)
                        .delayUntil(blob -> requireAssigned(blob, target))
                        .delayUntil(blob -> requireWriter(blob, writer))
                        .map(blob -> new Permit(target, blob, writer, WritePass.draft(authorization))));
    }

    /** Saves the catalog queries for each chunk of an upload. A seal is always authorised afresh, with {@link #admit}. */
    Mono<Permit> admitUnlessRecent(SlotRef target, String authorization, long ledgerVersion) {
        Pass pass = new Pass(target, authorization);
        Permit known = recent.getIfPresent(pass);
        return known != null
                ? Mono.just(known)
                : admit(target, authorization, ledgerVersion).doOnNext(permit -> recent.put(pass, permit));
    }

    private Address signer(Pass pass) {
        return WritePass.signer(pass.authorization(), deployment, pass.target())
                .orElseThrow(() -> forbidden("the request has no valid write pass"));
    }

    private Mono<BlobRecord> liveBlob(BlobId id, long ledgerVersion) {
        return catalog.awaitVersion(ledgerVersion, CATALOG_WAIT)
                .then(catalog.blob(id))
                .filter(blob -> !blob.state().ended())
                .switchIfEmpty(Mono.error(() -> forbidden("blob " + id + " is not registered, or has ended")));
    }

    private Mono<?> requireAssigned(BlobRecord blob, SlotRef target) {
        return catalog.holder(blob.group(), target.slot())
                .filter(target.provider()::equals)
                .switchIfEmpty(Mono.error(() ->
                        forbidden("slot " + target.slot() + " of blob " + blob.id() + " belongs to another provider")));
    }

    /**
     * The owner may always write. Once the root is on the chain, only the right bytes can be sealed, so any registered
     * gateway may write too.
     */
    private Mono<?> requireWriter(BlobRecord blob, Address writer) {
        if (writer.equals(blob.owner())) {
            return Mono.empty();
        }
        Mono<Boolean> allowed = blob.root() == null ? Mono.empty() : catalog.isGateway(writer);
        return allowed.filter(Boolean::booleanValue)
                .switchIfEmpty(Mono.error(() -> forbidden(writer.brief() + " may not write blob " + blob.id())));
    }

    private static ProviderException forbidden(String message) {
        return new ProviderException(Reason.FORBIDDEN, message);
    }
}
