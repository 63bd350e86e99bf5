import socket
import zipfile
from pathlib import Path

import pytest
import xarray

from tests.service.harness import LONG, SHORT, TOKEN


@pytest.fixture(autouse=True)
def _environment(service, monkeypatch):
    monkeypatch.setenv("RELIAB_TOKEN", TOKEN)
    monkeypatch.setenv("RELIAB_SERVER", service.url)


def test_submit_status_and_fetch(cli):
    Path("tie.toml").write_text(SHORT)
    code, output = cli("submit", "tie.toml", "--wait")
    assert code == 0
    job_id = output.split()[0]
    assert cli("status", job_id)[1].split() == [job_id, "done", "Tie"]
    assert job_id in cli("status")[1]
    assert cli("fetch", job_id, "-o", "tie.zarr")[0] == cli("fetch", job_id, "-o", "t.zip")[0] == 0
    assert xarray.open_zarr("tie.zarr").beta[1].values == pytest.approx(1)
    assert "zarr.json" in zipfile.ZipFile("t.zip").namelist()
    assert cli("fetch", job_id, "-o", "tie.toml")[0] == 2
    assert Path("tie.toml").read_text() == SHORT


def test_cancel(cli):
    Path("long.toml").write_text(LONG)
    job_id = cli("submit", "long.toml")[1].strip()
    assert cli("cancel", job_id)[0] == 0
    assert cli("fetch", job_id) == (2, "The job is cancelled, so it has no result.\n")
    assert [path.name for path in Path().iterdir()] == ["long.toml"]


def test_faults_are_told_in_a_sentence(cli, monkeypatch):
    Path("bad.toml").write_text("titel = 1")
    assert cli("submit", "bad.toml") == (
        2,
        'bad.toml: titel is not a known key. Did you mean "title"?\n',
    )
    assert cli("status", "nothing") == (2, "There is no job with this id.\n")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        code, output = cli("status", "--server", f"http://127.0.0.1:{deaf.getsockname()[1]}")
    assert (code, "No answer came" in output) == (1, True)
    monkeypatch.setenv("RELIAB_TOKEN", "wrong")
    assert cli("status") == (2, "The token is missing or wrong.\n")


ROWS = """
sweep.tie = { file = "../tables/ties.csv" }
variables.R = { distribution = "normal", mean = "strength", std = 25 }
limit_state.expression = "R - 100"
analysis.method = "form"
"""


def test_job_takes_its_files_with_it(cli):
    for name, text in (("jobs/rows.toml", ROWS), ("tables/ties.csv", "name,strength\nA,150\n")):
        Path(name).parent.mkdir()
        Path(name).write_text(text)
    job_id = cli("submit", "jobs/rows.toml", "--wait")[1].split()[0]
    assert cli("fetch", job_id, "-o", "rows.zarr")[0] == 0
    assert xarray.open_zarr("rows.zarr").beta.sel(tie="A").values == pytest.approx(2)
    Path("tables/ties.csv").unlink()
    code, output = cli("submit", "jobs/rows.toml")
    assert (code, "did not come with the job" in output) == (2, True)
