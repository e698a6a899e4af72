package io.shelby4j.payments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.chain.SignedVoucher;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.chain.contract.ReadTerms.Terms;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.chain.move.Sha3;
import io.shelby4j.payments.ChannelServiceClient.Stored;
import io.shelby4j.payments.Payer.Purchase;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.Deployment;
import io.shelby4j.protocol.Voucher;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import reactor.core.publisher.Mono;

/** Connects a payer directly to a payee's balance, passing only the headers between them. */
class PaymentRulesTest {
    private static final Deployment DEPLOYMENT = new Deployment(4, Address.of("0xc0"));
    private static final Address PAYEE = Address.of("0xbe");
    private static final AccountKey KEY = AccountKey.fromSeed(new byte[32]);
    private static final AccountKey STRANGER = AccountKey.fromSeed(Sha3.of(new byte[1]));
    private static final ChannelId ID = new ChannelId(7);
    private static final Amount PRICE = new Amount(10);
    private static final long WINDOW = 1280;
    private static final long DEPOSIT = 1_000_000;
    private static final Channel CHANNEL = new Channel(
            ID,
            Address.of("0xa1"),
            PAYEE,
            Bytes.of(KEY.publicKey().toBytes()),
            new Amount(DEPOSIT),
            Amount.ZERO,
            new Terms(PRICE, new Amount(WINDOW), 30, Duration.ofDays(1)),
            Optional.empty());

    private final List<String> headers = new ArrayList<>();
    private ChannelBalance balance = balanceAfter(new Stored(Amount.ZERO, null));
    private Payer payer = payer(SpendingLimit.none());

    @Test
    void aThousandReadsNeedFewVouchersAndArePaidExactly() {
        buy(1000, Purchase::accept);
        settle();

        assertThat(paid()).isEqualTo(10_000);
        assertThat(headers)
                .hasSize(1002)
                .filteredOn(header -> header.contains("voucher"))
                .hasSize(32);
    }

    @Test
    void aPayerWhoSendsNoVoucherGetsOneWindow() {
        IntStream.range(0, 128).forEach(_ -> charge(header(KEY, null), PRICE));

        PaymentDemand demand = refusal(header(KEY, null));
        assertThat(demand.reason()).isEqualTo(RefusalReason.CREDIT_SPENT);
        assertThat(demand.required()).isEqualTo(PRICE);
    }

    @Test
    void badPaymentsAreRefusedByNameAndBuyNothing() {
        charge(header(KEY, voucher(DEPLOYMENT, ID, 50, KEY)), PRICE);

        Map<String, RefusalReason> cases = Map.of(
                header(KEY, voucher(DEPLOYMENT, ID, 60, STRANGER)),
                RefusalReason.FORGED_VOUCHER,
                header(KEY, voucher(DEPLOYMENT, ID, 50, KEY)),
                RefusalReason.REPLAYED_VOUCHER,
                header(KEY, voucher(DEPLOYMENT, ID, 49, KEY)),
                RefusalReason.LOWER_VOUCHER,
                header(KEY, voucher(DEPLOYMENT, ID, DEPOSIT + 1, KEY)),
                RefusalReason.VOUCHER_ABOVE_DEPOSIT,
                header(KEY, voucher(DEPLOYMENT, new ChannelId(8), 60, KEY)),
                RefusalReason.WRONG_CHANNEL,
                header(KEY, voucher(new Deployment(4, PAYEE), ID, 60, KEY)),
                RefusalReason.WRONG_CONTRACT,
                header(KEY, voucher(new Deployment(5, DEPLOYMENT.contract()), ID, 60, KEY)),
                RefusalReason.WRONG_CHAIN,
                header(STRANGER, voucher(DEPLOYMENT, ID, 60, KEY)),
                RefusalReason.FORGED_PASS,
                header(KEY, voucher(DEPLOYMENT, ID, 60, KEY)).replace(".60.", ".9999999999999999999."),
                RefusalReason.MALFORMED_PAYMENT,
                "",
                RefusalReason.MALFORMED_PAYMENT);
        cases.forEach((header, reason) -> assertThat(refusal(header).reason()).isEqualTo(reason));

        assertThat(refusal(null).reason()).isEqualTo(RefusalReason.NO_PAYMENT);
        assertThat(paid()).isEqualTo(50);
        assertThat(balance.report().charged()).isEqualTo(PRICE);
    }

    @Test
    void abandonedReadsNeverLockThePayerOutAndLeaveAtMostAWindowUnpaid() {
        for (int i = 0; i < 1000; i++) {
            try (Purchase purchase = payer.begin(PRICE)) {
                purchase.send(header -> serve(header).then(Mono.never()))
                        .subscribe()
                        .dispose();
            }
        }

        assertThat(balance.report().charged().nanos()).isEqualTo(10_000);
        assertThat(paid()).isBetween(10_000 - WINDOW, 10_000L);
    }

    @Test
    void wrongAnswersAreNotPaidForHoweverThePayeeInsists() {
        buy(128, Purchase::reject);
        settle();
        assertThat(paid()).isZero();

        // With its credit gone, the payee can ask for one read in advance, but not for a second.
        buy(1, Purchase::reject);
        assertThatExceptionOfType(CannotPay.class)
                .isThrownBy(() -> buy(1, Purchase::reject))
                .matches(error -> error.reason() == CannotPay.Reason.DISPUTE);
        assertThat(paid()).isEqualTo(PRICE.nanos());
    }

