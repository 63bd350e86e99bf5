"""Lives whose answers are closed forms, or integrals over one lasting variable.

A result may miss by four of its own standard errors, and those are held to the job's target.
"""

import numpy as np
import pytest
from scipy.special import ndtr
from scipy.stats import norm, poisson

import reliab
from tests.helpers import job, lognormal, normal

Z = np.linspace(-9, 9, 3601)
WEIGHTS = norm.pdf(Z) * (Z[1] - Z[0])
YEARS = np.arange(1, 11)[:, None]


def life(expression, variables, renewed=(), years=10, aim=None, **tables):
    keys = {"years": years, "renewed": list(renewed), **(aim or {})}
    return job(expression, variables, "auto", life=keys, **tables)


def exact(chance, weights=WEIGHTS):
    """The annual and cumulative pf, from each year's chance given the lasting variable."""
    standing = np.cumprod(np.vstack([np.ones(len(Z)), 1 - chance * np.ones(len(Z))]), axis=0)
    first = (standing[:-1] * chance) @ weights
    return first / (standing[:-1] @ weights), first.cumsum() / weights.sum()


def assert_agrees(result, annual, total):
    assert not result.status.any()
    for name, expected in (("annual_pf", annual), ("pf", total)):
        cov = result[f"{name}_cov"].values
        assert (cov <= 0.05).all()
        assert (np.abs(result[name].values / expected - 1) < 4 * cov).all()


def ageing(strength):
    return {"R": normal(strength, 1), "S": normal(0, 1)}, ndtr(0.1 * YEARS - strength - Z)


@pytest.mark.parametrize("strength", [1.5, 7.6])
def test_from_likely_failure_to_an_annual_one_in_ten_million(strength):
    variables, chance = ageing(strength)
    assert_agrees(reliab.run(life("R - 0.1 * year - S", variables, ["S"])), *exact(chance))


def test_with_nothing_renewed_a_year_is_a_slice_of_the_strength():
    result = reliab.run(life("R - 0.1 * year", {"R": normal(5, 1)}))
    total = ndtr(0.1 * YEARS[:, 0] - 5)
    assert_agrees(result, np.diff(total, prepend=0) / (1 - np.append(0, total[:-1])), total)


def test_a_year_that_changes_nothing_brings_no_failure():
    result = reliab.run(life("R - 0.2 * max(year - 3, 0)", {"R": normal(3, 1)}, years=5))
    assert not result.status.any()
    assert result.annual_pf.values[1:3].tolist() == [0, 0]


def test_a_load_that_acts_both_ways():
    variables = {"R": normal(6, 1), "S": normal(0.2, 1)}
    chance = np.minimum(ndtr(0.2 - 6 - Z) + ndtr(-0.2 - 6 - Z), 1) + 0 * YEARS
    assert_agrees(reliab.run(life("R - abs(S)", variables, ["S"])), *exact(chance))


def test_a_series_system_with_a_load_for_each_component():
    variables = {"R": normal(6, 1), "A": normal(0, 1), "B": normal(0, 1)}
    system = {"system": "series", "components": {"a": "R - A", "b": "50 * (R - B - 0.1 * year)"}}
    result = reliab.run(life("", variables, ["A", "B"]) | {"limit_state": system})
    assert_agrees(result, *exact(1 - ndtr(6 + Z) * ndtr(6 + Z - 0.1 * YEARS)))


def test_a_small_pocket_of_failure_is_found():
    """Eight renewed loads must all be high at once."""
    variables = {f"S{k}": normal(0, 1) for k in range(8)}
    margin = f"1.1 - min({', '.join(variables)})"
    result, pf = reliab.run(life(margin, variables, variables, years=2)), ndtr(-1.1) ** 8
    assert_agrees(result, pf, pf * np.array([1, 2]))


@pytest.mark.parametrize("seed", range(4))
def test_none_of_many_ways_to_fail_is_lost(seed):
    variables = {f"S{k}": normal(0, 1) for k in range(12)}
    margin = f"5.5 - max({', '.join(variables)})"
    result = reliab.run(life(margin, variables, variables, years=3, analysis={"seed": seed}))
    assert_agrees(result, 12 * ndtr(-5.5), 12 * ndtr(-5.5) * YEARS[:3, 0])


def test_a_discrete_load():
    variables = {"K": {"distribution": "poisson", "mu": 0.5}, "S": normal(0, 1)}
    pf = poisson.pmf(np.arange(40), 0.5) @ ndtr(np.arange(40) - 7)
    result = reliab.run(life("7 - K - S", variables, variables))
    assert_agrees(result, pf, 1 - (1 - pf) ** YEARS[:, 0])


