"""A store in a folder, under an imitation of Windows' rules."""

import os
from collections import Counter
from pathlib import Path

import pytest

import reliab
from reliab.runtime.storage.locate import locate
from tests.helpers import tie

OTHER = tie(sweep={"strength": [200]})
CLUTTER = ["desktop.ini", "Desktop.ini", "Thumbs.db", "ehthumbs.db", ".DS_Store", "._zarr.json"]


@pytest.fixture
def store(tmp_path):
    reliab.run(tie(), path := tmp_path / "out.zarr")
    return path


@pytest.fixture
def held_open(monkeypatch):
    """Makes a function fail as it does on a file in use: so many times for each file's name."""
    monkeypatch.setattr("reliab.file_rules._PAUSES", (0,) * 8)

    def hold(owner, function, times):
        real, tries = getattr(owner, function), Counter()

        def sharing(*paths, **options):
            tries[name := Path(paths[-1]).name] += 1
            if tries[name] <= times(name):
                raise PermissionError(13, "The file is being used by another process")
            return real(*paths, **options)

        monkeypatch.setattr(owner, function, sharing)

    return hold


@pytest.mark.parametrize("call", [(os, "replace"), (os, "unlink"), (Path, "read_bytes")])
def test_file_that_is_open_for_a_moment_is_waited_for(store, held_open, call):
    held_open(*call, lambda name: 3 * (name in ("0", "zarr.json")))
    assert reliab.run(OTHER, store, overwrite=True).beta.values == pytest.approx([4])


def test_file_that_stays_open_is_reported(tmp_path, held_open):
    held_open(os, "replace", lambda name: 1000)
    with pytest.raises(reliab.InputError, match="cannot be written: The file is being used"):
        reliab.run(OTHER, tmp_path / "out.zarr")
    assert not list(tmp_path.rglob("*.partial"))


def test_folder_with_only_clutter_is_empty(tmp_path):
    (store := tmp_path / "out.zarr").mkdir()
    for name in CLUTTER:
        (store / name).touch()
    assert reliab.run(OTHER, store).beta.values == pytest.approx([4])


def test_clutter_is_no_log_and_does_not_stop_an_overwrite(store, held_open, cli):
    (store / "logs").mkdir()
    for folder in ("", "beta", "beta/c", "logs"):
        for name in CLUTTER:
            (store / folder / name).touch()
    assert "Logs" not in cli("show", store)[1]
    held_open(os, "unlink", lambda name: 1000 * (name == "Thumbs.db"))
    assert reliab.run(OTHER, store, overwrite=True).beta.values == pytest.approx([4])
    assert (store / "desktop.ini").exists()


def test_bucket_that_went_through_a_windows_path_is_not_taken_for_a_folder():
    with pytest.raises(reliab.InputError, match="the text s3://"):
        locate("s3:\\results\\out.zarr")
    assert str(locate("C://results/out.zarr")) == "C://results/out.zarr"
