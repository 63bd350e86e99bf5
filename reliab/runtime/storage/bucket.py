"""A store under a prefix of a bucket, on S3 or a service like it.

Requests go straight through botocore, which keeps no listings and can make a write conditional.
"""

import os
import re
import time
from base64 import b64encode
from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from functools import lru_cache
from hashlib import md5
from itertools import islice
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import urlsplit
from uuid import uuid4

from reliab.errors import InputError, needing
from reliab.file_rules import is_clutter
from reliab.runtime.storage.lease import Lease, Seen
from reliab.runtime.storage.location import ROOT, Location, RefusedError, StoreError

LEASE = ".lease"
_MOST_DELETED = 1000  # In one request.
_ATTEMPTS = 3  # As botocore has it, unless its settings give another number.
_CONDITION_FAILED = ("PreconditionFailed", "ConditionalRequestConflict", "NoSuchKey")


@lru_cache(maxsize=4)
def _client(settings: frozenset[tuple[str, str]]) -> Any:
    """One for each state of the environment, from which botocore takes its settings."""
    from botocore.config import Config
    from botocore.session import Session

    config = Config(
        connect_timeout=5,
        read_timeout=20,
        retries={"mode": "standard"},
        max_pool_connections=32,
        request_checksum_calculation="when_required",
        response_checksum_validation="when_required",
    )
    client = Session().create_client("s3", config=config)
    for operation in ("PutObject", "DeleteObjects"):
        client.meta.events.register(f"before-call.s3.{operation}", _add_md5)
    return client


def _add_md5(params: dict[str, Any], **context: Any) -> None:
    """Every server knows this checksum. Many know none of those that botocore now prefers."""
    body = params["body"]
    data = body if isinstance(body, bytes) else body.getvalue()
    params["headers"]["Content-MD5"] = b64encode(md5(data, usedforsecurity=False).digest()).decode()


def _spellings(tag: str) -> list[str]:
    """HTTP wants the tag of If-Match in quotes, but Ceph and Spaces match only a bare one."""
    bare = tag.strip('"')
    return [f'"{bare}"', bare]


