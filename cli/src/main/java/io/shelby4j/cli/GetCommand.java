package io.shelby4j.cli;

import static java.util.Objects.requireNonNullElse;

import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.Amount;
import io.shelby4j.sdk.Blob;
import io.shelby4j.sdk.BlobNames;
import io.shelby4j.sdk.Listed;
import io.shelby4j.sdk.Progress;
import io.shelby4j.sdk.Shelby;
import io.shelby4j.sdk.ShelbyException;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "get",
        description = "Reads a blob or a folder, paying for it and checking every byte. Run again, it resumes.")
final class GetCommand implements Callable<Integer> {
    private static final Pattern RANGE = Pattern.compile("(\\d{1,18})-(\\d{1,18})?");

    @Parameters(
            index = "0",
            paramLabel = "NAME",
            description = "The blob's name. With a final /, all the names that start so.")
    private String name;

    @Parameters(index = "1", paramLabel = "FILE", description = "A file, a folder, or - for standard output.")
    private String target;

    @Option(names = "--owner", paramLabel = "ADDRESS", description = BlobCommands.OWNER)
    private @Nullable String owner;

    @Option(
            names = "--range",
            paramLabel = "FIRST-LAST",
            description = "Only these bytes, counted from 0, to standard output. LAST may be left out.")
    private @Nullable String range;

    @Mixin
    private final ClientOptions client = new ClientOptions();

    @Mixin
    private final Report report = new Report();

    @Override
    public Integer call() throws IOException {
        boolean toOutput = target.equals("-");
        if (toOutput ? name.endsWith("/") : range != null) {
            throw new IllegalArgumentException(
                    toOutput
                            ? "a folder cannot go to standard output"
                            : "--range writes to standard output; give - as the FILE");
        }
        Address account = client.owner(owner);
        try (Shelby shelby = client.connect()) {
            if (toOutput) {
                print(shelby.blob(account, name));
            } else if (name.endsWith("/")) {
                return saveFolder(shelby, account);
            } else {
                Path file = Path.of(target);
                boolean intoFolder = target.endsWith("/") || Files.isDirectory(file);
                save(
                        shelby,
                        shelby.blob(account, name),
                        intoFolder ? BlobNames.fileIn(file, name.substring(name.lastIndexOf('/') + 1)) : file);
            }
        }
        return 0;
    }

    /** Writes to standard output directly, because System.out hides errors such as a full disk or a closed pipe. */
    private void print(Blob blob) throws IOException {
        Matcher bounds = RANGE.matcher(requireNonNullElse(range, "0-"));
        if (!bounds.matches()) {
            throw new IllegalArgumentException("--range looks like 0-1023 or 1024-, not '" + range + "'");
        }
        long first = Long.parseLong(bounds.group(1));
        long length = bounds.group(2) == null ? Long.MAX_VALUE : Long.parseLong(bounds.group(2)) - first + 1;
        if (length < 1) {
            throw new IllegalArgumentException("--range ends before it starts");
        }
        blob.writeTo(new FileOutputStream(FileDescriptor.out), first, length, Progress.NONE);
    }

    /** A name that cannot be saved does not hold up the others. */
    private int saveFolder(Shelby shelby, Address account) {
        List<Listed> listed = client.gateways().list(account, name).toList();
        if (listed.isEmpty()) {
            throw new IllegalArgumentException("no name of account " + account.brief() + " starts with '" + name + "'");
        }
        int status = 0;
        for (Listed entry : listed) {
            try {
                Path file = BlobNames.fileIn(Path.of(target), entry.name().substring(name.length()));
                Blob blob = shelby.blob(account, entry.name());
                if (!blob.matches(file)) {
                    save(shelby, blob, file);
                }
            } catch (IOException | IllegalArgumentException | ShelbyException e) {
                if (e instanceof ShelbyException known && known.kind() != ShelbyException.Kind.NOT_FOUND) {
                    throw known;
                }
                client.note(Shelby4j.explain(e));
                status = 1;
            }
        }
        return status;
    }

    private void save(Shelby shelby, Blob blob, Path file) throws IOException {
        Amount before = shelby.spent();
        try (ProgressBar bar = new ProgressBar()) {
            blob.saveTo(file, bar);
        }
        if (Files.isRegularFile(file)) { // Print no report if the target is a device such as /dev/stdout.
            Amount cost = shelby.spent().beyond(before);
            BlobCommands.describe(blob.record(), report)
                    .add("file", file.toString())
                    .add("cost", cost)
                    .printOr("saved %s (%s) for %s".formatted(file, Units.size(blob.size()), cost));
        }
    }
}
