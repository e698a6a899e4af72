"""The measurements behind docs/performance.md that need a whole network."""
import hashlib
import json
import os
import re
import statistics
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from network import Client, choose, running

MIB = 1 << 20
NOISE = memoryview(os.urandom(16 * MIB))


def start():
    for options in ([], ["--processes"]):
        with running(*options) as network:
            print(f"ready on a new folder {' '.join(options)}: {network.ready_seconds:.1f} s")


def idle():
    """The CPU time and resident memory of each process, in the second minute after its start."""
    with running("--processes") as network:
        pids = {file.stem: int(file.read_text()) for file in sorted(network.folder.glob("run/*.pid"))}
        time.sleep(60)
        before = {name: process_usage(pid)[0] for name, pid in pids.items()}
        time.sleep(60)
        for name, pid in pids.items():
            seconds, resident = process_usage(pid)
            print(f"{name:28}{(seconds - before[name]) / 60:7.1%} of a core{resident / MIB:7.0f} MiB")


def process_usage(pid):
    """Returns the seconds of CPU time so far, and the bytes that are resident."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK"), int(fields[21]) * os.sysconf("SC_PAGE_SIZE")


def large():
    """2 GiB in one request and in 8 MiB parts, through a gateway with 512 MiB of heap and direct memory together."""
    parts = [NOISE[number * 4099:][:8 * MIB] for number in range(256)]
    size, expected = 8 * MIB * len(parts), hashlib.sha256()
    for part in parts:
        expected.update(part)

    with running("--processes", java_options="-Xmx256m -XX:MaxDirectMemorySize=256m") as network:
        Client(network).call("PUT")
        gateway = (network.folder / "run/gateway-service.pid").read_text().strip()
        for name, put in (("in one request", lambda n: n.put("object", parts)),
                          ("in 8 MiB parts, 10 at a time", lambda n: put_in_parts(n, "object", parts))):
            put_seconds, _ = timed(put, network)
            get_seconds, digest = timed(hashlib.file_digest, Client(network).open("GET", "object"), "sha256")
            if digest.digest() != expected.digest():
                raise SystemExit("the object came back different")
            print(f"2 GiB {name}: PUT {size / MIB / put_seconds:.0f} MiB/s, GET {size / MIB / get_seconds:.0f} MiB/s, "
                  f"{network.volume_bytes() / size:.3f}x on disk")
            Client(network).call("DELETE", "object")
            await_only_the_log(network)
        print(f"the gateway's peak resident memory, the JVM's own included: {network.peak_mib(gateway):.0f} MiB")


def small():
    count, size = 100_000, 4096
    with running() as network:
        Client(network).call("PUT")
        seconds, _ = timed(in_parallel, network, 16, count, lambda client, n: client.call("PUT", str(n), NOISE[n:n + size]))
        wait(lambda: network.sql("SELECT count(*) FROM gateway.extents WHERE blob IS NULL") == "0")
        print(f"{count} objects of 4 KiB: {count / seconds:.0f} a second, {network.volume_bytes() / (count * size):.2f}x on disk")
        in_parallel(network, 4, count // 1000, lambda client, batch: client.call("POST", "", "<Delete>" + "".join(
            f"<Object><Key>{n}</Key></Object>" for n in range(batch * 1000, batch * 1000 + 1000)) + "</Delete>", delete=""))
        seconds, _ = timed(await_only_the_log, network)
        print(f"all deleted: {seconds:.0f} s later only the log is left on the volumes, in {network.volume_bytes() / MIB:.1f} MiB")


def listing():
    """Copies one empty object's row in SQL, since a million PUTs would take most of an hour."""
    with running() as network:
        sizes = {"keys-100000": 100_000, "keys-1000000": 1_000_000}
        for bucket, count in sizes.items():
            Client(network, bucket).call("PUT")
            Client(network, bucket).call("PUT", "seed", b"")
            network.sql(f"""
                INSERT INTO gateway.objects
                SELECT bucket, convert_to(to_char(n % 2000, 'FM0000') || '/' || md5(n::text), 'UTF8'), rank, version_id,
                       latest, modified_at, gen_random_uuid(), size, etag, part_count, checksum, attributes
                FROM gateway.objects JOIN gateway.buckets ON id = bucket, generate_series(1, {count}) n
                WHERE name = '{bucket}'""")
        network.sql("VACUUM ANALYZE")
        for delimiter in ("", "/"):
            seconds = {bucket: [] for bucket in sizes}
            clients = {bucket: Client(network, bucket) for bucket in sizes}
            for turn in range(200):
                for bucket, client in clients.items():
                    took, page = timed(client.call, "GET", list_type=2, delimiter=delimiter, start_after=f"{turn * 4:04}")
                    if "<KeyCount>1000<" not in page:
                        raise SystemExit("a page is not full")
                    seconds[bucket].append(took)
            few, many = (1000 * statistics.median(each[50:]) for each in seconds.values())
            print(f"a page of 1,000 with{'' if delimiter else 'out'} a delimiter: {few:.1f} ms at 100,000 keys, "
                  f"{many:.1f} ms at a million ({many / few:.2f}x)")


