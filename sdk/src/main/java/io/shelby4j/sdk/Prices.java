package io.shelby4j.sdk;

import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.Deployment;
import java.io.IOException;
import tools.jackson.databind.JsonNode;

/** The account that a gateway is paid at, and its price for each chunk that a read touches. */
record Prices(Address payee, Amount chunkPrice) {
    static Prices at(Gateway gateway, Deployment deployment) throws IOException {
        JsonNode prices = gateway.get("/v1/prices");
        try {
            if (!new Deployment(
                            prices.required("chainId").asInt(),
                            Address.of(prices.required("contract").asString()))
                    .equals(deployment)) {
                throw new GatewayFailure("it serves another chain or contract");
            }
            return new Prices(
                    Address.of(prices.required("payTo").asString()),
                    new Amount(prices.required("chunkPrice").asLong()));
        } catch (IllegalArgumentException e) {
            throw new GatewayFailure("its prices cannot be read: " + e.getMessage());
        }
    }

    Amount of(long chunks) {
        return chunkPrice.times(chunks);
    }
}
