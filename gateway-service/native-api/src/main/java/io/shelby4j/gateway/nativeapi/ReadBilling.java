package io.shelby4j.gateway.nativeapi;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.chain.contract.Config;
import io.shelby4j.gateway.http.Response;
import io.shelby4j.gateway.http.apikeys.ApiKeys;
import io.shelby4j.gateway.http.apikeys.Credit;
import io.shelby4j.host.Sql;
import io.shelby4j.payments.IncomingChannels;
import io.shelby4j.payments.Payment;
import io.shelby4j.payments.PaymentDemand;
import io.shelby4j.payments.PaymentRefused;
import io.shelby4j.payments.RefusalReason;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.protocol.Deployment;
import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.springframework.http.HttpHeaders;
import reactor.core.publisher.Mono;

/** Prices reads, and takes payment in one of three ways: a channel, an API key, or the blob's sponsorship. */
public final class ReadBilling {
    private static final int CREDIT_STEP_CHUNKS = 16;
    private static final int X402_TIMEOUT_SECONDS = 60;
    private static final String BEARER = "Bearer ";

    private final Address payee;
    private final Amount chunkPrice;
    private final Deployment deployment;
    private final IncomingChannels incomingChannels;
    private final ApiKeys keys;
    private final Sponsorships sponsorships;
    private final Mono<Optional<Config.Settings>> config;

    /** The request has not been paid for, and gets status 402. */
    static final class Unpaid extends RuntimeException {
        private static final long serialVersionUID = 1;

        private final transient Response response;

        private Unpaid(Response response) {
            super(null, null, false, false);
            this.response = response;
        }

        Response response() {
            return response;
        }
    }

    public ReadBilling(
            Address payee, Amount chunkPrice, ShelbyContract contract, IncomingChannels incomingChannels, Sql sql) {
        this.payee = payee;
        this.chunkPrice = chunkPrice;
        this.deployment = contract.deployment();
        this.incomingChannels = incomingChannels;
        this.keys = new ApiKeys(sql);
        this.sponsorships = new Sponsorships(sql);
        // The contract's settings are only passed on as information, so a read goes ahead without them.
        this.config = contract.config()
                .timeout(Duration.ofSeconds(2))
                .onErrorComplete()
                .singleOptional()
                .cache(Duration.ofSeconds(30));
    }

    /** Returns a meter whose first chunks are paid for. */
    DownloadMeter admit(Request request, BlobRecord blob, long chunks) {
        Amount price = chunkPrice.times(chunks);
        String authorization = requireNonNullElse(request.header(HttpHeaders.AUTHORIZATION), "");
        if (request.header(Payment.HEADER) != null) {
            return start(new DownloadMeter(new Prepaid(charge(request, price)), chunkPrice, chunks, chunks))
                    .orElseThrow();
        }
        if (authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
            Credit key = keys.creditOf(authorization.substring(BEARER.length()).strip())
                    .orElseThrow(
                            () -> new NativeApiException(401, "unknown_api_key", "this gateway has no such API key"));
            return start(new DownloadMeter(key, chunkPrice, chunks, CREDIT_STEP_CHUNKS))
                    .orElseThrow(() ->
                            new Unpaid(x402(request, price, "api_key_spent", "the API key has reached its limit")));
        }
        return start(new DownloadMeter(sponsorships.creditOf(blob.id()), chunkPrice, chunks, CREDIT_STEP_CHUNKS))
                .orElseThrow(
                        () -> unpaid(request, price, new PaymentRefused(PaymentDemand.of(RefusalReason.NO_PAYMENT))));
    }

    Response prices() {
        Map<String, Object> prices = new LinkedHashMap<>();
        prices.put("chainId", deployment.chainId());
        prices.put("contract", deployment.contract().toString());
        prices.put("payTo", payee.toString());
        prices.put("chunkPrice", chunkPrice.nanos());
        settings()
                .ifPresent(known -> prices.put(
                        "storagePrice", known.parameters().storagePrice().nanos()));
        return Responses.json(prices);
    }

    Response takeVoucher(Request request) {
        charge(request, Amount.ZERO);
        return Responses.json(Map.of("success", true));
    }

    Response sponsor(Request request, BlobRecord blob) throws IOException {
        Amount amount = new Amount(request.json().path("amount").asLong(0));
        if (amount.equals(Amount.ZERO) || amount.isAbove(Amount.ofDollars(1_000_000))) {
            throw NativeApiException.invalid("amount is in 10^-9 dollars, above zero and at most a million dollars");
        }
        IncomingChannels.Sale sale = charge(request, amount);
        try {
            if (!sale.channel().payer().equals(blob.owner())) {
                throw new NativeApiException(403, "not_owner", "only its owner may sponsor a blob");
            }
            return Responses.json(
                    Map.of("remaining", sponsorships.add(blob.id(), amount).nanos()));
        } catch (RuntimeException e) {
            sale.cancel();
            throw e;
        }
    }

    Response sponsorship(BlobRecord blob) {
        return Responses.json(
                Map.of("remaining", sponsorships.remaining(blob.id()).nanos()));
    }

    /** A channel is charged for the whole request at once. */
    private record Prepaid(IncomingChannels.Sale sale) implements Credit {
        @Override
        public boolean take(Amount amount) {
            return true;
        }

        @Override
        public void giveBack(Amount amount) {
            sale.refund(amount);
        }
    }

    private static Optional<DownloadMeter> start(DownloadMeter meter) {
        return meter.payAhead() ? Optional.of(meter) : Optional.empty();
    }

    private IncomingChannels.Sale charge(Request request, Amount price) {
        try {
            return requireNonNull(incomingChannels
                    .charge(payee, request.header(Payment.HEADER), _ -> price)
                    .block());
        } catch (PaymentRefused refused) {
            throw unpaid(request, price, refused);
        }
    }

    private Unpaid unpaid(Request request, Amount price, PaymentRefused refused) {
        String code = refused.demand().reason().name().toLowerCase(Locale.ROOT);
        return new Unpaid(x402(request, price, code, String.valueOf(refused.getMessage()))
                .header(PaymentDemand.HEADER, refused.demand()));
    }

    private Response x402(Request request, Amount price, String code, String error) {
        Map<String, Object> offer = new LinkedHashMap<>();
        offer.put("scheme", "shelby-channel");
        offer.put("network", "aptos:" + deployment.chainId());
        offer.put("maxAmountRequired", Long.toString(price.nanos()));
        settings().ifPresent(known -> offer.put("asset", known.asset().address().toString()));
        offer.put("payTo", payee.toString());
        offer.put("resource", request.uri().toString());
        offer.put("description", price + ", through a payment channel or billed to an API key");
        offer.put("maxTimeoutSeconds", X402_TIMEOUT_SECONDS);
        offer.put(
                "extra",
                Map.of(
                        "contract",
                        deployment.contract().toString(),
                        "header",
                        Payment.HEADER,
                        "chunkPrice",
                        chunkPrice.nanos()));
        return Responses.json(402, Map.of("x402Version", 1, "code", code, "error", error, "accepts", List.of(offer)));
    }

    private Optional<Config.Settings> settings() {
        return requireNonNull(config.block());
    }
}
