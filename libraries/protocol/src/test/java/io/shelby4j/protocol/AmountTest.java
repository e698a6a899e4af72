package io.shelby4j.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AmountTest {
    @ParameterizedTest
    @CsvSource({"0, $0.00", "1, $0.000000001", "20000000, $0.02", "1500000000, $1.50", "100000000000, $100.00"})
    void printsExactDollars(long nanos, String text) {
        assertThat(new Amount(nanos)).hasToString(text);
    }

    @Test
    void addsSubtractsAndCompares() {
        Amount sum = Amount.ofDollars(2).plus(new Amount(5));

        assertThat(sum).isEqualTo(new Amount(2_000_000_005)).isGreaterThan(Amount.ofDollars(2));
        assertThat(sum.minus(sum)).isEqualTo(Amount.ZERO);
    }

    @Test
    void neverGoesBelowZero() {
        assertThatIllegalArgumentException().isThrownBy(() -> new Amount(1).minus(new Amount(2)));
    }

    @Test
    void neverWrapsAround() {
        assertThatExceptionOfType(ArithmeticException.class)
                .isThrownBy(() -> new Amount(Long.MAX_VALUE).plus(new Amount(1)));
        assertThatExceptionOfType(ArithmeticException.class).isThrownBy(() -> Amount.ofDollars(20_000_000_000L));
    }
}
