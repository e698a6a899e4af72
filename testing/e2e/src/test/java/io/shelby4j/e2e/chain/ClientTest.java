package io.shelby4j.e2e.chain;

import static io.shelby4j.testkit.TestChain.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.ChainSettings;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.chain.ProviderOffer;
import io.shelby4j.chain.ShelbyAccount;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.contract.GatewayRegistry;
import io.shelby4j.chain.contract.PrimaryFungibleStore;
import io.shelby4j.chain.stream.EventFeed;
import io.shelby4j.localnet.Localnet;
import io.shelby4j.localnet.api.Faults.Fault;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.testkit.TestChain;
import java.net.URI;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Tests the chain client against a node that fails in the ways that real ones do. */
class ClientTest {
    private static TestChain chain;

    private final ShelbyAccount payer = chain.fundedAccount();
    private final Address payee = AccountKey.generate(new SecureRandom()).address();

    @BeforeAll
    static void start(@TempDir Path folder) {
        chain = new TestChain(folder, Map.of("shelby.localnet.api-key", "open-sesame"));
        chain.addProviders(16);
    }

    @AfterAll
    static void stop() {
        chain.close();
    }

    @ParameterizedTest
    @EnumSource(names = {"RATE_LIMITED", "MEMPOOL_FULL", "ANSWER_LOST", "TRANSACTION_LOST"})
    void aPaymentIsMadeExactlyOnceDespite(Fault fault) {
        await(pay());
        chain.faults().arm(fault, 5);

        await(Flux.range(0, 10).flatMap(_ -> pay()).count());

        assertThat(chain.faults().remaining(fault)).isZero();
        assertThat(await(chain.contract().balance(payee))).isEqualTo(new Amount(11));
    }

    @Test
    void concurrentCallsShareOneSecondOfFinality() {
        await(pay());
        chain.faults().setFinality(Duration.ofSeconds(1));
        try {
            Duration took = Duration.ofMillis(
                    await(Flux.range(0, 300).flatMap(_ -> pay(), 300).count().elapsed())
                            .getT1());

            assertThat(took).isGreaterThanOrEqualTo(Duration.ofSeconds(1));
            assertThat(await(chain.contract().balance(payee))).isEqualTo(new Amount(301));
        } finally {
            chain.faults().setFinality(Duration.ZERO);
        }
    }

    @Test
    void aCallGoesThroughAfterTheLedgersClockHasJumped() {
        await(pay());
        chain.clock().advance(Duration.ofDays(3));

        await(pay());

        assertThat(await(chain.contract().balance(payee))).isEqualTo(new Amount(2));
    }

    @Test
    void aNodeOfAnotherChainIsSentNothing() {
        long before = chain.version();
        try (ShelbyContract elsewhere = connect(1, "open-sesame")) {
            assertThatThrownBy(() -> await(elsewhere.as(chain.admin()).send(new GatewayRegistry.RegisterGateway())))
                    .isInstanceOf(ChainException.class)
                    .hasMessageContaining("serves chain 4, not chain 1");
        }
        assertThat(chain.version()).isEqualTo(before);
    }

    @Test
    void aWrongApiKeyIsNamedAndNotQuoted() {
        try (ShelbyContract stranger = connect(4, "guess")) {
            assertThatThrownBy(() -> await(stranger.now()))
                    .hasMessageContaining("check the API key")
                    .hasMessageNotContaining("guess");
        }
        assertThat(chain.chainSettings().toString()).doesNotContain("open-sesame");
    }

    @Test
    void theStreamIsSentTheApiKey() {
        chain.faults().pruneRest(Long.MAX_VALUE);
        try (var feed = new EventFeed(chain.chainSettings(), chain.streamUrl(), Duration.ofSeconds(30))) {
            assertThat(await(feed.from(0).next()).events()).isNotEmpty();
        } finally {
            chain.faults().pruneRest(0);
        }
    }

    @Test
    void tooLittleMoneyIsExplainedInDollars() {
        await(payer.send(new PrimaryFungibleStore.Transfer(
                Localnet.PAYMENT_ASSET, payee, Amount.ofDollars(1000).nanos() - 20_000_000)));
        Instant expiry = chain.clock().instant().plus(Duration.ofDays(31));

        assertThatThrownBy(() ->
                        await(payer.registerBlob("big", new BlobLayout(5L << 30, Encoding.STANDARD), null, expiry)))
                .isInstanceOfSatisfying(
                        ContractAbort.class,
                        abort -> assertThat(abort.error()).isEqualTo(ContractError.INSUFFICIENT_FUNDS))
                .hasMessageContainingAll("holds $0.02;", "costs $0.11");
        assertThat(chain.contract().blob(payer.address(), "big").blockOptional())
                .isEmpty();
    }

    @Test
    void registeringAgainSendsNothingUnlessTheOfferChanged() {
        ProviderOffer offer = new ProviderOffer(URI.create("http://127.0.0.1:1"), "zone", 1L << 40);
        await(payer.registerProvider(offer));
        long version = await(payer.registerGateway()).version();

        await(payer.registerProvider(offer));
        await(payer.registerGateway());
        assertThat(chain.version()).isEqualTo(version);

        assertThat(await(payer.registerProvider(new ProviderOffer(offer.url(), "zone", 1L << 41)))
                        .value()
                        .capacity())
                .isEqualTo(1L << 41);
    }

    private Mono<?> pay() {
        return payer.send(new PrimaryFungibleStore.Transfer(Localnet.PAYMENT_ASSET, payee, 1));
    }

    private static ShelbyContract connect(int chainId, String apiKey) {
        return ShelbyContract.connect(
                new ChainSettings(chain.chainSettings().nodeUrl(), chainId, Localnet.CONTRACT, apiKey));
    }
}
