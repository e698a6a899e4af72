package io.shelby4j.gateway.admin;

import io.shelby4j.chain.ShelbyContract;
import io.shelby4j.payments.ChannelServiceClient;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.ChannelId;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import reactor.core.publisher.Mono;

/**
 * The figures that come from the chain or from the payment channel service. Each is absent if its source does not answer
 * soon, so that the rest of a page can still be shown.
 */
public final class RemoteFigures {
    private static final Duration TIMEOUT = Duration.ofSeconds(3);

    private final ShelbyContract contract;
    private final ChannelServiceClient service;

    public RemoteFigures(ShelbyContract contract, ChannelServiceClient service) {
        this.contract = contract;
        this.service = service;
    }

    Optional<Amount> storagePrice() {
        return await(contract.config().map(settings -> settings.parameters().storagePrice()));
    }

    Optional<Amount> balance(Address account) {
        return await(contract.balance(account));
    }

    /** The highest voucher of each channel that pays this operator. */
    Optional<Map<ChannelId, Amount>> incomingVouchers() {
        return await(service.incoming());
    }

    private static <T> Optional<T> await(Mono<T> remote) {
        return remote.timeout(TIMEOUT).onErrorComplete().blockOptional();
    }
}
