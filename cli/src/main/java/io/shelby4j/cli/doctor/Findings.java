package io.shelby4j.cli.doctor;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.shelby4j.chain.aptos.JsonHttp;
import io.shelby4j.cli.doctor.Finding.Level;
import java.net.URI;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.core.NestedExceptionUtils;
import reactor.core.publisher.Mono;

/** The findings so far. */
public final class Findings {
    private static final Duration PATIENCE = Duration.ofSeconds(8);

    private final List<Finding> findings = new ArrayList<>();

    public List<Finding> findings() {
        return List.copyOf(findings);
    }

    public List<Finding> problems() {
        return findings.stream().filter(Finding::isProblem).toList();
    }

    public void ok(String subject, String text) {
        findings.add(new Finding(Level.OK, subject, text, null));
    }

    void warn(String subject, String text, String advice) {
        findings.add(new Finding(Level.WARNING, subject, text, advice));
    }

    void fail(String subject, String text, String advice) {
        findings.add(new Finding(Level.PROBLEM, subject, text, advice));
    }

    /** Runs a check, and takes its exception as a problem. Returns whether it ran to its end. */
    public boolean attempt(String subject, String advice, Runnable check) {
        try {
            check.run();
            return true;
        } catch (RuntimeException e) {
            String message = requireNonNullElse(e.getMessage(), e.toString());
            String cause = NestedExceptionUtils.getMostSpecificCause(e).getMessage();
            boolean saysAll = cause == null || message.contains(cause);
            fail(subject, saysAll ? message : message + " (" + cause + ")", advice);
            return false;
        }
    }

    /** Clients retry for up to a minute, which is too long to wait for a diagnosis. */
    static <T> Mono<T> soon(Mono<T> answer) {
        return answer.timeout(
                PATIENCE, Mono.error(() -> new IllegalStateException("no answer in " + PATIENCE.toSeconds() + " s")));
    }

    static <T> T await(Mono<T> answer) {
        return requireNonNull(soon(answer).block());
    }

    static JsonHttp.Answer get(URI base, String path, @Nullable String token) {
        try (JsonHttp http = new JsonHttp(base, token)) {
            return await(http.get(path));
        } catch (RuntimeException e) {
            throw new IllegalStateException(base + " does not answer", e);
        }
    }
}
