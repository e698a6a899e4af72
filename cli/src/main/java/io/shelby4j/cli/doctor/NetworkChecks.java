package io.shelby4j.cli.doctor;

import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.aptos.JsonHttp;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Slot;
import java.net.URI;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Looks at a running network from outside, as its users and its admin see it. */
public record NetworkChecks(Findings findings) {
    /** With fewer spare chunks than this, losing one more failure domain could make a blob unreadable. */
    private static final int FEW_SPARE_CHUNKS = 2;

    private static final double LOW_SCORE = 0.9;

    public void chain(BlockingContract contract, @Nullable Address account) {
        ChainChecks chain = new ChainChecks(findings, contract);
        if (chain.node() && account != null) {
            chain.account(account);
        }
    }

    public void s3(URI url) {
        String advice = "Start the gateway, or set AWS_ENDPOINT_URL to its S3 port.";
        findings.attempt("s3", advice, () -> {
            JsonHttp.Answer answer = Probes.get(url, "/", null);
            if (answer.status() < 500 && answer.headers().contains("x-amz-request-id")) {
                findings.ok("s3", "answers at " + url);
            } else {
                findings.fail("s3", url + " answers " + answer.status() + ", and not as S3 should", advice);
            }
        });
    }

    public void nativeApi(URI url) {
        findings.attempt("native api", "Start the gateway, or set SHELBY_RPC_URL to its native port.", () -> {
            read(url, "/v1/prices", null);
            findings.ok("native api", "answers at " + url);
        });
    }

    public void admin(URI url, String token) {
        String advice = "Start the gateway, and check SHELBY_ADMIN_URL and SHELBY_ADMIN_TOKEN.";
        if (findings.attempt("admin api", advice, () -> workers(read(url, "/admin/v1/workers", token)))) {
            ask(url, token, "providers", this::providers);
            ask(url, token, "repair", this::repair);
            ask(url, token, "upkeep", this::upkeep);
        }
    }

    private void ask(URI url, String token, String subject, Consumer<JsonNode> judge) {
        findings.attempt(
                subject,
                "The gateway's log says why. Run: shelby4j doctor gateway-service",
                () -> judge.accept(read(url, "/admin/v1/" + subject, token)));
    }

    private void workers(JsonNode workers) {
        where(workers, worker -> worker.hasNonNull("last_failure"))
                .forEach(worker -> findings.warn(
                        "workers",
                        worker.path("name").asString() + " failed: "
                                + worker.path("last_failure").asString(),
                        "It tries again by itself. If this stays, run: shelby4j doctor gateway-service"));
    }

    private void providers(JsonNode all) {
        List<JsonNode> active =
                where(all, provider -> provider.path("state").asString().equals("active"));
        if (active.size() < Slot.COUNT) {
            findings.fail(
                    "providers",
                    active.size() + " are active, and a blob needs " + Slot.COUNT,
                    "Add providers, or see why theirs do not start: shelby4j doctor storage-service");
        } else {
            findings.ok("providers", active.size() + " are active");
        }
        for (JsonNode provider : all) {
            String name =
                    "provider " + Address.of(provider.path("id").asString()).brief();
            if (provider.path("state").asString().equals("ejected")) {
                findings.warn(
                        name,
                        "was ejected",
                        "Its slots move to others. If it is yours, see docs/provider/operating.md.");
            } else if (!provider.path("reachable").asBoolean()) {
                findings.warn(
                        name,
                        "does not answer at " + provider.path("url").asString(),
                        "If it is yours, run: shelby4j doctor storage-service");
            } else if (provider.path("score").asDouble(1) < LOW_SCORE) {
                findings.warn(
                        name,
                        "scored " + provider.path("score").asDouble() + " in its last audit",
                        "If it is yours, check its disk and run: shelby4j doctor audit-service");
            }
        }
    }

    private void repair(JsonNode repair) {
        long degraded = repair.required("degraded_blobs").asLong();
        int spare = repair.required("least_spare_chunks").asInt();
        String text = degraded + " blobs lack chunks; the worst "
                + (spare < 0 ? "cannot be read" : "has " + spare + " to spare");
        String advice =
                "Bring back the providers that do not answer, and keep audit-service running: it rebuilds chunks.";
        if (spare < FEW_SPARE_CHUNKS) {
            findings.fail("data", text, advice);
        } else if (degraded > 0) {
            findings.warn("data", text, advice);
        } else {
            findings.ok("data", "no blob is known to lack a chunk");
        }
    }

    private void upkeep(JsonNode upkeep) {
        JsonNode alarm = upkeep.path("alarm");
        // A gateway of release 0.1.0 has only the one alarm.
        JsonNode renewalAlarm = upkeep.has("renewal_alarm") ? upkeep.path("renewal_alarm") : alarm;
        JsonNode log = upkeep.path("log");
        boolean refused = log.path("state").asString().equals("refused");
        if (refused || renewalAlarm.isString()) {
            findings.fail("renewals", "data is at risk", alarm.asString());
        } else if (upkeep.hasNonNull("balance")) {
            findings.ok("renewals", "the next 30 days are funded");
        } else {
            findings.fail("renewals", "the gateway cannot reach the chain", "Run: shelby4j doctor gateway-service");
        }
        if (log.path("state").asString().equals("behind")) {
            findings.fail(
                    "recovery log",
                    "losing the database now would lose "
                            + log.path("behind_seconds").asLong() + " s of changes",
                    "To see why the worker log is slow or fails, run: shelby4j admin workers");
        } else if (!refused) {
            findings.ok("recovery log", "is current");
        }
    }

    private static List<JsonNode> where(JsonNode list, Predicate<JsonNode> wanted) {
        return list.valueStream().filter(wanted).toList();
    }

    private static JsonNode read(URI url, String path, @Nullable String token) {
        JsonHttp.Answer answer = Probes.get(url, path, token);
        if (answer.status() != 200 || answer.json().isMissingNode()) {
            throw new IllegalStateException(
                    answer.status() == 401 ? "the token is refused" : url + path + " answers " + answer.status());
        }
        return answer.json();
    }
}
