package io.shelby4j.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AddressTest {
    @ParameterizedTest
    @ValueSource(
            strings = {"0xabc", "abc", "0x0ABC", "0x0000000000000000000000000000000000000000000000000000000000000abc"})
    void everySpellingIsTheSameAddress(String text) {
        assertThat(Address.of(text))
                .isEqualTo(Address.of("0xabc"))
                .hasSameHashCodeAs(Address.of("0xabc"))
                .hasToString("0x" + "0".repeat(61) + "abc");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "0x", "0xg", " 0x1", "0x1\n", "-1", "0x0x1"})
    void otherTextIsRefused(String text) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Address.of(text))
                .withMessageContaining("is not an address");
    }

    @Test
    void aWrongLengthIsRefused() {
        assertThatIllegalArgumentException().isThrownBy(() -> Address.of("1".repeat(65)));
        assertThatIllegalArgumentException().isThrownBy(() -> Address.of(new byte[31]));
    }

    @Test
    void itsBytesCannotBeChangedFromOutside() {
        byte[] bytes = new byte[Address.BYTES];
        Address address = Address.of(bytes);

        bytes[0] = 1;
        address.toBytes()[1] = 1;

        assertThat(address).isEqualTo(Address.of("0x0"));
    }

    @Test
    void addressesSortAsUnsignedNumbers() {
        assertThat(Address.of("0x7f")).isLessThan(Address.of("0x80"));
        assertThat(Address.of("0xff")).isLessThan(Address.of("0x100"));
    }

    @Test
    void theBriefFormKeepsTheFirstDigits() {
        assertThat(Address.of("3f".repeat(32)).brief()).isEqualTo("0x3f3f3f3f…");
    }
}
