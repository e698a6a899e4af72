package io.shelby4j.e2e.s3clients;

import static io.shelby4j.e2e.Data.MIB;
import static io.shelby4j.e2e.Data.assertSame;
import static io.shelby4j.e2e.Data.noise;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.e2e.TestNetwork;
import io.shelby4j.testkit.Disks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs common S3 tools, configured with only the endpoint and the key. {@code scripts/test} installs them. */
class ClientsTest {
    private static final Map<String, byte[]> TREE = Map.of(
            "empty", noise(0), "a b/c+d%20é&.txt", noise(10), "a b/medium", noise(MIB), "large", noise(17 * MIB));

    private final TestNetwork network = TestNetwork.shared();
    private final String bucket = network.newBucket();

    @TempDir
    private Path home;

    @BeforeEach
    void writeTree() throws IOException {
        for (Map.Entry<String, byte[]> file : TREE.entrySet()) {
            Path path = home.resolve("in").resolve(file.getKey());
            Files.createDirectories(path.getParent());
            Files.write(path, file.getValue());
        }
    }

    @Test
    void awsSyncs() throws Exception {
        String again = shell("""
                aws() { command aws --endpoint-url "$AWS_ENDPOINT_URL" "$@"; }
                aws s3 sync --quiet in "s3://$BUCKET/one"
                aws s3 sync --quiet "s3://$BUCKET/one" "s3://$BUCKET/two"
                aws s3 sync --quiet "s3://$BUCKET/two" out
                aws s3 sync in "s3://$BUCKET/one"
                aws s3 rb --force "s3://$BUCKET" >/dev/null
                """);
        assertThat(again).isEmpty();
        assertTreeIn("out");
    }

    @Test
    void rcloneSyncsAndChecks() throws Exception {
        shell("""
                export RCLONE_CONFIG_S_TYPE=s3 RCLONE_CONFIG_S_PROVIDER=Other RCLONE_CONFIG_S_ENV_AUTH=true
                export RCLONE_CONFIG_S_ENDPOINT=$AWS_ENDPOINT_URL RCLONE_RETRIES=1 RCLONE_LOW_LEVEL_RETRIES=1
                rclone sync in "s:$BUCKET"
                rclone check in "s:$BUCKET"
                rclone sync "s:$BUCKET" out
                rclone purge "s:$BUCKET"
                """);
        assertTreeIn("out");
    }

    @Test
    void resticBacksUpPrunesChecksAndRestores() throws Exception {
        shell("""
                export RESTIC_REPOSITORY=s3:$AWS_ENDPOINT_URL/$BUCKET RESTIC_PASSWORD=test
                restic init
                head -c 3000000 /dev/urandom >in/dropped
                restic backup in
                rm in/dropped
                restic backup in
                restic forget --keep-last 1 --prune
                restic check --read-data
                restic restore latest --target out
                """);
        assertTreeIn("out/in");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "--signature-v2"})
    void s3cmdSyncs(String signature) throws Exception {
        shell("""
                host=${AWS_ENDPOINT_URL#http://}
                s3cmd() { command s3cmd --no-ssl --host "$host" --host-bucket "$host" --stop-on-error %s "$@"; }
                s3cmd sync in/ "s3://$BUCKET/"
                mkdir out
                s3cmd sync "s3://$BUCKET/" out/
                s3cmd del --recursive --force "s3://$BUCKET"
                s3cmd rb "s3://$BUCKET"
                """.formatted(signature));
        assertTreeIn("out");
    }

    @Test
    void boto3TransfersAndPresigns() throws Exception {
        String presigned = shell("""
                /usr/bin/python3 - <<'END'
                import os, urllib.request, boto3
                s3, bucket = boto3.client("s3", endpoint_url=os.environ["AWS_ENDPOINT_URL"]), os.environ["BUCKET"]
                s3.upload_file("in/large", bucket, "large")
                s3.download_file(bucket, "large", "large")
                s3.put_object(Bucket=bucket, Key="a b+é", Body=b"by a link")
                url = s3.generate_presigned_url("get_object", {"Bucket": bucket, "Key": "a b+é"})
                print(urllib.request.urlopen(url).read().decode())
                END
                """);
        assertThat(presigned).isEqualTo("by a link\n");
        assertSame(Files.readAllBytes(home.resolve("large")), TREE.get("large"));
    }

    @Test
    void ffmpegSeeksThroughAPresignedUrl() throws Exception {
        List<String> frames = shell("""
                ffmpeg -v error -f lavfi -i testsrc2=duration=60:size=320x240:rate=10 -c:v mpeg4 -q:v 1 video.mp4
                aws --endpoint-url "$AWS_ENDPOINT_URL" s3 cp --quiet video.mp4 "s3://$BUCKET/"
                for input in video.mp4 "$(aws --endpoint-url "$AWS_ENDPOINT_URL" s3 presign "s3://$BUCKET/video.mp4")"; do
                  ffmpeg -nostdin -v error -xerror -ss 47 -i "$input" -frames:v 1 -f md5 -
                done
                """).lines().toList();
        assertThat(Files.size(home.resolve("video.mp4"))).isGreaterThan(2 * MIB);
        assertThat(frames).hasSize(2).containsOnly(frames.getFirst()).allMatch(frame -> frame.startsWith("MD5="));
    }

    private void assertTreeIn(String folder) throws IOException {
        assertThat(Disks.files(List.of(home.resolve(folder)))).hasSize(TREE.size());
        for (Map.Entry<String, byte[]> file : TREE.entrySet()) {
            assertSame(Files.readAllBytes(home.resolve(folder).resolve(file.getKey())), file.getValue());
        }
    }

    /** Runs a script that must succeed, with none of the user's own settings or credentials, and returns its output. */
    private String shell(String script) throws Exception {
        Files.writeString(home.resolve("script"), script);
        ProcessBuilder builder = new ProcessBuilder("bash", "-eu", "script")
                .directory(home.toFile())
                .redirectOutput(home.resolve("output").toFile())
                .redirectError(home.resolve("errors").toFile());
        builder.environment().keySet().retainAll(Set.of("PATH"));
        builder.environment().putAll(network.environment());
        builder.environment()
                .putAll(Map.of(
                        "HOME",
                        home.toString(),
                        "LC_ALL",
                        "C.UTF-8",
                        "BUCKET",
                        bucket,
                        "AWS_EC2_METADATA_DISABLED",
                        "true"));
        Process process = builder.start();
        try {
            assertThat(process.waitFor(5, TimeUnit.MINUTES))
                    .as("the script ends")
                    .isTrue();
        } finally {
            process.descendants().forEach(ProcessHandle::destroyForcibly);
        }
        assertThat(process.exitValue())
                .as(Files.readString(home.resolve("errors")))
                .isZero();
        return Files.readString(home.resolve("output"));
    }
}
