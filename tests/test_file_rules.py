"""Windows' rules for files, imitated. Its own modules and documents are the authority."""

import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliab.file_rules import is_clutter, is_device, stays_inside
from reliab.report.files import replacing


@pytest.mark.parametrize("name", ["con", "NUL", "Aux.csv", "prn.a.b", "com1", "LPT9", "nul .txt"])
def test_devices(name):
    assert is_device(name)


@pytest.mark.parametrize("name", ["cone", "null", "com", "com10", "iso_aux", "a.con"])
def test_names_that_only_resemble_devices(name):
    assert not is_device(name)


@given(st.lists(st.sampled_from(["a", "..", ".", "/", "\\", "C:", " "]), max_size=6).map("".join))
def test_path_that_stays_inside_does_so_on_both_systems(name):
    import ntpath
    import posixpath

    if stays_inside(name):
        assert ntpath.normpath(ntpath.join("D:\\job", name)).startswith("D:\\job")
        assert posixpath.normpath(posixpath.join("/job", name)).startswith("/job/")


@pytest.mark.parametrize("name", ["..\\a", "\\a", "C:a", "C:\\a", "/a", "a/../..", "a\\.. \\b", ""])
def test_path_that_leaves(name):
    assert not stays_inside(name)


@pytest.mark.parametrize("name", ["a", "./a", "a/b.txt", "a\\b.txt", ".hidden", "a..b"])
def test_path_that_stays(name):
    assert stays_inside(name)


def test_no_array_is_taken_for_clutter():
    assert not any(map(is_clutter, ["desktop/c/0", "icon/zarr.json", "thumbs/c", "notes.ini"]))


def test_export_waits_for_a_file_that_is_open(tmp_path, monkeypatch):
    replace, refusals = os.replace, [PermissionError(13, "Access is denied")] * 3

    def sharing(*paths):
        if refusals:
            raise refusals.pop()
        replace(*paths)

    monkeypatch.setattr(os, "replace", sharing)
    with replacing(tmp_path / "out.csv", ".csv") as scratch:
        scratch.write_text("new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["new"]
