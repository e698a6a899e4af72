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
 * Carries every connection between the machines of a {@link Site}, on loopback, and can hold any of them up or break it.
 * A connection belongs to the two processes that it joins, so one that has died is never heard from again.
 */
final class Wiring implements AutoCloseable {
    private static final InetAddress LOOPBACK = InetAddress.ofLiteral("127.0.0.1");

    private final Map<String, Life> serving = new ConcurrentHashMap<>();
    private final Map<InetAddress, Life> byAddress = new ConcurrentHashMap<>();
    private final Set<Connection> connections = ConcurrentHashMap.newKeySet();
    private final Queue<ServerSocket> listeners = new ConcurrentLinkedQueue<>();
    private final List<Cut> cuts = new CopyOnWriteArrayList<>();

    /** A port of a machine, by the setting that names it. */
    record Target(String machine, String port) {}

    /**
     * Parts one machine from others, in both directions.
     *
     * @param silent whether bytes wait for the cut's end, as when packets are dropped; if not, connections are reset
     */
    record Cut(String machine, Set<String> others, boolean silent) {
        boolean parts(Life one, Life other) {
            return (machine.equals(one.machine) && others.contains(other.machine))
                    || (machine.equals(other.machine) && others.contains(one.machine));
        }
    }

    /** One process, from its start to its death. */
    static final class Life {
        final String machine;
        /** Where its calls to providers leave from, by which a port that all share can tell them apart. */
        final InetAddress address;

        final Map<String, Integer> ports = new ConcurrentHashMap<>();
        private volatile boolean dead;

        private Life(String machine, InetAddress address) {
            this.machine = machine;
            this.address = address;
        }
    }

    private record Connection(Life from, Life to, Socket caller, Socket server) {}

    synchronized Life newLife(String machine) {
        int number = byAddress.size();
        Life life =
                new Life(machine, InetAddress.ofLiteral("127.0.%d.%d".formatted(1 + number / 250, 1 + number % 250)));
        byAddress.put(life.address, life);
        return life;
    }

    void serve(Life life) {
        serving.put(life.machine, life);
    }

    boolean isServing(String machine) {
        Life life = serving.get(machine);
        return life != null && !life.dead;
    }

    /** From now on nothing passes to or from it. Its peers are not told until it is {@link #bury buried}. */
    void kill(Life life) {
        life.dead = true;
    }

    void bury(Life life) {
        reset(connection -> connection.from == life || connection.to == life);
    }

    void begin(Cut cut) {
        cuts.add(cut);
        reset(connection -> !cut.silent && cut.parts(connection.from, connection.to));
    }

    synchronized void end(Cut cut) {
        cuts.remove(cut);
        notifyAll();
    }

    /** Opens a port that leads to the target, for this caller and any whose address is known. */
    int listen(Life caller, Target target) {
        try {
            ServerSocket listener = new ServerSocket(0, 256, LOOPBACK);
            listeners.add(listener);
            Thread.startVirtualThread(() -> accept(listener, caller, target));
            return listener.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void accept(ServerSocket listener, Life caller, Target target) {
        while (!listener.isClosed()) {
            try {
                Socket socket = listener.accept();
                Life from = byAddress.getOrDefault(socket.getInetAddress(), caller);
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

    /** Returns whether the connection is still there. */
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
                && cuts.stream().anyMatch(cut -> cut.silent == silent && cut.parts(connection.from, connection.to));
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
            // Nothing is left to lose.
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
