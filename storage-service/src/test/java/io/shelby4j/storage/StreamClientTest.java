package io.shelby4j.storage;

import static io.shelby4j.storage.TestStorageService.assertRefused;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.coding.ByteRange;
import io.shelby4j.protocol.Address;
import io.shelby4j.protocol.BlobId;
import io.shelby4j.protocol.ChunkRead;
import io.shelby4j.provider.ProviderClient;
import io.shelby4j.provider.ProviderException.Reason;
import io.shelby4j.provider.SlotRef;
import io.shelby4j.storage.volume.TestSlot;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import reactor.core.publisher.Mono;

/** The client of a stream, against a provider that follows a script. */
@Timeout(60)
class StreamClientTest {
    private static final String UPGRADED =
            "HTTP/1.1 101 Switching Protocols\r\nConnection: upgrade\r\nUpgrade: shelby-stream/1\r\n\r\n";

    private final ProviderClient client =
            new ProviderClient(UnaryOperator.identity(), byte[]::new, ProviderClient.Transport.STREAM);
    private final List<Socket> accepted = new ArrayList<>();
    private ServerSocket listener;
    private DataInputStream in;
    private OutputStream out;

    @BeforeEach
    void listen() throws IOException {
        listener = new ServerSocket(0, 10, InetAddress.getLoopbackAddress());
    }

    @AfterEach
    void close() throws IOException {
        client.close();
        listener.close();
        for (Socket socket : accepted) {
            socket.close();
        }
    }

    @Test
    void answersMayComeInAnyOrder() throws IOException {
        CompletableFuture<byte[]> first = read();
        accept(UPGRADED);
        int firstCall = nextCall();
        CompletableFuture<byte[]> second = read();

        answer(nextCall(), "2222");
        assertThat(second.join()).asString().isEqualTo("2222");
        assertThat(first).isNotDone();
        answer(firstCall, "1111");
        assertThat(first.join()).asString().isEqualTo("1111");
    }

    @Test
    void aWrongLengthOrACancellationAffectsOnlyItsOwnCall() throws IOException {
        CompletableFuture<byte[]> wrong = read();
        accept(UPGRADED);
        answer(nextCall(), "too long");
        assertRefused(Mono.fromFuture(wrong), Reason.WRONG_ANSWER);

        CompletableFuture<byte[]> cancelled = read();
        int late = nextCall();
        cancelled.cancel(true);
        answer(late, "late");

        CompletableFuture<byte[]> next = read();
        answer(nextCall(), "next");
        assertThat(next.join()).asString().isEqualTo("next");
    }

    @Test
    void anAnswerToNoCallFailsTheStreamAndTheNextCallOpensAnother() throws IOException {
        CompletableFuture<byte[]> lost = read();
        accept(UPGRADED);
        answer(nextCall() + 1, "what");
        assertRefused(Mono.fromFuture(lost), Reason.UNAVAILABLE);

        CompletableFuture<byte[]> next = read();
        accept(UPGRADED);
        answer(nextCall(), "next");
        assertThat(next.join()).asString().isEqualTo("next");
    }

    @Test
    void aProviderOfAnEarlierReleaseIsReadOverHttpWithoutBeingAskedAgain() throws IOException {
        CompletableFuture<byte[]> first = read();
        assertThat(accept("HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n"))
                .startsWith("GET /v1/stream ");
        String ok = "HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 4\r\n\r\nhttp";
        assertThat(accept(ok)).contains("/chunks/0?ranges=0-4 ");
        assertThat(first.join()).asString().isEqualTo("http");

        CompletableFuture<byte[]> second = read();
        assertThat(accept(ok)).contains("/chunks/0?ranges=0-4 ");
        assertThat(second.join()).asString().isEqualTo("http");
    }

    private CompletableFuture<byte[]> read() {
        return client.read(
                        URI.create("http://127.0.0.1:" + listener.getLocalPort()),
                        new SlotRef(Address.of("0x1"), new BlobId(1), TestSlot.SLOT),
                        TestSlot.LAYOUT,
                        new ChunkRead(0, List.of(new ByteRange(0, 4)), false),
                        "payment")
                .toFuture();
    }

    /** Answers the first request of the next connection, and returns that request. */
    private String accept(String response) throws IOException {
        accepted.add(listener.accept());
        in = new DataInputStream(accepted.getLast().getInputStream());
        out = accepted.getLast().getOutputStream();
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n") < 0) {
            head.append((char) in.readByte());
        }
        out.write(response.getBytes(US_ASCII));
        return head.toString();
    }

    private int nextCall() throws IOException {
        int call = in.readInt();
        in.skipNBytes((long) in.readUnsignedShort() + in.readInt());
        return call;
    }

    private void answer(int call, String body) throws IOException {
        out.write(ByteBuffer.allocate(14 + body.length())
                .putInt(call)
                .putShort((short) 4)
                .putInt(body.length())
                .putShort((short) 200)
                .putShort((short) 0)
                .put(body.getBytes(US_ASCII))
                .array());
    }
}
