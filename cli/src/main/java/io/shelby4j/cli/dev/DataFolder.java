package io.shelby4j.cli.dev;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.chain.TextFile;
import io.shelby4j.host.DurableFiles;
import io.shelby4j.host.FolderLock;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.springframework.util.FileSystemUtils;

/** The folder of a local network, locked for as long as the network runs. */
public final class DataFolder implements AutoCloseable {
    private static final String FORMAT = "shelby4j network 1\n";

    private final Path root;
    private final FolderLock lock;

    DataFolder(Path folder) throws IOException {
        this.root = folder.toAbsolutePath().normalize();
        this.lock = FolderLock.acquire(root);
        try {
            Path format = root.resolve("format");
            if (!Files.exists(format)) {
                requireUnused("env", "run", "keys", "ledger", "postgres");
                DurableFiles.writePrivate(format, FORMAT.getBytes(UTF_8));
            } else if (!Files.readString(format).equals(FORMAT)) {
                throw new IllegalStateException(
                        root + " was made by a later release of shelby4j, or by another program");
            }
            Files.deleteIfExists(env());
            FileSystemUtils.deleteRecursively(run());
            DurableFiles.createFolders(run());
            DurableFiles.createFolders(root.resolve("keys"));
        } catch (IOException | RuntimeException e) {
            lock.close();
            throw e;
        }
    }

    /**
     * Refuses a folder that has any of these entries. They would be overwritten or removed, and they are not a
     * network's.
     */
    private void requireUnused(String... names) {
        for (String name : names) {
            if (Files.exists(root.resolve(name))) {
                throw new IllegalStateException(
                        root + " is not a network's folder, and already has a '" + name + "'; choose an empty folder");
            }
        }
    }

    public Path env() {
        return root.resolve("env");
    }

    public Path volume(int provider) {
        return root.resolve("volumes").resolve(Integer.toString(provider));
    }

    public Path ledger() {
        return root.resolve("ledger");
    }

    public Path keyFile(String name) {
        return root.resolve("keys").resolve(name + ".key");
    }

    public Path providerKeyFile(int provider) {
        return keyFile("provider-" + provider);
    }

    Path postgres() {
        return root.resolve("postgres");
    }

    Path run() {
        return root.resolve("run");
    }

    /** Returns the number of providers that earlier starts created. */
    int providers() {
        return (int) IntStream.iterate(0, n -> Files.exists(providerKeyFile(n)), n -> n + 1)
                .count();
    }

    /** Returns a secret, generating and storing it on first use. */
    String secret(String name, Supplier<String> make) throws IOException {
        if (!Files.exists(keyFile(name))) {
            DurableFiles.writePrivate(keyFile(name), (make.get().strip() + "\n").getBytes(UTF_8));
        }
        return TextFile.read(keyFile(name)).strip();
    }

    /** Returns the file of one service's settings, which are valid only while the network runs. */
    public static Path settingsOfRunning(Path folder, String service) {
        if (!Files.exists(folder.resolve("env"))) {
            throw new IllegalArgumentException("no network is running on " + folder
                    + "; start it with: shelby4j dev --data " + DevNetwork.shellWord(folder.toString()));
        }
        return settingsFile(folder, service);
    }

    Path writeSettings(String service, Map<String, Object> settings) {
        Properties properties = new Properties();
        settings.forEach((key, value) -> properties.setProperty(key, value.toString()));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        Path file = settingsFile(root, service);
        try {
            properties.store(bytes, null);
            DurableFiles.writePrivate(file, bytes.toByteArray());
        } catch (IOException e) {
            throw new UncheckedIOException("cannot write " + file + ": " + e.getMessage(), e);
        }
        return file;
    }

    private static Path settingsFile(Path folder, String service) {
        return folder.resolve("run").resolve(service + ".properties");
    }

    void writeEnv(Map<String, String> variables) throws IOException {
        StringBuilder text = new StringBuilder();
        variables.forEach((name, value) -> text.append("export " + name + "=" + DevNetwork.shellWord(value) + "\n"));
        DurableFiles.writePrivate(env(), text.toString().getBytes(UTF_8));
    }

    @Override
    public void close() {
        env().toFile().delete();
        lock.close();
    }
}
