package io.shelby4j.storage;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.shelby4j.provider.SlotRef;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Speaks the stream as {@code docs/internals/provider-stream.md} specifies it, without the project's client. */
class StreamWireTest {
    private static TestStorageService service;
    private static SlotRef slot;

    private Socket socket;
    private DataInputStream in;

    @BeforeAll
    static void start(@TempDir Path folder) {
        service = new TestStorageService(folder);
        slot = service.slotRef(service.store(1).blob());
    }

    @AfterAll
    static void stop() {
        service.close();
    }

    @BeforeEach
    void connect() throws IOException {
        socket = new Socket(InetAddress.getLoopbackAddress(), service.url().getPort());
        socket.setSoTimeout(60_000);
        in = new DataInputStream(socket.getInputStream());
        send("GET /v1/stream HTTP/1.1\r\nHost: a\r\nConnection: upgrade\r\nUpgrade: shelby-stream/1\r\n\r\n"
                .getBytes(US_ASCII));
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n") < 0) {
            head.append((char) in.readByte());
        }
        assertThat(head).startsWith("HTTP/1.1 101 ");
    }

    @AfterEach
    void disconnect() throws IOException {
        socket.close();
    }

    @Test
    void aStrangerIsRefusedAndTheStreamGoesOnAfterTheRefusedBody() throws IOException {
        send(frame(7, 2, new byte[24], 16_384));
        assertThat(answer()).isEqualTo("7 403 the request has no valid write pass");

        byte[] read = frame(
                8,
                1,
                ByteBuffer.allocate(14)
                        .putInt(0)
                        .put((byte) 0)
                        .put((byte) 1)
                        .putInt(0)
                        .putInt(1024)
                        .array(),
                0);
        for (byte each : read) {
            send(new byte[] {each});
        }
        assertThat(answer()).startsWith("8 402 MALFORMED_PAYMENT; ");
    }

    @Test
    void aMalformedRequestIsAnsweredWithItsFault() throws IOException {
        send(frame(1, 9, new byte[0], 5));
        assertThat(answer()).isEqualTo("1 400 a stream has no requests of kind 9");
        send(frame(2, 1, new byte[3], 0));
        assertThat(answer()).isEqualTo("2 400 the request is cut short");
        send(frame(3, 2, new byte[24], 5));
        assertThat(answer()).startsWith("3 400 an append is 1 to 64 whole blocks");
    }

    @Test
    void aFrameThatIsTooLongClosesTheStream() throws IOException {
        send(ByteBuffer.allocate(10)
                .putInt(1)
                .putShort((short) 0)
                .putInt((2 << 20) + 1)
                .array());
        assertThat(in.read()).isEqualTo(-1);
    }

    /** The request has an empty id and an empty credential, and its body is zeros. */
    private static byte[] frame(int call, int kind, byte[] fields, int bodyBytes) {
        int headBytes = 46 + fields.length;
        return ByteBuffer.allocate(10 + headBytes + bodyBytes)
                .putInt(call)
                .putShort((short) headBytes)
                .putInt(bodyBytes)
                .put((byte) kind)
                .put(slot.provider().toBytes())
                .putLong(slot.blob().value())
                .put((byte) slot.slot().index())
                .putInt(0)
                .put(fields)
                .array();
    }

    private void send(byte[] bytes) throws IOException {
        socket.getOutputStream().write(bytes);
    }

    private String answer() throws IOException {
        int call = in.readInt();
        in.skipNBytes(Short.BYTES);
        assertThat(in.readInt()).as("the body's length").isZero();
        return call + " " + in.readUnsignedShort() + " " + in.readUTF();
    }
}
