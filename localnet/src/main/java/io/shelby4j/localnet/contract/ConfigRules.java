package io.shelby4j.localnet.contract;

import static io.shelby4j.chain.ContractError.ALREADY_INITIALIZED;
import static io.shelby4j.chain.ContractError.INVALID_PARAMETER;
import static io.shelby4j.chain.ContractError.NOT_ADMIN;
import static io.shelby4j.chain.ContractError.NOT_INITIALIZED;
import static io.shelby4j.localnet.vm.Abort.require;

import io.shelby4j.chain.contract.Config;
import io.shelby4j.chain.contract.Config.GetSettings;
import io.shelby4j.chain.contract.Config.Initialize;
import io.shelby4j.chain.contract.Config.Parameters;
import io.shelby4j.chain.contract.Config.SetAdmin;
import io.shelby4j.chain.contract.Config.SetParameters;
import io.shelby4j.chain.contract.Config.Settings;
import io.shelby4j.chain.contract.Config.SettingsChangedEvent;
import io.shelby4j.chain.contract.Features;
import io.shelby4j.chain.move.Micros;
import io.shelby4j.localnet.vm.Abort;
import io.shelby4j.localnet.vm.Cell;
import io.shelby4j.localnet.vm.Execution;
import io.shelby4j.localnet.vm.Functions;
import io.shelby4j.localnet.vm.Table;
import io.shelby4j.protocol.Amount;
import java.time.Duration;

/** Mirrors {@code config.move} and {@code features.move}. */
final class ConfigRules {
    static final long MAX_BYTES = 1L << 60;

    private static final Parameters DEFAULTS =
            new Parameters(new Amount(22_000_000), Amount.ofDollars(100), 1L << 30, 1L << 40, Duration.ofDays(1));
    private static final Table<Boolean, Settings> SETTINGS =
            Table.ofResources("settings", Boolean.class, Settings.class);

    private static final Cell<Boolean> OPEN_BLOBS = new Cell<>("open_blobs", Boolean.class, false);

    private ConfigRules() {}

    static void publish(Functions functions) {
        functions.entry(Initialize.class, ConfigRules::initialize);
        functions.entry(SetParameters.class, ConfigRules::setParameters);
        functions.entry(SetAdmin.class, ConfigRules::setAdmin);
        functions.entry(Config.SetOpenBlobs.class, (run, call) -> {
            asAdmin(run);
            OPEN_BLOBS.set(run, call.enabled());
        });
        functions.view(Features.OpenBlobsEnabled.class, (run, _) -> openBlobsEnabled(run));
        functions.view(GetSettings.class, (run, _) -> settings(run));
    }

    static boolean openBlobsEnabled(Execution run) {
        return OPEN_BLOBS.get(run);
    }

    static Parameters parameters(Execution run) {
        return settings(run).parameters();
    }

    static Settings settings(Execution run) {
        return SETTINGS.find(run, true).orElseThrow(() -> Abort.of(run, NOT_INITIALIZED));
    }

    /** Checks a range. A u64 that is negative as a long is above every bound, so it is rightly rejected. */
    static boolean within(long value, long least, long most) {
        return value >= least && value <= most;
    }

    private static void initialize(Execution run, Initialize call) {
        require(run, run.sender().equals(run.deployment().contract()), NOT_ADMIN);
        require(run, SETTINGS.find(run, true).isEmpty(), ALREADY_INITIALIZED);
        store(run, new Settings(call.admin(), call.asset(), DEFAULTS));
        OPEN_BLOBS.set(run, true);
    }

    private static void setParameters(Execution run, SetParameters call) {
        Settings settings = asAdmin(run);
        require(
                run,
                within(call.storagePrice(), 0, Amount.ofDollars(1000).nanos())
                        && within(
                                call.providerStake(),
                                0,
                                Amount.ofDollars(1_000_000).nanos())
                        && within(call.minCapacity(), 16 << 20, MAX_BYTES)
                        && within(call.maxSlotBytes(), 1 << 20, MAX_BYTES)
                        && within(
                                Micros.of(call.commitWindow()),
                                Micros.of(Duration.ofMinutes(1)),
                                Micros.of(Duration.ofDays(30))),
                INVALID_PARAMETER);
        Parameters parameters = new Parameters(
                new Amount(call.storagePrice()),
                new Amount(call.providerStake()),
                call.minCapacity(),
                call.maxSlotBytes(),
                call.commitWindow());
        store(run, new Settings(settings.admin(), settings.asset(), parameters));
        AuditTermsRules.checkIncentives(run);
    }

    private static void setAdmin(Execution run, SetAdmin call) {
        Settings settings = asAdmin(run);
        store(run, new Settings(call.admin(), settings.asset(), settings.parameters()));
    }

    static Settings asAdmin(Execution run) {
        Settings settings = settings(run);
        require(run, run.sender().equals(settings.admin()), NOT_ADMIN);
        return settings;
    }

    private static void store(Execution run, Settings settings) {
        SETTINGS.put(run, true, settings);
        run.emit(new SettingsChangedEvent(settings));
    }
}
