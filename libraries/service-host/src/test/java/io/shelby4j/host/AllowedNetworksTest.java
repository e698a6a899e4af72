package io.shelby4j.host;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** These tests only evaluate the rule. They open no connection. */
class AllowedNetworksTest {
    private final AllowedNetworks byDefault = new AllowedNetworks(List.of("public"));

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0.0.0.0",
                "127.0.0.1",
                "2130706433",
                "10.1.2.3",
                "172.31.0.1",
                "192.168.0.1",
                "169.254.0.1",
                "100.64.0.1",
                "224.0.0.1",
                "255.255.255.255",
                "::",
                "::1",
                "::ffff:10.0.0.1",
                "fe80::1",
                "fd00::1",
                "ff02::1",
                "64:ff9b::a00:1",
                "2002:a00:1::"
            })
    void publicExcludesPrivateAndSpecialAddresses(String address) {
        assertThat(byDefault.allows(at(address))).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"192.0.2.1", "198.51.100.1", "203.0.113.1", "2001:db8::1"})
    void publicIncludesOtherAddresses(String address) {
        assertThat(byDefault.allows(at(address))).isTrue();
    }

    @Test
    void onlyListedRangesAreAllowed() {
        AllowedNetworks cluster = new AllowedNetworks(List.of("10.8.0.0/16", "fd00::/8"));
        assertThat(Stream.of("10.8.255.1", "fd12::1", "10.9.0.1", "192.0.2.1")
                        .map(address -> cluster.allows(at(address))))
                .containsExactly(true, true, false, false);
        assertThat(cluster.allows(InetSocketAddress.createUnresolved("10.8.0.1", 80)))
                .isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"private", "10.0.0.0", "10.0.0.0/33", "example.invalid/8"})
    void errorNamesTheMalformedRange(String range) {
        assertThatThrownBy(() -> new AllowedNetworks(List.of(range))).hasMessageEndingWith(range);
    }

    private static InetSocketAddress at(String address) {
        return new InetSocketAddress(InetAddress.ofLiteral(address), 80);
    }
}
