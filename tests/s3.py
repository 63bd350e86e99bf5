"""An S3 server on loopback."""

import os
import re
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread
from unittest.mock import patch

BUCKET = "results"


def client():
    """A plain client of the server that the environment names."""
    from botocore.session import Session

    assert os.environ["AWS_ENDPOINT_URL"].startswith("http://127.0.0.1:")
    return Session().create_client("s3")


@contextmanager
def s3_server(**settings):
    """Start moto, with the bucket "results", and point this process at it and at nothing else.

    Yields the environment variables that do so. `settings` are variables for moto itself.
    """
    with TemporaryDirectory() as folder, patch.dict(os.environ):
        for name in [name for name in os.environ if name.startswith("AWS_")]:
            del os.environ[name]
        env = {
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_ACCESS_KEY_ID": "dummy-key-id",
            "AWS_SECRET_ACCESS_KEY": "dummy-secret",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "BOTO_CONFIG": os.devnull,
            "no_proxy": "127.0.0.1",
        }
        command = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", "0"]
        log = Path(folder, "log")
        with log.open("w") as file:
            server = subprocess.Popen(
                command, stdout=file, stderr=file, env=os.environ | env | settings
            )
        try:
            deadline = time.monotonic() + 120
            while not (found := re.search(r"(http://127\.0\.0\.1:\d+)\D", log.read_text())):
                assert server.poll() is None, log.read_text()
                assert time.monotonic() < deadline, log.read_text()
                time.sleep(0.05)
            env["AWS_ENDPOINT_URL"] = found[1]
            os.environ.update(env)
            client().create_bucket(Bucket=BUCKET)
            yield env
        finally:
            server.kill()
            server.wait()


CUT = "cut"


@contextmanager
def quirk(judge):
    """Put a server with a habit of its own in front of the one that `s3_server` started.

    `judge(request)` gives None to pass the request on, (status, code) to refuse it, or `CUT` to
    hang up half way through the reply's body.
    """
    behind = int(os.environ["AWS_ENDPOINT_URL"].removeprefix("http://127.0.0.1:"))

    class Front(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"

        def answer(self):
            self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            if isinstance(verdict := judge(self), tuple):
                status, data = verdict[0], f"<Error><Code>{verdict[1]}</Code></Error>".encode()
                headers = [("Content-Length", str(len(data)))]
            else:
                del self.headers["Expect"]
                with closing(HTTPConnection("127.0.0.1", behind)) as connection:
                    connection.request(self.command, self.path, self.body, dict(self.headers))
                    reply = connection.getresponse()
                    status, headers, data = reply.status, reply.getheaders(), reply.read()
            self.send_response_only(status)
            for name, value in [*headers, ("Connection", "close")]:
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(data[: len(data) // 2] if verdict == CUT else data)

        do_GET = do_HEAD = do_PUT = do_POST = do_DELETE = answer

    with ThreadingHTTPServer(("127.0.0.1", 0), Front) as front:
        Thread(target=front.serve_forever, args=(0.02,), daemon=True).start()
        try:
            with patch.dict(os.environ, AWS_ENDPOINT_URL=f"http://127.0.0.1:{front.server_port}"):
                yield
        finally:
            front.shutdown()
