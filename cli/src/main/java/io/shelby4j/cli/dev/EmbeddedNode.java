package io.shelby4j.cli.dev;

import static java.util.Objects.requireNonNull;

import io.shelby4j.host.ServiceHost;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A service in this JVM. It can be stopped and started again, with the same settings or changed ones. */
public final class EmbeddedNode implements Node {
    private final Service service;
    private final Map<String, Object> settings;
    private final Clock clock;
    private volatile @Nullable ServiceHost host;

    public EmbeddedNode(Service service, Map<String, Object> settings, Clock clock) {
        this.service = service;
        this.settings = new HashMap<>(settings);
        this.clock = clock;
    }

    /** Returns the modifiable settings that the next start will use. */
    public Map<String, Object> settings() {
        return settings;
    }

    public ServiceHost host() {
        return requireNonNull(host, "the service is not running");
    }

    @Override
    public synchronized void start() {
        if (host == null) {
            host = service.start(settings, clock);
        }
    }

    @Override
    public synchronized void stop() {
        ServiceHost running = host;
        host = null;
        if (running != null) {
            running.close();
        }
    }
}
