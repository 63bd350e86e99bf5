from codecs import BOM_UTF8
from math import inf, nan
from pathlib import Path

import pytest
import xarray
from openpyxl import load_workbook

import reliab
from reliab.report.exports.sheets import write_xlsx
from tests.frames.helpers import bundle
from tests.helpers import normal, tie
from tests.s3 import BUCKET, s3_server


def assert_copied(cli, store, expected):
    assert cli("export", store, "-o", "out.nc")[0] == 0
    with xarray.open_dataset("out.nc") as copy:
        xarray.testing.assert_identical(copy, expected)
        assert copy.in_range.dtype == bool


def test_netcdf_holds_a_sweep_of_many_chunks(cli, tlp_store, tlp_column):
    assert_copied(cli, tlp_store, tlp_column)


def test_netcdf_holds_a_frame_with_no_sweep(cli):
    assert_copied(cli, "out.zarr", reliab.run(bundle(3, True, normal(140, 25)), "out.zarr"))


@pytest.mark.filterwarnings("ignore::reliab.JobWarning")  # No expression uses the case.
def test_exports_from_a_bucket(cli):
    job = tie(title="Tie β", sweep={"strength": [150, 200], "case": ["é", "=1+1"]})
    with s3_server():
        expected = reliab.run(job, store := f"s3://{BUCKET}/tie.zarr").load()
        assert_copied(cli, store, expected)
        assert cli("export", store, "-o", "out.xlsx") == (0, "4 rows are in out.xlsx\n")
    header, *rows = load_workbook("out.xlsx", data_only=True).active.values
    columns = dict(zip(header, zip(*rows, strict=True), strict=True))
    assert columns["case"] == ("é", "=1+1") * 2
    assert columns["beta"] == pytest.approx([2, 2, 4, 4])


def test_awkward_cells(tmp_path):
    write_xlsx(tmp_path / "out.xlsx", {"a": [["=A1", "#N/A", "a\x07\uffff", nan, -inf, True]]})
    cells = load_workbook(tmp_path / "out.xlsx").active[1]
    assert [cell.value for cell in cells] == ["=A1", "#N/A", "a\ufffd\ufffd", None, "-inf", True]
    assert [cell.data_type for cell in cells[:2]] == ["s", "s"]


def test_refusals_keep_the_old_file(cli, tlp_store, monkeypatch):
    monkeypatch.setattr("reliab.report.exports.designs.MAX_XLSX_ROWS", 1000)
    Path("out.xlsx").write_text("old")
    assert "68,264 rows, but the limit" in cli("export", tlp_store, "-o", "out.xlsx")[1]
    assert cli("export", tlp_store, "--iso", "-o", "out.nc")[0] == 2
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


def as_excel_reads(path):
    """Excel takes a CSV file as UTF-8 only if it begins with a byte order mark."""
    data = Path(path).read_bytes()
    return data.decode("utf-8-sig" if data.startswith(BOM_UTF8) else "cp1252", "replace")


@pytest.mark.filterwarnings("ignore::reliab.JobWarning")  # No expression uses the profile.
def test_excel_reads_every_csv_file_as_it_was_written(cli):
    reliab.run(tie(sweep={"profile": ["Ø508"], "strength": [200]}), "out.zarr")
    cli("export", "out.zarr")
    assert as_excel_reads("out.csv").startswith("profile,")
    assert "Ø508" in as_excel_reads("out.csv")
    cli("bias", "--model", "girder.bending", "--template", "tests.csv")
    assert "(N·mm)" in as_excel_reads("tests.csv")
