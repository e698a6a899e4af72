package io.shelby4j.cli.dev;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** Ports on loopback. */
public final class Ports {
    /** Below the range of ephemeral ports, so that no outgoing connection takes a service's port while it restarts. */
    private static final int FIRST = 20_000;

    private static final int COUNT = 12_000;
    private static final int MAX_ATTEMPTS = 1000;
    private static final AtomicInteger next = new AtomicInteger(new Random().nextInt(COUNT));

    private Ports() {}

    /** The first of {@code count} free ports in a row, which this process has not been given before. */
    public static int free(int count) {
        for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
            int first = FIRST + Math.floorMod(next.getAndAdd(count), COUNT);
            if (IntStream.range(first, first + count).allMatch(Ports::isFree)) {
                return first;
            }
        }
        throw new IllegalStateException("found no free port on loopback");
    }

    public static boolean isFree(int port) {
        try (ServerSocket _ = new ServerSocket(port, 1, InetAddress.ofLiteral("127.0.0.1"))) {
            return true;
        } catch (IOException _) {
            return false;
        }
    }
}
