package io.shelby4j.gateway.admin;

import io.shelby4j.catalog.AuditCatalog.EpochScore;
import io.shelby4j.catalog.blocking.BlockingAuditCatalog;
import io.shelby4j.chain.contract.Epochs.Epoch;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** Reports the providers' audit scores, which auditor gave each, and the latest slashes. */
public final class AuditRoutes implements AdminApi.Section {
    private static final int SLASHES_LISTED = 100;

    private final BlockingAuditCatalog audits;

    record Report(Address auditor, long passed) {}

    record Score(Address provider, double score, long challenges, Amount reward, List<Report> reports) {}

    record Slash(long epoch, Address provider, String reason, Amount amount) {}

    record Scoreboard(long currentEpoch, long lastScoredEpoch, long epoch, List<Score> scores, List<Slash> slashes) {}

    public AuditRoutes(BlockingAuditCatalog audits) {
        this.audits = audits;
    }

    @Override
    public void addTo(AdminApi api) {
        api.read("/audits", this::scoreboard);
    }

    private Scoreboard scoreboard(Request request) {
        long lastScored = audits.lastScoredEpoch().orElse(0L);
        long epoch = request.number("epoch").orElse(lastScored);
        return new Scoreboard(
                audits.epoch().map(Epoch::number).orElse(0L),
                lastScored,
                epoch,
                audits.scores(epoch).stream()
                        .map(AuditRoutes::describe)
                        .sorted(Comparator.comparingDouble(Score::score))
                        .toList(),
                audits.slashes(SLASHES_LISTED).stream()
                        .map(slash -> new Slash(
                                slash.epoch(),
                                slash.provider(),
                                slash.reason().name().toLowerCase(Locale.ROOT),
                                slash.amount()))
                        .toList());
    }

    private static Score describe(EpochScore score) {
        List<Report> reports = score.passed().entrySet().stream()
                .map(report -> new Report(report.getKey(), report.getValue()))
                .toList();
        return new Score(score.provider(), score.score(), score.challenges(), score.reward(), reports);
    }
}
