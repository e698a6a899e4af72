"""What audits take from a local network: 20 providers, all auditing one another."""
import json
import os
import statistics
import subprocess
import time
from pathlib import Path

from compare import fill, get_large
from network import choose, running

EPOCH_SECONDS = 60  # The local network's default.
NOTICE_SECONDS = 11  # Until the audit service has seen new terms.
STEPS = 5
# The ninth byte of the contract's Epoch is its round, from 1 to 5.
RUNNING_STEP = f"SELECT number * {STEPS} + least(get_byte(state, 8), {STEPS}) FROM catalog.epoch"


def cpu():
    """A small network's epoch is the same work however long it is, so short ones are timed, and the idle rate is taken off."""
    with running("--cache", "0", "--epoch", "2s") as network:
        fill(network)
        time.sleep(60)
        first = epoch(network, "show")
        busy = busy_seconds_during(45)
        epochs = epoch(network, "set-audits", "--epoch", "1h") - first
        time.sleep(NOTICE_SECONDS)
        idle = busy_seconds_during(20) / 20
    each = (busy - 45 * idle) / epochs
    print(f"an epoch takes {each:.2f} s of CPU, by {epochs} of them: {each / EPOCH_SECONDS / os.cpu_count():.1%} of this "
          f"machine at {EPOCH_SECONDS} s. The idle network takes {idle / os.cpu_count():.1%}")


def reads():
    """The noise of a read benchmark would hide one epoch a minute, so the loss to many is measured, and divided."""
    window = 18

    def audited(network):
        first = int(network.sql(RUNNING_STEP))
        rate = get_large(window)
        return rate, (int(network.sql(RUNNING_STEP)) - first) / STEPS

    with running("--cache", "0", "--epoch", "2s") as network:
        fill(network)
        get_large(35)
        before = audited(network)
        epoch(network, "set-audits", "--epoch", "1h")
        get_large(NOTICE_SECONDS)
        without = get_large(window)
        epoch(network, "set-audits", "--epoch", "2s")
        get_large(NOTICE_SECONDS)
        rate, epochs = map(statistics.mean, zip(before, audited(network)))
    lost = 1 - rate / without
    print(f"GET 100 MiB: {without:.0f} MiB/s without audits, {rate:.0f} with an epoch every {window / epochs:.1f} s "
          f"({lost:.1%} less), which is {lost * window / epochs / EPOCH_SECONDS:.1%} at {EPOCH_SECONDS} s")


def epoch(network, *command):
    """The running epoch, after a subcommand of `shelby4j network`."""
    env = {**os.environ, **network.env, "SHELBY_KEY_FILE": str(network.folder / "keys/admin.key")}
    return json.loads(subprocess.check_output(["./shelby4j", "network", *command, "--json"], env=env))["epoch"]


def busy_seconds_during(seconds):
    """Returns the CPU seconds that the whole machine uses, since PostgreSQL works in processes of its own."""
    def busy():
        user, nice, system, _, _, irq, soft = map(int, Path("/proc/stat").read_text().split()[1:8])
        return (user + nice + system + irq + soft) / os.sysconf("SC_CLK_TCK")

    before = busy()
    time.sleep(seconds)
    return busy() - before


if __name__ == "__main__":
    choose(cpu, reads)
