from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliab.errors import InputError
from reliab.service.bundle import unpack
from reliab.service.settings import Settings
from reliab.service.work import check


def zipped(files):
    with ZipFile(buffer := BytesIO(), "w", ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"job.toml": "", "big.csv": "0" * 60_000}, "more than the limit of 50,000 bytes"),
        ({"job.toml": "#" * 2000}, "larger than the limit of 1,000"),
        ({f"{k}.csv": "" for k in range(201)}, "limit of 200 files"),
        ({"a.toml": "", "b.toml": ""}, "must hold job.toml"),
    ],
)
def test_limits(files, words):
    with pytest.raises(InputError, match=words):
        unpack(zipped(files), 1000)


@given(st.integers(4, 200), st.binary(min_size=1, max_size=4))
def test_damaged_zip_is_whole_or_refused(at, junk):
    body = zipped({"job.toml": "title = 'x'", "a.csv": "1,2"})
    try:
        text = unpack(body[:at] + junk + body[at + len(junk) :], 1000)[0]
    except InputError:
        text = b"title = 'x'"
    assert text == b"title = 'x'"


def test_service_reads_no_file_but_those_sent(tmp_path):
    (secret := tmp_path / "own.csv").write_text("name,a\nA,1\n")
    body = zipped({"job.toml": f"sweep.r = {{ file = '{secret}' }}", "own.csv": "name,a\nB,2\n"})
    with pytest.raises(InputError, match="did not come with the job"):
        check(body, Settings(tmp_path))
