package io.shelby4j.cli.doctor;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.cli.doctor.Finding.Level;
import java.util.ArrayList;
import java.util.List;
import org.springframework.core.NestedExceptionUtils;

/** Collects the results of the checks. */
public final class Findings {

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

    /** Runs a check, and records any exception as a problem. Returns whether the check completed. */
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
}
