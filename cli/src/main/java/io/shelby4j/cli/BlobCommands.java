package io.shelby4j.cli;

import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.sdk.Listed;
import io.shelby4j.sdk.PutOptions;
import io.shelby4j.sdk.Quote;
import io.shelby4j.sdk.Shelby;
import io.shelby4j.sdk.Sponsorship;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands for native blobs, other than {@code put} and {@code get}. */
final class BlobCommands {
    static final String OWNER = "Whose blobs. Default: the account of --key-file, or else SHELBY_ACCOUNT.";
    private static final String NAMES = "With a final /, a name stands for all that start so.";

    private BlobCommands() {}

    /** The options and helpers that these commands share. */
    abstract static class Base implements Runnable {
        @Mixin
        final ClientOptions client = new ClientOptions();

        @Mixin
        final Report report = new Report();

        static List<String> expand(Shelby shelby, List<String> names) {
            return names.stream()
                    .flatMap(name -> {
                        List<String> found = name.endsWith("/")
                                ? shelby.list(name).map(Listed::name).toList()
                                : List.of(name);
                        if (found.isEmpty()) {
                            throw new IllegalArgumentException("no name starts with '" + name + "'");
                        }
                        return found.stream();
                    })
                    .distinct()
                    .toList();
        }
    }

    @Command(name = "ls", description = "Lists blobs, with their sizes and when they expire.")
    static final class Ls extends Base {
        @Parameters(paramLabel = "PREFIX", arity = "0..1", description = "What the names start with.")
        private String prefix = "";

        @Option(names = "--owner", paramLabel = "ADDRESS", description = OWNER)
        private @Nullable String owner;

        @Override
        public void run() {
            report.printAll(
                    client.gateways().list(client.owner(owner), prefix),
                    blob -> Map.of(
                            "name",
                            blob.name(),
                            "size",
                            blob.size(),
                            "written",
                            blob.written(),
                            "expires_at",
                            blob.expiresAt().toString()),
                    blob -> "%10s  %s  %s%s"
                            .formatted(
                                    Units.size(blob.size()),
                                    Units.time(blob.expiresAt()),
                                    blob.name(),
                                    blob.written() ? "" : "  (unfinished)"));
        }
    }

    @Command(name = "info", description = "Prints what the chain says of a blob.")
    static final class Info extends Base {
        @Parameters(paramLabel = "NAME", description = "The blob's name.")
        private String name;

        @Option(names = "--owner", paramLabel = "ADDRESS", description = OWNER)
        private @Nullable String owner;

        @Override
        public void run() {
            try (Shelby shelby = client.connect()) {
                describe(shelby.info(client.owner(owner), name), report).print();
            }
        }
    }

    @Command(name = "renew", description = "Pays for blobs until some time from now.")
    static final class Renew extends Base {
        @Parameters(paramLabel = "NAME", arity = "1..*", description = NAMES)
        private List<String> names;

        @Option(
                names = "--for",
                paramLabel = "TIME",
                description = "Counted from now. An expiry is never brought forward (default: 30d).")
        private String keep = "30d";

        @Override
        public void run() {
            Duration duration = Units.duration("--for", keep);
            try (Shelby shelby = client.connectAsOwner()) {
                for (String name : expand(shelby, names)) {
                    Amount before = shelby.spent();
                    Instant until = shelby.renew(name, duration);
                    Amount cost = shelby.spent().minus(before);
                    report.add("name", name)
                            .add("expires_at", until.toString())
                            .add("cost", cost)
                            .printOr("%s is paid for until %s; that cost %s".formatted(name, Units.time(until), cost));
                }
            }
        }
    }

    @Command(name = "rm", description = "Deletes blobs, and refunds what is not yet earned.")
    static final class Rm extends Base {
        @Parameters(paramLabel = "NAME", arity = "1..*", description = NAMES)
        private List<String> names;

        @Option(
                names = {"-r", "--recursive"},
                description = "Allows a name with a final /.")
        private boolean recursive;

        @Override
        public void run() {
            if (!recursive && names.stream().anyMatch(name -> name.endsWith("/"))) {
                throw new IllegalArgumentException(
                        "a name with a final / stands for all that start so; give -r to delete them");
            }
            try (Shelby shelby = client.connectAsOwner()) {
                for (String name : expand(shelby, names)) {
                    Amount refund = shelby.delete(name);
                    report.add("name", name)
                            .add("refund", refund)
                            .printOr("deleted " + name + ", with a refund of " + refund);
                }
            }
        }
    }

    @Command(name = "quote", description = "Prints what storing and reading would cost.")
    static final class Price extends Base {
        @Parameters(paramLabel = "FILE|SIZE", description = "A file, or a size such as 5GiB.")
        private String subject;

        @Mixin
        private final TermOptions term = new TermOptions();

        @Override
        public void run() {
            Path file = Path.of(subject);
            long size = Files.isRegularFile(file)
                    ? file.toFile().length()
                    : Units.bytes("unless it is given a file, quote", subject);
            PutOptions options = term.options();
            try (Shelby shelby = client.connect()) {
                Quote quote = shelby.quote(size, options);
                report.add("size", size)
                        .add("seconds", options.keep().toSeconds())
                        .add("storage", quote.storage())
                        .add("read", quote.read())
                        .printOr("storing %s until %s costs %s, and reading all of it costs %s"
                                .formatted(
                                        Units.size(size),
                                        Units.time(Instant.now().plus(options.keep())),
                                        quote.storage(),
                                        quote.read()));
            }
        }
    }

    @Command(
            name = "sponsor",
            description =
                    "Pays the gateway in advance to serve a blob to anyone, and prints its URL. There is no refund.")
    static final class Sponsor extends Base {
        @Parameters(index = "0", paramLabel = "NAME", description = "The blob's name.")
        private String name;

        @Parameters(index = "1", paramLabel = "DOLLARS", description = "Added to what is left.")
        private String dollars;

        @Override
        public void run() {
            Amount amount = Units.dollars("sponsor", dollars);
            try (Shelby shelby = client.connectAsOwner()) {
                Sponsorship sponsorship = shelby.sponsor(name, amount);
                report.add("url", sponsorship.url().toString())
                        .add("remaining", sponsorship.remaining())
                        .print();
            }
        }
    }

    static Report describe(BlobRecord blob, Report report) {
        return report.add("name", blob.name())
                .add("owner", blob.owner())
                .add("id", blob.id().value())
                .add("size", blob.layout().size())
                .add("blob_root", Objects.toString(blob.root(), ""))
                .add("encoding", blob.layout().encoding().name().toLowerCase(Locale.ROOT))
                .add("written", blob.state() == BlobRecord.State.READY)
                .add("receipts", blob.signed().size())
                .add("created_at", blob.createdAt().toString())
                .add("expires_at", blob.expiresAt().toString());
    }
}