    @Test
    void aNewPayerBelievesOnlyItsOwnSignatureAndOneWindow() {
        Amount much = new Amount(500_000);
        PaymentDemand lie = new PaymentDemand(
                RefusalReason.STATEMENT, PRICE, much, much, much, voucher(DEPLOYMENT, ID, much.nanos(), STRANGER));
        try (Purchase purchase = payer.begin(PRICE)) {
            assertThatExceptionOfType(CannotPay.class)
                    .isThrownBy(purchase.send(_ -> Mono.error(new PaymentRefused(lie)))::block);
        }
        assertThat(payer.total().nanos()).isEqualTo(WINDOW);
    }

    @Test
    void theSpendingLimitHolds() {
        payer = payer(new SpendingLimit(new Amount(995)));

        assertThatExceptionOfType(CannotPay.class)
                .isThrownBy(() -> buy(100, Purchase::accept))
                .matches(error -> error.reason() == CannotPay.Reason.LIMIT);
        settle();
        assertThat(paid()).isEqualTo(990);
    }

    @Test
    void aReadThatCostsMoreThanTheWindowIsPaidInAdvance() {
        Amount high = new Amount(10 * WINDOW);
        try (Purchase purchase = payer.begin(high)) {
            purchase.send(header -> Mono.fromRunnable(() -> charge(header, high)))
                    .block();
        }
        assertThat(paid()).isEqualTo(9 * WINDOW);
    }

    @Test
    void twoPayersThatShareAChannelBothKeepReading() {
        List<Payer> both = List.of(payer, payer(SpendingLimit.none()));
        for (int i = 0; i < 1000; i++) {
            payer = both.get(i % 2);
            buy(1, Purchase::accept);
        }
        assertThat(paid()).isBetween(10_000 - WINDOW, 10_000 + WINDOW);
    }

    @Test
    void salesMadeWithoutTheChannelServiceDoNotLockThePayerOutWhenItReturns() {
        buy(1000, Purchase::accept);
        Stored before = new Stored(balance.report().charged(), balance.report().voucher());
        balance = new ChannelBalance(DEPLOYMENT, CHANNEL);
        payer = payer(SpendingLimit.none());
        buy(500, Purchase::accept);

        balance.reportStored(balance.report(), before);
        buy(500, Purchase::accept);

        assertThat(paid()).isBetween(15_000 - WINDOW, 15_000 + WINDOW);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void throughCrashesOfEitherEndThePayerNeverOverpaysAndThePayeeLosesAtMostAWindowEach(long seed) {
        Random random = new Random(seed);
        Stored durable = new Stored(Amount.ZERO, null);
        Amount earlierCharges = Amount.ZERO;
        long served = 0;
        int crashes = 0;
        for (int step = 0; step < 60; step++) {
            int reads = random.nextInt(60);
            buy(reads, Purchase::accept);
            served += reads * PRICE.nanos();
            if (balance.isOverexposed() || random.nextBoolean()) {
                durable = new Stored(
                        earlierCharges.plus(balance.report().charged()),
                        balance.report().voucher());
                balance.reportStored(balance.report(), new Stored(earlierCharges, durable.voucher()));
            }
            if (random.nextInt(10) == 0) {
                payer = payer(SpendingLimit.none());
            }
            if (random.nextInt(10) == 0) {
                balance = balanceAfter(durable);
                earlierCharges = durable.chargedElsewhere();
                crashes++;
            }
        }
        assertThat(paid()).isBetween(served - (1 + crashes) * WINDOW, served);
    }

    private static ChannelBalance balanceAfter(Stored stored) {
        ChannelBalance fresh = new ChannelBalance(DEPLOYMENT, CHANNEL);
        fresh.reportStored(fresh.report(), stored);
        return fresh;
    }

    private static Payer payer(SpendingLimit limit) {
        return new Payer(DEPLOYMENT, CHANNEL, KEY, limit);
    }

    private void buy(int reads, Consumer<Purchase> verdict) {
        for (int i = 0; i < reads; i++) {
            try (Purchase purchase = payer.begin(PRICE)) {
                purchase.send(this::serve).block();
                verdict.accept(purchase);
            }
        }
    }

    private void settle() {
        payer.settle(header -> Mono.fromRunnable(() -> charge(header, Amount.ZERO)))
                .block();
    }

    private Mono<Void> serve(String header) {
        return Mono.fromRunnable(() -> charge(header, PRICE));
    }

    private void charge(String header, Amount price) {
        headers.add(header);
        try {
            balance.charge(PAYEE, Payment.parse(header), price);
        } catch (PaymentRefused refused) {
            throw new PaymentRefused(PaymentDemand.parse(refused.demand().toString()));
        }
    }

    private PaymentDemand refusal(String header) {
        return assertThatExceptionOfType(PaymentRefused.class)
                .isThrownBy(() -> charge(header, PRICE))
                .actual()
                .demand();
    }

    private long paid() {
        return Optional.ofNullable(balance.report().voucher())
                .map(voucher -> voucher.total().nanos())
                .orElse(0L);
    }

    private static String header(AccountKey passKey, SignedVoucher voucher) {
        return new Payment(ID, Bytes.of(passKey.sign(Payment.passMessage(DEPLOYMENT, ID))), voucher, false).toHeader();
    }

    private static SignedVoucher voucher(Deployment deployment, ChannelId channel, long total, AccountKey key) {
        return SignedVoucher.sign(new Voucher(deployment, channel, new Amount(total)), key);
    }
}
