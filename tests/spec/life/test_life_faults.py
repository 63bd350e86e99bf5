import pytest

from reliab.errors import InputError
from reliab.spec.load import load_job
from tests.helpers import example, job, normal

VARIABLES = {"R": normal(5, 1), "S": normal(0, 1)}
LIFE = {"years": 10, "renewed": ["S"]}
READING = {"year": 5, "measured": "R", "value": 5, "error": 0.5}
PLAN = {"detection": 0.9, "target_annual_pf": 1e-3}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"life": {"years": 0}}, "from 1 to 200"),
        ({"life": {"years": 10**9}}, "from 1 to 200"),
        ({"life": LIFE | {"renewed": ["s"]}}, '"s" is not a random variable'),
        ({"life": LIFE | {"target_beta": 3}}, "life.aim is missing"),
        (
            {"correlation": [{"between": ["R", "S"], "rho": 0.3}]},
            '"S", which is renewed each year, to "R"',
        ),
        ({"variables": VARIABLES | {"R": normal("S", 1)}}, 'R lasts, but depends on "S"'),
        ({"variables": VARIABLES | {"R": normal("9 - year", 1)}}, "R lasts, but its"),
        ({"sweep": {"year": [1, 2]}}, r"sweep.year is also defined by \[life\]"),
        ({"analysis": {"method": "form"}}, r"cannot follow \[life\]"),
        ({"analysis": {"audit": True}}, "audit has no effect"),
        ({"output": {"keep": ["sensitivity"]}}, "sensitivities"),
        ({"evidence": [READING | {"year": 11}]}, "outside the life"),
        ({"evidence": [READING | {"year": 0}]}, "outside the life"),
        ({"evidence": [{"likelihood": "R > 1"}]}, "year is missing"),
        ({"evidence": [{"year": 1, "likelihood": "R - 5"}]}, "cannot be negative"),
        ({"evidence": [{"year": 1, "likelihood": "R > 99"}]}, "nothing could produce"),
        ({"evidence": [READING | {"value": 99}]}, "nothing could produce"),
        ({"evidence": [READING | {"error": 0}]}, "must be positive"),
        ({"evidence": [READING | {"measured": "S"}]}, "drawn afresh"),
        ({"evidence": [READING | {"likelihood": "R"}]}, "gives both"),
        ({"evidence": [{"year": 1, "measured": "R"}]}, "value is missing"),
        ({"inspection_plan": PLAN | {"detection": "R"}}, "from 0 to 1"),
        ({"inspection_plan": PLAN | {"target_annual_pf": 3}}, "to 0.5"),
        ({"inspection_plan": {"detection": 0.9}}, "needs one of"),
    ],
)
def test_a_fault_is_named(tables, words):
    with pytest.raises(InputError, match=words):
        load_job(job("R - 0.1 * year - S", VARIABLES, "auto", life=LIFE) | tables)


@pytest.mark.parametrize("tables", [{"evidence": [READING]}, {"inspection_plan": PLAN}])
def test_years_need_a_life(tables):
    with pytest.raises(InputError, match=r"\[life\]"):
        load_job(job("R - S", VARIABLES, "auto", **tables))


@pytest.mark.parametrize(("duration", "warns"), [("25 years", True), ("1 year", False)])
def test_a_renewed_wave_response_should_be_that_of_a_year(duration, warns):
    keys = example("wave_to_plate") | {"analysis": {}}
    keys["responses"]["bending"]["duration"] = duration
    keys["life"] = {"years": 25, "renewed": ["wave"], "aim": "annual"}
    notes = [note for note in load_job(keys).notes if note.startswith("variables.wave is")]
    assert ["duration is 25 years" in note for note in notes] == [True] * warns
