package io.shelby4j.cli;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.contract.Config;
import io.shelby4j.chain.contract.Earnings;
import io.shelby4j.chain.contract.Epochs;
import io.shelby4j.chain.contract.ReadTerms;
import io.shelby4j.chain.contract.Treasury;
import io.shelby4j.chain.move.Asset;
import io.shelby4j.chain.move.Call;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.audit.AuditPolicy;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "network", description = "Sets up, tunes and shows the contract's configuration.")
final class NetworkCommand {
    @Command(name = "init", description = "Sets up a newly published contract. Needs the publisher's key.")
    void init(
            @Option(
                            names = "--asset",
                            required = true,
                            paramLabel = "ADDRESS",
                            description =
                                    "The fungible asset in which all is paid. Its unit counts as 10^-9 dollars. Cannot be changed.")
                    String asset,
            @Option(names = "--admin", paramLabel = "ADDRESS", description = "Default: the publisher.") @Nullable
                    String admin,
            @Mixin ChainOptions chain,
            @Mixin Report report) {
        send(chain, report, _ -> new Config.Initialize(chain.addressOr(admin), new Asset(Address.of(asset))));
    }

    @Command(name = "set", description = "Changes the parameters that are given. Needs the admin's key.")
    void set(@Mixin Changes changes, @Mixin ChainOptions chain, @Mixin Report report) {
        send(chain, report, contract -> changes.applyTo(contract.config().parameters()));
    }

    @Command(name = "set-reads", description = "Changes the terms that new channels get. Needs the admin's key.")
    void setReads(@Mixin TermChanges changes, @Mixin ChainOptions chain, @Mixin Report report) {
        send(chain, report, contract -> changes.applyTo(contract.readTerms()));
    }

    @Command(name = "set-audits", description = "Changes the audit parameters that are given. Needs the admin's key.")
    void setAudits(@Mixin AuditChanges changes, @Mixin ChainOptions chain, @Mixin Report report) {
        send(chain, report, contract -> changes.applyTo(contract.auditPolicy()));
    }

    @Command(
            name = "open-blobs",
            description =
                    "Allows or forbids new open blobs. Allow them once no operator runs release 0.1.0. Needs the admin's key.")
    void openBlobs(
            @Parameters(paramLabel = "on|off", description = "Whether gateways may open blobs.") String state,
            @Mixin ChainOptions chain,
            @Mixin Report report) {
        boolean enabled = switch (state) {
            case "on" -> true;
            case "off" -> false;
            default -> throw new IllegalArgumentException("expected on or off, not '" + state + "'");
        };
        send(chain, report, _ -> new Config.SetOpenBlobs(enabled));
    }

    @Command(
            name = "withdraw",
            description = "Pays the admin the slashed stakes and lost rewards. Needs the admin's key.")
    void withdraw(@Mixin ChainOptions chain, @Mixin Report report) {
        send(chain, report, _ -> new Earnings.WithdrawForfeits());
    }

    @Command(name = "hand-over", description = "Makes another account the admin. Only that account can undo it.")
    void handOver(
            @Option(names = "--admin", required = true, paramLabel = "ADDRESS", description = "The new admin.")
                    String admin,
            @Mixin ChainOptions chain,
            @Mixin Report report) {
        send(chain, report, _ -> new Config.SetAdmin(Address.of(admin)));
    }

    @Command(name = "show", description = "Prints the configuration, and what the contract holds.")
    void show(@Mixin ChainOptions chain, @Mixin Report report) {
        chain.withContract(contract -> print(contract, report));
    }

    private static void send(ChainOptions chain, Report report, Function<BlockingContract, Call> call) {
        AccountKey key = chain.key();
        chain.withContract(contract -> {
            contract.as(key).send(call.apply(contract));
            print(contract, report);
        });
    }

