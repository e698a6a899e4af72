package io.shelby4j.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.chain.KeyFile;
import io.shelby4j.gateway.blobstore.encryption.MasterKeys;
import io.shelby4j.gateway.objectstore.identity.Credentials;
import io.shelby4j.host.DurableFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The file names are those that the Helm chart looks for in a Secret. */
@Command(
        name = "keys",
        description =
                "Fills a folder with the keys and secrets that an operator's services need. It never replaces one.")
final class KeysCommand implements Callable<Integer> {
    @Parameters(paramLabel = "DIR")
    private Path folder = Path.of("");

    @Option(names = "--pool", paramLabel = "NAME", description = "Names the providers' keys (default: main).")
    private String pool = "main";

    @Option(names = "--replicas", paramLabel = "N", description = "How many storage services (default: 5).")
    private int replicas = 5;

    @Option(names = "--volumes", paramLabel = "N", description = "How many providers each hosts (default: 4).")
    private int volumes = 4;

    @Mixin
    private Report report = new Report();

    @Override
    public Integer call() throws IOException {
        if (!pool.matches("[a-z][a-z0-9]{0,9}") || replicas < 0 || replicas > 100 || volumes < 1 || volumes > 64) {
            throw new IllegalArgumentException(
                    "--pool is up to 10 small letters and digits, --replicas is 0 to 100, and --volumes is 1 to 64");
        }
        DurableFiles.createFolders(folder.toAbsolutePath());
        for (String name : List.of("database-password", "payments-token", "admin-token", "root-secret-key")) {
            keep(name, Credentials.generate().secretAccessKey());
        }
        keep("root-access-key", Credentials.generate().accessKeyId());
        keep("master.key", MasterKeys.newLine());
        KeyFile.readOrCreate(folder.resolve("gateway.key"));
        KeyFile.readOrCreate(folder.resolve("localnet-admin.key"));
        for (int replica = 0; replica < replicas; replica++) {
            for (int volume = 0; volume < volumes; volume++) {
                KeyFile.readOrCreate(folder.resolve("provider-%s-%d-%d.key".formatted(pool, replica, volume)));
            }
        }
        report.add("folder", folder.toString()).printOr("The keys are in " + folder + ". Back them up.");
        return 0;
    }

    private void keep(String name, String secret) throws IOException {
        Path file = folder.toAbsolutePath().resolve(name);
        if (!Files.exists(file)) {
            DurableFiles.writePrivate(file, secret.getBytes(UTF_8));
        }
    }
}
