package io.shelby4j.host;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.PatternLayout;
import ch.qos.logback.classic.pattern.ClassicConverter;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.encoder.Encoder;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.spi.ContextAwareBase;
import io.shelby4j.protocol.RequestId;
import org.jspecify.annotations.Nullable;

/**
 * Configures Logback to write to standard error. {@code SHELBY_LOG} sets the level of the project's own messages, and
 * {@code SHELBY_LOG_FORMAT=json} selects the JSON format.
 *
 * <p>Spring Boot's logging system is not used for this. It would reconfigure the log whenever one of the services in
 * the JVM starts or stops, and commands that start no service need the log too.
 */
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
        // ServiceHost reports a failed start in one line. These loggers would add pages to that.
        loggers.getLogger("org.springframework.boot.SpringApplication").setLevel(Level.OFF);
        loggers.getLogger("org.springframework.boot.diagnostics").setLevel(Level.OFF);
        loggers.getLogger("org.springframework.boot.web.server.reactive.context")
                .setLevel(Level.ERROR);
        // These loggers warn of every lost connection, which the calling code already reports with more context.
        loggers.getLogger("reactor.netty.http.client").setLevel(Level.ERROR);
        loggers.getLogger("reactor.netty.channel.FluxReceive").setLevel(Level.ERROR);
        loggers.getLogger("com.zaxxer.hikari.pool.ProxyConnection").setLevel(Level.ERROR);
        // This logger quotes a request line that it cannot decode, which may contain a signature or a ticket.
        loggers.getLogger("reactor.netty.http.server.HttpServerOperations").setLevel(Level.ERROR);
        // This logger would print a stack trace for every readiness probe while the database is down.
        loggers.getLogger("org.springframework.boot.r2dbc.health").setLevel(Level.ERROR);
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }

    static Encoder<ILoggingEvent> encoder(LoggerContext loggers, @Nullable String format) {
        Encoder<ILoggingEvent> encoder =
                "json".equalsIgnoreCase(format) ? JsonLogFormatter.encoder(loggers) : text(loggers);
        encoder.setContext(loggers);
        encoder.start();
        return encoder;
    }

    private static Encoder<ILoggingEvent> text(LoggerContext loggers) {
        PatternLayout layout = new PatternLayout();
        layout.getInstanceConverterMap().put("request", () -> new ClassicConverter() {
            @Override
            public String convert(ILoggingEvent event) {
                String id = RequestId.current();
                return id == null ? "" : " [" + id + "]";
            }
        });
        layout.setPattern("%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX} %-5level %logger{0}%request: %msg%n");
        layout.setContext(loggers);
        layout.start();
        LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
        encoder.setLayout(layout);
        return encoder;
    }
}
