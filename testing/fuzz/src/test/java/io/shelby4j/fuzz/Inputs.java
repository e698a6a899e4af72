package io.shelby4j.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.AccountKey;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Deployment;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Helpers for the fuzz targets. Each target takes plain bytes, and has its seeds in a static method of the same name.
 */
public final class Inputs {
    public static final AccountKey KEY = AccountKey.fromSeed(new byte[32]);
    public static final Deployment DEPLOYMENT = new Deployment(4, Address.of("0xc0de"));
    public static final Instant NOW = Instant.parse("2026-01-31T12:00:00Z");

    private Inputs() {}

    /** Decodes each byte as one character, as in an HTTP header. */
    public static String text(byte[] input) {
        return new String(input, ISO_8859_1);
    }

    public static Stream<byte[]> seeds(Object... texts) {
        return Stream.of(texts).map(text -> text.toString().getBytes(ISO_8859_1));
    }

    /**
     * Runs a parser, and returns empty if it throws the exception that it uses for bad input. Any other exception fails
     * the test.
     */
    public static <T> Optional<T> tryParse(Class<? extends Exception> refusal, Callable<T> parse) {
        try {
            return Optional.ofNullable(parse.call());
        } catch (Exception e) {
            if (refusal.isInstance(e)) {
                return Optional.empty();
            }
            throw new AssertionError("not the parser's own refusal: " + e, e);
        }
    }

    /** Checks that, if the input is accepted, writing the value and parsing it again gives an equal value. */
    public static <S, T> void roundTrip(
            Class<? extends Exception> refusal, S input, Function<S, T> parse, Function<T, S> write) {
        tryParse(refusal, () -> parse.apply(input))
                .ifPresent(value -> assertThat(parse.apply(write.apply(value))).isEqualTo(value));
    }

    /** A file for parsers that take one. Each call overwrites the last of that name. */
    public static Path file(String name, byte[] content) throws IOException {
        return Files.write(Files.createDirectories(Path.of("target", "inputs")).resolve(name), content);
    }
}
