package io.shelby4j.gateway.s3;

import static io.shelby4j.gateway.s3.Requests.MIB;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.chain.ChainException;
import io.shelby4j.chain.ContractAbort;
import io.shelby4j.chain.ContractError;
import io.shelby4j.testkit.RawS3;
import io.shelby4j.testkit.RawS3.Response;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** When the chain fails, a client is told so, but never the URL of the chain's node, which may contain an API key. */
class ChainFailureTest {
    private static final String NODE_URL = "https://node.invalid/v1/the-api-key";
    private static final String LARGE = "x".repeat(MIB);

    private static TestS3Server server;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        server = new TestS3Server(folder);
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void theMessageOfAFailureIsReplaced() {
        assertThat(writesThatFailWith(new ChainException("no answer from " + NODE_URL)))
                .allSatisfy(response -> {
                    assertThat(response.outcome()).isEqualTo("503 ServiceUnavailable");
                    assertThat(response.all("Message"))
                            .containsExactly("The gateway cannot get what it needs from the chain; its log says why.");
                    assertThat(response.toString()).doesNotContain("node.invalid", "the-api-key");
                });
    }

    @Test
    void theContractsReasonIsShownWithoutTheCauseOfTheFailure() {
        for (ContractError error : List.of(ContractError.NO_CAPACITY, ContractError.ALREADY_EXISTS)) {
            ContractAbort abort = new ContractAbort(error);
            abort.initCause(new ChainException("refused by " + NODE_URL));

            assertThat(writesThatFailWith(abort)).allSatisfy(response -> {
                assertThat(response.status()).isEqualTo(error == ContractError.NO_CAPACITY ? 507 : 503);
                assertThat(response.toString()).contains(error.name()).doesNotContain("node.invalid", "the-api-key");
            });
        }
    }

    /** Writes an object, a part, and a body of unknown length. Each is large enough to need a blob. */
    private static List<Response> writesThatFailWith(ChainException failure) {
        RawS3 s3 = server.owner();
        String key = "/" + server.newBucket() + "/k";
        String upload = s3.send("POST", key + "?uploads", "").all("UploadId").getFirst();
        server.blobs.blobs.failWith(failure);
        return List.of(
                s3.put(key, LARGE),
                s3.put(key + "?partNumber=1&uploadId=" + upload, LARGE),
                s3.put(
                        key,
                        Integer.toHexString(MIB) + "\r\n" + LARGE + "\r\n0\r\n\r\n",
                        "transfer-encoding",
                        "chunked"));
    }
}
