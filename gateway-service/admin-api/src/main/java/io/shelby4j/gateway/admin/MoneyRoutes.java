package io.shelby4j.gateway.admin;

import static java.util.Objects.requireNonNull;

import io.shelby4j.catalog.Catalog;
import io.shelby4j.catalog.Inventory;
import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.gateway.blobstore.maintenance.BlobRenewer;
import io.shelby4j.host.Sql;
import io.shelby4j.payments.ChannelServiceClient;
import io.shelby4j.payments.OutgoingChannels;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** Where the gateway's money goes, and its channels. What only the chain knows is absent while the chain is silent. */
public final class MoneyRoutes implements AdminApi.Section {
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    private final Address account;
    private final ShelbyContract contract;
    private final Catalog catalog;
    private final OutgoingChannels outgoingChannels;
    private final ChannelServiceClient service;
    private final BlobRenewer renewer;
    private final Sql sql;

    record Books(
            Address account,
            @Nullable Amount balance,
            @Nullable Amount storagePrice,
            long storedBytes,
            @Nullable Amount storagePerMonth,
            Amount paidForReads,
            Amount inChannels,
            Amount earnedFromChannels,
            Amount billedToApiKeys) {}

    /** @param spent the most that is known to be owed, which runs ahead of what is redeemed */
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
            ShelbyContract contract,
            Catalog catalog,
            OutgoingChannels outgoingChannels,
            ChannelServiceClient service,
            BlobRenewer renewer,
            Sql sql) {
        this.account = account;
        this.contract = contract;
        this.catalog = catalog;
        this.outgoingChannels = outgoingChannels;
        this.service = service;
        this.renewer = renewer;
        this.sql = sql;
    }

    @Override
    public void addTo(AdminApi api) {
        api.read("/money", _ -> books());
        api.read("/channels", request -> Page.of(request, limit -> channels(request, limit), Listed::id));
    }

    private Books books() {
        List<Listed> outgoing = outgoing();
        Inventory.Settled closed =
                requireNonNull(new Inventory(catalog).closedChannels(account).block());
        Amount price =
                orNull(contract.config().map(settings -> settings.parameters().storagePrice()));
        BlobRenewer.Holdings held = renewer.holdings();
        return new Books(
                account,
                price == null ? null : orNull(contract.balance(account)),
                price,
                held.bytes(),
                price == null ? null : held.monthlyCost(price),
                closed.paid().plus(sum(outgoing, Listed::spent)),
                sum(outgoing, channel -> channel.deposit().beyond(channel.spent())),
                closed.earned().plus(sum(incoming(), Listed::spent)),
                sql.first(
                                "SELECT coalesce(sum(billed_nanos), 0)::bigint AS billed FROM api_keys",
                                row -> new Amount(row.number("billed")))
                        .orElseThrow());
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
        Map<ChannelId, Amount> vouchers = orNull(service.incoming());
        return describe("incoming", catalog.channelsTo(account), vouchers == null ? Map.of() : vouchers);
    }

    private static List<Listed> describe(String direction, Flux<Channel> channels, Map<ChannelId, Amount> totals) {
        return channels.map(channel -> new Listed(
                        channel.id().value(),
                        direction,
                        channel.payer(),
                        channel.payee(),
                        channel.deposit(),
                        channel.redeemed().max(totals.getOrDefault(channel.id(), Amount.ZERO)),
                        channel.redeemed(),
                        channel.closesAt().orElse(null)))
                .toStream()
                .toList();
    }

    private static Amount sum(List<Listed> channels, Function<Listed, Amount> part) {
        return channels.stream().map(part).reduce(Amount.ZERO, Amount::plus);
    }

    private static <T> @Nullable T orNull(Mono<T> remote) {
        return remote.timeout(PATIENCE).onErrorComplete().block();
    }
}
