package io.shelby4j.gateway.rpc;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.gateway.edge.PortServer;
import io.shelby4j.host.Traffic;
import java.net.InetAddress;

/** The native API's port. */
public final class RpcServer extends PortServer {
    public RpcServer(InetAddress address, int port, boolean behindProxy, MeterRegistry meters, RpcApi api) {
        super(address, port, behindProxy, new Traffic(meters, "native"), new RpcHandler(api::answer));
    }
}
