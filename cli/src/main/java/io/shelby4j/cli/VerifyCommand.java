package io.shelby4j.cli;

import io.shelby4j.gateway.objectstore.verification.Verifier;
import io.shelby4j.gateway.objectstore.verification.Verifier.Problem;
import io.shelby4j.gateway.objectstore.verification.Verifier.Totals;
import io.shelby4j.host.ServiceHost;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.json.JsonMapper;

/** Problems are printed as they are found, since there may be as many as there are objects. */
@Command(
        name = "verify",
        description =
                "Checks that every S3 object is there, is paid for and can be read. Takes the gateway's settings.")
final class VerifyCommand implements Callable<Integer> {
    @Mixin
    private GatewayDataOptions gateway = new GatewayDataOptions();

    @Option(names = "--no-read", description = "Asks only the database and the chain, so no provider is paid.")
    private boolean noRead;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Spec
    private CommandSpec spec;

    @Override
    public Integer call() {
        PrintWriter out = spec.commandLine().getOut();
        try (ServiceHost tools = gateway.open()) {
            Verifier verifier = tools.bean(Verifier.class);
            Totals totals = json ? asJson(verifier, out) : asLines(verifier, out);
            return totals.problems() == 0 ? 0 : 1;
        }
    }

    private Totals asLines(Verifier verifier, PrintWriter out) {
        // Quoted, since a key may hold a line break or a terminal's controls.
        Totals totals = verifier.verify(
                !noRead,
                problem -> out.printf(
                        "%s: %s, version %s: %s%n",
                        fault(problem),
                        JsonMapper.shared().writeValueAsString(problem.bucket() + "/" + problem.key()),
                        problem.versionId(),
                        problem.detail()));
        out.printf(
                "Checked %d objects (%s): %d with problems.%n",
                totals.objects(), Units.size(totals.bytes()), totals.problems());
        return totals;
    }

    /** If the check is interrupted, the JSON is left incomplete, so that it cannot be mistaken for a clean result. */
    private Totals asJson(Verifier verifier, PrintWriter out) {
        JsonGenerator document = JsonMapper.shared().createGenerator(out);
        document.writeStartObject().writeArrayPropertyStart("problems");
        Totals totals = verifier.verify(
                !noRead,
                problem -> document.writeStartObject()
                        .writeStringProperty("bucket", problem.bucket())
                        .writeStringProperty("key", problem.key())
                        .writeStringProperty("version_id", problem.versionId())
                        .writeStringProperty("fault", fault(problem))
                        .writeStringProperty("detail", problem.detail())
                        .writeEndObject());
        document.writeEndArray()
                .writeNumberProperty("objects", totals.objects())
                .writeNumberProperty("bytes", totals.bytes())
                .writeEndObject()
                .flush();
        out.println();
        return totals;
    }

    private static String fault(Problem problem) {
        return problem.fault().name().toLowerCase(Locale.ROOT);
    }
}
