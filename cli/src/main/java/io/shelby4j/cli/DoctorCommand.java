package io.shelby4j.cli;

import io.shelby4j.cli.dev.Service;
import io.shelby4j.cli.doctor.Finding;
import io.shelby4j.cli.doctor.Findings;
import io.shelby4j.cli.doctor.NetworkChecks;
import io.shelby4j.cli.doctor.ServiceChecks;
import java.net.URI;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "doctor",
        description = {
            "Says what is wrong and what to do, and changes nothing. Ends with status 1 if it finds a problem.",
            "Alone, it examines the network that the environment names. Given a service and its settings, it examines all that the service depends on."
        })
final class DoctorCommand implements Callable<Integer> {
    @Parameters(paramLabel = "SERVICE", arity = "0..1", description = "As for run.")
    private @Nullable String service;

    @Option(
            names = "--admin-url",
            paramLabel = "URL",
            defaultValue = "${env:SHELBY_ADMIN_URL}",
            description = "Default: SHELBY_ADMIN_URL. The token comes from SHELBY_ADMIN_TOKEN.")
    private @Nullable URI adminUrl;

    @Option(
            names = "--s3-url",
            paramLabel = "URL",
            defaultValue = "${env:AWS_ENDPOINT_URL}",
            description = "Default: AWS_ENDPOINT_URL.")
    private @Nullable URI s3Url;

    @Mixin
    private SettingsOptions settings = new SettingsOptions();

    @Mixin
    private ChainOptions chain = new ChainOptions();

    @Mixin
    private GatewayOptions gateways = new GatewayOptions();

    @Mixin
    private Report report = new Report();

    @Override
    public Integer call() {
        Findings findings = new Findings();
        if (service != null) {
            examine(Service.named(service), findings);
        } else if (settings.isEmpty()) {
            examineNetwork(findings);
        } else {
            throw new IllegalArgumentException("name the service that these settings are for");
        }
        if (findings.findings().isEmpty()) {
            throw new IllegalArgumentException("there is nothing to examine; source a local network's env file, "
                    + "set SHELBY_ADMIN_URL and SHELBY_ADMIN_TOKEN, or name a service and give its --config");
        }
        report.printAll(findings.findings().stream(), DoctorCommand::fields, DoctorCommand::line);
        return findings.problems().isEmpty() ? 0 : 1;
    }

    private void examine(Service chosen, Findings findings) {
        findings.attempt("settings", "Correct it; docs/reference/settings.md describes each setting.", () -> {
            ServiceChecks checks = new ServiceChecks(chosen, settings.readFor(chosen));
            findings.ok("settings", "are complete, and the keys can be read");
            checks.everything(findings);
        });
    }

    private void examineNetwork(Findings findings) {
        NetworkChecks checks = new NetworkChecks(findings);
        if (chain.namesANode()) {
            findings.attempt(
                    "chain",
                    "Check APTOS_NODE_URL, SHELBY_CONTRACT and SHELBY_KEY_FILE.",
                    () -> chain.withContract(contract -> checks.chain(
                            contract, chain.namesAKey() ? chain.key().address() : null)));
        }
        if (s3Url != null) {
            checks.s3(s3Url);
        }
        gateways.named().forEach(checks::nativeApi);
        if (adminUrl != null) {
            checks.admin(
                    adminUrl,
                    System.getenv().getOrDefault("SHELBY_ADMIN_TOKEN", "").strip());
        }
    }

    private static Map<String, ?> fields(Finding finding) {
        Map<String, String> fields = new HashMap<>(
                Map.of("level", finding.level().toString(), "subject", finding.subject(), "finding", finding.text()));
        if (finding.advice() != null) {
            fields.put("advice", finding.advice());
        }
        return fields;
    }

    private static String line(Finding finding) {
        String line = "%-8s %s: %s".formatted(finding.level(), finding.subject(), finding.text());
        return finding.advice() == null ? line : line + "\n         " + finding.advice();
    }
}