def test_a_margin_that_is_often_undefined_is_flagged():
    result = reliab.run(life("sqrt(R) - 0.1 * S", ageing(3)[0], ["S"], years=2))
    assert (result.status == 5).all()


@pytest.mark.slow
def test_the_bits_do_not_depend_on_the_workers(monkeypatch):
    """The job is large enough to run through the recorded programs."""
    variables = {"R": normal("mean", 1), "S": normal(0, 1)}
    reading = {"year": 4, "measured": "R - mean", "value": -1, "error": 0.5}
    sweep = {"mean": np.linspace(4, 6, 24)}
    keys = life("R - 0.1 * year - S", variables, ["S"], sweep=sweep, evidence=[reading])
    alone = reliab.run(keys, workers=1)
    assert_agrees(alone.isel(mean=0, year=slice(4)), *exact(ageing(4)[1][:4]))
    monkeypatch.setattr("reliab.runtime.runner._WORTH_A_CLUSTER", 0)
    assert reliab.run(keys, workers=2).identical(alone)


def test_many_variables():
    variables = {f"R{k}": normal(0, 0.2) for k in range(25)}
    margin = f"6.5 + {' + '.join(variables)} - 0.1 * year - S"
    result = reliab.run(life(margin, variables | {"S": normal(0, 1)}, ["S"]))
    assert_agrees(result, *exact(ageing(6.5)[1]))


def test_a_renewed_variable_can_follow_a_lasting_one_and_the_year():
    variables = {"R": normal(0, 1), "S": normal("0.1 * year - R", 1)}
    assert_agrees(reliab.run(life("5 - S", variables, ["S"])), *exact(ageing(5)[1]))


def test_errors_are_honest_over_many_seeds():
    """The mean square of 30 standard normal misses is under 2 with a probability of 0.999."""
    variables, chance = ageing(6)
    misses = []
    for seed in range(30):
        found = reliab.run(life("R - 0.1 * year - S", variables, ["S"], analysis={"seed": seed}))
        misses.append((found.annual_pf[-1] / exact(chance)[0][-1] - 1) / found.annual_pf_cov[-1])
    assert np.mean(np.square(misses)) < 2


def test_too_few_samples_are_flagged():
    few = {"samples": 256, "target_cov": 0.01}
    result = reliab.run(life("R - 0.1 * year - S", ageing(5)[0], ["S"], analysis=few))
    assert (result.status == 4).all()


def test_a_design_does_not_depend_on_its_neighbours_and_an_invalid_one_is_flagged():
    def run(means):
        variables = {"R": lognormal("mean", 0.1), "S": normal(0, 1)}
        return reliab.run(life("R - 0.1 * year - S", variables, ["S"], sweep={"mean": means}))

    several = run([-1.0, 4.0, 5.0])
    assert several.beta.dims == ("mean", "year")
    assert (several.status[0] == 3).all()
    assert np.isnan(several.beta[0]).all()
    np.testing.assert_allclose(several.beta[2], run([5.0, 6.0]).beta[0], rtol=1e-9)


def test_a_corroding_tie():
    """The values are by quadrature, to three figures."""
    variables = {
        "strength": lognormal(355, 0.1),
        "rate": lognormal(0.1, 0.4),
        "load": {"distribution": "gumbel", "mean": 2600, "cov": 0.12},
    }
    margin = "strength * (14 - rate * max(year - 5, 0)) - load"
    result = reliab.run(life(margin, variables, ["load"], 25, analysis={"target_cov": 0.01}))
    found = [result.pf.sel(year=10), result.pf.sel(year=25), result.annual_pf.sel(year=25)]
    assert found == pytest.approx([2.33e-3, 2.45e-2, 3.62e-3], rel=0.03)


def test_a_job_without_a_life_can_have_a_year_of_its_own():
    result = reliab.run(job("R - year", {"R": normal(5, 1)}, sweep={"year": [1, 2]}))
    assert result.beta.values == pytest.approx([4, 3])


# Evidence


