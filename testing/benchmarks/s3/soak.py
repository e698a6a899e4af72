"""A steady mixed load on every service in one JVM, whose resources are sampled once a minute."""
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from network import Client, running

MIB = 1 << 20
NOISE = memoryview(os.urandom(16 * MIB))
USERS, KEYS, PAUSE_SECONDS = 4, 25, 0.15
# How far the last third's median may lie above the middle third's. The first third fills the pools and caches.
ALLOWED = {"heap MiB": 8, "direct MiB": 16, "threads": 8, "open files": 40}


class User:
    """Works on keys of its own, so it knows what each must hold."""

    def __init__(self, network, number):
        self.network, self.random, self.client = network, random.Random(number), Client(network)
        self.keys = [f"{number}/{key}" for key in range(KEYS)]
        self.stored = {}

    def run(self, stop):
        works = {self.put_small: 30, self.get: 25, self.get_range: 20, self.list: 8, self.delete: 5, self.put_large: 4,
                 self.put_in_parts: 2, self.abandon_download: 4, self.abandon_upload: 2}
        done = 0
        while not stop.wait(PAUSE_SECONDS):
            key = self.random.choice(self.keys)
            work, = self.random.choices(list(works), list(works.values())) if key in self.stored else [self.put_large]
            work(key)
            done += 1
        return done

    def noise(self, least, most):
        return NOISE[self.random.randrange(MIB):][:self.random.randrange(least, most)]

    def put(self, key, body):
        self.client.call("PUT", key, body)
        self.stored[key] = body

    def put_small(self, key):
        self.put(key, self.noise(1, 20_000))

    def put_large(self, key):
        self.put(key, self.noise(MIB, 12 * MIB))

    def put_in_parts(self, key):
        body = self.noise(6 * MIB, 8 * MIB)
        upload = re.search("<UploadId>(.*?)<", self.client.call("POST", key, uploads=""))[1]
        listed = ""
        for number, part in enumerate((body[:5 * MIB], body[5 * MIB:]), 1):
            answer = self.client.open("PUT", key, part, partNumber=number, uploadId=upload)
            answer.read()
            listed += f"<Part><PartNumber>{number}</PartNumber><ETag>{answer.headers['etag']}</ETag></Part>"
        self.client.call("POST", key, f"<CompleteMultipartUpload>{listed}</CompleteMultipartUpload>", uploadId=upload)
        self.stored[key] = body

    def get(self, key):
        self.expect(self.client.open("GET", key), self.stored[key])

    def get_range(self, key):
        at = self.random.randrange(len(self.stored[key]))
        self.expect(self.client.open("GET", key, span=f"bytes={at}-{at + 99_999}"), self.stored[key][at:at + 100_000])

    def list(self, key):
        if f"<KeyCount>{len(self.stored)}<" not in self.client.call("GET", list_type=2, prefix=key.split("/")[0] + "/"):
            raise SystemExit("a listing is wrong")

    def delete(self, key):
        self.client.call("DELETE", key)
        del self.stored[key]

    def abandon_download(self, key):
        other = Client(self.network)
        with other.open("GET", key) as answer:
            answer.read(1)
        other.connection.close()

    def abandon_upload(self, key):
        def cut_short():
            yield NOISE[:11 * MIB]
            raise InterruptedError

        other = Client(self.network)
        try:
            other.call("PUT", key, cut_short(), 15 * MIB)
        except InterruptedError:
            other.connection.close()

    @staticmethod
    def expect(answer, body):
        if answer.read() != bytes(body):
            raise SystemExit("an object came back different")


def sample(pid):
    def jcmd(*command):
        return subprocess.check_output([f"{os.environ['JAVA_HOME']}/bin/jcmd", str(pid), *command], text=True)

    live = int(jcmd("GC.class_histogram").split()[-1])  # Collects first, so this counts only what is reachable.
    direct = int(re.search(r"Other \(reserved=\d+KB, committed=(\d+)KB", jcmd("VM.native_memory"))[1])
    return {"heap MiB": live / MIB, "direct MiB": direct / 1024, "threads": len(os.listdir(f"/proc/{pid}/task")),
            "open files": len(os.listdir(f"/proc/{pid}/fd"))}


def soak(minutes):
    options = "-Xmx1g -XX:MaxDirectMemorySize=768m -XX:NativeMemoryTracking=summary"
    samples, stop = [], threading.Event()
    with running("--cache", "32MiB", java_options=options) as network, ThreadPoolExecutor(USERS) as pool:
        Client(network).call("PUT")
        users = [pool.submit(User(network, number).run, stop) for number in range(USERS)]
        for user in users:
            user.add_done_callback(lambda _: stop.set())
        try:
            while len(samples) < minutes and not stop.wait(60):
                samples.append(sample(network.pid))
                print(f"minute {len(samples)}:", ", ".join(f"{name} {value:.0f}" for name, value in samples[-1].items()), flush=True)
                if len(samples) % 5 == 1:  # Keeps repair and decoding at work.
                    shutil.rmtree(Path(network.folder, "volumes", str(len(samples) % 20), "slots"), ignore_errors=True)
        finally:
            stop.set()
        print(f"{sum(user.result() for user in users)} requests")
    third, grown = minutes // 3, []
    for name, allowed in ALLOWED.items():
        middle, last = (statistics.median(each[name] for each in part) for part in (samples[third:-third], samples[-third:]))
        print(f"{name}: {middle:.0f} in the middle third, {last:.0f} in the last")
        grown += [name] * (last > middle + allowed)
    if grown:
        raise SystemExit("these grew: " + ", ".join(grown))


if __name__ == "__main__":
    soak(max(3, int(sys.argv[1])))
