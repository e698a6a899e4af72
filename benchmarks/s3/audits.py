"""What audits take from a local network: 20 providers, all auditing one another."""
import json
import os
import signal
import statistics
import subprocess
import time
from pathlib import Path

from compare import fill, get_large
from network import choose, running

EPOCH_SECONDS = 60  # The local network's default.


def cpu():
    """A small network's epoch is the same work however long it is, so short ones are timed, and the idle rate is taken off."""
    with running("--cache", "0", "--epoch", "2s") as network:
        fill(network)
        time.sleep(60)
        first = epoch(network, "show")
        busy = busy_seconds_during(45)
        epochs = epoch(network, "set-audits", "--epoch", "1h") - first
        time.sleep(12)
        idle = busy_seconds_during(20) / 20
    each = (busy - 45 * idle) / epochs
    print(f"an epoch takes {each:.2f} s of CPU, by {epochs} of them: {each / EPOCH_SECONDS / os.cpu_count():.1%} of this "
          f"machine at {EPOCH_SECONDS} s. The idle network takes {idle / os.cpu_count():.1%}")


def reads():
    """At twice the default pace. The audit service is frozen for every other round, so each window with it holds one."""
    round_seconds = EPOCH_SECONDS // 2 // 5
    with running("--cache", "0", "--processes", "--epoch", f"{5 * round_seconds}s") as network:
        fill(network)
        auditor = int((network.folder / "run/audit-service.pid").read_text())
        get_large(8 * round_seconds)  # A blob is first audited in the epoch after its commit.
        rates = {signal.SIGSTOP: [], signal.SIGCONT: []}
        try:
            for _ in range(7):
                for change, measured in rates.items():
                    os.kill(auditor, change)
                    measured.append(get_large(round_seconds))
        finally:
            os.kill(auditor, signal.SIGCONT)
    without, audited = (statistics.mean(each) for each in rates.values())
    ratios = [with_ / base for base, with_ in zip(*rates.values())]
    print(f"GET 100 MiB: {audited:.0f} MiB/s with audits, {without:.0f} without: {audited / without - 1:+.1%} "
          f"(single pairs: {min(ratios) - 1:+.1%} to {max(ratios) - 1:+.1%})")


def epoch(network, *command):
    """The running epoch, after a subcommand of `shelby4j network`."""
    env = {**os.environ, **network.env, "SHELBY_KEY_FILE": str(network.folder / "keys/admin.key")}
    return json.loads(subprocess.check_output(["./shelby4j", "network", *command, "--json"], env=env))["epoch"]


def busy_seconds_during(seconds):
    """Of the whole machine, since PostgreSQL works in processes of its own."""
    def busy():
        user, nice, system, _, _, irq, soft = map(int, Path("/proc/stat").read_text().split()[1:8])
        return (user + nice + system + irq + soft) / os.sysconf("SC_CLK_TCK")

    before = busy()
    time.sleep(seconds)
    return busy() - before


if __name__ == "__main__":
    choose(cpu, reads)
