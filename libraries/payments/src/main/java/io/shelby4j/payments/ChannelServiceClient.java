package io.shelby4j.payments;

import io.shelby4j.chain.PublicKey;
import io.shelby4j.chain.SignedVoucher;
import io.shelby4j.chain.aptos.JsonHttp;
import io.shelby4j.chain.contract.PaymentChannels.Channel;
import io.shelby4j.chain.move.Struct;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import java.net.URI;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Mono;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** The client of an operator's own payment channel service. Every call is safe to repeat. */
public final class ChannelServiceClient implements AutoCloseable {
    private static final int GONE = 410;

    private final URI url;
    private final JsonHttp http;

    /**
     * One process's report on an incoming channel.
     *
     * @param balanceId identifies the reporting process's balance of the channel
     * @param charged the total that this balance has been charged
     */
    public record Report(
            UUID balanceId, Amount charged, @Nullable SignedVoucher voucher) {}

    /**
     * What the service has stored: the sum of the other processes' charges, and the highest voucher from any process.
     */
    public record Stored(Amount chargedElsewhere, @Nullable SignedVoucher voucher) {}

    /** The settings {@code shelby.payments.*}, which say how to reach the payment channel service. */
    public record Settings(URI url, String token) {
        public Settings {
            if (url == null || token == null) {
                throw new IllegalArgumentException(
                        "set shelby.payments.url and shelby.payments.token to those of your payment channel service");
            }
        }

        /** Leaves the token out. */
        @Override
        public String toString() {
            return url.toString();
        }
    }

    public ChannelServiceClient(Settings settings) {
        this.url = settings.url();
        this.http = new JsonHttp(url, settings.token());
    }

    /** Completes once the report is durable. The result is empty if the channel has been closed. */
    public Mono<Stored> report(ChannelId channel, Report report) {
        ObjectNode body = JsonNodeFactory.instance
                .objectNode()
                .put("tab", report.balanceId().toString())
                .put("charged", report.charged().nanos())
                .put("voucher", Objects.toString(report.voucher(), null));
        return post("/v1/incoming/" + channel, body)
                .map(stored -> new Stored(
                        new Amount(stored.required("charged_elsewhere").longValue()),
                        stored.hasNonNull("voucher")
                                ? SignedVoucher.parse(stored.get("voucher").stringValue())
                                : null));
    }

    /** Opens the channel or tops it up, unless it is open and enough of its deposit is left beyond {@code spent}. */
    public Mono<Channel> fund(Address payer, Address payee, PublicKey voucherKey, Amount spent) {
        ObjectNode body = JsonNodeFactory.instance
                .objectNode()
                .put("payer", payer.toString())
                .put("payee", payee.toString())
                .put("voucher_key", voucherKey.toString())
                .put("spent", spent.nanos());
        return post("/v1/outgoing", body).map(Struct.<Channel>of(Channel.class)::fromJson);
    }

    /** Returns the total of the highest voucher in each channel that pays the operator. */
    public Mono<Map<ChannelId, Amount>> incoming() {
        return http.get("/v1/incoming")
                .flatMapIterable(JsonHttp.Answer::orThrow)
                .collectMap(
                        each -> new ChannelId(each.required("channel").longValue()),
                        each -> new Amount(each.required("paid").longValue()));
    }

    private Mono<JsonNode> post(String path, JsonNode body) {
        return http.post(path, "application/json", JsonMapper.shared().writeValueAsBytes(body))
                .retry(1) // The pooled connection may have been closed by the server.
                .onErrorMap(error ->
                        new IllegalStateException("the payment channel service at " + url + " does not answer", error))
                .filter(answer -> answer.status() != GONE)
                .map(answer -> {
                    if (answer.status() != 200) {
                        throw new IllegalStateException("the payment channel service refused: "
                                + answer.json().path("error").asString("status " + answer.status()));
                    }
                    return answer.json();
                });
    }

    @Override
    public void close() {
        http.close();
    }
}
