package io.shelby4j.payments;

import static io.shelby4j.fuzz.Inputs.DEPLOYMENT;
import static io.shelby4j.fuzz.Inputs.KEY;
import static io.shelby4j.fuzz.Inputs.roundTrip;
import static io.shelby4j.fuzz.Inputs.seeds;
import static io.shelby4j.fuzz.Inputs.text;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.shelby4j.chain.SignedVoucher;
import io.shelby4j.chain.move.Bytes;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.protocol.Voucher;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

class PaymentFuzzTest {
    static Stream<byte[]> headers() {
        ChannelId channel = new ChannelId(7);
        Amount amount = new Amount(15_000);
        SignedVoucher voucher = SignedVoucher.sign(new Voucher(DEPLOYMENT, channel, amount), KEY);
        Bytes pass = Bytes.of(KEY.sign(Payment.passMessage(DEPLOYMENT, channel)));
        return seeds(
                voucher,
                new Payment(channel, pass, null, true).toHeader(),
                new Payment(channel, pass, voucher, false).toHeader(),
                PaymentDemand.of(RefusalReason.NO_PAYMENT),
                new PaymentDemand(RefusalReason.CREDIT_SPENT, amount, amount, amount, amount, voucher));
    }

    @MethodSource
    @FuzzTest
    void headers(byte[] input) {
        roundTrip(IllegalArgumentException.class, text(input), SignedVoucher::parse, SignedVoucher::toString);
        roundTrip(IllegalArgumentException.class, text(input), PaymentDemand::parse, PaymentDemand::toString);
        roundTrip(PaymentRefused.class, text(input), Payment::parse, Payment::toHeader);
    }
}
