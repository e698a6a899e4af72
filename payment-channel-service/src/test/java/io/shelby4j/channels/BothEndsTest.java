package io.shelby4j.channels;

import static io.shelby4j.channels.TestOperators.DEPOSIT;
import static io.shelby4j.channels.TestOperators.PRICE;
import static io.shelby4j.channels.TestOperators.TOKEN;
import static io.shelby4j.channels.TestOperators.WINDOW;
import static io.shelby4j.testkit.TestChain.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.host.Parallel;
import io.shelby4j.payments.ChannelUnavailable;
import io.shelby4j.payments.IncomingChannels;
import io.shelby4j.payments.OutgoingChannel;
import io.shelby4j.payments.OutgoingChannels;
import io.shelby4j.payments.Payer;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.Deployment;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * {@link OutgoingChannels} buys directly from {@link IncomingChannels}, and each uses its own payment channel service. A
 * crash of either end is simulated by replacing its object.
 */
class BothEndsTest {
    private static TestOperators operators;

    private final TestOperators.Operator payer = operators.payer;
    private final TestOperators.Operator payee = operators.payee;
    private final Deployment deployment = operators.chain.contract().deployment();
    private final long payerBefore = payer.balance();
    private final long payeeBefore = payee.balance();

    private AccountKey voucherKey = AccountKey.generate(new SecureRandom());
    private OutgoingChannels outgoing = newOutgoing();
    private IncomingChannels incoming = newIncoming();

    @BeforeAll
    static void start(@TempDir Path folder) {
        operators = new TestOperators(folder);
    }

    @AfterAll
    static void stop() {
        operators.close();
    }

    /** Whatever a test did, every deposit comes back as the payee's earnings and the payer's refund. */
    @AfterEach
    void noMoneyIsLostOrLeftInTheContract() {
        operators.closeEveryChannel();
        assertThat(operators.escrowed()).isEqualTo(Amount.ZERO);
        assertThat(payerBefore - payer.balance()).isEqualTo(earned());
    }

    @Test
    void concurrentPurchasesSendNoTransactionAndArePaidExactly() {
        await(channel().ready());
        long version = operators.chain.version();

        buyInParallel(900);

        assertThat(operators.chain.version()).isEqualTo(version);
        assertThat(outgoing.spent().nanos()).isEqualTo(900 * PRICE);
        assertThat(payAndClose()).isEqualTo(900 * PRICE);
    }

    @Test
    void concurrentFirstPurchasesOpenOneChannel() {
        buyInParallel(24);

        assertThat(onChain().deposit().nanos()).isEqualTo(DEPOSIT);
    }

    @Test
    void aChannelIsToppedUpOnceHalfItsDepositIsSpent() {
        Payer end = await(channel().ready());
        end.payExtra(new Amount(DEPOSIT / 2 - 1));
        await(channel().ready());
        assertThat(onChain().deposit().nanos()).isEqualTo(DEPOSIT);

        end.payExtra(new Amount(1));
        await(channel().ready());
        assertThat(onChain().deposit().nanos()).isEqualTo(2 * DEPOSIT);
    }

    @Test
    void purchasesGoOnBeyondTheFirstDeposit() {
        buyInParallel(2500);

        assertThat(onChain().deposit().nanos()).isGreaterThan(DEPOSIT);
        assertThat(payAndClose()).isEqualTo(2500 * PRICE);
    }

    @Test
    void aRestartedPayerKeepsItsChannelAndPaysWhatItHadLeftUnpaid() {
        buy(50);
        ChannelId first = onChain().id();

        outgoing = newOutgoing();
        buy(50);

        assertThat(onChain().id()).isEqualTo(first);
        assertThat(payAndClose()).isEqualTo(100 * PRICE);
    }

    @Test
    void aPayeeThatRestartsCleanlyRemembersWhatACrashedPayerOwes() {
        buy(50);

        incoming.close();
        incoming = newIncoming();
        outgoing = newOutgoing();
        buy(50);

        assertThat(payAndClose()).isEqualTo(100 * PRICE);
    }

    @Test
    void aPayeeThatCrashesIsStillPaidInFullByAPayerThatStaysUp() {
        buy(300);

        incoming = newIncoming();
        buy(300);

        assertThat(payAndClose()).isEqualTo(600 * PRICE);
    }

    /** The amount that is lost depends on which background reports had arrived, and the window is its promised bound. */
    @Test
    void ifBothEndsCrashThePayeeLosesAtMostOneWindow() {
        buy(500);

        incoming = newIncoming();
        outgoing = newOutgoing();
        buy(100);

        assertThat(payAndClose()).isBetween(600 * PRICE - WINDOW, 600 * PRICE);
    }