    private static void print(BlockingContract contract, Report report) {
        Config.Settings settings = contract.config();
        Config.Parameters parameters = settings.parameters();
        Treasury.Books books = contract.view(new Treasury.GetBooks());
        ReadTerms.Terms terms = contract.readTerms();
        AuditPolicy audits = contract.auditPolicy();
        report.add("chain_id", contract.deployment().chainId())
                .add("contract", contract.deployment().contract())
                .add("admin", settings.admin())
                .add("asset", settings.asset().address())
                .add("price_per_gib_month", parameters.storagePrice())
                .add("provider_stake", parameters.providerStake())
                .add("min_capacity_bytes", parameters.minCapacity())
                .add("max_slot_bytes", parameters.maxSlotBytes())
                .add("commit_window_seconds", parameters.commitWindow().toSeconds())
                .add("open_blobs", contract.openBlobsEnabled())
                .add("chunk_price", terms.chunkPrice())
                .add("credit_window", terms.creditWindow())
                .add("cache_share_percent", terms.cacheSharePercent())
                .add("close_notice_seconds", terms.closeNotice().toSeconds())
                .add("epoch", contract.view(new Epochs.GetEpoch()).number())
                .add("epoch_seconds", audits.epochLength().toSeconds())
                .add("audit_rate", audits.auditRate())
                .add("committee_size", audits.committeeSize())
                .add("max_challenges", audits.maxChallenges())
                .add("auditor_checks", audits.auditorChecks())
                .add("auditor_share_percent", audits.auditorSharePercent())
                .add("response_epochs", audits.responseEpochs())
                .add("failure_penalty", audits.failurePenalty())
                .add("false_report_penalty", audits.falseReportPenalty())
                .add("storage_cost", audits.storageCost())
                .add("stakes_held", books.stakes())
                .add("deposits_held", books.escrowed())
                .add("fees_prepaid", books.prepaid())
                .add("fees_earned", books.earned())
                .add("rewards_held", books.rewards())
                .add("forfeits_held", books.forfeited())
                .print();
    }

    static final class Changes {
        @Option(names = "--storage-price", paramLabel = "DOLLARS", description = "For a GiB kept 30 days.")
        private @Nullable String price;

        @Option(names = "--provider-stake", paramLabel = "DOLLARS", description = "What a new provider stakes.")
        private @Nullable String stake;

        @Option(names = "--min-capacity", paramLabel = "SIZE", description = "The least that a provider may offer.")
        private @Nullable String minCapacity;

        @Option(names = "--max-slot", paramLabel = "SIZE", description = "The most that a slot of a new group holds.")
        private @Nullable String maxSlot;

        @Option(names = "--commit-window", paramLabel = "TIME", description = "How long an upload may take.")
        private @Nullable String window;

        Config.SetParameters applyTo(Config.Parameters now) {
            return new Config.SetParameters(
                    (price == null ? now.storagePrice() : Units.dollars("--storage-price", price)).nanos(),
                    (stake == null ? now.providerStake() : Units.dollars("--provider-stake", stake)).nanos(),
                    minCapacity == null ? now.minCapacity() : Units.bytes("--min-capacity", minCapacity),
                    maxSlot == null ? now.maxSlotBytes() : Units.bytes("--max-slot", maxSlot),
                    window == null ? now.commitWindow() : Units.duration("--commit-window", window));
        }
    }

    static final class TermChanges {
        @Option(names = "--chunk-price", paramLabel = "DOLLARS", description = "For each chunk that a read touches.")
        private @Nullable String price;

        @Option(names = "--credit-window", paramLabel = "DOLLARS", description = "How far a payee serves unpaid.")
        private @Nullable String window;

        @Option(names = "--cache-share", paramLabel = "PERCENT", description = "The providers' share of a cache hit.")
        private @Nullable Long share;

        @Option(names = "--close-notice", paramLabel = "TIME", description = "How long a payee has to answer a close.")
        private @Nullable String notice;

        ReadTerms.SetTerms applyTo(ReadTerms.Terms now) {
            return new ReadTerms.SetTerms(
                    (price == null ? now.chunkPrice() : Units.dollars("--chunk-price", price)).nanos(),
                    (window == null ? now.creditWindow() : Units.dollars("--credit-window", window)).nanos(),
                    share == null ? now.cacheSharePercent() : share,
                    notice == null ? now.closeNotice() : Units.duration("--close-notice", notice));
        }
    }
}
