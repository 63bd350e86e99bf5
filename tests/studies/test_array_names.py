"""Arrays whose names clash on Windows or macOS, whose rules for folders are imitated here."""

import os
import shutil
import warnings
from contextlib import nullcontext
from io import BytesIO
from pathlib import Path

import pytest
import tomli_w
import xarray

import reliab
from reliab.runtime.storage.locate import locate
from reliab.service.archive import zipped
from reliab.service.client import Client
from tests.helpers import job, normal, tie

pytestmark = pytest.mark.filterwarnings("ignore::reliab.JobWarning")

CLASHES = [
    ("D", "d", "sweep.D and sweep.d differ only by case"),
    ("Δ", "δ", "sweep.Δ and sweep.δ differ only by case"),
    ("Beta", "d", 'sweep.Beta and the result\'s "beta" differ only by case'),
    ("Work", "d", 'sweep.Work and the result\'s "work" differ only by case'),
    ("Aux", "d", "sweep.Aux has a name that Windows reserves"),
]


def swept(first, second):
    """β is (first − second)/25."""
    variables = {"R": normal(first, 20), "S": normal(second, 15)}
    return job("R - S", variables, sweep={first: [150, 200], second: [75, 100]})


@pytest.fixture
def windows(monkeypatch):
    """Call it to make new folders follow the rules of Windows 10."""
    mkdir = os.mkdir

    def strict(path, *arguments, **options):
        path = Path(path)
        if path.name.upper() == "AUX":
            raise NotADirectoryError(20, "The directory name is invalid")
        if path.name.upper() in [each.name.upper() for each in path.parent.iterdir()]:
            raise FileExistsError(17, "Cannot create a file when that file already exists")
        mkdir(path, *arguments, **options)

    return lambda: monkeypatch.setattr(os, "mkdir", strict)


@pytest.mark.parametrize(("first", "second", "words"), CLASHES)
def test_clash_is_warned_of_everywhere(cli, tmp_path, first, second, words):
    with pytest.warns(reliab.JobWarning, match=words):
        result = reliab.run(swept(first, second), "out.zarr")
    assert result.beta.values.ravel() == pytest.approx([3, 2, 5, 4])
    (tmp_path / "job.toml").write_text(tomli_w.dumps(swept(first, second)), encoding="utf-8")
    for command in (["check", "job.toml"], ["show", "out.zarr"]):
        code, text = cli(*command)
        assert (code, words in text) == (0, True)


def test_names_that_are_no_folders_may_differ_by_case(windows):
    windows()
    source = job("R - r", {"R": normal("D", 20), "r": normal("d", 15)}, sweep={"D": [200]})
    with warnings.catch_warnings(action="error"):
        assert reliab.run(source | {"parameters": {"d": 100}}).beta.values == pytest.approx([4])


@pytest.mark.parametrize(("first", "second"), [clash[:2] for clash in CLASHES])
def test_real_clash_is_refused_and_costs_no_result(tmp_path, windows, first, second):
    before = reliab.run(tie(), old := tmp_path / "old.zarr").load()
    windows()
    for output in (old, tmp_path / "new.zarr", None):
        with pytest.raises(reliab.InputError, match=f'file system that .*"{first}"'):
            reliab.run(swept(first, second), output, overwrite=True)
    xarray.testing.assert_identical(xarray.open_zarr(old).load(), before)
    assert [path.name for path in tmp_path.glob("[!.]*")] == ["old.zarr"]


def test_store_whose_folders_were_merged_by_a_copy_is_not_read(tmp_path, cli):
    reliab.run(swept("D", "d"), store := tmp_path / "out.zarr")
    shutil.rmtree(store / "d")
    shutil.copytree(store / "D", store / "d")  # Both names now give the same files.
    code, text = cli("export", store)
    assert (code, "D and d share a folder" in text) == (2, True)
    assert reliab.run(tie(), store, overwrite=True).beta.values[1] == pytest.approx(1)


def test_fetch_does_not_merge_folders(tmp_path, monkeypatch, windows):
    reliab.run(swept("D", "d"), store := tmp_path / "served.zarr")
    data = b"".join(zipped(locate(store)))
    monkeypatch.setenv("RELIAB_TOKEN", "token")
    monkeypatch.setattr(Client, "_open", lambda *route: nullcontext(BytesIO(data)))
    windows()
    with pytest.raises(reliab.InputError, match="for one name"):
        Client("http://127.0.0.1").fetch("id", tmp_path / "out.zarr")
    assert not (tmp_path / "out.zarr").exists()
