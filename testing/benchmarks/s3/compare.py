"""The comparisons in docs/performance.md. Every byte that is read is checked."""
import os
import random
import re
import signal
import subprocess
import tempfile
import time
import urllib.request
import zlib
from concurrent.futures import ThreadPoolExecutor

import peers
import s3load
from distance import REAL_CONDITIONS
from network import choose, running
from s3load import LARGE, MIB, RANGE, Client, drive, percentile_ms

BUCKET, OBJECTS = "bench", 8
NOISE = memoryview(os.urandom(LARGE + OBJECTS * 4099))
BODIES = [NOISE[number * 4099:][:LARGE] for number in range(OBJECTS)]
CRCS = [zlib.crc32(body) for body in BODIES]
WORKLOADS = {"PUT 100 MiB, MiB/s": "put_large_mib_s", "PUT in 8 MiB parts, MiB/s": "put_parts_mib_s",
             "GET 100 MiB, MiB/s": "get_large_mib_s",
             "PUT 1 MiB, a second": "put_medium_ops_s", "GET 1 MiB, a second": "get_medium_ops_s",
             "PUT 4 KiB, a second": "put_small_ops_s", "GET 4 KiB, a second": "get_small_ops_s",
             "64 KiB range, median ms": "range_p50_ms", "64 KiB range, p99 ms": "range_p99_ms",
             "First byte, median ms": "first_byte_ms"}


def coding():
    subprocess.run(["testing/benchmarks/coding"], check=True)


def speed():
    with peers.minio() as env:
        minio = warm_s3load(env)
    disk = peers.disk_bytes_per_second(BODIES[0], 20) / MIB
    with running("--cache", "0") as network:
        ours = warm_s3load(network.env)
    for work, figure in WORKLOADS.items():
        row(work, ours[figure], minio[figure], "MinIO", lower_is_faster=figure.endswith("_ms"))
    row("PUT 100 MiB, MiB/s", ours["put_large_mib_s"], disk / 1.6, "the disk, at 1.6 bytes for each")


def reads():
    with peers.nginx({f"{BUCKET}/{n}": body for n, body in enumerate(BODIES)}) as env:
        os.environ.update(env)
        nginx = get_large(10)
    with running("--cache", "0", "--providers", "16") as network:
        fill(network)
        get_large(15)
        healthy = get_large(10)
        extra = metric(network, "shelby_read_asked_bytes_total") / metric(network, "shelby_read_needed_bytes_total") - 1
        for number in range(6):
            take_away(network.folder / "volumes" / str(number))
        get_large(15)
        degraded = get_large(10)
    with running("--cache", "1GiB") as network:
        fill(network)
        get_large(15)
        cached = get_large(10)
    row("GET 100 MiB, MiB/s", healthy, nginx, "nginx")
    row("GET from the cache, MiB/s", cached, nginx, "nginx")
    row("GET with six providers down, MiB/s", degraded, healthy, "healthy")
    print(f"hedging on the healthy network: {extra:.2%} extra bytes")


def frozen():
    with running("--cache", "0", "--processes") as network:
        fill(network)
        get_large(10)
        get_ranges(20)
        healthy = get_ranges(10)
        storage = int((network.folder / "run/storage-service-0.pid").read_text())
        os.kill(storage, signal.SIGSTOP)
        try:
            stopped, large = get_ranges(10), get_large(10)
            puts = [timed_put(number) for number in range(3)]
        finally:
            os.kill(storage, signal.SIGCONT)
    row("Range p99, one process frozen, ms", percentile_ms(stopped, 0.99), percentile_ms(healthy, 0.99), "healthy",
        lower_is_faster=True)
    print(f"frozen: none of {len(stopped)} ranges failed; large GET {large:.0f} MiB/s; "
          f"three PUTs of 100 MiB took {', '.join(f'{seconds:.1f}' for seconds in puts)} s")


def video():
    for viewers in (50, 100):
        stream_to(viewers)


