package io.shelby4j.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.shelby4j.host.DatabaseSettings;
import io.shelby4j.host.DurableFiles;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.security.SecureRandom;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.HexFormat;
import org.apache.commons.io.file.PathUtils;

/**
 * Runs PostgreSQL on a free loopback port, with its data in a folder that the caller has locked.
 *
 * <p>The underlying library is meant for tests, so several of its defaults are changed here: commits are synced, the
 * data is kept, and a password is required.
 */
public final class LocalPostgres implements AutoCloseable {
    private static final String USER = "postgres";
    private static final Duration RECOVERY_TIMEOUT = Duration.ofMinutes(5);

    private final EmbeddedPostgres server;
    private final Postmaster postmaster;
    private final String password;

    private LocalPostgres(EmbeddedPostgres server, Postmaster postmaster, String password) {
        this.server = server;
        this.postmaster = postmaster;
        this.password = password;
    }

    public static LocalPostgres start(Path folder) {
        Path data = folder.toAbsolutePath().resolve("data");
        Path log = folder.resolve("log");
        try {
            DurableFiles.createFolders(folder);
            Postmaster.stopLeftover(data);
            Path passwordFile = folder.resolve("password");
            Path setupMarker = folder.resolve("setting-up");
            if (!Files.exists(data) || Files.exists(setupMarker)) {
                // If the first start was interrupted, the folder contains no user data and can be initialised again.
                DurableFiles.writePrivate(setupMarker, new byte[0]);
                if (Files.exists(data)) {
                    PathUtils.deleteDirectory(data);
                }
                DurableFiles.writePrivate(passwordFile, newPassword().getBytes(UTF_8));
            }
            String password = Files.readString(passwordFile);
            EmbeddedPostgres server = launch(data, log, password);
            LocalPostgres postgres = new LocalPostgres(server, Postmaster.watch(data), password);
            if (Files.exists(setupMarker)) {
                postgres.requirePassword(data);
                Files.delete(setupMarker);
                DurableFiles.syncFolder(folder);
            }
            return postgres;
        } catch (IOException | SQLException e) {
            throw new IllegalStateException("PostgreSQL did not start (see " + log + "): " + e.getMessage(), e);
        }
    }

    private static EmbeddedPostgres launch(Path data, Path log, String password) throws IOException {
        return EmbeddedPostgres.builder()
                .setOverrideWorkingDirectory(
                        binariesFolder(log.resolveSibling("password")).toFile())
                .setDataDirectory(data)
                .setCleanDataDirectory(false)
                .setRegisterShutdownHook(false)
                .setPGStartupWait(RECOVERY_TIMEOUT)
                .setLocaleConfig("locale", "C")
                .setServerConfig("fsync", "on")
                .setServerConfig("synchronous_commit", "on")
                .setServerConfig("listen_addresses", "127.0.0.1")
                .setServerConfig("unix_socket_directories", "")
                .setConnectConfig("password", password)
                .setOutputRedirector(Redirect.appendTo(log.toFile()))
                .setErrorRedirector(Redirect.appendTo(log.toFile()))
                .start();
    }

    /**
     * Returns the folder for PostgreSQL's executables. It must belong to the owner of {@code ownFile}, or another user
     * could replace the programs that are run from it.
     */
    private static Path binariesFolder(Path ownFile) throws IOException {
        UserPrincipal user = Files.getOwner(ownFile);
        Path folder = Path.of(System.getProperty("java.io.tmpdir"), "shelby4j-postgres-" + user.getName());
        Files.createDirectories(
                folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
        if (!Files.getOwner(folder, LinkOption.NOFOLLOW_LINKS).equals(user)) {
            throw new IOException(folder + " belongs to another user; remove it");
        }
        return folder;
    }

    private void requirePassword(Path data) throws IOException, SQLException {
        try (Connection connection = server.getPostgresDatabase().getConnection();
                Statement statement = connection.createStatement()) {
            // The password is 256 random bits, so key stretching would add nothing and would slow every connection.
            statement.execute("SET scram_iterations = 1");
            statement.execute("ALTER USER " + USER + " PASSWORD '" + password + "'");
            DurableFiles.writePrivate(
                    data.resolve("pg_hba.conf"), "host all all 127.0.0.1/32 scram-sha-256\n".getBytes(UTF_8));
            statement.execute("SELECT pg_reload_conf()");
        }
    }

    private static String newPassword() {
        byte[] secret = new byte[32];
        new SecureRandom().nextBytes(secret);
        return HexFormat.of().formatHex(secret);
    }

    public DatabaseSettings settings() {
        return new DatabaseSettings("postgresql://127.0.0.1:" + server.getPort() + "/postgres", USER, password, 8);
    }

    public long pid() {
        return postmaster.pid();
    }

    @Override
    public void close() {
        try {
            server.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            postmaster.release();
        }
    }
}
