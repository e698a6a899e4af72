package io.shelby4j.cli;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.sdk.Gateways;
import io.shelby4j.sdk.Shelby;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that a command needs to act for an account: its key, the chain, the gateways and a spending limit. */
final class ClientOptions {
    @Mixin
    private final ChainOptions chain = new ChainOptions();

    @Mixin
    private final GatewayOptions gateway = new GatewayOptions();

    @Option(
            names = "--limit",
            paramLabel = "DOLLARS",
            description = "The most that this command may spend (default: 10).")
    private String limit = "10";

    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    Shelby connect() {
        Amount most = Units.dollars("--limit", limit);
        Gateways gateways = gateways();
        AccountKey key = chain.key();
        return Shelby.builder(chain.settings(), key, gateways)
                .spendingLimit(most)
                .onDeposit(channel ->
                        note("channel " + channel.id() + " to the gateway now has a deposit of " + channel.deposit()
                                + "; `shelby4j channel close " + channel.id() + "` returns what is unspent"))
                .connect();
    }

    /**
     * Connects for a command that changes the key's own blobs. It fails if SHELBY_ACCOUNT names another account, since
     * {@code ls} would then list different blobs from those being changed.
     */
    Shelby connectAsOwner() {
        Address shown = owner(null);
        if (!shown.equals(chain.key().address())) {
            throw new IllegalArgumentException("SHELBY_ACCOUNT is " + shown.brief()
                    + ", but the key is another account's; correct it, or give --key-file");
        }
        return connect();
    }

    Gateways gateways() {
        return gateway.gateways();
    }

    /**
     * Returns the account whose blobs are meant. In order of preference, that is the address given, the account of
     * --key-file, SHELBY_ACCOUNT, and the account of SHELBY_KEY_FILE.
     */
    Address owner(@Nullable String given) {
        boolean keyGiven = spec.commandLine().getParseResult().hasMatchedOption("--key-file");
        return chain.addressOr(given != null || keyGiven ? given : System.getenv("SHELBY_ACCOUNT"));
    }

    void note(String text) {
        spec.commandLine().getErr().println("shelby4j: " + text);
    }
}
