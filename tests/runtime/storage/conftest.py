from uuid import uuid4

import pytest

from tests.s3 import BUCKET, s3_server


@pytest.fixture(scope="module")
def server():
    with s3_server() as env:
        yield env


@pytest.fixture
def url(server):
    return f"s3://{BUCKET}/{uuid4().hex}/out.zarr"


@pytest.fixture(params=["folder", "s3"])
def output(request, tmp_path, url):
    return url if request.param == "s3" else str(tmp_path / "out.zarr")
