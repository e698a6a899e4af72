"""What distant providers and a slow chain cost, against the same network without either."""
import json
import os
import re
import shutil
import statistics
import subprocess
import time
import urllib.request
import zlib
from concurrent.futures import ThreadPoolExecutor

from measure import MIB, NOISE, in_parallel, tag, timed
from network import Client, choose, new_folder, running, running_in

REAL_CONDITIONS = ["--delay", "50ms", "--set", "shelby.localnet.finality=750ms"]
PARTS = [NOISE[number * 4099:][:8 * MIB] for number in range(64)]


def speed():
    near, far = transfer_speeds([]), transfer_speeds(REAL_CONDITIONS)
    for name, unit in (("PUT of 512 MiB in 8 MiB parts", "MiB/s"), ("PUT of 128 MiB", "MiB/s"), ("GET of 512 MiB", "MiB/s"),
                       ("GET of 512 MiB that was put in parts", "MiB/s"), ("PUT of 2 MiB", "ms")):
        print(f"{name}: {near[name]:.0f} {unit} with no delay, {far[name]:.0f} under real conditions "
              f"({far[name] / near[name]:.2f}x)")


def transfer_speeds(options):
    """Each figure is the median of several runs, after a first one that warms the JVM."""
    with running("--cache", "0", *options) as network:
        Client(network).call("PUT")
        network.put("whole", PARTS)
        return {
            "PUT of 512 MiB in 8 MiB parts": 512 / median_seconds(1, put_in_parts, network, "parts"),
            "PUT of 128 MiB": 128 / median_seconds(3, network.put, "medium", PARTS[:16]),
            "GET of 512 MiB": 512 / median_seconds(3, get_checked, network, "whole"),
            "GET of 512 MiB that was put in parts": 512 / median_seconds(3, get_checked, network, "parts"),
            "PUT of 2 MiB": 1000 * median_seconds(5, network.put, "small", [NOISE[:2 * MIB]]),
        }


def median_seconds(runs, function, *arguments):
    function(*arguments)
    return statistics.median(timed(function, *arguments)[0] for _ in range(runs))


def put_in_parts(network, key):
    upload = re.search("<UploadId>(.*?)<", Client(network).call("POST", key, uploads=""))[1]
    etags = in_parallel(network, 10, len(PARTS), lambda client, n: tag(
        client.open("PUT", key, PARTS[n], partNumber=n + 1, uploadId=upload)))
    listed = "".join(f"<Part><PartNumber>{n + 1}</PartNumber><ETag>{etag}</ETag></Part>" for n, etag in enumerate(etags))
    Client(network).call("POST", key, f"<CompleteMultipartUpload>{listed}</CompleteMultipartUpload>", uploadId=upload)


def get_checked(network, key, checksums=tuple(zlib.crc32(part) for part in PARTS)):
    response, buffer = Client(network).open("GET", key), bytearray(8 * MIB)
    for expected in checksums:
        if response.readinto(buffer) != len(buffer) or zlib.crc32(buffer) != expected:
            raise SystemExit("the object came back different")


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
            most_waiting, most_behind = max(most_waiting, int(waiting)), max(most_behind, log_lag(network))
            time.sleep(1)
    objects = sum(writer.result() for writer in writers)
    print(f"{objects / seconds:.0f} PUTs of 256 KiB a second for {seconds} s: at most {most_waiting / MIB:.0f} MiB waited "
          f"in PostgreSQL, and the recovery log was at most {most_behind} s behind", flush=True)
    return objects


def log_lag(network):
    request = urllib.request.Request(network.env["SHELBY_ADMIN_URL"] + "/admin/v1/upkeep",
                                     headers={"Authorization": "Bearer " + network.env["SHELBY_ADMIN_TOKEN"]})
    with urllib.request.urlopen(request) as response:
        return json.load(response)["log"]["behind_seconds"]


if __name__ == "__main__":
    choose(speed, sustained)
