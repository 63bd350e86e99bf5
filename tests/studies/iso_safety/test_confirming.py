"""The answers of `auto` meet their targets by the true β, and the full search confirms them."""

import numpy as np
import pytest
import xarray
from scipy import integrate, stats

import reliab
from reliab.runtime.runner import Runner
from reliab.studies.execute import execute
from reliab.studies.plan import plan
from tests.helpers import job, meaning, standard

TARGETS = [2.3, 3.09, 3.72]
WEIGHT = {"parameters": {"weight": "size + bend"}}


def wavy(bends, sizes, method="auto", analysis=None, **iso):
    """FORM sees only the plane size − x1, and lines meet the surface at very different depths."""
    return job(
        "size - x1 - bend * (x2**2 + sin(x3)**3)",
        standard(3),
        method,
        analysis,
        sweep={"bend": bends, "size": sizes},
        iso_safety={"solve_for": "size", "target_beta": TARGETS, **iso},
    )


@np.vectorize
def true_index(size, bend):
    """By the trapezoidal rule, which converges geometrically on so smooth an integrand."""
    x = np.linspace(-9, 9, 241)
    depth = size - bend * (x[:, None] ** 2 + np.sin(x) ** 3)
    inner = integrate.trapezoid(stats.norm.sf(depth) * stats.norm.pdf(x), x)
    return stats.norm.isf(integrate.trapezoid(inner * stats.norm.pdf(x), x))


@pytest.mark.parametrize("method", ["auto", "line_sampling"])
@pytest.mark.parametrize("step", [0.005, 1])
def test_roots_meet_their_targets_on_a_fine_or_a_coarse_grid(method, step):
    sizes = {"start": 2, "stop": 5, "step": step}
    result = reliab.run(wavy({"start": 0, "stop": 0.1, "count": 21}, sizes, method))
    assert (result.iso_status == 0).all()
    true = true_index(result.iso_size, result.bend.values[:, None])
    assert np.abs(true - TARGETS).max() < 0.015  # Three standard errors, and the root's own slack.
    assert result.iso_pf_cov.max() <= 0.0125
    assert result.iso_audit_beta.count() == 15  # The rows that the run prints.
    assert abs(result.iso_audit_beta - true).max() < 0.04


def test_precision_that_the_job_sets_is_kept():
    source = wavy([0.1], [2, 5], analysis={"target_cov": 0.2, "audit": False})
    result = reliab.run(source)
    assert result.iso_pf_cov.max() > 0.0125
    assert "iso_audit_beta" not in result


def test_only_the_lightest_of_each_target_is_confirmed():
    result = reliab.run(wavy([0.1, 0.05, 0.08], [2, 5], minimise="weight") | WEIGHT)
    assert result.lightest_audit_beta.notnull().values.tolist() == [
        [wanted] * 3 for wanted in (False, True, False)
    ]
    assert result.lightest_audit_beta[1].values == pytest.approx(TARGETS, abs=0.04)


def test_answer_that_the_full_search_contradicts_is_flagged(cli, monkeypatch):
    def lower(problem, seed):
        return np.array(TARGETS) - [0.05, 0.2, -0.2], np.full(3, 0.01)

    monkeypatch.setattr("reliab.studies.solving.auditing.thorough_audit", lower)
    result = reliab.run(wavy([0.05], [2, 5], minimise="size"), "out.zarr").squeeze()
    assert list(map(meaning, result.iso_status)) == ["ok", "audit_failed", "audit_failed"]
    assert "(f) The audit CONTRADICTS" in cli("show", "out.zarr")[1]


def test_run_that_stops_before_confirming_is_unfinished_and_resumes(cli):
    source = wavy([0.1, 0.05], [2, 5], minimise="size")

    def stop(stage, blocks):
        if stage.title == "Confirming":
            raise KeyboardInterrupt
        list(blocks)

    with pytest.raises(KeyboardInterrupt):
        execute(plan(source), "out.zarr", Runner(), watch=stop)
    assert "UNFINISHED" in cli("show", "out.zarr")[1]
    xarray.testing.assert_identical(
        reliab.run(source, "out.zarr", workers=2).load(), reliab.run(source)
    )
