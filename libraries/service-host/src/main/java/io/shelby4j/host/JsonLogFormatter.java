package io.shelby4j.host;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.encoder.Encoder;
import io.shelby4j.protocol.RequestId;
import org.springframework.boot.json.JsonWriter;
import org.springframework.boot.logging.logback.StructuredLogEncoder;
import org.springframework.boot.logging.structured.JsonWriterStructuredLogFormatter;
import org.springframework.core.env.AbstractEnvironment;
import org.springframework.core.env.Environment;

/**
 * The format of the JSON log, for Spring Boot's structured logging. The field names are public, and none of Boot's own
 * formats has them. It must run on the thread that logs, because that thread holds the request's id.
 */
final class JsonLogFormatter extends JsonWriterStructuredLogFormatter<ILoggingEvent> {
    JsonLogFormatter() {
        super(JsonLogFormatter::addFields, null);
    }

    static Encoder<ILoggingEvent> encoder(LoggerContext loggers) {
        // The encoder requires an environment. An empty one keeps Boot's logging properties from changing the fields.
        loggers.putObject(Environment.class.getName(), new AbstractEnvironment() {});
        StructuredLogEncoder encoder = new StructuredLogEncoder();
        encoder.setFormat(JsonLogFormatter.class.getName());
        return encoder;
    }

    private static void addFields(JsonWriter.Members<ILoggingEvent> fields) {
        fields.add("time", event -> event.getInstant().toString());
        fields.add("level", event -> event.getLevel().toString());
        fields.add("logger", ILoggingEvent::getLoggerName);
        fields.add("message", ILoggingEvent::getFormattedMessage);
        fields.add("request_id", _ -> RequestId.current()).whenNotNull();
        fields.add("error", ILoggingEvent::getThrowableProxy).whenNotNull().as(ThrowableProxyUtil::asString);
    }
}
