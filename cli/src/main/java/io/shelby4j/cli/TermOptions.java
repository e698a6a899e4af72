package io.shelby4j.cli;

import io.shelby4j.sdk.PutOptions;
import picocli.CommandLine.Option;

/** The options that determine a blob's price, apart from its size. */
final class TermOptions {
    @Option(
            names = "--for",
            paramLabel = "TIME",
            description = "How long it is paid for; then it is lost, unless renewed (default: 30d).")
    private String keep = "30d";

    @Option(
            names = "--compact",
            description = "Pads to 160 KiB and not 10 MiB, which is cheaper, but unknown to the official SDK.")
    private boolean compact;

    PutOptions options() {
        PutOptions options = PutOptions.DEFAULT.keepFor(Units.duration("--for", keep));
        return compact ? options.compact() : options;
    }
}
