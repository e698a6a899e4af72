package io.shelby4j.cli.doctor;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.cli.dev.Service;
import io.shelby4j.cli.settings.Settings;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.host.BackboneSettings;
import io.shelby4j.host.Database;
import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.payments.ChannelServiceClient;
import io.shelby4j.protocol.Address;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** Looks at what one service depends on, through that service's own settings. */
public final class ServiceChecks {
    private static final long LOW_DISK_BYTES = 1L << 30;
    private static final Duration CATCH_UP_LIMIT = Duration.ofSeconds(5);

    private final Service service;
    private final Settings settings;
    private final List<Address> accounts;

    /** Fails at once on a bad key file, since waiting would not fix it. */
    public ServiceChecks(Service service, Settings settings) {
        this.service = service;
        this.settings = settings;
        String keyFiles = switch (service) {
            case GATEWAY_SERVICE -> "shelby\\.gateway\\.key-file";
            case STORAGE_SERVICE -> "shelby\\.storage\\.providers.*\\.key-file";
            case AUDIT_SERVICE -> "shelby\\.audit\\.key-files.*";
            case PAYMENT_CHANNEL_SERVICE -> "shelby\\.channels\\.key-files.*";
            case LOCALNET, CATALOG_INDEXER -> "";
        };
        this.accounts = settings.matching(keyFiles).stream()
                .flatMap(files -> keyFiles.contains("key-files") ? Stream.of(files.split(",")) : Stream.of(files))
                .map(file -> KeyFile.read(Path.of(file.strip())).address())
                .toList();
        if (service == Service.GATEWAY_SERVICE) {
            settings.matching("shelby\\.gateway\\.master-key-file").forEach(file -> MasterKeys.read(Path.of(file)));
        }
    }

    /** Returns the accounts whose keys the service holds. */
    public List<Address> accounts() {
        return accounts;
    }

    public ShelbyContract connect() {
        return ShelbyContract.connect(settings.bind("shelby.chain", ChainSettings.class));
    }

    /** Checks only what the service needs in order to start. */
    public void prerequisites(Findings findings) {
        check(findings, false);
    }

    public void everything(Findings findings) {
        check(findings, true);
        switch (service) {
            case STORAGE_SERVICE -> folders(findings, "shelby\\.storage\\.providers.*\\.volume");
            case LOCALNET -> folders(findings, "shelby\\.localnet\\.data");
            default -> {}
        }
    }

    private void check(Findings findings, boolean thorough) {
        if (service == Service.LOCALNET) {
            return;
        }
        try (ShelbyContract connection = connect();
                Database database = new Database(settings.bind("shelby.database", DatabaseSettings.class))) {
            BlockingContract contract = new BlockingContract(connection);
            ChainChecks chain = new ChainChecks(findings, contract);
            boolean chainAnswers = chain.node();
            if (database(findings, database) && chainAnswers && (thorough || service != Service.CATALOG_INDEXER)) {
                catalog(findings, new BlockingCatalog(new Catalog(database.connections())), contract);
            }
            if (chainAnswers && (thorough || service == Service.STORAGE_SERVICE)) {
                accounts.forEach(account -> account(findings, chain, account, thorough));
            }
        }
        if (service.pays()) {
            payments(findings, settings.bind("shelby.payments", ChannelServiceClient.Settings.class));
        }
    }

    private void account(Findings findings, ChainChecks chain, Address account, boolean thorough) {
        if (service == Service.STORAGE_SERVICE || service == Service.AUDIT_SERVICE) {
            findings.attempt(
                    "provider",
                    "Check the node.",
                    () -> chain.provider(account)
                            .filter(_ -> thorough)
                            .ifPresent(provider ->
                                    chain.reach(provider, settings.bind("shelby.backbone", BackboneSettings.class))));
        } else {
            chain.account(account);
        }
    }

    private static boolean database(Findings findings, Database database) {
        return findings.attempt(
                "database", "Check shelby.database.url, .user and .password, and that PostgreSQL runs.", () -> {
                    List<String> off = database.jdbc()
                            .sql("SELECT name FROM pg_settings WHERE setting = 'off'"
                                    + " AND name IN ('fsync', 'synchronous_commit', 'full_page_writes')")
                            .query((row, _) -> row.getString("name"))
                            .list();
                    if (off.isEmpty()) {
                        findings.ok("database", "answers, and syncs what it commits");
                    } else {
                        findings.warn(
                                "database",
                                String.join(" and ", off) + " is off, so a power cut can lose acknowledged writes",
                                "Turn it on in PostgreSQL's settings.");
                    }
                });
    }

    private static void catalog(Findings findings, BlockingCatalog catalog, BlockingContract contract) {
        findings.attempt(
                "catalog", "Start catalog-indexer on this database. If it runs, its log says what holds it up.", () -> {
                    catalog.awaitVersion(Probes.withTimeout(contract::head).version(), CATCH_UP_LIMIT);
                    findings.ok("catalog", "has caught up with the chain");
                });
    }

    private static void payments(Findings findings, ChannelServiceClient.Settings payments) {
        findings.attempt("payments", "Start payment-channel-service, or correct shelby.payments.url.", () -> {
            int status =
                    Probes.get(payments.url(), "/v1/incoming", payments.token()).status();
            if (status == 200) {
                findings.ok("payments", "the payment channel service takes the token");
            } else if (status == 401) {
                findings.fail(
                        "payments",
                        "the payment channel service refuses the token",
                        "Make shelby.payments.token the same as that service's shelby.channels.token.");
            } else {
                throw new IllegalStateException(payments.url() + " answers " + status);
            }
        });
    }

    private void folders(Findings findings, String names) {
        for (String name : settings.matching(names)) {
            Path existing = Path.of(name).toAbsolutePath();
            while (!Files.exists(existing) && existing.getParent() != null) {
                existing = existing.getParent();
            }
            long free = existing.toFile().getUsableSpace();
            if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
                findings.fail("disk", name + " cannot be written", "Mount it, and give it to the service's user.");
            } else if (free < LOW_DISK_BYTES) {
                findings.warn(
                        "disk", name + " has " + (free >> 20) + " MiB free", "Enlarge the disk, or add a provider.");
            } else {
                findings.ok("disk", name + " has " + (free >> 30) + " GiB free");
            }
        }
    }
}
