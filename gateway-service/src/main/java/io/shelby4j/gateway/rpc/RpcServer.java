package io.shelby4j.gateway.rpc;

import io.shelby4j.gateway.edge.PortServer;
import java.net.InetAddress;

/** The native API's port. */
public final class RpcServer extends PortServer {
    public RpcServer(InetAddress address, int port, boolean behindProxy, RpcApi api) {
        super(address, port, behindProxy, new RpcHandler(api::answer));
    }
}
