package io.shelby4j.e2e;

import static io.shelby4j.e2e.Data.MIB;
import static io.shelby4j.e2e.Data.assertSame;
import static io.shelby4j.e2e.Data.noise;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.shelby4j.cli.Shelby4j;
import io.shelby4j.cli.dev.Ports;
import io.shelby4j.testkit.Disks;
import io.shelby4j.testkit.RawS3;
import io.shelby4j.testkit.TestJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs {@code shelby4j dev} as real processes, and kills them as an operator or a power cut would. */
class DevCommandTest {
    private static final Duration TIMEOUT = Duration.ofMinutes(3);
    private static final List<String> LAUNCHER_OPTIONS = List.of("@../../cli/jvm.options");

    private final int port = Ports.free(3);
    private final List<Process> started = new ArrayList<>();

    @TempDir
    private Path temp;

    @AfterEach
    void stopAll() throws InterruptedException {
        for (Process process : started) {
            process.destroy();
            process.waitFor();
        }
    }

    @Test
    void keepsItsDataThroughAKillAndSixEmptiedVolumesThenRunsAsProcesses() throws Exception {
        Path data = temp.resolve("my data");
        byte[] bytes = noise(12 * MIB);
        Process first = startReady(List.of(), data);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(data.resolve("env"))))
                .isEqualTo("rw-------");
        RawS3 s3 = client(data);
        s3.put("/kept", "");
        assertThat(s3.put("/kept/large", Data.text(bytes)).outcome()).isEqualTo("200");
        assertThat(s3.put("/kept/small", "not yet packed").outcome()).isEqualTo("200");

        assertThat(failureOf("--data", data.toString(), "--port", Integer.toString(Ports.free(3))))
                .contains("is already in use");
        assertThat(failureOf("--data", temp.resolve("other").toString(), "--port", Integer.toString(port)))
                .contains("port " + port + " is already in use");
        assertThat(data.resolve("env")).exists();

        first.destroyForcibly().waitFor();
        for (int volume = 0; volume < 6; volume++) {
            Disks.empty(data.resolve("volumes/" + volume));
        }
        // The repair rate is almost zero, so the read has to decode.
        Process second = startReady(LAUNCHER_OPTIONS, data, "--processes", "--set", "shelby.repair.rate=1B");
        assertThat(temp.resolve("log"))
                .as("the standard error of the command and its child processes")
                .content()
                .contains("Clay coding runs on: Vector API")
                .doesNotContain("incubator");
        assertSame(s3.get("/kept/large").body().getBytes(ISO_8859_1), bytes);
        assertThat(s3.get("/kept/small").body()).isEqualTo("not yet packed");

        assertThat(data.resolve("run/storage-service-4.pid")).exists();
        ProcessHandle.of(Long.parseLong(Files.readString(data.resolve("run/gateway-service.pid"))
                        .strip()))
                .orElseThrow()
                .destroyForcibly();
        await().atMost(TIMEOUT).until(() -> Ports.isFree(port));
        await().atMost(TIMEOUT)
                .ignoreExceptions()
                .until(() -> s3.get("/kept/small").body().equals("not yet packed"));

        List<ProcessHandle> services = second.children().toList();
        second.destroy();
        second.waitFor();
        await().atMost(TIMEOUT)
                .until(() -> services.stream()
                        .noneMatch(service -> service.info().command().isPresent()));
        assertThat(data.resolve("postgres/data/postmaster.pid")).doesNotExist();
        assertThat(data.resolve("env")).doesNotExist();
    }

    @Test
    void refusesTooFewProvidersAndSomeoneElsesFolder() throws Exception {
        assertThat(failureOf("--data", temp.resolve("few").toString(), "--providers", "15"))
                .contains("at least 16");
        assertThat(temp.resolve("few")).doesNotExist();

        Files.writeString(temp.resolve("env"), "mine");
        assertThat(failureOf("--data", temp.toString(), "--port", Integer.toString(port)))
                .contains("choose an empty folder");
        assertThat(temp.resolve("env")).hasContent("mine");
    }

    private Process startReady(List<String> jvmOptions, Path data, String... options) throws IOException {
        Process process = dev(
                        jvmOptions,
                        Stream.concat(
                                Stream.of("--data", data.toString(), "--port", Integer.toString(port)),
                                Stream.of(options)))
                .redirectError(temp.resolve("log").toFile())
                .start();
        started.add(process);
        String firstLine = process.inputReader().readLine();
        assertThat(firstLine).as(Files.readString(temp.resolve("log"))).startsWith("The network is ready");
        return process;
    }

    private String failureOf(String... options) throws Exception {
        Process process = dev(List.of(), Stream.of(options)).start();
        started.add(process);
        assertThat(process.inputReader().readLine()).isNull();
        assertThat(process.waitFor()).isEqualTo(1);
        return new String(process.getErrorStream().readAllBytes(), UTF_8);
    }

    private static ProcessBuilder dev(List<String> jvmOptions, Stream<String> options) {
        return new ProcessBuilder(TestJvm.command(
                jvmOptions,
                Stream.concat(Stream.of(Shelby4j.class.getName(), "dev"), options)
                        .toList()));
    }

    /** Returns a client with the credentials that a shell gets by sourcing the env file. */
    private RawS3 client(Path data) throws IOException {
        Process shell = new ProcessBuilder(
                        "sh",
                        "-c",
                        ". \"$0\" && test -f \"$SHELBY_KEY_FILE\" && printenv AWS_ACCESS_KEY_ID AWS_SECRET_ACCESS_KEY",
                        data.resolve("env").toString())
                .start();
        List<String> key = shell.inputReader().lines().toList();
        return new RawS3(port, key.get(0), key.get(1), Clock.systemUTC());
    }
}
