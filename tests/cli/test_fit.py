import re
import shutil
import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import reliab
from tests.helpers import ROOT, job


def write(values, header="load (kN)"):
    Path("data.csv").write_text("\n".join([header, *map(str, values)]), encoding="utf-8")


def spread(law, size):
    return law.ppf((np.arange(size) + 0.5) / size).round(4)


def pasted(printed):
    return tomllib.loads(printed.split("[variables]")[1].split("\n", 1)[1].split("\n\n")[0])


def test_eight_coupons_cannot_settle_the_tail_and_the_line_pastes(cli):
    shutil.copy(ROOT / "tests/cli/data/coupons.csv", ".")
    code, printed = cli("fit", "coupons.csv", "--tail", "lower")
    fractile = 391.5 + stats.t.ppf(1e-4, 7) * np.sqrt(3236 / 7 * 9 / 8)
    assert code == 0
    assert re.search(rf" normal .* {fractile:.2f} ", printed)
    assert "cannot tell frechet from gumbel_min, but their lower tails differ widely" in printed
    assert "upper" not in printed
    assert Path("coupons_fit.png").read_bytes().startswith(b"\x89PNG")
    result = reliab.run(job(f"yield_ - {fractile}", pasted(printed)))
    assert result.pf.item() == pytest.approx(1e-4, rel=1e-3)


def test_many_measurements_settle_the_family(cli):
    write(spread(stats.gumbel_r(20, 8), 3000), "wind <b> (m/s)")
    code, printed = cli("fit", "data.csv", "-o", "out.html")
    assert code == 0
    assert "cannot tell" not in printed
    assert re.search(" normal .* ruled out", printed)
    assert pasted(printed)["wind_b"]["distribution"] == "gumbel"
    assert 'alt="Probability plots"' in (page := Path("out.html").read_text(encoding="utf-8"))
    assert "<b>" not in page


def test_families_that_cannot_take_a_value_are_left_out_and_a_poor_fit_is_told(cli):
    write([*spread(stats.norm(0, 1), 30), *spread(stats.norm(20, 1), 30)])
    code, printed = cli("fit", "data.csv", "--family", "normal,weibull", "-o", "out.svg")
    assert code == 0
    assert "weibull was left out: row 2, column load (kN) is" in printed
    assert "No family fits these measurements well" in printed


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("a\n1\n2", [], "data.csv: column a has 2 measurements"),
        ("a\n1\n1\n1", [], "constant value 1"),
        ("1\n2\n4\n3", [], "must be a header"),
        ("a,b\n1,2\n2,3\n4,5", [], "one of a, b"),
        ("a,b\n1,2\n2,\n4,5", ["--column", "b"], "row 3, column b is empty"),
        ("a\n1\n-2\n4", ["--family", "gamma"], "row 3, column a is"),
        ("a\n1\n2\n4", ["--family", "gama"], 'Did you mean "gamma"'),
        ("a\n1\n2\n4", ["--probability", "nan"], "between 1e-9 and 0.05"),
        ("a\n1\n2\n4", ["-o", "out.doc"], "must end in"),
        ("", [], "data.csv: is empty"),
    ],
)
def test_bad_input_is_refused(cli, text, options, words):
    Path("data.csv").write_text(text, encoding="utf-8")
    code, printed = cli("fit", "data.csv", *options)
    assert code == 2
    assert words in printed
