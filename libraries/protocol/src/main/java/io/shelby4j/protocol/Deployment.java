package io.shelby4j.protocol;

/** One Shelby contract on one chain. Every signed message names it, so that none can be replayed on another. */
public record Deployment(int chainId, Address contract) {
    public Deployment {
        if (chainId < 1 || chainId > 255) {
            throw new IllegalArgumentException("a chain id is 1 to 255, not " + chainId);
        }
    }
}
