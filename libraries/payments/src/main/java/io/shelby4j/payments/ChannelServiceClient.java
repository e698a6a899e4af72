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

/** Calls an operator's own payment channel service. Every call may be repeated. */
public final class ChannelServiceClient implements AutoCloseable {
    private static final int GONE = 410;

    private final URI url;
    private final JsonHttp http;

    /**
     * What one process has to tell of a channel that pays it.
     *
     * @param tab names the process's books
     * @param charged all that those books have charged
     */
    public record Report(UUID tab, Amount charged, @Nullable SignedVoucher voucher) {}

    /** What is durable: the other tabs' charges, and the best voucher from any. */
    public record Kept(Amount chargedElsewhere, @Nullable SignedVoucher voucher) {}

    /** Where a service finds its payment channel service: {@code shelby.payments.*}. */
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

    /** Returns once the report is durable. Empty if the channel has been closed. */
    public Mono<Kept> report(ChannelId channel, Report report) {
        ObjectNode body = JsonNodeFactory.instance
                .objectNode()
                .put("tab", report.tab().toString())
                .put("charged", report.charged().nanos())
                .put("voucher", Objects.toString(report.voucher(), null));
        return post("/v1/incoming/" + channel, body)
                .map(kept -> new Kept(
                        new Amount(kept.required("charged_elsewhere").longValue()),
                        kept.hasNonNull("voucher")
                                ? SignedVoucher.parse(kept.get("voucher").stringValue())
                                : null));
    }

    /** Opens the channel, or tops it up, unless it is open with plenty of its deposit beyond {@code spent}. */
    public Mono<Channel> fund(Address payer, Address payee, PublicKey voucherKey, Amount spent) {
        ObjectNode body = JsonNodeFactory.instance
                .objectNode()
                .put("payer", payer.toString())
                .put("payee", payee.toString())
                .put("voucher_key", voucherKey.toString())
                .put("spent", spent.nanos());
        return post("/v1/outgoing", body).map(Struct.<Channel>of(Channel.class)::fromJson);
    }

    /** The best voucher's total in each channel that pays the operator. */
    public Mono<Map<ChannelId, Amount>> incoming() {
        return http.get("/v1/incoming")
                .flatMapIterable(JsonHttp.Answer::orThrow)
                .collectMap(
                        each -> new ChannelId(each.required("channel").longValue()),
                        each -> new Amount(each.required("paid").longValue()));
    }

    private Mono<JsonNode> post(String path, JsonNode body) {
        return http.post(path, "application/json", JsonMapper.shared().writeValueAsBytes(body))
                .retry(1) // The connection may only have gone stale in the pool.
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
