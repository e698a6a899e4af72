package io.shelby4j.cli;

import io.shelby4j.protocol.Amount;
import io.shelby4j.protocol.BlobRecord;
import io.shelby4j.sdk.PutOptions;
import io.shelby4j.sdk.Shelby;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "put", description = "Stores a file or a folder, for anyone who pays to read. Run again, it resumes.")
final class PutCommand implements Callable<Integer> {
    @Parameters(index = "0", paramLabel = "FILE", description = "A file, a folder, or - for standard input.")
    private Path source;

    @Parameters(
            index = "1",
            paramLabel = "NAME",
            description = "The blob's name. For a folder, or with a final /, what the names start with.")
    private String name;

    @Option(names = "--force", description = "Deletes a blob of the same name that has other bytes, and then stores.")
    private boolean force;

    @Mixin
    private final TermOptions term = new TermOptions();

    @Mixin
    private final ClientOptions client = new ClientOptions();

    @Mixin
    private final Report report = new Report();

    @Override
    public Integer call() throws IOException {
        PutOptions options = force ? term.options().replacing() : term.options();
        Map<Path, String> files = files();
        try (Shelby shelby = client.connectAsOwner()) {
            for (Map.Entry<Path, String> file : files.entrySet()) {
                store(shelby, file.getKey(), file.getValue(), options);
            }
        }
        return 0;
    }

    private void store(Shelby shelby, Path file, String blobName, PutOptions options) throws IOException {
        Amount before = shelby.spent();
        BlobRecord blob;
        try (ProgressBar bar = new ProgressBar()) {
            blob = (isInput(file)
                            ? shelby.put(System.in, blobName, options.reportingTo(bar))
                            : shelby.put(file, blobName, options.reportingTo(bar)))
                    .record();
        }
        Amount cost = shelby.spent().minus(before);
        BlobCommands.describe(blob, report)
                .add("cost", cost)
                .printOr("stored %s (%s) until %s for %s"
                        .formatted(blobName, Units.size(blob.layout().size()), Units.time(blob.expiresAt()), cost));
    }

    private Map<Path, String> files() throws IOException {
        if (isInput(source)) {
            return Map.of(source, name);
        }
        if (!Files.readAttributes(source, BasicFileAttributes.class).isDirectory()) {
            return Map.of(source, name.endsWith("/") ? name + source.getFileName() : name);
        }
        String prefix = name.isEmpty() || name.endsWith("/") ? name : name + "/";
        Path folder = source.toRealPath();
        Map<Path, String> files = new TreeMap<>();
        try (Stream<Path> all = Files.walk(folder)) {
            all.filter(path -> !Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS))
                    .forEach(path -> {
                        // Links are skipped, because one could publish a file from outside the folder.
                        if (Files.isRegularFile(path, LinkOption.NOFOLLOW_LINKS)) {
                            files.put(path, prefix + folder.relativize(path));
                        } else {
                            client.note("skipping " + path + ", which is not a plain file");
                        }
                    });
        }
        if (files.isEmpty()) {
            throw new IOException(source + " holds no files");
        }
        return files;
    }

    private static boolean isInput(Path file) {
        return file.toString().equals("-");
    }
}
