package io.shelby4j.gateway.nativeapi;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.gateway.http.PortServer;
import io.shelby4j.host.RequestMetrics;
import java.net.InetAddress;

/** The native API's port. */
public final class NativeApiServer extends PortServer {
    public NativeApiServer(InetAddress address, int port, boolean behindProxy, MeterRegistry meters, NativeApi api) {
        super(address, port, behindProxy, new RequestMetrics(meters, "native"), api::answer);
    }
}
