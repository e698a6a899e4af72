"""How long an emptied volume takes to refill by itself, and what that fetches."""
import hashlib
import http.client
import json
import os
import shutil
import time

from distance import upkeep
from network import Client, running

MIB = 1 << 20
OBJECTS, OBJECT_BYTES = 25, 8 * MIB
TIMEOUT_SECONDS = 600


def report(network):
    connection = http.client.HTTPConnection(network.env["SHELBY_ADMIN_URL"].removeprefix("http://"), timeout=60)
    connection.request("GET", "/admin/v1/repair", headers={"Authorization": f"Bearer {network.env['SHELBY_ADMIN_TOKEN']}"})
    return json.load(connection.getresponse())


def wait_for(condition):
    began = time.monotonic()
    while not condition():
        if time.monotonic() - began > TIMEOUT_SECONDS:
            raise SystemExit("the network did not heal")
        time.sleep(0.1)
    return time.monotonic() - began


def digests(volume):
    """Hashes the objects' slot files. The smaller files are skipped: they are the recovery log, which keeps changing."""
    return {file: hashlib.sha256(file.read_bytes()).digest() for file in volume.glob("slots/*/*") if is_large(file)}


def is_large(file):
    try:
        return file.stat().st_size > OBJECT_BYTES // 10
    except FileNotFoundError:
        return False


def refill(network, title, volumes):
    """Watches the disk and not the admin API, which would prompt the providers to look."""
    wait_for(lambda: report(network)["degraded_blobs"] + report(network)["moving_slots"] == 0)
    earlier, before = report(network), [digests(volume) for volume in volumes]
    for volume in volumes:
        shutil.rmtree(volume)
        volume.mkdir()
    seconds = wait_for(lambda: all(file.exists() for files in before for file in files))
    if [digests(volume) for volume in volumes] != before:
        raise SystemExit("the rebuilt files differ")
    later = report(network)
    rebuilt, fetched = (later[field] - earlier[field] for field in ("rebuilt_bytes", "fetched_bytes"))
    print(f"{title}: {rebuilt / MIB:.1f} MiB in {seconds:.1f} s, fetching {fetched / rebuilt:.2f} bytes for each", flush=True)


with running("--epoch", "20s") as dev:
    Client(dev).call("PUT")
    for number in range(OBJECTS):
        dev.put(f"object-{number}", [os.urandom(OBJECT_BYTES)])
    wait_for(lambda: upkeep(dev)["uncommitted_blobs"] == 0)
    folders = [volume for volume in sorted((dev.folder / "volumes").iterdir()) if digests(volume)][:7]
    refill(dev, "One volume", folders[:1])
    refill(dev, "Six others at once", folders[1:])
