"""Calling a service. It needs none of the service's own libraries."""

import json
import os
import shutil
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPException, HTTPResponse
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.error import HTTPError
from urllib.parse import quote
from urllib.request import HTTPRedirectHandler, HTTPSHandler, Request, build_opener
from zipfile import BadZipFile, ZipFile

from reliab.errors import InputError, RunError
from reliab.file_rules import real_clash, retry_while_open
from reliab.service.bundle import is_zip

_PATIENCE = 120


class _NoRedirects(HTTPRedirectHandler):
    """A redirect would carry the token to another host."""

    def redirect_request(self, *arguments: Any, **options: Any) -> None:
        return None


class Client:
    def __init__(self, server: str, ca_file: Path | None = None) -> None:
        if not server.startswith(("http://", "https://")):
            raise InputError(f'--server is "{server}", but it must begin with http:// or https://.')
        self.server, self._token = server.rstrip("/"), os.environ.get("RELIAB_TOKEN", "").strip()
        if not (self._token and self._token.isascii() and self._token.isprintable()):
            raise InputError("Set RELIAB_TOKEN to the service's token.")
        try:
            context = ssl.create_default_context(cafile=ca_file)
        except OSError as error:
            raise InputError(f"{ca_file} cannot be read as a certificate: {error}.") from None
        self._opener = build_opener(_NoRedirects, HTTPSHandler(context=context))

    @contextmanager
    def _open(self, *parts: str, body: bytes | None = None) -> Iterator[HTTPResponse]:
        url = "/".join([self.server, "api/v1/jobs", *(quote(part, safe="") for part in parts)])
        kind = "application/zip" if body and is_zip(body) else "text/plain"
        headers = {"Authorization": f"Bearer {self._token}", "Content-Type": kind}
        try:
            with self._opener.open(Request(url, body, headers), timeout=_PATIENCE) as response:
                yield response
        except HTTPError as error:
            try:
                detail = str(json.load(error)["detail"])
            except (ValueError, KeyError, TypeError, OSError):
                detail = f"{self.server} answered {error.code} {error.reason}."
            ours = 400 <= error.code < 500 and error.code != 429
            raise (InputError if ours else RunError)(detail) from None
        except (OSError, HTTPException, ValueError) as error:
            cause = getattr(error, "reason", error)
            raise RunError(f"No answer came from a service at {self.server}: {cause}") from None

    def call(self, *parts: str, body: bytes | None = None) -> Any:
        """GET a route under the jobs, or POST a `body` to it."""
        with self._open(*parts, body=body) as response:
            return json.load(response)

    def fetch(self, job_id: str, output: Path) -> None:
        """Save the zip, or unpack it if `output` is not named like one."""
        if output.exists() or output.is_symlink():
            raise InputError(f"{output} exists already. Choose another output.")
        try:
            output.parent.mkdir(parents=True, exist_ok=True)
            with TemporaryDirectory(dir=output.parent, prefix=".fetch-") as folder:
                archive, store = Path(folder, "zip"), Path(folder, "store")
                with archive.open("wb") as file, self._open(job_id, "result") as response:
                    shutil.copyfileobj(response, file)
                with ZipFile(archive) as zipped:
                    if output.suffix.lower() != ".zip":
                        tops = (name.partition("/")[0] for name in zipped.namelist())
                        if clash := real_clash(tops, Path(folder)):
                            raise InputError(
                                f"{output} is on a file system that {clash}, so the result cannot "
                                "be unpacked there. Change the name in the job, or fetch a .zip."
                            )
                        zipped.extractall(store)
                retry_while_open(lambda: (store if store.exists() else archive).rename(output))
        except BadZipFile:
            raise RunError("The result arrived damaged. Fetch it again.") from None
        except OSError as error:
            raise RunError(f"{output} cannot be written: {error.strerror}.") from None
