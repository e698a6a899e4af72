package io.shelby4j.host;

import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.handler.ipfilter.IpFilterRuleType;
import io.netty.handler.ipfilter.IpSubnetFilterRule;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.List;
import java.util.stream.Stream;

/**
 * Refuses connections to networks that the operator has not allowed. Anyone can publish a URL on the chain, and could
 * otherwise make a service call hosts on its private network. The check applies to the resolved address just before
 * connecting, so no DNS name or unusual notation can bypass it.
 */
@ChannelHandler.Sharable
final class AllowedNetworks extends ChannelOutboundHandlerAdapter {
    private static final String PUBLIC = "public";
    private static final List<IpSubnetFilterRule> UNICAST =
            parse("0.0.0.0/1", "128.0.0.0/2", "192.0.0.0/3", "2000::/3");

    /** The private, shared, loopback, link-local and special ranges, and the IPv6 ranges that tunnel to IPv4. */
    private static final List<IpSubnetFilterRule> NOT_PUBLIC = parse(
            "0.0.0.0/8",
            "10.0.0.0/8",
            "100.64.0.0/10",
            "127.0.0.0/8",
            "169.254.0.0/16",
            "172.16.0.0/12",
            "192.0.0.0/24",
            "192.168.0.0/16",
            "198.18.0.0/15",
            "2001::/32",
            "2002::/16");

    private final boolean allowsPublic;
    private final List<IpSubnetFilterRule> listedRanges;

    /** @param networks each is the word {@code public}, or a range such as {@code 10.0.0.0/8} */
    AllowedNetworks(List<String> networks) {
        this.allowsPublic = networks.contains(PUBLIC);
        this.listedRanges = parse(
                networks.stream().filter(network -> !network.equals(PUBLIC)).toArray(String[]::new));
    }

    boolean allows(InetSocketAddress target) {
        return !target.isUnresolved()
                && (within(listedRanges, target)
                        || (allowsPublic && within(UNICAST, target) && !within(NOT_PUBLIC, target)));
    }

    @Override
    public void connect(
            ChannelHandlerContext context, SocketAddress target, SocketAddress local, ChannelPromise promise)
            throws Exception {
        if (target instanceof InetSocketAddress address && allows(address)) {
            super.connect(context, target, local, promise);
        } else {
            promise.tryFailure(new ConnectException(target + " is outside shelby.backbone.allowed-networks"));
        }
    }

    private static boolean within(List<IpSubnetFilterRule> ranges, InetSocketAddress target) {
        return ranges.stream().anyMatch(range -> range.matches(target));
    }

    private static List<IpSubnetFilterRule> parse(String... ranges) {
        return Stream.of(ranges).map(AllowedNetworks::parseOne).toList();
    }

    private static IpSubnetFilterRule parseOne(String range) {
        String[] parts = range.split("/", 2);
        try {
            return new IpSubnetFilterRule(
                    InetAddress.ofLiteral(parts[0]),
                    Integer.parseInt(parts.length > 1 ? parts[1] : ""),
                    IpFilterRuleType.ACCEPT);
        } catch (IllegalArgumentException _) {
            throw new IllegalArgumentException(
                    "allowed-networks takes \"public\" and ranges such as 10.0.0.0/8, not " + range);
        }
    }
}
