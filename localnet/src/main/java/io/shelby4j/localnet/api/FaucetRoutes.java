package io.shelby4j.localnet.api;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.aptos.RawTransaction;
import io.shelby4j.chain.contract.PrimaryFungibleStore;
import io.shelby4j.chain.move.Asset;
import io.shelby4j.chain.move.Call;
import io.shelby4j.chain.move.MoveFunction;
import io.shelby4j.localnet.ledger.Ledger;
import io.shelby4j.localnet.ledger.Submission;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.Deployment;
import java.security.SecureRandom;
import java.util.OptionalLong;
import org.springframework.web.reactive.function.server.RouterFunction;
import org.springframework.web.reactive.function.server.RouterFunctions;
import org.springframework.web.reactive.function.server.ServerResponse;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** {@code /fund} gives APT and {@code /usd/fund} the payment asset, by ordinary transfers from the faucet's account. */
public final class FaucetRoutes {
    private static final long MAX_AMOUNT = Amount.ofDollars(10_000_000).nanos();
    private static final long GAS_LIMIT = 20_000;

    private final Ledger ledger;
    private final AccountKey key;
    private final SecureRandom nonces = new SecureRandom();

    private FaucetRoutes(Ledger ledger, AccountKey key) {
        this.ledger = ledger;
        this.key = key;
    }

    public static RouterFunction<ServerResponse> of(
            Ledger ledger, Faults faults, AccountKey key, Asset paymentAsset, ApiKey apiKey) {
        FaucetRoutes faucet = new FaucetRoutes(ledger, key);
        NodeHandlers http = new NodeHandlers(ledger, faults);
        return RouterFunctions.route()
                .POST("/fund", http.ok((_, body) -> faucet.give(Asset.GAS, body)))
                .POST("/usd/fund", http.ok((_, body) -> faucet.give(paymentAsset, body)))
                .filter(NodeHandlers.requireApiKey(apiKey))
                .build();
    }

    private JsonNode give(Asset asset, byte[] body) {
        JsonNode request = JsonMapper.shared().readTree(body);
        long amount = request.required("amount").asLong();
        if (amount < 0 || amount > MAX_AMOUNT) {
            throw new IllegalArgumentException("the faucet gives 0 to " + MAX_AMOUNT + " units at a time");
        }
        Call transfer = new PrimaryFungibleStore.Transfer(
                asset, Address.of(request.required("address").asString()), amount);
        Deployment deployment = ledger.deployment();
        RawTransaction raw = new RawTransaction(
                key.address(),
                -1,
                OptionalLong.of(nonces.nextLong()),
                MoveFunction.of(transfer.getClass()).encode(deployment.contract(), transfer),
                GAS_LIMIT,
                Ledger.GAS_PRICE,
                ledger.now().getEpochSecond() + 30,
                deployment.chainId());
        Submission submission = ledger.check(raw.sign(key).encode());
        ledger.submit(submission);
        ObjectNode answer = JsonNodeFactory.instance.objectNode();
        answer.putArray("txn_hashes").add(submission.hash().toString());
        return answer;
    }
}
