"""A network started by ./shelby4j dev on a new folder, and an S3 client for it."""
import hashlib
import hmac
import http.client
import os
import re
import shlex
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote


class Network:
    def __init__(self, folder, pid, ready_seconds):
        self.folder, self.pid, self.ready_seconds = folder, pid, ready_seconds
        self.env = read_env(folder)

    def volume_bytes(self):
        """The blocks that the volumes take, their folders included."""
        du = subprocess.run(["du", "-sk", self.folder / "volumes"], capture_output=True, text=True, check=False)
        return 1024 * int(du.stdout.split()[0])

    def peak_mib(self, pid=None):
        """The most that a process has had resident."""
        return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid or self.pid}/status").read_text())[1]) / 1024

    def put(self, key, pieces):
        Client(self).call("PUT", key, iter(pieces), sum(map(len, pieces)))

    def sql(self, statement):
        port = (self.folder / "postgres/data/postmaster.pid").read_text().splitlines()[3]
        password = (self.folder / "postgres/password").read_text()
        return subprocess.check_output(
            ["psql", "-X", "-At", "-h", "127.0.0.1", "-p", port, "-U", "postgres", "-c", statement],
            env={**os.environ, "PGPASSWORD": password}, text=True).strip()


def read_env(folder):
    return dict(shlex.split(line)[1].split("=", 1) for line in (folder / "env").read_text().splitlines())


@contextmanager
def running(*options, java_options=""):
    with new_folder() as folder, running_in(folder, *options, java_options=java_options) as network:
        yield network


def new_folder():
    return tempfile.TemporaryDirectory(prefix="shelby4j-benchmark")


@contextmanager
def running_in(folder, *options, java_options="", launcher="./shelby4j"):
    command = [launcher, "dev", "--data", folder, "--port", str(free_ports()), *options]
    began = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.PIPE, env={
            **os.environ, "SHELBY_JAVA_OPTS": java_options, "SHELBY_LOG": "warn"}) as process:
        try:
            if not process.stdout.readline():
                raise SystemExit("the network did not start")
            yield Network(Path(folder), process.pid, time.monotonic() - began)
        finally:
            process.terminate()


def choose(*measurements):
    """Runs those that the command line names, or all."""
    by_name = {each.__name__: each for each in measurements}
    if not set(sys.argv[1:]) <= set(by_name):
        raise SystemExit("choose among: " + ", ".join(by_name))
    for chosen in sys.argv[1:] or by_name:
        by_name[chosen]()
        sys.stdout.flush()


def free_ports():
    """The first of three in a row."""
    for first in range(19000, 19999, 3):
        try:
            for port in range(first, first + 3):
                socket.create_server(("127.0.0.1", port)).close()
            return first
        except OSError:
            continue
    raise SystemExit("found no free ports")


class Client:
    """One kept-alive connection to one bucket."""

    def __init__(self, network, bucket="bench"):
        self.env, self.bucket = network.env, bucket
        self.host = self.env["AWS_ENDPOINT_URL"].removeprefix("http://")
        self.connection = http.client.HTTPConnection(self.host, timeout=600)

    def open(self, method, key="", body=None, length=None, span=None, **query):
        path = f"/{self.bucket}/{key}"
        search = "&".join(f"{name.replace('_', '-')}={quote(str(value), safe='')}" for name, value in sorted(query.items()))
        now = time.strftime("%Y%m%dT%H%M%SZ", time.gmtime())
        headers = {"host": self.host, "x-amz-content-sha256": "UNSIGNED-PAYLOAD", "x-amz-date": now}
        signed, scope = ";".join(headers), f"{now[:8]}/{self.env['AWS_REGION']}/s3/aws4_request"
        lines = "".join(f"{name}:{value}\n" for name, value in headers.items())
        canonical = "\n".join([method, path, search, lines, signed, "UNSIGNED-PAYLOAD"])
        mac = ("AWS4" + self.env["AWS_SECRET_ACCESS_KEY"]).encode()
        for step in [*scope.split("/"), f"AWS4-HMAC-SHA256\n{now}\n{scope}\n{hashlib.sha256(canonical.encode()).hexdigest()}"]:
            mac = hmac.digest(mac, step.encode(), "sha256")
        headers["authorization"] = (f"AWS4-HMAC-SHA256 Credential={self.env['AWS_ACCESS_KEY_ID']}/{scope}, "
                                    f"SignedHeaders={signed}, Signature={mac.hex()}")
        if length is not None:
            headers["content-length"] = str(length)
        if span:
            headers["range"] = span
        self.connection.request(method, f"{path}?{search}", body, headers)
        response = self.connection.getresponse()
        if response.status >= 300:
            raise SystemExit(f"{method} {path}: {response.status} {response.read(500)!r}")
        return response

    def call(self, *arguments, **query):
        return self.open(*arguments, **query).read().decode()
