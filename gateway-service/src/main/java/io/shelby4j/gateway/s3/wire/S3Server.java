package io.shelby4j.gateway.s3.wire;

import io.shelby4j.gateway.edge.PortServer;
import java.net.InetAddress;

/** The S3 port. */
public final class S3Server extends PortServer {
    public S3Server(InetAddress address, int port, boolean behindProxy, S3Handler handler) {
        super(address, port, behindProxy, handler);
    }
}
