package io.shelby4j.e2e.nativeapi;

import static io.shelby4j.e2e.Data.MIB;
import static io.shelby4j.e2e.Data.assertSame;
import static io.shelby4j.e2e.Data.noise;
import static io.shelby4j.e2e.nativeapi.Customer.json;
import static io.shelby4j.e2e.nativeapi.Customer.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.coding.Hash;
import io.shelby4j.protocol.Encoding;
import io.shelby4j.sdk.Committer;
import io.shelby4j.sdk.Progress;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.json.JsonMapper;

/**
 * Anyone may upload a registered blob's bytes, so one client's wrong bytes must not disturb another's correct upload.
 */
class UploadTest extends CustomerTest {
    private static final String OK = "200 ";

    private final byte[] bytes = noise(10 * MIB + 9);
    private final byte[] wrong = new byte[bytes.length];
    private List<String> chunksetRoots;

    @BeforeEach
    void register() throws IOException {
        Committer.Result local = Committer.commit(
                Channels.newChannel(new ByteArrayInputStream(bytes)), 0, Encoding.COMPACT, Progress.NONE);
        chunksetRoots =
                local.commitment().chunksetRoots().stream().map(Hash::toString).toList();
        network.contract()
                .as(customer.key)
                .registerBlob(
                        "name",
                        local.layout(),
                        local.root(),
                        network.clock().instant().plus(Duration.ofDays(30)))
                .block();
    }

    @Test
    void aStrangersWrongBytesDoNotSpoilAnUploadWithoutRoots() {
        String owner = start(Map.of("rawPartSize", 5 * MIB));
        String stranger = start(Map.of("rawPartSize", 5 * MIB));

        assertThat(put(owner, 1, 5 * MIB, bytes)).isEqualTo("409 part_out_of_order");
        for (int part : List.of(0, 0, 1, 1, 2)) {
            assertThat(put(owner, part, 5 * MIB, bytes)).isEqualTo(OK);
            assertThat(put(stranger, part, 5 * MIB, wrong)).isEqualTo(OK);
        }

        assertThat(complete(stranger)).isEqualTo("422 wrong_bytes");
        assertThat(complete(owner)).isEqualTo(OK);
        assertThat(complete(owner)).isEqualTo(OK);
        assertSame(customer.shelby.blob("name").readAll(), bytes);
    }

    @Test
    void withRootsEachPartIsCheckedAndAnyoneCanResume() {
        String upload = start(Map.of("chunksetRoots", chunksetRoots));
        assertThat(put(upload, 1, 10 * MIB, bytes)).isEqualTo(OK);

        assertThat(put(upload, 1, 10 * MIB, wrong)).isEqualTo("422 wrong_bytes");
        assertThat(refusal(customer.send("PUT", upload + "/parts/0", new byte[5])))
                .isEqualTo("400 invalid_request");
        assertThat(refusal(customer.send("PUT", upload + "/parts/2", new byte[0])))
                .isEqualTo("400 invalid_request");
        assertThat(refusal(customer.send(
                        "POST",
                        "/v1/multipart-uploads",
                        startRequest(Map.of("chunksetRoots", chunksetRoots.reversed())))))
                .isEqualTo("422 wrong_bytes");
        assertThat(complete(upload)).isEqualTo("409 parts_missing");

        assertThat(start(Map.of("chunksetRoots", chunksetRoots))).isEqualTo(upload);
        assertThat(json(customer.get(upload)).get("missingParts").toString()).isEqualTo("[0]");
        assertThat(put(upload, 0, 10 * MIB, bytes)).isEqualTo(OK);
        assertThat(complete(upload)).isEqualTo(OK);
        assertSame(customer.shelby.blob("name").readAll(), bytes);
    }

    /** The test abandons more uploads than the upload buffers can hold at their largest size. */
    @Test
    void abandonedUploadsLoseTheirBuffersToAnActiveOne() throws IOException {
        List<String> abandoned = Stream.generate(() -> start(Map.of("rawPartSize", MIB)))
                .limit(27)
                .toList();
        abandoned.forEach(upload -> assertThat(put(upload, 0, MIB, wrong)).isEqualTo(OK));

        assertSame(customer.put("name", bytes).readAll(), bytes);

        assertThat(put(abandoned.getFirst(), 1, MIB, wrong)).isEqualTo("409 part_lost");
    }

    private byte[] startRequest(Map<String, ?> more) {
        Map<String, Object> body = new HashMap<>(more);
        body.putAll(Map.of("rawAccount", customer.key.address().toString(), "rawBlobName", "name"));
        return JsonMapper.shared().writeValueAsBytes(body);
    }

    private String start(Map<String, ?> more) {
        return "/v1/multipart-uploads/"
                + json(customer.send("POST", "/v1/multipart-uploads", startRequest(more)))
                        .get("uploadId")
                        .asString();
    }

    private String put(String upload, int part, int partBytes, byte[] all) {
        return refusal(customer.send(
                "PUT",
                upload + "/parts/" + part,
                Arrays.copyOfRange(all, part * partBytes, Math.min(all.length, (part + 1) * partBytes))));
    }

    private String complete(String upload) {
        return refusal(customer.send("POST", upload + "/complete", new byte[0]));
    }
}