@dataclass(frozen=True)
class Bucket(Location):
    name: str
    prefix: str

    @classmethod
    def parse(cls, url: str) -> "Bucket":
        name, _, prefix = url.removeprefix("s3://").rstrip("/").partition("/")
        if not re.fullmatch(r"[\w.-]{1,255}", name, re.ASCII) or "?" in prefix:
            raise InputError(  # The address is not repeated, since it may hold a secret.
                "A store on S3 must be given as s3://BUCKET/PREFIX. The endpoint and the "
                "credentials come from the AWS environment variables or configuration files."
            )
        if not prefix:
            raise InputError(f"{url} is a whole bucket. Add a prefix, as in s3://{name}/out.zarr.")
        if {"", ".", ".."} & set(prefix.split("/")):
            raise InputError(f'{url} has a part that is empty, "." or "..".')
        return cls(name, prefix)

    def __str__(self) -> str:
        return f"s3://{self.name}/{self.prefix}"

    @contextmanager
    def _s3(self, *expected: str) -> Iterator[Any]:
        """A client. An error whose code is `expected` ends the block quietly."""
        with needing("s3", str(self)):
            from botocore import exceptions as errors
            from botocore.parsers import ResponseParserError

        try:
            client = _client(frozenset(i for i in os.environ.items() if i[0].startswith("AWS_")))
        except errors.BotoCoreError as error:
            raise RefusedError(f"{self}: the AWS settings are wrong. {error}") from None
        except ValueError:
            raise RefusedError(f"{self}: the AWS endpoint or another setting is invalid.") from None
        try:
            yield client
        except errors.NoCredentialsError:
            raise RefusedError(
                f"{self}: no credentials were found. Set AWS_ACCESS_KEY_ID and "
                "AWS_SECRET_ACCESS_KEY, or AWS_PROFILE."
            ) from None
        except errors.ClientError as error:
            if (code := error.response.get("Error", {}).get("Code")) not in expected:
                status = error.response["ResponseMetadata"]["HTTPStatusCode"]
                raise self._answered(code, status) from None
        except (errors.ConnectionError, errors.HTTPClientError) as error:
            host = urlsplit(client.meta.endpoint_url).netloc.rpartition("@")[2]
            cause = type(error).__name__
            raise StoreError(f"{self}: the endpoint {host} cannot be reached ({cause}).") from None
        except (errors.BotoCoreError, ResponseParserError) as error:
            raise StoreError(f"{self}: the request failed ({type(error).__name__}).") from None

    def _answered(self, code: str, status: int) -> StoreError:
        """The server's own words are left out, since they can quote a credential."""
        if code == "NoSuchBucket":
            return RefusedError(f'{self}: the bucket "{self.name}" does not exist.')
        if status in (401, 403):
            return RefusedError(
                f"{self}: access was refused ({code}). Check the credentials and their rights."
            )
        kind = StoreError if status >= 500 or status in (408, 429) else RefusedError
        return kind(f"{self}: the server answered {status} ({code}).")

    def _at(self, key: str) -> dict[str, str]:
        return {"Bucket": self.name, "Key": f"{self.prefix}/{key}"}

    def _keys(self, start: str) -> Iterator[str]:
        with self._s3() as s3:
            pages = s3.get_paginator("list_objects_v2").paginate(Bucket=self.name, Prefix=start)
            for page in pages:
                yield from (entry["Key"] for entry in page.get("Contents", ()))

    def _objects(self, folder: str = "") -> Iterator[str]:
        top = f"{self.prefix}/"
        keys = (key.removeprefix(top) for key in self._keys(f"{top}{folder}/" if folder else top))
        return (key for key in keys if key not in ("", LEASE))

    def files(self, folder: str = "") -> Iterator[str]:
        # A web console marks a folder by an empty object whose key ends in a slash.
        return (key for key in self._objects(folder) if not (key.endswith("/") or is_clutter(key)))

    def occupied(self) -> bool:
        return any(self.files()) or next(self._keys(self.prefix), None) == self.prefix

    def _download(self, key: str) -> dict[str, Any] | None:
        """The reply with its body read. botocore's own retries end once the headers have come."""
        with self._s3("NoSuchKey") as s3:
            for attempt in range(s3.meta.config.retries.get("total_max_attempts", _ATTEMPTS)):
                time.sleep(min(attempt / 4, 5))
                reply = s3.get_object(**self._at(key))
                try:
                    return reply | {"Body": reply["Body"].read()}
                except Exception as error:  # noqa: BLE001  # Those of TLS come unwrapped.
                    cause = type(error).__name__
            raise StoreError(f"{self}: the server's reply was cut short ({cause}).")
        return None

    def get(self, key: str) -> bytes | None:
        return reply["Body"] if (reply := self._download(key)) else None

    def put(self, key: str, data: bytes) -> None:
        # The tag follows the content, and the time of writing is in whole seconds.
        marks = {"edition": uuid4().hex} if key == ROOT else {}
        with self._s3() as s3:
            s3.put_object(**self._at(key), Body=data, Metadata=marks)

    def edition(self) -> Hashable:
        # The refusal of a HEAD has no body, and so no cause. The `get` beside it will give one.
        with self._s3("400", "401", "403", "404", "NoSuchKey", "NoSuchBucket") as s3:
            reply = s3.head_object(**self._at(ROOT))
            return reply["ETag"], *reply["Metadata"].values()
        return None

    def clear(self, folder: str = "") -> None:
        keys = (key for key in self._objects(folder) if key != ROOT)
        while batch := [{"Key": self._at(key)["Key"]} for key in islice(keys, _MOST_DELETED)]:
            with self._s3() as s3:
                reply = s3.delete_objects(Bucket=self.name, Delete={"Objects": batch})
            if failed := reply.get("Errors"):
                raise StoreError(f"{self}: {failed[0]['Key']} stays ({failed[0]['Code']}).")

    def add(self, key: str, data: bytes) -> bool:
        with self._s3(*_CONDITION_FAILED) as s3:
            s3.put_object(**self._at(key), Body=data, IfNoneMatch="*")
            return True
        return False

    def delete(self) -> None:
        self.clear()
        with self._s3() as s3:
            for key in (ROOT, LEASE):
                s3.delete_object(**self._at(key))

    def lock(self) -> AbstractContextManager[Callable[[], None]]:
        return Lease(self)

    def beside(self, suffix: str) -> str:
        return PurePosixPath(self.prefix).with_suffix(suffix).name

    def read_lease(self) -> Seen | None:
        if not (reply := self._download(LEASE)):
            return None
        now = parsedate_to_datetime(reply["ResponseMetadata"]["HTTPHeaders"]["date"])
        return Seen(reply["Body"], reply["ETag"], (now - reply["LastModified"]).total_seconds())

    def swap_lease(self, tag: str | None, data: bytes) -> str | None:
        conditions = [{"IfMatch": t} for t in _spellings(tag)] if tag else [{"IfNoneMatch": "*"}]
        for condition in conditions:
            with self._s3(*_CONDITION_FAILED) as s3:
                return s3.put_object(**self._at(LEASE), Body=data, **condition)["ETag"]
        return None

    def drop_lease(self, tag: str) -> None:
        with suppress(StoreError):  # A lease that cannot be removed runs out.
            for spelling in _spellings(tag):
                with self._s3(*_CONDITION_FAILED, "NotImplemented") as s3:
                    s3.delete_object(**self._at(LEASE), IfMatch=spelling)
                    return
            # Either the lease is another's now, or the server has no conditional delete.
            if (seen := self.read_lease()) and seen.tag == tag:
                with self._s3() as s3:
                    s3.delete_object(**self._at(LEASE))
