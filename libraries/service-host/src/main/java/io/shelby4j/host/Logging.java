package io.shelby4j.host;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.PatternLayout;
import ch.qos.logback.classic.pattern.ClassicConverter;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.Layout;
import ch.qos.logback.core.encoder.Encoder;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.spi.ContextAwareBase;
import io.shelby4j.protocol.RequestId;
import org.jspecify.annotations.Nullable;

/** Sends the log to standard error. {@code SHELBY_LOG} sets the level of the project's own messages, and {@code SHELBY_LOG_FORMAT=json} writes them for a machine. */
public final class Logging extends ContextAwareBase implements Configurator {
    @Override
    public ExecutionStatus configure(LoggerContext loggers) {
        Encoder<ILoggingEvent> encoder = encoder(loggers, System.getenv("SHELBY_LOG_FORMAT"));

        ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
        console.setContext(loggers);
        console.setTarget("System.err");
        console.setEncoder(encoder);
        console.start();

        Logger root = loggers.getLogger(Logger.ROOT_LOGGER_NAME);
        root.setLevel(Level.WARN);
        root.addAppender(console);
        loggers.getLogger("io.shelby4j").setLevel(Level.toLevel(System.getenv("SHELBY_LOG"), Level.INFO));
        // ServiceHost reports a failed start in one line; these would add pages to it.
        loggers.getLogger("org.springframework.boot.SpringApplication").setLevel(Level.OFF);
        loggers.getLogger("org.springframework.boot.diagnostics").setLevel(Level.OFF);
        loggers.getLogger("org.springframework.boot.web.server.reactive.context")
                .setLevel(Level.ERROR);
        // These warn of every lost connection, which the code that made the call reports in its own terms.
        loggers.getLogger("reactor.netty.http.client").setLevel(Level.ERROR);
        loggers.getLogger("reactor.netty.channel.FluxReceive").setLevel(Level.ERROR);
        loggers.getLogger("com.zaxxer.hikari.pool.ProxyConnection").setLevel(Level.ERROR);
        // This one quotes the line of a request that it cannot decode, which may hold a signature or a ticket.
        loggers.getLogger("reactor.netty.http.server.HttpServerOperations").setLevel(Level.ERROR);
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }

    static Encoder<ILoggingEvent> encoder(LoggerContext loggers, @Nullable String format) {
        Layout<ILoggingEvent> layout = "json".equalsIgnoreCase(format) ? new JsonLog() : text();
        layout.setContext(loggers);
        layout.start();
        LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
        encoder.setContext(loggers);
        encoder.setLayout(layout);
        encoder.start();
        return encoder;
    }

    private static PatternLayout text() {
        PatternLayout layout = new PatternLayout();
        layout.getInstanceConverterMap().put("request", () -> new ClassicConverter() {
            @Override
            public String convert(ILoggingEvent event) {
                String id = RequestId.current();
                return id == null ? "" : " [" + id + "]";
            }
        });
        layout.setPattern("%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %-5level %logger{0}%request: %msg%n");
        return layout;
    }
}