@pytest.mark.parametrize(("value", "error"), [(4.5, 0.5), (5.5, 0.001), (0.5, 0.1)])
def test_a_reading_without_a_life_is_the_conjugate_normal_update(value, error):
    reading = {"measured": "R", "value": value, "error": error}
    variables = {"R": normal(5, 1), "S": normal(value - 4, 1)}
    result = reliab.run(job("R - S", variables, "auto", evidence=[reading]))
    variance = 1 / (1 + error**-2)
    mean = variance * (5 + value / error**2)
    assert result.status == 0
    pf = ndtr((value - 4 - mean) / np.sqrt(1 + variance))
    assert result.pf.item() == pytest.approx(pf, rel=4 * result.pf_cov.item())
    # The moments rest on 4,000 effective samples, so these are four standard errors.
    own = result.sel(variable="R")
    assert own.updated_mean.item() == pytest.approx(mean, abs=0.065 * np.sqrt(variance))
    assert own.updated_std.item() == pytest.approx(np.sqrt(variance), rel=0.065)


def test_an_unlikely_proof_load():
    variables = {"R": normal(0, 1), "S": normal(0, 1)}
    result = reliab.run(job("R - S", variables, "auto", evidence=[{"likelihood": "R > 4"}]))
    kept = WEIGHTS * np.clip((Z - 4) / (Z[1] - Z[0]) + 0.5, 0, 1)
    assert result.status == 0
    expected = ndtr(-Z) @ kept / kept.sum()
    assert result.pf.item() == pytest.approx(expected, rel=4 * result.pf_cov.item())


def test_evidence_counts_from_the_next_year_and_says_that_the_structure_stood():
    variables, chance = ageing(4)
    reading = {"year": 4, "measured": "R - 0.1 * year", "value": 2.6, "error": 0.5}
    result = reliab.run(life("R - 0.1 * year - S", variables, ["S"], evidence=[reading]))
    updated = WEIGHTS * norm.pdf(Z, -1, 0.5) * (1 - chance[:4]).prod(axis=0)
    both = zip(exact(chance[:4]), exact(chance[4:], updated), strict=True)
    assert_agrees(result, *map(np.concatenate, both))
    means = result.updated_mean.sel(variable="R", year=[3, 4]).values
    assert means == pytest.approx([4, 4 + Z @ updated / updated.sum()], abs=0.065)
    assert result.prior_beta.values == pytest.approx(norm.isf(exact(chance)[1]), abs=0.08)


def test_readings_that_contradict_each_other_give_no_number():
    readings = [{"measured": "R", "value": value, "error": 0.01} for value in (4, 6)]
    result = reliab.run(job("R - S", ageing(5)[0], "auto", evidence=readings))
    assert (result.status, result.evidence_unusable) == (3, True)
    assert np.isnan(result.beta)


# Design


def required(aim):
    """The mean strength at which β is 3.5."""
    means = np.linspace(4, 8, 81)
    found = [exact(ageing(mean)[1])[aim == "lifetime"].max() for mean in means]
    return np.interp(3.5, norm.isf(found), means)


def design(aim, **tables):
    return life("R + extra - 0.1 * year - S", ageing(0)[0], ["S"], aim={"aim": aim}, **tables)


@pytest.mark.parametrize("aim", ["annual", "lifetime"])
def test_iso_safety_meets_the_aim(aim):
    """A root's β has a standard error of 0.004, and changes by 0.7 for each unit."""
    iso = {"solve_for": "extra", "target_beta": 3.5}
    result = reliab.run(design(aim, sweep={"extra": [4, 6, 8]}, iso_safety=iso))
    assert result.iso_status == 0
    assert result.iso_extra.item() == pytest.approx(required(aim), abs=0.03)


def test_the_optimiser_meets_the_aim():
    plan = {"minimise": "extra", "bounds": {"extra": [4, 9]}, "target_beta": 3.5, "starts": 2}
    result = reliab.run(design("lifetime", optimise=plan))
    assert result.status == 0
    assert result.optimum_extra.item() == pytest.approx(required("lifetime"), abs=0.03)


@pytest.mark.parametrize(("aim", "chosen"), [("annual", 6.1), ("lifetime", 7)])
def test_choosing_meets_the_aim(aim, chosen):
    assert required("annual") < 6.1 < required("lifetime") < 7
    plan = {"minimise": "extra", "choose": "extra", "target_beta": 3.5}
    result = reliab.run(design(aim, sweep={"extra": [5, 6.1, 7]}, optimise=plan))
    assert result.chosen_extra == chosen


def test_the_year_in_which_a_target_is_lost():
    aim = {"aim": "lifetime", "target_beta": 3.5}
    keys = life("R - 0.4 * year", {"R": normal("mean", 1)}, aim=aim, sweep={"mean": [5.3, 8]})
    assert reliab.run(keys).target_lost_year.values.tolist() == [5, np.inf]
