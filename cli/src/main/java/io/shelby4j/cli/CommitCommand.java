package io.shelby4j.cli;

import io.shelby4j.protocol.BlobLayout;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.sdk.Committer;
import io.shelby4j.sdk.Progress;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "commit", description = "Prints a file's blob root, as the official SDK computes it. Needs no network.")
final class CommitCommand implements Callable<Integer> {
    private static final String JSON =
            "{\"size\":%s,\"blob_root\":\"%s\",\"chunksets\":%s,\"encoding\":\"standard\"}%n";
    private static final String TEXT = "size       %s bytes%nblob root  %s%nchunksets  %s%n";

    @Parameters(paramLabel = "FILE", description = "The file, or - for standard input.")
    private Path file;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Spec
    private CommandSpec spec;

    @Override
    public Integer call() throws IOException {
        Committer.Result result = file.toString().equals("-")
                ? Committer.commit(Channels.newChannel(System.in), 0, Encoding.STANDARD, Progress.NONE)
                : commitFile();
        BlobLayout layout = result.layout();
        PrintWriter out = spec.commandLine().getOut();
        out.printf(json ? JSON : TEXT, layout.size(), result.root(), layout.chunksets());
        if (out.checkError()) {
            throw new IOException("could not write to standard output");
        }
        return 0;
    }

    private Committer.Result commitFile() throws IOException {
        if (Files.isDirectory(file)) {
            throw new IOException(file + " is a folder; name a file");
        }
        try (ReadableByteChannel input = Files.newByteChannel(file)) {
            long size = Files.size(file);
            if (size > BlobLayout.MAX_SIZE) {
                throw new IOException(
                        file + " is too large: a blob holds at most " + (BlobLayout.MAX_SIZE >> 30) + " GiB");
            }
            return Committer.commit(input, size, Encoding.STANDARD, Progress.NONE);
        } catch (NoSuchFileException e) {
            throw new IOException(file + " does not exist", e);
        } catch (AccessDeniedException e) {
            throw new IOException("no permission to read " + file, e);
        }
    }
}
