package io.shelby4j.e2e;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;

/** A TCP proxy for a loopback port that counts the bytes in both directions. */
final class CountingProxy implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 256, InetAddress.getLoopbackAddress());
    private final Queue<Socket> sockets = new ConcurrentLinkedQueue<>();
    private final AtomicLong bytes = new AtomicLong();

    CountingProxy(int port) throws IOException {
        Thread.startVirtualThread(() -> {
            while (!listener.isClosed()) {
                connect(port);
            }
        });
    }

    URI url() {
        return URI.create("http://127.0.0.1:" + listener.getLocalPort());
    }

    long bytes() {
        return bytes.get();
    }

    private void connect(int port) {
        try {
            Socket caller = listener.accept();
            sockets.add(caller);
            Thread.startVirtualThread(() -> relay(caller, port));
        } catch (IOException _) {
            // The listener was closed.
        }
    }

    private void relay(Socket caller, int port) {
        try (caller;
                Socket server = new Socket(InetAddress.getLoopbackAddress(), port)) {
            Thread.startVirtualThread(() -> pump(server, caller));
            pump(caller, server);
        } catch (IOException _) {
            // The server is down, which the caller learns from the close.
        }
    }

    private void pump(Socket from, Socket to) {
        byte[] buffer = new byte[64 << 10];
        try (to) {
            to.setTcpNoDelay(true);
            for (int count; (count = from.getInputStream().read(buffer)) >= 0; ) {
                bytes.addAndGet(count);
                to.getOutputStream().write(buffer, 0, count);
            }
        } catch (IOException _) {
            // One end hung up.
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
        for (Socket socket : sockets) {
            socket.close();
        }
    }
}
