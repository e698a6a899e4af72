package io.shelby4j.chain.aptos;

import io.shelby4j.chain.ChainException;
import java.net.URI;
import java.util.Objects;

/** No answer came. The node may or may not have acted on the request. */
public final class NodeUnreachable extends ChainException {
    private static final long serialVersionUID = 1;

    NodeUnreachable(URI url, Throwable cause) {
        super(
                "no answer from " + url + " (" + Objects.requireNonNullElse(cause.getMessage(), cause)
                        + "); check the URL and that the node is running",
                cause);
    }
}
