package io.shelby4j.sdk;

import static java.util.Objects.requireNonNull;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.aptos.AptosNode;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.payments.SpendingLimit;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import java.net.URI;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The settings of a {@link Shelby}. */
public final class ShelbyBuilder {
    private final ChainSettings chain;
    private final AccountKey key;
    private final Gateways gateways;
    private Amount spendingLimit = Amount.ofDollars(10);
    private Amount deposit = Amount.ofDollars(1);
    private @Nullable Amount maxChunkPrice;
    private Consumer<Channel> onDeposit = _ -> {};

    ShelbyBuilder(ChainSettings chain, AccountKey key, Gateways gateways) {
        this.chain = chain;
        this.key = key;
        this.gateways = gateways;
    }

    static ShelbyBuilder from(Map<String, String> variables) {
        UnaryOperator<String> required = name -> Optional.ofNullable(variables.get(name))
                .orElseThrow(() -> new IllegalArgumentException(
                        "set " + name + "; for a local network, source the env file in its data folder"));
        URI node = URI.create(required.apply("APTOS_NODE_URL"));
        ChainSettings.checkNodeUrl(node);
        String apiKey = variables.get("APTOS_API_KEY");
        String chainId = variables.get("APTOS_CHAIN_ID");
        Address contract = Address.of(required.apply("SHELBY_CONTRACT"));
        return new ShelbyBuilder(
                new ChainSettings(
                        node,
                        chainId != null
                                ? Integer.parseInt(chainId)
                                : requireNonNull(
                                        AptosNode.chainIdAt(node, apiKey).block()),
                        contract,
                        apiKey),
                KeyFile.read(Path.of(required.apply("SHELBY_KEY_FILE"))),
                Gateways.parse(required.apply("SHELBY_RPC_URL")));
    }

    /** The most that the client pays for storage and reads in its life. Default: $10. */
    public ShelbyBuilder spendingLimit(Amount limit) {
        spendingLimit = limit;
        return this;
    }

    /** What a channel is opened or topped up with, if that is at most half the balance. Default: $1. */
    public ShelbyBuilder deposit(Amount amount) {
        deposit = amount;
        return this;
    }

    /** A gateway that asks more for a chunk is passed over. Default: ten times what the contract says a provider gets. */
    public ShelbyBuilder maxChunkPrice(Amount price) {
        maxChunkPrice = price;
        return this;
    }

    /** Told whenever money is put into a channel. */
    public ShelbyBuilder onDeposit(Consumer<Channel> listener) {
        onDeposit = listener;
        return this;
    }

    /** Sends nothing yet. */
    public Shelby connect() {
        ShelbyContract contract = ShelbyContract.connect(chain);
        ShelbyAccount account = contract.as(key);
        SpendingLimit limit = new SpendingLimit(spendingLimit);
        Wallet wallet = new Wallet(
                contract, account, key, gateways, limit, new Wallet.Policy(deposit, maxChunkPrice, onDeposit));
        return new Shelby(contract, account, gateways, new Budget(limit), wallet);
    }
}