def stream_to(viewers):
    """Each viewer plays one-second segments, starts with the first, and buffers up to four more."""
    seconds, segment, ahead = 120, 40_000_000 // 8, 4
    segments = [(number, at, zlib.crc32(body[at:at + segment]))
                for number, body in enumerate(BODIES) for at in range(0, LARGE - segment, segment)]

    def watch(viewer):
        time.sleep(viewer / 5)
        client, arrivals, asked = Client(BUCKET), [], time.perf_counter()
        for second in range(seconds):
            if arrivals:
                time.sleep(max(0.0, arrivals[0] + second - ahead - time.perf_counter()))
            number, at, crc = segments[(viewer * 3 + second) % len(segments)]
            client.get(str(number), segment, crc, f"bytes={at}-{at + segment - 1}")
            arrivals.append(time.perf_counter())
        return arrivals[0] - asked, sum(arrival > arrivals[0] + second for second, arrival in enumerate(arrivals))

    with running("--cache", "0", "--jitter", "5ms", *REAL_CONDITIONS) as network, ThreadPoolExecutor(viewers) as pool:
        fill(network)
        get_large(15)
        starts, stalls = zip(*pool.map(watch, range(viewers)))
    print(f"{viewers} viewers at 40 Mbit/s for {seconds} s, under real conditions: {sum(stalls)} late segments; "
          f"the slowest start took {max(starts):.2f} s")


def scale():
    """In 1.5 GiB of heap and direct memory, which all the services share."""
    with running("--cache", "0", java_options="-Xmx768m -XX:MaxDirectMemorySize=768m") as network:
        fill(network)
        get_large(10)
        for connections, times in ((4, 1), (4, 10), (40, 1)):
            size, crc = times * LARGE, 0
            for _ in range(times):
                crc = zlib.crc32(BODIES[0], crc)
            count = max(connections, 16 // times)
            _, puts = drive(BUCKET, connections, count, 600, lambda _, n: network.put(f"scale-{n}", [BODIES[0]] * times))
            _, gets = drive(BUCKET, connections, 2 * count, 600, lambda c, n: c.get(f"scale-{n % count}", size, crc))
            print(f"{connections} connections, {size // MIB} MiB objects: PUT {puts * size / MIB:.0f} MiB/s, "
                  f"GET {gets * size / MIB:.0f} MiB/s, peak resident memory {network.peak_mib():.0f} MiB")


def warm_s3load(env):
    """The second of two runs."""
    os.environ.update(env)
    s3load.measure(quick=False)
    return s3load.measure(quick=False)


def fill(network):
    os.environ.update(network.env)
    Client(BUCKET).put("")
    drive(BUCKET, 4, OBJECTS, 600, lambda client, n: client.put(str(n), BODIES[n]))


def take_away(volume):
    """Leaves a file in its place, so that it cannot be refilled. Its provider may make the folder anew in between."""
    while not volume.is_file():
        volume.rename(tempfile.mkdtemp(dir=volume.parent.parent))
        volume.touch()


def get_large(seconds):
    _, rate = drive(BUCKET, 4, 10_000, seconds, lambda client, n: client.get(str(n % OBJECTS), LARGE, CRCS[n % OBJECTS]))
    return rate * LARGE / MIB


def get_ranges(seconds):
    times, choices = [], random.Random(1)

    def get(client, _):
        number, at = choices.randrange(OBJECTS), choices.randrange(LARGE - RANGE)
        crc = zlib.crc32(BODIES[number][at:at + RANGE])
        times.append(client.get(str(number), RANGE, crc, f"bytes={at}-{at + RANGE - 1}")[1])

    drive(BUCKET, 1, 100_000, seconds, get)
    return times


def timed_put(number):
    began = time.perf_counter()
    Client(BUCKET).put(f"again-{number}", BODIES[number])
    return time.perf_counter() - began


def metric(network, name):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(network.env["SHELBY_ADMIN_URL"] + "/metrics") as answer:
        return float(re.search(rf"^{name}\S* (\S+)", answer.read().decode(), re.MULTILINE)[1])


def row(work, ours, peer, name, lower_is_faster=False):
    """Prints our figure, the peer's, and how many times as fast we are."""
    print(f"{work:34}{ours:10,.1f}{peer:10,.1f}{peer / ours if lower_is_faster else ours / peer:8.2f}  of {name}")


if __name__ == "__main__":
    choose(coding, speed, reads, frozen, video, scale)
