"""What Shelby4j is measured against: MinIO, nginx and the disk."""
import os
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from network import free_ports, read_env


@contextmanager
def minio():
    """Yields the variables that an S3 client needs."""
    with tempfile.TemporaryDirectory(prefix="shelby4j-minio") as folder:
        subprocess.run(["testing/benchmarks/peers/minio", "start", folder, str(free_ports())], check=True, stdout=subprocess.DEVNULL)
        try:
            yield read_env(Path(folder))
        finally:
            subprocess.run(["testing/benchmarks/peers/minio", "stop", folder], check=True)


@contextmanager
def nginx(files):
    """Serves these bodies, by path, with sendfile from the page cache. It ignores a request's signature."""
    with tempfile.TemporaryDirectory(prefix="shelby4j-nginx") as folder:
        root, port = Path(folder), free_ports()
        root.chmod(0o755)
        for name, body in files.items():
            (root / name).parent.mkdir(exist_ok=True)
            (root / name).write_bytes(body)
        os.sync()
        spools = "".join(f"{kind}_temp_path {root};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        (root / "conf").write_text(
            f"daemon off; worker_processes auto; pid {root}/pid; events {{}} "
            f"http {{ {spools} access_log off; sendfile on; server {{ listen 127.0.0.1:{port}; root {root}; }} }}")
        with subprocess.Popen(["nginx", "-e", "stderr", "-c", root / "conf"]) as server:
            try:
                await_port(port)
                yield {"AWS_ENDPOINT_URL": f"http://127.0.0.1:{port}", "AWS_REGION": "us-east-1",
                       "AWS_ACCESS_KEY_ID": "none", "AWS_SECRET_ACCESS_KEY": "none"}
            finally:
                server.terminate()


def disk_bytes_per_second(body, times):
    """Writes one file and syncs it."""
    with tempfile.TemporaryFile() as file:
        began = time.perf_counter()
        for _ in range(times):
            file.write(body)
        file.flush()
        os.fsync(file.fileno())
        return times * len(body) / (time.perf_counter() - began)


def await_port(port):
    for _ in range(100):
        try:
            return socket.create_connection(("127.0.0.1", port)).close()
        except OSError:
            time.sleep(0.1)
    raise SystemExit("nginx did not start")
