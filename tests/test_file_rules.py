"""Windows' rules for files, imitated. Its own modules and documents are the authority."""

import os
from itertools import combinations
from pathlib import PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliab.file_rules import clashes, is_clutter, is_device
from reliab.report.files import replacing


@pytest.mark.parametrize("name", ["con", "NUL", "Aux.csv", "prn.a.b", "com1", "LPT9", "nul .txt"])
def test_devices(name):
    assert is_device(name)


@pytest.mark.parametrize("name", ["cone", "null", "com", "com10", "iso_aux", "a.con"])
def test_names_that_only_resemble_devices(name):
    assert not is_device(name)


@given(st.lists(st.text("dDσΣς_", min_size=1, max_size=2), unique=True))
def test_names_clash_if_windows_takes_them_for_one_path(names):
    groups = clashes(names)
    for first, second in combinations(names, 2):
        if PureWindowsPath(first) == PureWindowsPath(second):
            assert any({first, second} <= set(group) for group in groups)
    assert all(len({name.upper() for name in group}) == 1 < len(group) for group in groups)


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
