package io.shelby4j.gateway.s3;

import io.micrometer.core.instrument.MeterRegistry;
import io.shelby4j.gateway.http.PortServer;
import io.shelby4j.host.RequestMetrics;
import java.net.InetAddress;

/** The S3 port. */
public final class S3Server extends PortServer {
    public S3Server(InetAddress address, int port, boolean behindProxy, MeterRegistry meters, S3Api api) {
        super(address, port, behindProxy, new RequestMetrics(meters, "s3"), api::answer);
    }
}
