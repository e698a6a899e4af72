"""Upgrades a running network of an earlier release, one service at a time, and stores data at every step."""
import copy
import os
import signal
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from measure import MIB, NOISE, wait
from network import Client, free_ports, new_folder, running_in

QUIET = {**os.environ, "SHELBY_LOG": "warn"}


class Upgrade:
    def __init__(self, network, cleanup):
        self.network, self.cleanup, self.objects = network, cleanup, {}

    def start(self, name, *settings):
        """Starts this checkout's build of a service, with the settings that the earlier release wrote for it."""
        config = next(file for file in (self.network.folder / "run").glob(name + ".*") if file.suffix != ".pid")
        command = ["./shelby4j", "run", name.rstrip("-0123456789"), "--config", config, "--until-input-ends"]
        process = self.cleanup.enter_context(subprocess.Popen(
            command + [word for setting in settings for word in ("--set", setting)],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=QUIET))
        self.cleanup.callback(process.terminate)
        if not process.stdout.readline():
            raise SystemExit(name + " did not start")

    def stop(self, name):
        pid = int((self.network.folder / "run" / (name + ".pid")).read_text())
        os.kill(pid, signal.SIGTERM)
        wait(lambda: Path(f"/proc/{pid}/stat").read_text().split()[2] == "Z")

    def replace(self, *names):
        for name in names:
            self.stop(name)
            self.start(name)

    def check(self, step, gateways, appendable):
        """Writes through each gateway, and reads everything through each."""
        for gateway in gateways:
            for size in (1000, 3 * MIB):
                key = str(len(self.objects))
                self.objects[key] = NOISE[len(self.objects):][:size]
                Client(gateway).call("PUT", key, self.objects[key])
        for gateway in gateways:
            for key, expected in self.objects.items():
                if Client(gateway).open("GET", key).read() != expected:
                    raise SystemExit(f"{step}: object {key} came back different")
        if self.uses_open_blobs() != appendable:
            raise SystemExit(f"{step}: open blobs are {'not ' if appendable else ''}in use")
        print(f"{step}: {len(self.objects)} objects read back", flush=True)

    def uses_open_blobs(self):
        return self.network.sql("SELECT EXISTS (SELECT FROM catalog.blob WHERE encoding = 2)") == "t"


def upgrade(launcher):
    with new_folder() as folder, running_in(folder, "--processes", "--cache", "0", launcher=launcher) as old, \
            ExitStack() as cleanup:
        # The earlier release's `dev` is paused, so that it keeps PostgreSQL but does not restart what is replaced.
        os.kill(old.pid, signal.SIGSTOP)
        cleanup.callback(os.kill, old.pid, signal.SIGCONT)
        cleanup.callback(os.kill, old.pid, signal.SIGTERM)
        steps = Upgrade(old, cleanup)
        Client(old).call("PUT")
        steps.check("before the upgrade", [old], appendable=False)

        steps.replace("localnet", "storage-service-0", "storage-service-1")
        port, new = free_ports(), copy.deepcopy(old)
        new.env["AWS_ENDPOINT_URL"] = f"http://127.0.0.1:{port}"
        steps.start("gateway-service", f"shelby.gateway.s3-port={port}", f"server.port={port + 1}",
                    f"shelby.gateway.native-port={port + 2}")
        steps.check("with an earlier gateway, indexer and providers", [old, new], appendable=False)

        steps.replace("catalog-indexer", "payment-channel-service-0", "payment-channel-service-1", "audit-service",
                      "storage-service-2", "storage-service-3", "storage-service-4")
        subprocess.run(["./shelby4j", "network", "open-blobs", "on"], check=True, stdout=subprocess.DEVNULL,
                       env={**QUIET, **old.env, "SHELBY_KEY_FILE": str(old.folder / "keys/admin.key")})
        subprocess.run(["./shelby4j", "admin", "run-worker", "open-blobs"], check=True, stdout=subprocess.DEVNULL,
                       env={**QUIET, **old.env, "SHELBY_ADMIN_URL": f"http://127.0.0.1:{port + 1}"})
        steps.check("with open blobs enabled and an earlier gateway", [old, new], appendable=False)

        steps.stop("gateway-service")
        wait(steps.uses_open_blobs)
        steps.check("after the upgrade", [new], appendable=True)


if __name__ == "__main__":
    upgrade(sys.argv[1])
