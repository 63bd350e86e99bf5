"""The files that a job may name, judged by Windows' rules as well as this system's."""

import os

import pytest

from reliab import InputError
from reliab.spec.origin import Origin


@pytest.mark.parametrize("name", ["..\\rao.csv", "a\\..\\..\\rao.csv", "\\rao.csv", "../rao.csv"])
def test_confined_job_cannot_climb_out(tmp_path, name):
    with pytest.raises(InputError, match="outside the folder"):
        Origin(tmp_path, confined=True).path("file", name)


@pytest.mark.parametrize(
    "name", ["C:\\rao.csv", "C:rao.csv", "\\\\host\\share\\rao", "//host/share/rao", "\\\\?\\C:\\a"]
)
def test_drive_or_share_is_refused_without_a_look_at_it(tmp_path, monkeypatch, name):
    with monkeypatch.context() as patch:
        for look in ("stat", "lstat"):
            patch.setattr(os, look, None)
        with pytest.raises(InputError, match="outside the folder"):
            Origin(tmp_path, confined=True).path("file", name)


@pytest.mark.parametrize("name", ["CON", "data\\nul.csv", "com1.txt"])
def test_device_is_not_read(tmp_path, name):
    with pytest.raises(InputError, match="device"):
        Origin(tmp_path).path("file", name)


@pytest.mark.parametrize("confined", [False, True])
def test_files_inside_are_found_by_either_slash(tmp_path, confined):
    (tmp_path / "data").mkdir()
    (path := tmp_path / "data" / "aux.csv").touch()
    for name in ("data/aux.csv", "data\\aux.csv", ".\\data\\aux.csv", str(path)):
        assert Origin(tmp_path, confined=confined).path("file", name) == path
