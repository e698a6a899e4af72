package io.shelby4j.channels;

import static io.shelby4j.channels.TestOperators.TOKEN;
import static io.shelby4j.testkit.TestChain.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.SignedVoucher;
import io.shelby4j.host.Parallel;
import io.shelby4j.payments.ChannelServiceClient.Report;
import io.shelby4j.payments.ChannelServiceClient.Stored;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.Voucher;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The payment channel service's routes, and what it stores in PostgreSQL. */
class ChannelServiceApiTest {
    private static final UUID FIRST_PROCESS = new UUID(0, 1);
    private static final UUID SECOND_PROCESS = new UUID(0, 2);

    private static TestOperators operators;

    private final TestOperators.Operator payer = operators.payer;
    private final TestOperators.Operator payee = operators.payee;
    private final Deployment deployment = operators.chain.contract().deployment();
    private final long payerBefore = payer.balance();
    private final long payeeBefore = payee.balance();
    private final AccountKey voucherKey = AccountKey.generate(new SecureRandom());
    private final ChannelId id = await(
                    payer.account.openChannel(payee.address(), voucherKey.publicKey(), Amount.ofDollars(1)))
            .value()
            .id();

    @BeforeAll
    static void start(@TempDir Path folder) {
        operators = new TestOperators(folder);
    }

    @AfterAll
    static void stop() {
        operators.close();
    }

    @AfterEach
    void noMoneyIsLostOrLeftInTheContract() {
        operators.closeEveryChannel();
        assertThat(operators.escrowed()).isEqualTo(Amount.ZERO);
        assertThat(payerBefore - payer.balance()).isEqualTo(payee.balance() - payeeBefore);
    }

    @Test
    void eachProcessLearnsTheOthersChargesAndTheHighestVoucherEvenAfterARestart() {
        assertThat(report(FIRST_PROCESS, 0, null)).isEqualTo(new Stored(Amount.ZERO, null));
        report(FIRST_PROCESS, 100, voucher(80));
        report(FIRST_PROCESS, 300, voucher(250));

        assertThat(report(SECOND_PROCESS, 40, voucher(200))).isEqualTo(new Stored(new Amount(300), voucher(250)));
        payee.restart(Map.of());

        assertThat(report(FIRST_PROCESS, 300, null)).isEqualTo(new Stored(new Amount(40), voucher(250)));
        assertThat(await(payee.client.incoming())).containsEntry(id, new Amount(250));
        assertThat(await(payer.client.incoming()))
                .as("another operator in the same database")
                .isEmpty();
    }

    @Test
    void concurrentReportsKeepTheHighestVoucherAndEveryCharge() {
        List<Long> totals =
                LongStream.rangeClosed(1, 32).map(n -> n * 13 % 33).boxed().toList();

        Parallel.forEach(totals, 8, total -> report(new UUID(1, total), 10, voucher(total)));

        assertThat(report(FIRST_PROCESS, 0, null)).isEqualTo(new Stored(new Amount(320), voucher(32)));
    }

    @Test
    void aVoucherThatCouldNotBeRedeemedDoesNotReplaceOneThatCan() {
        report(FIRST_PROCESS, 100, voucher(100));
        SignedVoucher forged = SignedVoucher.sign(new Voucher(deployment, id, new Amount(200)), payee.key);

        assertThatThrownBy(() -> report(FIRST_PROCESS, 200, forged)).hasMessageContaining("was not signed");
        assertThatThrownBy(() ->
                        report(FIRST_PROCESS, 200, voucher(Amount.ofDollars(1).nanos() + 1)))
                .hasMessageContaining("above the deposit");
        assertThatThrownBy(payer.client.report(id, new Report(FIRST_PROCESS, new Amount(200), voucher(200)))::block)
                .hasMessageContaining("key-files");

        assertThat(report(SECOND_PROCESS, 0, null)).isEqualTo(new Stored(new Amount(100), voucher(100)));
    }

    @Test
    void aVoucherIsRedeemedOnceItIsWorthTheGas() {
        long threshold = 250_000_000;
        report(FIRST_PROCESS, threshold, voucher(threshold - 1));
        payee.run("settle");
        assertThat(payee.balance()).isEqualTo(payeeBefore);

        report(FIRST_PROCESS, threshold, voucher(threshold));
        payee.run("settle");
        assertThat(payee.balance()).isEqualTo(payeeBefore + threshold);
    }

    @Test
    void aClosedChannelIsRedeemedInFullAndThenForgotten() {
        report(FIRST_PROCESS, 100, voucher(100));

        operators.closeEveryChannel();
        payee.run("settle");

        assertThat(payee.balance()).isEqualTo(payeeBefore + 100);
        assertThat(await(payee.client.incoming())).doesNotContainKey(id);
        assertThat(payee.client
                        .report(id, new Report(FIRST_PROCESS, new Amount(200), voucher(200)))
                        .blockOptional())
                .isEmpty();
    }

    @Test
    void theServiceWantsItsTokenAndKeepsToItsDailyLimit() {
        Address stranger = Address.of("0xbe");
        IntFunction<String> fund = spent -> payer.call(
                        "POST",
                        "/v1/outgoing",
                        "{\"payer\": \"%s\", \"payee\": \"0xbe\", \"voucher_key\": \"%s\", \"spent\": %d}"
                                .formatted(payer.address(), voucherKey.publicKey(), spent),
                        TOKEN)
                .body();
        payer.restart(Map.of("shelby.channels.daily-limit", "0.03"));
        try {
            assertThat(payer.call("GET", "/v1/outgoing", "", "guess").statusCode())
                    .isEqualTo(401);
            assertThat(payer.call("POST", "/v1/outgoing", "{", TOKEN).statusCode())
                    .isEqualTo(400);

            assertThat(fund.apply(0)).contains("\"deposit\":\"20000000\"");
            assertThat(fund.apply(0)).contains("\"deposit\":\"20000000\"");
            assertThat(fund.apply(19_000_000)).contains("\"deposit\":\"30000000\"");
            assertThat(fund.apply(29_000_000)).contains("raise shelby.channels.daily-limit");

            operators.chain.clock().advance(Duration.ofDays(1));
            assertThat(fund.apply(29_000_000)).contains("\"deposit\":\"50000000\"");
        } finally {
            payer.restart(Map.of());
        }

        ChannelId unanswered = await(
                        operators.chain.contract().channel(payer.address(), stranger, voucherKey.publicKey()))
                .id();
        await(payer.account.requestClose(unanswered));
        operators.passNoticePeriod(unanswered);
        payer.run("reclaim");
    }

    private Stored report(UUID process, long charged, SignedVoucher voucher) {
        return await(payee.client.report(id, new Report(process, new Amount(charged), voucher)));
    }

    private SignedVoucher voucher(long total) {
        return SignedVoucher.sign(new Voucher(deployment, id, new Amount(total)), voucherKey);
    }
}
