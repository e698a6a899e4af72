package io.shelby4j.e2e.faults;

import io.shelby4j.cli.dev.EmbeddedNode;
import io.shelby4j.cli.dev.Ports;
import io.shelby4j.cli.dev.Service;
import io.shelby4j.host.ServiceHost;
import io.shelby4j.testkit.disk.Mount;
import io.shelby4j.testkit.disk.SimulatedDisk;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.regex.Pattern;

/**
 * A service that runs in this JVM. Each start has its own ports, proxies and mounts, so a kill is simulated by ending
 * those. The service is then shut down in the background, and nothing that it does meanwhile reaches a peer or a disk.
 */
final class ServiceMachine implements Machine {
    private static final Pattern LOCAL_PORT = Pattern.compile("(?<=//127\\.0\\.0\\.1:)\\d+");

    private final String name;
    private final Service service;
    private final Map<String, Object> settings;
    private final Map<String, SimulatedDisk> disks;
    private final Map<Integer, Wiring.Target> targets;
    private final Wiring wiring;
    private final Executor backgroundStops;
    private volatile Run run;

    private record Run(Wiring.Incarnation incarnation, List<Mount> mounts, EmbeddedNode node) {}

    /**
     * @param disks the service's disks, by the name of the setting that gives each one's path
     * @param targets the other machines' ports, by the port number that the settings use for each
     */
    ServiceMachine(
            String name,
            Map<String, Object> settings,
            Map<String, SimulatedDisk> disks,
            Map<Integer, Wiring.Target> targets,
            Wiring wiring,
            Executor backgroundStops) {
        this.name = name;
        this.service = Service.named(name.replaceFirst("-\\d+$", ""));
        this.settings = settings;
        this.disks = disks;
        this.targets = targets;
        this.wiring = wiring;
        this.backgroundStops = backgroundStops;
    }

    static boolean namesPort(String setting) {
        return setting.matches(".*[.-]port");
    }

    List<SimulatedDisk> disks() {
        return List.copyOf(disks.values());
    }

    ServiceHost host() {
        return run.node.host();
    }

    @Override
    public void halt() {
        Run ending = run;
        wiring.kill(ending.incarnation);
        ending.mounts.forEach(Mount::end);
    }

    @Override
    public void kill() {
        halt();
        wiring.resetConnections(run.incarnation);
        if (service == Service.LOCALNET) {
            run.node.stop(); // The next start needs its folder.
        } else {
            backgroundStops.execute(run.node::stop);
        }
    }

    @Override
    public void start() {
        Wiring.Incarnation incarnation = wiring.newIncarnation(name);
        Map<String, Object> own = new HashMap<>(settings);
        own.replaceAll((setting, value) -> namesPort(setting)
                ? incarnation.ports.computeIfAbsent(setting, _ -> Ports.free(1))
                : throughProxies(value.toString(), incarnation));
        own.put("shelby.backbone.address", incarnation.address.getHostAddress());
        List<Mount> mounts = new ArrayList<>();
        disks.forEach((setting, disk) -> {
            mounts.add(new Mount(disk));
            own.put(setting, mounts.getLast().root());
        });
        run = new Run(incarnation, mounts, new EmbeddedNode(service, own, Clock.systemUTC()));
        try {
            run.node.start();
        } catch (RuntimeException e) {
            kill();
            throw e;
        }
        wiring.serve(incarnation);
    }

    private String throughProxies(String value, Wiring.Incarnation incarnation) {
        return LOCAL_PORT.matcher(value).replaceAll(port -> {
            Wiring.Target target = targets.get(Integer.parseInt(port.group()));
            return target == null ? port.group() : Integer.toString(wiring.listen(incarnation, target));
        });
    }
}
