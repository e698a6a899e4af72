package io.shelby4j.sdk;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.payments.PaymentRefused;
import io.shelby4j.protocol.Address;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;

/** Gateways in order of preference. One is used until it fails; one that sends wrong bytes is never used again. */
public final class Gateways {
    private static final int ROUNDS = 4;
    private static final Duration FIRST_PAUSE = Duration.ofMillis(250);

    private final List<Gateway> all;
    private volatile int preferred;

    interface Attempt<T> {
        T at(Gateway gateway) throws IOException;
    }

    private Gateways(List<Gateway> all) {
        this.all = all;
    }

    /** @param urls one or more, separated by commas */
    public static Gateways parse(String urls) {
        return of(Stream.of(urls.split(",")).map(String::strip).map(URI::create).toList());
    }

    public static Gateways of(List<URI> urls) {
        if (urls.isEmpty()) {
            throw new IllegalArgumentException("name at least one gateway");
        }
        return new Gateways(urls.stream().map(Gateway::new).toList());
    }

    /**
     * Lists an account's blobs whose names start with the prefix, in order of name. Pages are fetched as the stream is
     * consumed. It needs neither a key nor the chain.
     */
    public Stream<Listed> list(Address owner, String prefix) {
        return Stream.iterate(
                        page(owner, prefix, ""),
                        page -> !page.blobs().isEmpty(),
                        page -> page.more()
                                ? page(owner, prefix, page.blobs().getLast().name())
                                : new Page(List.of(), false))
                .flatMap(page -> page.blobs().stream());
    }

    private record Page(List<Listed> blobs, boolean more) {}

    private Page page(Address owner, String prefix, String after) {
        String path = "/v1/accounts/" + owner + "/blobs?prefix=" + URLEncoder.encode(prefix, UTF_8) + "&after="
                + URLEncoder.encode(after, UTF_8);
        return attempt("listing", gateway -> {
            JsonNode page = gateway.get(path);
            List<Listed> blobs =
                    page.required("blobs").valueStream().map(Gateways::listed).toList();
            if (blobs.stream()
                    .anyMatch(blob -> !blob.name().startsWith(prefix)
                            || blob.name().equals(after)
                            || blob.name().chars().anyMatch(c -> c < ' '))) {
                throw gateway.markDishonest("it listed a name that cannot be there");
            }
            return new Page(blobs, page.required("more").asBoolean());
        });
    }

    private static Listed listed(JsonNode blob) {
        return new Listed(
                blob.required("name").asString(),
                blob.required("size").asLong(),
                blob.required("written").asBoolean(),
                Instant.parse(blob.required("expiresAt").asString()));
    }

    /** Tries each gateway in turn, and then retries a few times those whose failure may be transient. */
    <T> T attempt(String purpose, Attempt<T> attempt) {
        Map<Gateway, String> reasons = new LinkedHashMap<>();
        List<Gateway> left = new ArrayList<>(all);
        Collections.rotate(left, -preferred);
        for (int round = 0; round < ROUNDS && !left.isEmpty(); round++) {
            pause(round);
            for (Gateway gateway : List.copyOf(left)) {
                try {
                    if (gateway.isDishonest()) {
                        throw new GatewayFailure("it has sent wrong answers before");
                    }
                    T result = attempt.at(gateway);
                    preferred = all.indexOf(gateway);
                    return result;
                } catch (IOException e) {
                    reasons.put(gateway, requireNonNullElse(e.getMessage(), e.toString()));
                    if (e instanceof GatewayFailure failure && !failure.isRetryable()) {
                        left.remove(gateway);
                    }
                } catch (JacksonException | DateTimeException | PaymentRefused _) {
                    reasons.put(gateway, "its answer is not a gateway's; check the URL");
                    left.remove(gateway);
                }
            }
        }
        throw new ShelbyException(
                ShelbyException.Kind.UNAVAILABLE,
                reasons.entrySet().stream()
                        .map(reason -> "at " + reason.getKey() + ": " + reason.getValue())
                        .collect(Collectors.joining("; ", purpose + " failed ", "")));
    }

    private static void pause(int round) {
        try {
            Thread.sleep(FIRST_PAUSE.multipliedBy((1L << round) - 1));
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new ShelbyException(ShelbyException.Kind.UNAVAILABLE, "interrupted");
        }
    }
}