    @Test
    void purchasesGoOnWhileBothServicesAreDownAndArePaidAfterwards() {
        await(channel().ready());
        payer.stop();
        payee.stop();
        try {
            buyInParallel(300);
        } finally {
            payer.restart(Map.of());
            payee.restart(Map.of());
        }

        assertThat(payAndClose()).isEqualTo(300 * PRICE);
    }

    @Test
    void withoutItsServiceAPayerCannotOpenAChannelAndSaysWhy() {
        payer.stop();
        try {
            assertThatExceptionOfType(ChannelUnavailable.class)
                    .isThrownBy(() -> buy(1))
                    .withMessageContaining("does not answer");
        } finally {
            payer.restart(Map.of());
        }

        buy(1);
        assertThat(payAndClose()).isEqualTo(PRICE);
    }

    @Test
    void aNewVoucherKeyGetsANewChannel() {
        buy(1);
        outgoing.refreshVoucherKey();
        buy(1);
        assertThat(operators.openChannels()).hasSize(1);

        voucherKey = AccountKey.generate(new SecureRandom());
        outgoing.refreshVoucherKey();
        buy(1);

        assertThat(operators.openChannels()).hasSize(2);
    }

    @Test
    void aPayeeThatInsistsOnChargesForWrongAnswersIsConcededOneWindowEveryTenMinutes() {
        // The credit window covers 128 reads, and the payer pays for one more in advance.
        int perWindow = (int) (WINDOW / PRICE) + 1;
        assertThat(rejectAnswersUntilUnavailable()).isEqualTo(2 * perWindow);
        assertThat(rejectAnswersUntilUnavailable()).isZero();

        operators.chain.clock().advance(Duration.ofMinutes(11));

        assertThat(rejectAnswersUntilUnavailable()).isEqualTo(perWindow);
    }

    @Test
    void aPayerWhoClosesEarlyStillPaysAndThenBuysThroughANewChannel() {
        buyInParallel(200);
        pay();
        ChannelId first = onChain().id();
        await(payer.account.requestClose(first));

        payee.run("settle");
        assertThat(earned()).isEqualTo(200 * PRICE);
        operators.chain.clock().advance(Duration.ofSeconds(11));
        payee.run("settle");
        assertThat(operators.chain.contract().channel(first).blockOptional()).isEmpty();

        buyInParallel(200);
        assertThat(onChain().id()).isNotEqualTo(first);
    }

    @Test
    void aPayerGetsEverythingBackFromAPayeeWhoVanishes() {
        buyInParallel(50);
        long before = payer.balance();
        ChannelId id = onChain().id();

        assertThat(payer.call("DELETE", "/v1/outgoing/" + id, "", TOKEN).statusCode())
                .isEqualTo(200);
        payer.run("reclaim");
        assertThat(payer.balance()).isEqualTo(before);

        operators.passNoticePeriod(id);
        payer.run("reclaim");
        assertThat(payer.balance()).isEqualTo(before + DEPOSIT);
    }

    private OutgoingChannels newOutgoing() {
        return new OutgoingChannels(
                payer.address(),
                () -> voucherKey,
                deployment,
                operators.channels::open,
                payer.client,
                operators.chain.clock());
    }

    private IncomingChannels newIncoming() {
        return new IncomingChannels(deployment, operators.channels::byId, payee.client, operators.chain.clock());
    }

    private OutgoingChannel channel() {
        return outgoing.to(payee.address());
    }

    private Channel onChain() {
        return assertThat(operators.openChannels()).singleElement().actual();
    }

    private void buyOne(Consumer<Payer.Purchase> verdict) {
        channel().buy(purchase -> {
            await(purchase.send(header -> incoming.charge(
                    payee.address(), header, channel -> channel.terms().chunkPrice())));
            verdict.accept(purchase);
            return true;
        });
    }

    private void buy(int count) {
        IntStream.range(0, count).forEach(_ -> buyOne(Payer.Purchase::accept));
    }

    private void buyInParallel(int count) {
        Parallel.forEach(Collections.nCopies(count, 1), 24, this::buy);
    }

    /** Returns the number of answers that were served. */
    private int rejectAnswersUntilUnavailable() {
        AtomicInteger served = new AtomicInteger();
        assertThatExceptionOfType(ChannelUnavailable.class)
                .isThrownBy(() -> {
                    while (served.get() < 1000) {
                        buyOne(Payer.Purchase::reject);
                        served.incrementAndGet();
                    }
                })
                .withMessageContaining("the payee wants a total of");
        return served.get();
    }

    /** Sends a voucher for everything that is owed, and has the payee store it. */
    private void pay() {
        channel()
                .payer()
                .orElseThrow()
                .settle(header -> incoming.receive(payee.address(), header))
                .block();
        incoming.flush();
    }

    /** Returns what the payee has earned. */
    private long payAndClose() {
        pay();
        operators.closeEveryChannel();
        return earned();
    }

    private long earned() {
        return payee.balance() - payeeBefore;
    }
}
