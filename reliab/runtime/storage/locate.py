"""From the output that a user gives to the folder or bucket that it names."""

import os
import re

from reliab.errors import InputError
from reliab.runtime.storage.bucket import Bucket
from reliab.runtime.storage.folder import Folder
from reliab.runtime.storage.location import Location, Output


def locate(output: Output) -> Location:
    """The location of a local path, or of `s3://bucket/prefix`."""
    if isinstance(output, Location):
        return output
    text = os.fspath(output)
    if text.startswith("s3://"):
        return Bucket.parse(text)
    # pathlib turns s3://bucket into s3:/bucket, or s3:\bucket on Windows. C:// is a drive.
    if scheme := re.match(r"(?![A-Za-z]:).*?://|s3:[/\\]", text):
        raise InputError(
            f"A store cannot be at {scheme[0]}..., which is not a path on a file system. "
            "Give a path, or the text s3://BUCKET/PREFIX."
        )
    return Folder.parse(text)
