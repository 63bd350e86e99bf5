import csv
import re

import pytest

from reliab.report.exports.designs import export
from tests.helpers import tie
from tests.report.helpers import view_of


def test_export_has_one_labelled_row_for_each_design(tmp_path):
    assert export(view_of(tie(), tmp_path), tmp_path / "out.csv", iso=False) == 7
    for row in csv.DictReader((tmp_path / "out.csv").open(encoding="utf-8-sig")):
        assert float(row["beta"]) == pytest.approx((float(row["strength"]) - 100) / 25, abs=1e-8)
        assert re.match(r"0\.(6|59999)", row["alpha.S"])
        assert row["status_meaning"] == "ok"
