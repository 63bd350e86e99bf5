import numpy as np
import pytest
import xarray
from scipy.special import ndtr

import reliab
from tests.helpers import JOBS, example, job, meaning, normal, solved, standard, tie


def tie_probability(area):
    variance = np.log1p(0.08**2), np.log1p(0.15**2)
    log_ratio = np.log(355 * area / 2e5) + (variance[1] - variance[0]) / 2
    return ndtr(-log_ratio / np.sqrt(sum(variance)))


@pytest.mark.parametrize("name", ["beam", "tie_monte_carlo"])
@pytest.mark.slow
def test_same_bits_on_any_number_of_workers(name):
    here = reliab.run(JOBS / f"{name}.toml")
    assert not here.status.any()
    xarray.testing.assert_identical(reliab.run(JOBS / f"{name}.toml", workers=3), here)


def test_shares_of_the_stream_add_up_to_the_whole(monkeypatch):
    source = example("tie_monte_carlo")
    source["analysis"] |= {"samples": 3_000_001, "target_cov": 0.03}
    shared = reliab.run(source)
    monkeypatch.setattr("reliab.studies.monte_carlo.Rounds.of", lambda job, layout: None)
    xarray.testing.assert_identical(reliab.run(source), shared)
    assert (abs(shared.pf / tie_probability(shared.area) - 1) < 4 * shared.pf_cov).all()
    # The likeliest design stops early, and the rarest spends the whole budget.
    assert (shared.samples[0], meaning(shared.status[0])) == (2**19, "ok")
    assert (shared.samples[-1], meaning(shared.status[-1])) == (3_000_001, "precision_not_met")


def test_sampling_resumes_from_its_shares(tmp_path):
    source, store = JOBS / "tie_monte_carlo.toml", tmp_path / "out.zarr"
    whole = reliab.run(source, store).load()
    shares = sorted(f for f in (store / "work/shares/c").rglob("*") if f.is_file())
    for lost in [shares.pop(), *(store / "work/totals/c").rglob("0/0"), store / "status/c/0"]:
        if lost.is_file():
            lost.unlink()
    times = [share.stat().st_mtime_ns for share in shares]
    xarray.testing.assert_identical(reliab.run(source, store), whole)
    assert [share.stat().st_mtime_ns for share in shares] == times


def test_designs_share_their_points_and_the_seed_changes_them():
    sweep = {"strength": {"start": 140, "stop": 141, "count": 600}}
    first, second = (
        reliab.run(
            tie(sweep=sweep, method="monte_carlo", analysis={"samples": 20_000, "seed": seed})
        )
        for seed in (1, 2)
    )
    assert (first.pf.diff("strength") <= 0).all()
    assert (first.pf != second.pf).any()


def test_sobol_points_beat_random_ones_and_say_so():
    options = {"samples": 2**18, "sequence": "sobol"}
    result = solved("2 - 0.6 * x1 - 0.8 * x2", standard(2), "monte_carlo", options)
    assert result.pf_cov < 0.5 * np.sqrt(1 / ndtr(-2) / 2**18)
    assert result.pf.item() == pytest.approx(ndtr(-2), rel=4 * result.pf_cov.item())


@pytest.mark.parametrize(
    "method", ["sorm", "monte_carlo", "importance_sampling", "subset", "directional", "auto"]
)
def test_every_method_gives_iso_safety_lines_and_flags_a_bad_design(method):
    sweep = {"scatter": [-1, 20], "strength": [130, 160, 190]}
    iso = {"solve_for": "strength", "target_beta": 2.5}
    variables = {"R": normal("strength", "scatter"), "S": normal(100, 15)}
    result = solved("R - S", variables, method, sweep=sweep, iso_safety=iso)
    assert {meaning(each) for each in result.status[0]} == {"invalid_input"}
    assert [meaning(each) for each in result.iso_status] == ["unreliable_beta", "ok"]
    # A cov of 5% is 0.018 in β, which is 0.45 in strength.
    assert result.iso_strength[1].item() == pytest.approx(162.5, abs=4 * 0.45)


def test_default_method_records_what_it_used_and_forms_error():
    source = job("2 - x2 + 256 * x1**4 + shift", standard(2), sweep={"shift": [-3, 0, 3]})
    del source["analysis"]
    result = reliab.run(source)
    assert result.method == "auto"
    assert [meaning(used) for used in result.method_used[::2]] == [
        "monte_carlo",
        "importance_sampling",
    ]
    assert result.form_error[1].item() == pytest.approx(2 - 2.72381, abs=0.07)


def test_audit_flags_an_iso_safety_design_that_form_overrates():
    bowl = " + ".join(f"x{k}**2" for k in range(2, 12))
    tables = {
        "sweep": {"c": [2, 4], "k": [0, 0.1]},
        "iso_safety": {"solve_for": "c", "target_beta": 3},
    }
    result = solved(
        f"c - x1 - k * ({bowl})", standard(11), analysis={"multistart": False}, **tables
    )
    assert [meaning(each) for each in result.iso_status] == ["ok", "audit_failed"]
    assert result.iso_audit_beta[0].item() == pytest.approx(3)
