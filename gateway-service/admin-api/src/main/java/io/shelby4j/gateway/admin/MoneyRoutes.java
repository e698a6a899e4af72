package io.shelby4j.gateway.admin;

import io.shelby4j.catalog.Inventory;
import io.shelby4j.catalog.blocking.BlockingCatalog;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.gateway.blobstore.maintenance.BlobRenewer;
import io.shelby4j.gateway.http.apikeys.ApiKeys;
import io.shelby4j.payments.OutgoingChannels;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reports the gateway's balance, its spending and earnings, and its payment channels. A figure that only the chain has
 * is absent while the chain does not answer.
 */
public final class MoneyRoutes implements AdminApi.Section {

    private final Address account;
    private final RemoteFigures remote;
    private final BlockingCatalog catalog;
    private final OutgoingChannels outgoingChannels;

    private final BlobRenewer renewer;
    private final ApiKeys apiKeys;

    record Summary(
            Address account,
            @Nullable Amount balance,
            @Nullable Amount storagePrice,
            long storedBytes,
            @Nullable Amount storagePerMonth,
            Amount paidForReads,
            Amount inChannels,
            Amount earnedFromChannels,
            Amount billedToApiKeys) {}

    /**
     * @param spent the highest total that is known to be owed, which can be more than has been redeemed on the chain
     */
    record Listed(
            long id,
            String direction,
            Address payer,
            Address payee,
            Amount deposit,
            Amount spent,
            Amount redeemed,
            @Nullable Instant closesAt) {}

    public MoneyRoutes(
            Address account,
            RemoteFigures remote,
            BlockingCatalog catalog,
            OutgoingChannels outgoingChannels,
            BlobRenewer renewer,
            ApiKeys apiKeys) {
        this.account = account;
        this.remote = remote;
        this.catalog = catalog;
        this.outgoingChannels = outgoingChannels;

        this.renewer = renewer;
        this.apiKeys = apiKeys;
    }

    @Override
    public void addTo(AdminApi api) {
        api.read("/money", _ -> summary());
        api.read("/channels", request -> Page.of(request, limit -> channels(request, limit), Listed::id));
    }

    private Summary summary() {
        List<Listed> outgoing = outgoing();
        Inventory.Settled closed = catalog.inventory().closedChannels(account);
        Amount price = remote.storagePrice().orElse(null);
        BlobRenewer.Holdings held = renewer.holdings();
        return new Summary(
                account,
                price == null ? null : remote.balance(account).orElse(null),
                price,
                held.bytes(),
                price == null ? null : held.monthlyCost(price),
                closed.paid().plus(sum(outgoing, Listed::spent)),
                sum(outgoing, channel -> channel.deposit().beyond(channel.spent())),
                closed.earned().plus(sum(incoming(), Listed::spent)),
                apiKeys.totalBilled());
    }

    private List<Listed> channels(Request request, int limit) {
        long after = request.number("after").orElse(-1);
        Stream<Listed> open = switch (request.query("direction")) {
            case "incoming" -> incoming().stream();
            case "outgoing" -> outgoing().stream();
            case "" -> Stream.concat(incoming().stream(), outgoing().stream());
            default -> throw new IllegalArgumentException("direction is incoming or outgoing");
        };
        return open.filter(channel -> channel.id() > after)
                .sorted(Comparator.comparingLong(Listed::id))
                .limit(limit)
                .toList();
    }

    private List<Listed> outgoing() {
        return describe("outgoing", catalog.channelsFrom(account), outgoingChannels.totals());
    }

    private List<Listed> incoming() {

        return describe(
                "incoming",
                catalog.channelsTo(account),
                remote.incomingVouchers().orElse(Map.of()));
    }

    private static List<Listed> describe(String direction, List<Channel> channels, Map<ChannelId, Amount> totals) {
        return channels.stream()
                .map(channel -> new Listed(
                        channel.id().value(),
                        direction,
                        channel.payer(),
                        channel.payee(),
                        channel.deposit(),
                        channel.redeemed().max(totals.getOrDefault(channel.id(), Amount.ZERO)),
                        channel.redeemed(),
                        channel.closesAt().orElse(null)))
                .toList();
    }

    private static Amount sum(List<Listed> channels, Function<Listed, Amount> part) {
        return channels.stream().map(part).reduce(Amount.ZERO, Amount::plus);
    }
}
