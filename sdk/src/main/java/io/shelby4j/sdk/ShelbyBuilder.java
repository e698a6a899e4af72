package io.shelby4j.sdk;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.BlockingAccount;
import io.shelby4j.chain.BlockingContract;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.KeyFile;
import io.shelby4j.chain.ShelbyContract;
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
                        chainId != null ? Integer.parseInt(chainId) : BlockingContract.chainIdAt(node, apiKey),
                        contract,
                        apiKey),
                KeyFile.read(Path.of(required.apply("SHELBY_KEY_FILE"))),
                Gateways.parse(required.apply("SHELBY_RPC_URL")));
    }

    /** Sets the most that the client pays for storage and reads until it is closed. Default: $10. */
    public ShelbyBuilder spendingLimit(Amount limit) {
        spendingLimit = limit;
        return this;
    }

    /**
     * Sets the amount with which a channel is opened or topped up. It is reduced to half the balance if that is less.
     * Default: $1.
     */
    public ShelbyBuilder deposit(Amount amount) {
        deposit = amount;
        return this;
    }

    /**
     * Sets the highest price for a chunk. A gateway that asks more is skipped. Default: ten times the contract's price
     * for providers.
     */
    public ShelbyBuilder maxChunkPrice(Amount price) {
        maxChunkPrice = price;
        return this;
    }

    /** Sets a listener that is called whenever money is put into a channel. */
    public ShelbyBuilder onDeposit(Consumer<Channel> listener) {
        onDeposit = listener;
        return this;
    }

    /** Creates the client. It sends no request until it is used. */
    public Shelby connect() {
        ShelbyContract connection = ShelbyContract.connect(chain);
        BlockingContract contract = new BlockingContract(connection);
        BlockingAccount account = contract.as(key);
        SpendingLimit limit = new SpendingLimit(spendingLimit);
        Wallet wallet = new Wallet(
                contract, account, key, gateways, limit, new Wallet.Policy(deposit, maxChunkPrice, onDeposit));
        return new Shelby(connection, account, gateways, new Budget(limit), wallet);
    }
}
