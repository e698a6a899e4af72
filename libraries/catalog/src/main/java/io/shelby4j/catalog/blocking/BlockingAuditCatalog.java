package io.shelby4j.catalog.blocking;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.AuditCatalog;
import io.shelby4j.catalog.AuditCatalog.EpochScore;
import io.shelby4j.catalog.AuditCatalog.Seated;
import io.shelby4j.catalog.AuditCatalog.Slash;
import io.shelby4j.catalog.AuditCatalog.Standing;
import io.shelby4j.chain.contract.Duties.Duty;
import io.shelby4j.chain.contract.Epochs.Epoch;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.audit.Holding;
import java.net.URI;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/** The blocking view of {@link AuditCatalog}. */
public final class BlockingAuditCatalog {
    private final AuditCatalog audits;

    BlockingAuditCatalog(AuditCatalog audits) {
        this.audits = audits;
    }

    public Optional<Epoch> epoch() {
        return audits.epoch().blockOptional();
    }

    public List<Seated> seats(long epoch) {
        return requireNonNull(audits.seats(epoch).collectList().block());
    }

    public Optional<URI> auditUrl(Address provider) {
        return audits.auditUrl(provider).blockOptional();
    }

    public Optional<BlobRecord> unchangedAt(long epoch, Holding holding, int shelf, long place) {
        return requireNonNull(audits.unchangedAt(epoch, holding, shelf, place).block());
    }

    public List<Duty> dutiesOf(Collection<Address> providers) {
        return requireNonNull(audits.dutiesOf(providers).collectList().block());
    }

    public List<Standing> standings() {
        return requireNonNull(audits.standings().collectList().block());
    }

    public Optional<Long> lastScoredEpoch() {
        return audits.lastScoredEpoch().blockOptional();
    }

    public List<EpochScore> scores(long epoch) {
        return requireNonNull(audits.scores(epoch).collectList().block());
    }

    public List<Slash> slashes(int limit) {
        return requireNonNull(audits.slashes(limit).collectList().block());
    }
}
