package io.shelby4j.cli;

import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.cli.dev.DevNetwork;
import io.shelby4j.cli.doctor.Finding;
import io.shelby4j.cli.doctor.Findings;
import io.shelby4j.cli.doctor.ServiceChecks;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Waits for what a service depends on, so that Kubernetes and Compose can start the services in any order. */
record StartupDependencies(ServiceChecks checks, @Nullable URI faucet) {
    private static final Logger log = LoggerFactory.getLogger(StartupDependencies.class);
    private static final Duration PAUSE = Duration.ofSeconds(2);

    /**
     * Waits until nothing is missing. It returns normally at the limit too, since a service can do part of its work
     * without all its dependencies.
     */
    void await(Duration limit) throws InterruptedException {
        long began = System.nanoTime();
        List<Finding> known = List.of();
        for (List<Finding> missing = missing(); !missing.isEmpty(); missing = missing()) {
            for (Finding each : missing) {
                if (!known.contains(each)) {
                    log.info("Waiting for the {}: {}. {}", each.subject(), each.text(), each.advice());
                }
            }
            if (System.nanoTime() - began >= limit.toNanos()) {
                return;
            }
            known = missing;
            Thread.sleep(PAUSE);
        }
    }

    private List<Finding> missing() {
        Findings findings = new Findings();
        if (faucet != null) {
            findings.attempt("faucet", "Check --faucet-url.", () -> {
                try (ShelbyContract contract = checks.connect()) {
                    DevNetwork.fund(checks.accounts(), new BlockingContract(contract), faucet);
                }
            });
        }
        checks.prerequisites(findings);
        return findings.problems();
    }
}
