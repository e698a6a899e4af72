package io.shelby4j.cli;

import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import io.shelby4j.sdk.Shelby;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "channel",
        description = "Shows, funds and closes the channel that pays a gateway. A get opens it by itself.")
final class ChannelCommand {
    @Command(name = "show", description = "Prints the open channel.")
    void show(@Mixin ClientOptions client, @Mixin Report report) {
        try (Shelby shelby = client.connect()) {
            describe(open(shelby), report).print();
        }
    }

    @Command(name = "open", aliases = "top-up", description = "Opens the channel with a deposit, or adds to it.")
    void deposit(
            @Parameters(paramLabel = "DOLLARS", description = "Taken from the account.") String dollars,
            @Mixin ClientOptions client,
            @Mixin Report report) {
        Amount amount = Units.dollars("channel open", dollars);
        try (Shelby shelby = client.connect()) {
            describe(shelby.wallet().deposit(amount), report).print();
        }
    }

    @Command(name = "close", description = "Gives notice. The gateway takes what it is owed, and the rest comes back.")
    void close(
            @Parameters(
                            paramLabel = "ID",
                            arity = "0..1",
                            description = "Default: the open channel. With an ID, no gateway is needed.")
                    @Nullable
                    Long given,
            @Mixin ClientOptions client,
            @Mixin Report report) {
        try (Shelby shelby = client.connect()) {
            ChannelId id = given == null ? open(shelby).id() : new ChannelId(given);
            Optional<Instant> noticeEnds = shelby.wallet().close(id).flatMap(Channel::closesAt);
            noticeEnds.ifPresent(time -> report.add("notice_ends_at", time.toString()));
            report.add("id", id.value())
                    .add("closed", noticeEnds.isEmpty())
                    .printOr(noticeEnds
                            .map(time ->
                                    "channel %s is closing. If the rest is not back by %s, run: shelby4j channel close %s"
                                            .formatted(id, Units.time(time), id))
                            .orElse("channel " + id + " is closed"));
        }
    }

    private static Channel open(Shelby shelby) {
        return shelby.wallet()
                .channel()
                .orElseThrow(() -> new IllegalArgumentException("this account has no open channel to the gateway"));
    }

    private static Report describe(Channel channel, Report report) {
        return report.add("id", channel.id().value())
                .add("payee", channel.payee())
                .add("deposit", channel.deposit())
                .add("redeemed", channel.redeemed());
    }
}
