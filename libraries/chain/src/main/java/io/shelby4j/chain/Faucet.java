package io.shelby4j.chain;

import io.shelby4j.chain.aptos.JsonHttp;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import tools.jackson.databind.json.JsonMapper;

/** The client of a test network's faucet, which hands out gas and the payment asset for free. */
public final class Faucet {
    /** 100,000 APT, which pays for about a billion transactions on the localnet. A public faucet may give less. */
    private static final long GAS_OCTAS = 10_000_000_000_000L;

    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    private Faucet() {}

    /**
     * Funds an account with gas, and with the payment asset unless the amount is zero. Returns a ledger version that
     * includes both.
     */
    public static Mono<Long> fund(URI faucetUrl, ShelbyContract contract, Address who, Amount dollars) {
        return Mono.using(
                () -> contract.node().clientOf(faucetUrl),
                http -> Flux.concat(
                                ask(http, "/fund", who, GAS_OCTAS),
                                dollars.equals(Amount.ZERO)
                                        ? Flux.empty()
                                        : ask(http, "/usd/fund", who, dollars.nanos()))
                        .concatMap(hash -> contract.node().await(hash, TIMEOUT))
                        .map(executed -> {
                            if (!executed.success()) {
                                throw new ChainException("the faucet could not pay: " + executed.vmStatus());
                            }
                            return executed.version();
                        })
                        .reduce(Math::max),
                JsonHttp::close);
    }

    private static Flux<Bytes> ask(JsonHttp http, String path, Address who, long amount) {
        byte[] body = JsonMapper.shared().writeValueAsBytes(Map.of("address", who.toString(), "amount", amount));
        return http.post(path, "application/json", body)
                .flatMapIterable(answer -> answer.orThrow().required("txn_hashes"))
                .map(hash -> Bytes.fromHex(hash.asString()));
    }
}
