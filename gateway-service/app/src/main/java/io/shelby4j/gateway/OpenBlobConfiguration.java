package io.shelby4j.gateway;

import io.shelby4j.gateway.blobstore.append.BlobPool;
import io.shelby4j.gateway.blobstore.recovery.RecoveryLog;
import io.shelby4j.host.Worker;
import java.time.Duration;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The workers that look after this replica's open blobs. They are separate, so that one that waits for the chain delays no other. */
@Configuration(proxyBeanMethods = false)
class OpenBlobConfiguration {
    private static final Logger log = LoggerFactory.getLogger(Gateway.class);
    private static final Duration TIME_TO_STOP = Duration.ofSeconds(10);

    @Bean
    Worker openBlobs(BlobPool pool, RecoveryLog log) {
        return new Worker("open-blobs", Duration.ofSeconds(5), log.whileTrusted(pool::registerSpares));
    }

    @Bean
    Worker closeBlobs(BlobPool pool) {
        return new Worker("close-blobs", Duration.ofSeconds(1), pool::closeDue);
    }

    @Bean
    Worker leaseBlobs(BlobPool pool) {
        return new Worker("lease-blobs", Duration.ofSeconds(10), pool::renewLeases);
    }

    /**
     * Has spare blobs ready for the first request, and commits the open ones when the gateway stops. It depends on the
     * recovery log, and so is closed before the log writes its last batch.
     */
    @Bean
    @ConditionalOnBooleanProperty(name = "shelby.workers.automatic", matchIfMissing = true)
    AutoCloseable openBlobLifecycle(BlobPool pool, RecoveryLog recoveryLog) {
        attempt("No open blob is ready yet: {}", recoveryLog.whileTrusted(pool::registerSpares));
        return () -> {
            Thread closing = Thread.startVirtualThread(
                    () -> attempt("Open blobs are left for the next gateway to compact: {}", pool::shutDown));
            closing.join(TIME_TO_STOP);
            closing.interrupt();
        };
    }

    private static void attempt(String warning, Runnable work) {
        try {
            work.run();
        } catch (RuntimeException e) {
            log.warn(warning, e.getMessage());
        }
    }
}