def recovery():
    """A million objects, copied in SQL from one packed object, through the log and back with 256 MiB of heap."""
    count, java_options = 1_000_000, "-Xmx256m"
    with running("--processes", "--set", "shelby.gateway.log.pause=1s", java_options=java_options) as network:
        Client(network).call("PUT")
        Client(network).call("PUT", "seed", b"bytes")
        wait(lambda: network.sql("SELECT count(*) FROM gateway.extents WHERE blob IS NULL") == "0")
        network.sql(f"""
            WITH copies AS (
                INSERT INTO gateway.objects
                SELECT bucket, convert_to(md5(n::text), 'UTF8'), rank, version_id, latest, modified_at, gen_random_uuid(),
                       size, md5((-n)::text), part_count, checksum, attributes
                FROM gateway.objects, generate_series(2, {count}) n RETURNING content)
            INSERT INTO gateway.extents (content, part, start, length, blob, blob_offset, run_start, run_rows)
            SELECT copies.content, part, start, length, blob, blob_offset, run_start, run_rows
            FROM copies, gateway.extents""")
        seconds, _ = timed(wait, lambda: network.sql("SELECT base_rows > 1000 AND copy IS NULL FROM gateway.log_state") == "t")
        size = int(network.sql("SELECT sum(size) FROM gateway.log_blobs, gateway.log_state WHERE number >= base"))
        print(f"{count} new objects logged, and a snapshot made, in {seconds:.0f} s; the log takes {size / MIB:.0f} MiB")
        network.sql("DROP SCHEMA gateway CASCADE")
        for command in (["recover"], ["verify"]):
            seconds, output = timed(subprocess.check_output, ["./shelby4j", *command, "--data", network.folder, "--json"],
                                    env={**os.environ, "SHELBY_JAVA_OPTS": java_options, "SHELBY_LOG": "warn"})
            print(f"{command[0]}: {json.loads(output)['objects']} objects in {seconds:.0f} s")


def put_in_parts(network, key, parts):
    upload = re.search("<UploadId>(.*?)<", Client(network).call("POST", key, uploads=""))[1]
    etags = in_parallel(network, 10, len(parts), lambda client, n: tag(
        client.open("PUT", key, parts[n], partNumber=n + 1, uploadId=upload)))
    listed = "".join(f"<Part><PartNumber>{n + 1}</PartNumber><ETag>{etag}</ETag></Part>" for n, etag in enumerate(etags))
    Client(network).call("POST", key, f"<CompleteMultipartUpload>{listed}</CompleteMultipartUpload>", uploadId=upload)


def in_parallel(network, connections, count, operation):
    """The results of operation(client, n) for each n below count, in order."""
    def lane(first):
        client = Client(network)
        return [operation(client, n) for n in range(first, count, connections)]

    with ThreadPoolExecutor(connections) as pool:
        lanes = list(pool.map(lane, range(connections)))
    return [lanes[n % connections][n // connections] for n in range(count)]


def tag(response):
    response.read()
    return response.headers["etag"]


def timed(function, *arguments, **named):
    began = time.perf_counter()
    result = function(*arguments, **named)
    return time.perf_counter() - began, result


def await_only_the_log(network):
    """Until the gateway has no blob of data, and the volumes hold just the log's latest snapshot."""
    def is_so():
        on_disk = {name.split(".")[0] for _, _, files in os.walk(network.folder / "volumes") for name in files}
        return len(on_disk) == 1 and network.sql("""
            SELECT blob_id FROM gateway.log_blobs
            WHERE NOT EXISTS (SELECT FROM gateway.blobs WHERE size > 0) AND NOT EXISTS (SELECT FROM gateway.log_changes)""") in on_disk

    wait(is_so)


def wait(condition):
    for _ in range(300):
        if condition():
            return
        time.sleep(1)
    raise SystemExit("the gateway's workers did not finish in five minutes")


if __name__ == "__main__":
    choose(start, idle, large, small, listing, recovery)
