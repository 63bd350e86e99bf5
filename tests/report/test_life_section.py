"""A life goes through the summary, the report and the exports, with whatever else the job asks."""

import pytest
import tomli_w

from tests.helpers import job, normal

LIFE = {"years": 4, "renewed": ["S"], "aim": "annual", "target_beta": 3}
READING = {"measured": "R", "value": 0.2, "error": 1}
ROWS = {"member": {"file": "members.csv"}}
ISO = {"solve_for": "size", "target_beta": 3, "minimise": "mass"}
PLAN = {"detection": "R < 0", "target_annual_pf": 1e-3}
JOBS = {
    "The structure still stood": {"parameters": {"size": 5}, "evidence": [READING | {"year": 2}]},
    "Inspection plan": {"sweep": ROWS, "inspection_plan": PLAN},
    "1 is below the target of 3": {
        "sweep": ROWS,
        "parameters": {"mass": "2 * size"},
        "iso_safety": ISO | {"between": [3, 7]},
    },
    "worst year": {
        "sweep": {"size": [4, 7], "other": [1, 2]},
        "parameters": {"mass": "other * size"},
        "iso_safety": ISO,
    },
    "Targets are for": {
        "optimise": {"minimise": "size", "bounds": {"size": [3, 8]}, "target_beta": 3, "starts": 2}
    },
    "Lightest safe choice": {
        "sweep": {"size": [4, 5, 6]},
        "optimise": {"minimise": "size", "choose": "size", "target_beta": 3},
    },
    "given all the evidence": {
        "life": None,
        "parameters": {"size": 5, "year": 1},
        "evidence": [READING],
    },
}


@pytest.mark.parametrize("words", JOBS)
def test_a_life_is_shown(words, cli, tmp_path):
    """The second member's annual β is 3.2, although its cumulative β is below 3."""
    keys = job("R + size - 0.01 * year - S", {"R": normal(0, 1), "S": normal(0, 1)}, "auto")
    keys = {name: table for name, table in (keys | {"life": LIFE} | JOBS[words]).items() if table}
    (tmp_path / "members.csv").write_text("name,size\na,4\nb,4.5\n", encoding="utf-8")
    (tmp_path / "job.toml").write_text(tomli_w.dumps(keys), encoding="utf-8")
    code, printed = cli("run", "job.toml")
    assert code == 0
    assert words in printed
    assert cli("report", "job.zarr", "-o", "job.html")[0] == 0
    assert ("Service life" in (tmp_path / "job.html").read_text("utf-8")) == ("life" in keys)
    for flags in [[], ["--iso"]] if "iso_safety" in keys else [[]]:
        assert cli("export", "job.zarr", "-o", "job.csv", *flags)[0] == 0
