package io.shelby4j.cli.doctor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What the doctor concludes from a gateway's report on its renewals and its recovery log. */
class NetworkChecksTest {
    @Test
    void aHealthyGatewayHasNoProblem() throws IOException {
        assertThat(problemsIn("""
                {"alarm": null, "renewal_alarm": null, "balance": 5, "log": {"state": "current"}}""")).isEmpty();
    }

    @Test
    void aLogThatIsBehindIsNotBlamedOnRenewals() throws IOException {
        assertThat(problemsIn("""
                {"alarm": "behind", "renewal_alarm": null, "balance": 5,
                 "log": {"state": "behind", "behind_seconds": 230}}"""))
                .containsExactly("recovery log: losing the database now would lose 230 s of changes");
    }

    @Test
    void bothProblemsAreReportedByAGatewayThatHasOnlyOneAlarm() throws IOException {
        assertThat(problemsIn("""
                {"alarm": "Fund it", "balance": 0, "log": {"state": "behind", "behind_seconds": 61}}"""))
                .containsExactly(
                        "renewals: data is at risk",
                        "recovery log: losing the database now would lose 61 s of changes");
    }

    @Test
    void aDatabaseThatNeedsRecoveryPutsRenewalsAtRisk() throws IOException {
        assertThat(problemsIn("""
                {"alarm": "Recover", "renewal_alarm": null, "balance": 5, "log": {"state": "refused"}}""")).containsExactly("renewals: data is at risk");
    }

    private static List<String> problemsIn(String upkeep) throws IOException {
        HttpServer gateway = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        gateway.createContext("/admin/v1/", exchange -> {
            byte[] body = (exchange.getRequestURI().getPath().endsWith("upkeep") ? upkeep : "[]").getBytes(UTF_8);
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        gateway.start();
        try {
            Findings findings = new Findings();
            new NetworkChecks(findings)
                    .admin(URI.create("http://127.0.0.1:" + gateway.getAddress().getPort()), "token");
            return findings.problems().stream()
                    .filter(problem ->
                            List.of("renewals", "recovery log", "upkeep").contains(problem.subject()))
                    .map(problem -> problem.subject() + ": " + problem.text())
                    .toList();
        } finally {
            gateway.stop(0);
        }
    }
}
