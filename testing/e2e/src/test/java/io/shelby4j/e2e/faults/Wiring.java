package io.shelby4j.e2e.faults;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;

/**
 * Proxies every connection between the machines of a {@link Site} on loopback, and can stall or reset any of them. A
 * connection belongs to the two processes that it joins, so nothing more arrives from a process that was killed.
 */
final class Wiring implements AutoCloseable {
    private static final InetAddress LOOPBACK = InetAddress.ofLiteral("127.0.0.1");

    private final Map<String, Incarnation> serving = new ConcurrentHashMap<>();
    private final Map<InetAddress, Incarnation> byAddress = new ConcurrentHashMap<>();
    private final Set<Connection> connections = ConcurrentHashMap.newKeySet();
    private final Queue<ServerSocket> listeners = new ConcurrentLinkedQueue<>();
    private final List<Cut> cuts = new CopyOnWriteArrayList<>();

    /** A port of a machine, identified by the name of its setting. */
    record Target(String machine, String port) {}

    /**
     * A network partition between one machine and some others, in both directions.
     *
     * @param silent if true, traffic is held until the partition ends, as when packets are dropped; otherwise
     *     connections are reset
     */
    record Cut(String machine, Set<String> others, boolean silent) {
        boolean separates(Incarnation one, Incarnation other) {
            return (machine.equals(one.machine) && others.contains(other.machine))
                    || (machine.equals(other.machine) && others.contains(one.machine));
        }
    }

    /** One run of a process, from its start until it is killed. */
    static final class Incarnation {
        final String machine;
        /**
         * The source address of its calls to providers. All callers use the same proxy port, which tells them apart by
         * this.
         */
        final InetAddress address;

        final Map<String, Integer> ports = new ConcurrentHashMap<>();
        private volatile boolean dead;

        private Incarnation(String machine, InetAddress address) {
            this.machine = machine;
            this.address = address;
        }
    }

    private record Connection(Incarnation from, Incarnation to, Socket caller, Socket server) {}

    synchronized Incarnation newIncarnation(String machine) {
        int number = byAddress.size();
        Incarnation incarnation = new Incarnation(
                machine, InetAddress.ofLiteral("127.0.%d.%d".formatted(1 + number / 250, 1 + number % 250)));
        byAddress.put(incarnation.address, incarnation);
        return incarnation;
    }

    void serve(Incarnation incarnation) {
        serving.put(incarnation.machine, incarnation);
    }

    boolean isServing(String machine) {
        Incarnation incarnation = serving.get(machine);
        return incarnation != null && !incarnation.dead;
    }

    /** Stops all traffic to and from the process. Its peers notice only after {@link #resetConnections}. */
    void kill(Incarnation incarnation) {
        incarnation.dead = true;
    }

    void resetConnections(Incarnation incarnation) {
        reset(connection -> connection.from == incarnation || connection.to == incarnation);
    }

    void begin(Cut cut) {
        cuts.add(cut);
        reset(connection -> !cut.silent && cut.separates(connection.from, connection.to));
    }

    synchronized void end(Cut cut) {
        cuts.remove(cut);
        notifyAll();
    }

    /**
     * Opens a proxy port for the target. A connection counts as this caller's, unless it comes from another process's
     * address.
     */
    int listen(Incarnation caller, Target target) {
        try {
            ServerSocket listener = new ServerSocket(0, 256, LOOPBACK);
            listeners.add(listener);
            Thread.startVirtualThread(() -> accept(listener, caller, target));
            return listener.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void accept(ServerSocket listener, Incarnation caller, Target target) {
        while (!listener.isClosed()) {
            try {
                Socket socket = listener.accept();
                Incarnation from = byAddress.getOrDefault(socket.getInetAddress(), caller);
                Connection connection = new Connection(from, serving.get(target.machine), socket, new Socket());
                Thread.startVirtualThread(() -> relay(connection, target.port));
            } catch (IOException _) {
                // The listener was closed.
            }
        }
    }

    private void relay(Connection connection, String port) {
        try {
            if (connection.to == null) {
                return;
            }
            connections.add(connection);
            if (!isDead(connection) && !isCut(connection, false) && awaitPassage(connection)) {
                connection.server.connect(new InetSocketAddress(LOOPBACK, connection.to.ports.get(port)));
                Thread.startVirtualThread(() -> pump(connection, connection.server, connection.caller));
                pump(connection, connection.caller, connection.server);
            }
        } catch (IOException _) {
            // The server is down, which the caller learns from the close.
        } finally {
            close(connection);
        }
    }

    private void pump(Connection connection, Socket from, Socket to) {
        byte[] buffer = new byte[32 << 10];
        try {
            to.setTcpNoDelay(true);
            for (int count; (count = from.getInputStream().read(buffer)) >= 0 && awaitPassage(connection); ) {
                to.getOutputStream().write(buffer, 0, count);
            }
        } catch (IOException _) {
            // One end hung up.
        } finally {
            awaitPassage(connection);
            close(connection);
        }
    }

    /** Waits until traffic may pass, and returns whether the connection is still open. */
    private synchronized boolean awaitPassage(Connection connection) {
        try {
            while (connections.contains(connection) && (isDead(connection) || isCut(connection, true))) {
                wait();
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
        return connections.contains(connection);
    }

    private static boolean isDead(Connection connection) {
        return connection.from.dead || connection.to.dead;
    }

    private boolean isCut(Connection connection, boolean silent) {
        return !cuts.isEmpty()
                && cuts.stream().anyMatch(cut -> cut.silent == silent && cut.separates(connection.from, connection.to));
    }

    private void reset(Predicate<Connection> which) {
        connections.stream().filter(which).forEach(this::close);
    }

    private synchronized void close(Connection connection) {
        connections.remove(connection);
        notifyAll();
        try (Socket _ = connection.caller;
                Socket _ = connection.server) {
            // Both are closed, whichever fails.
        } catch (IOException _) {
            // A failure to close does not matter, because the connection is being discarded.
        }
    }

    @Override
    public void close() throws IOException {
        for (ServerSocket listener : listeners) {
            listener.close();
        }
        reset(_ -> true);
    }
}
