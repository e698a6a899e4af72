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
 * A service in this JVM. Each start has ports, wires and mounts of its own, so a kill need only end those: the service
 * is then shut down in its own time, and none of its last words reaches a peer or a disk.
 */
final class ServiceMachine implements Machine {
    private static final Pattern LOCAL_PORT = Pattern.compile("(?<=//127\\.0\\.0\\.1:)\\d+");

    private final String name;
    private final Service service;
    private final Map<String, Object> settings;
    private final Map<String, SimulatedDisk> disks;
    private final Map<Integer, Wiring.Target> targets;
    private final Wiring wiring;
    private final Executor undertaker;
    private volatile Run run;

    private record Run(Wiring.Life life, List<Mount> mounts, EmbeddedNode node) {}

    /**
     * @param disks by the setting that names each
     * @param targets by the port that stands for each in the settings' addresses
     */
    ServiceMachine(
            String name,
            Map<String, Object> settings,
            Map<String, SimulatedDisk> disks,
            Map<Integer, Wiring.Target> targets,
            Wiring wiring,
            Executor undertaker) {
        this.name = name;
        this.service = Service.named(name.replaceFirst("-\\d+$", ""));
        this.settings = settings;
        this.disks = disks;
        this.targets = targets;
        this.wiring = wiring;
        this.undertaker = undertaker;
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
        wiring.kill(ending.life);
        ending.mounts.forEach(Mount::end);
    }

    @Override
    public void kill() {
        halt();
        wiring.bury(run.life);
        if (service == Service.LOCALNET) {
            run.node.stop(); // The next start needs its folder.
        } else {
            undertaker.execute(run.node::stop);
        }
    }

    @Override
    public void start() {
        Wiring.Life life = wiring.newLife(name);
        Map<String, Object> own = new HashMap<>(settings);
        own.replaceAll((setting, value) -> namesPort(setting)
                ? life.ports.computeIfAbsent(setting, _ -> Ports.free(1))
                : throughWires(value.toString(), life));
        own.put("shelby.backbone.address", life.address.getHostAddress());
        List<Mount> mounts = new ArrayList<>();
        disks.forEach((setting, disk) -> {
            mounts.add(new Mount(disk));
            own.put(setting, mounts.getLast().root());
        });
        run = new Run(life, mounts, new EmbeddedNode(service, own, Clock.systemUTC()));
        try {
            run.node.start();
        } catch (RuntimeException e) {
            kill();
            throw e;
        }
        wiring.serve(life);
    }

    private String throughWires(String value, Wiring.Life life) {
        return LOCAL_PORT.matcher(value).replaceAll(port -> {
            Wiring.Target target = targets.get(Integer.parseInt(port.group()));
            return target == null ? port.group() : Integer.toString(wiring.listen(life, target));
        });
    }
}
