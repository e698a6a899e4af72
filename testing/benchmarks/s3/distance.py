"""What distant providers and a slow chain cost, against the same network without either."""
import json
import os
import shutil
import signal
import statistics
import subprocess
import time
import urllib.request
import zlib
from concurrent.futures import ThreadPoolExecutor

from measure import MIB, NOISE, in_parallel, put_in_parts, timed, wait
from network import Client, choose, new_folder, running, running_in

REAL_CONDITIONS = ["--delay", "50ms", "--set", "shelby.localnet.finality=750ms"]
PARTS = [NOISE[number * 4099:][:8 * MIB] for number in range(64)]


def speed():
    near, far = transfer_speeds([]), transfer_speeds(REAL_CONDITIONS)
    for name, unit in (("PUT of 512 MiB in 8 MiB parts", "MiB/s"), ("PUT of 128 MiB", "MiB/s"),
                       ("PUT of 128 MiB of unknown length", "MiB/s"), ("GET of 512 MiB", "MiB/s"),
                       ("GET of 512 MiB that was put in parts", "MiB/s"), ("PUT of 2 MiB", "ms")):
        print(f"{name}: {near[name]:.0f} {unit} with no delay, {far[name]:.0f} under real conditions "
              f"({far[name] / near[name]:.2f}x)")


def transfer_speeds(options):
    """Each figure is the median of several runs, after a first one that warms the JVM."""
    with running("--cache", "0", *options) as network:
        Client(network).call("PUT")
        network.put("whole", PARTS)
        return {
            "PUT of 512 MiB in 8 MiB parts": 512 / median_seconds(3, put_in_parts, network, "parts", PARTS),
            "PUT of 128 MiB": 128 / median_seconds(3, network.put, "medium", PARTS[:16]),
            "PUT of 128 MiB of unknown length": 128 / median_seconds(3, put_chunked, network, "medium", PARTS[:16]),
            "GET of 512 MiB": 512 / median_seconds(3, get_checked, network, "whole"),
            "GET of 512 MiB that was put in parts": 512 / median_seconds(3, get_checked, network, "parts"),
            "PUT of 2 MiB": 1000 * median_seconds(5, network.put, "small", [NOISE[:2 * MIB]]),
        }


def median_seconds(runs, function, *arguments):
    function(*arguments)
    return statistics.median(timed(function, *arguments)[0] for _ in range(runs))


def put_chunked(network, key, pieces):
    Client(network).call("PUT", key, iter(pieces))


def get_checked(network, key, checksums=tuple(zlib.crc32(part) for part in PARTS)):
    response, buffer = Client(network).open("GET", key), bytearray(8 * MIB)
    for expected in checksums:
        if response.readinto(buffer) != len(buffer) or zlib.crc32(buffer) != expected:
            raise SystemExit("the object came back different")


def space():
    """The blobs that uploads make, and the disk that they take once those are committed."""
    def in_objects(network):
        in_parallel(network, 10, 1000, lambda client, n: client.call("PUT", str(n), NOISE[n:n + MIB]))

    for name, size, put in (("1 GiB in 8 MiB parts", 1024 * MIB, lambda network: put_in_parts(network, "parts", 2 * PARTS)),
                            ("1,000 objects of 1 MiB", 1000 * MIB, in_objects)):
        with running("--cache", "0", *REAL_CONDITIONS) as network:
            Client(network).call("PUT")
            put(network)
            wait(lambda: upkeep(network)["uncommitted_blobs"] == 0)
            blobs = network.sql("SELECT count(DISTINCT blob) FROM gateway.extents")
            print(f"{name}: {blobs} blobs, {network.volume_bytes() / size:.3f}x on disk")


def frozen():
    """512 MiB are written and read while the localnet's process is stopped, and must then be committed without help."""
    with running("--processes", "--cache", "0", *REAL_CONDITIONS) as network:
        Client(network).call("PUT")
        localnet = int((network.folder / "run/localnet.pid").read_text())
        os.kill(localnet, signal.SIGSTOP)
        try:
            put_in_parts(network, "parts", PARTS)
            get_checked(network, "parts")
        finally:
            os.kill(localnet, signal.SIGCONT)
        seconds, _ = timed(wait, lambda: upkeep(network)["uncommitted_blobs"] == 0)
        print(f"512 MiB were written and read with the chain frozen, and committed {seconds:.0f} s after it returned")


def sustained():
    """Small PUTs for five minutes. The network then stops and loses its database, which must be recovered whole."""
    with new_folder() as folder:
        with running_in(folder, "--cache", "0", *REAL_CONDITIONS) as network:
            objects = put_small_objects(network, seconds=300)
        shutil.rmtree(network.folder / "postgres")
        with running_in(folder):
            recovered = json.loads(subprocess.check_output(
                ["./shelby4j", "recover", "--data", folder, "--json"], env={**os.environ, "SHELBY_LOG": "warn"}))["objects"]
    print(f"recover brought back {recovered} of {objects} objects")
    if recovered != objects:
        raise SystemExit(1)


def put_small_objects(network, seconds, clients=16, size=256 << 10):
    """Prints how well the packer and the recovery log kept up, and returns the number of objects."""
    Client(network).call("PUT")
    deadline = time.monotonic() + seconds

    def write(writer):
        client, count = Client(network), 0
        while time.monotonic() < deadline:
            client.call("PUT", f"{writer}-{count}", NOISE[count:count + size])
            count += 1
        return count

    most_waiting = most_behind = 0
    with ThreadPoolExecutor(clients) as pool:
        writers = [pool.submit(write, writer) for writer in range(clients)]
        while time.monotonic() < deadline:
            waiting = network.sql("SELECT coalesce(sum(length), 0) FROM gateway.extents WHERE blob IS NULL")
            most_waiting = max(most_waiting, int(waiting))
            most_behind = max(most_behind, upkeep(network)["log"]["behind_seconds"])
            time.sleep(1)
    objects = sum(writer.result() for writer in writers)
    print(f"{objects / seconds:.0f} PUTs of 256 KiB a second for {seconds} s: at most {most_waiting / MIB:.0f} MiB waited "
          f"in PostgreSQL, and the recovery log was at most {most_behind} s behind", flush=True)
    return objects


def upkeep(network):
    request = urllib.request.Request(network.env["SHELBY_ADMIN_URL"] + "/admin/v1/upkeep",
                                     headers={"Authorization": "Bearer " + network.env["SHELBY_ADMIN_TOKEN"]})
    with urllib.request.urlopen(request) as response:
        return json.load(response)


if __name__ == "__main__":
    choose(speed, space, frozen, sustained)
