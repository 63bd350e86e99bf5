"""Fatigue from a job's text to its β."""

from math import gamma, log, pi, sqrt
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

import reliab
from reliab.errors import InputError
from reliab.spec.load import load_job
from tests.helpers import by_form

pytestmark = pytest.mark.filterwarnings("error::reliab.JobWarning")

YEARS = np.array([1, 5, 20, 80])
WEIBULL = {"weibull_scale": 8, "weibull_shape": 0.9, "cycles_per_year": 5e6}
COUNTED = {"range": [20, 50], "cycles": [5e5, 2e4], "unit": "MPa", "duration": "0.5 year"}
COUNTED_SUM = 2 * (5e5 * 20**3 + 2e4 * 50**3)
FILED = {"file": "counts.csv", "duration": "0.5 year"}
KNEE = {"sn_second_slope": 5, "sn_knee_stress": 60}


def detail(formulation="weibull", inputs=WEIBULL, tables=None, **changes):
    return {
        "sweep": {"service_life": YEARS},
        "variables": {
            "K": {"distribution": "lognormal", "mean": 1e13, "cov": 0.58},
            "stress_concentration": {"distribution": "lognormal", "mean": 2, "cov": 0.2},
        },
        "limit_state": {
            "model": "fatigue",
            "formulation": formulation,
            "sn_log_intercept": "log10(K)",
            "sn_slope": 3,
            "thickness": 40,
            "reference_thickness": 25,
            "thickness_exponent": 0.25,
        }
        | inputs
        | changes,
        "analysis": {"method": "form", "audit": False},
    } | (tables or {})


def counted(table=COUNTED, formulation="histogram", **changes):
    return detail(formulation, {"histogram": "h"}, {"histograms": {"h": table}}, **changes)


def in_waves(units="kPa per m", hs="4 m"):
    operator = {"units": units, "frequency_unit": "rad/s", "frequency": [0.2, 3]}
    response = {
        "operator": operator | {"amplitude": [5000, 5000]},
        "spectrum": "pierson_moskowitz",
        "sea": {"hs": hs, "tp": "10 s"},
        "duration": "3 hours",
    }
    return detail("spectral", {"response": "r"}, {"responses": {"r": response}})


def closed_form(yearly_sum):
    """Mean and standard deviation of the normal ln(Xm·life), for a year's sum of S³."""
    miner, constant, scf = (log(1 + cov**2) for cov in (0.3, 0.58, 0.2))
    mean = -miner / 2 + log(1e13) - constant / 2 - 3 * (log(2) - scf / 2)
    return mean - log(yearly_sum * (40 / 25) ** 0.75), sqrt(miner + constant + 9 * scf)


def assert_closed_form(result, yearly_sum):
    mean, std = closed_form(yearly_sum)
    assert (result.status == 0).all()
    assert result.beta.values == pytest.approx((mean - np.log(YEARS)) / std, abs=1e-4)


def test_beta_and_life_at_a_target_match_the_lognormal_closed_form():
    result = reliab.run(detail() | {"iso_safety": {"solve_for": "service_life", "target_beta": 2}})
    assert_closed_form(result, yearly_sum := 5e6 * 8**3 * gamma(1 + 3 / 0.9))
    mean, std = closed_form(yearly_sum)
    # A root is refined to 0.001 in β.
    assert log(result.iso_service_life.item()) == pytest.approx(mean - 2 * std, abs=1e-3 * std)


def test_inline_histogram():
    assert_closed_form(reliab.run(counted()), COUNTED_SUM)


def test_histogram_file_is_converted_and_is_part_of_the_job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("counts.csv").write_text("Range (kPa);Cycles\n50000;20000\n20000;500000\n")
    assert_closed_form(reliab.run(counted(FILED)), COUNTED_SUM)
    before = load_job(counted(FILED)).fingerprint
    Path("counts.csv").write_text("Range (kPa);Cycles\n50000;20001\n20000;500000\n")
    assert load_job(counted(FILED)).fingerprint != before
    Path("counts.csv").write_text("Range (kPa);Cycles\n50000;-2\n")
    with pytest.raises(InputError, match=r"counts.csv.*row 2, column Cycles .* negative"):
        load_job(counted(FILED))


def test_histogram_workbook(tmp_path, monkeypatch):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in [("stress range [MPa]", "count"), (20, 5e5), (50, 2e4)]:
        book.active.append(row)
    monkeypatch.chdir(tmp_path)
    book.save("counts.xlsx")
    assert_closed_form(reliab.run(counted(FILED | {"file": "counts.xlsx"})), COUNTED_SUM)


def test_response_matches_the_narrow_band_closed_form():
    def density(w, order):
        peak = 2 * pi / 10
        return 5**2 * w**order * 5 / 16 * 4**2 * peak**4 / w**5 * np.exp(-1.25 * (peak / w) ** 4)

    m0, m2 = (quad(density, 0.2, 3, (order,))[0] for order in (0, 2))
    cycles = 31_557_600 * sqrt(m2 / m0) / (2 * pi)
    assert_closed_form(reliab.run(in_waves()), cycles * (2 * sqrt(2 * m0)) ** 3 * gamma(2.5))


@pytest.mark.parametrize("method", ["form", "monte_carlo", "importance_sampling"])
def test_two_slope_histogram_against_integration_over_the_scf(method):
    job = counted(formulation="histogram_two_slope", **KNEE)
    job |= {"sweep": {"service_life": [40]}, "analysis": {"method": method}}
    miner, constant, scf = (log(1 + cov**2) for cov in (0.3, 0.58, 0.2))

    def fails(u):
        stress = np.array([20, 50]) * 2 * np.exp(sqrt(scf) * u - scf / 2) * 1.6**0.25
        used = 40 * np.dot([1e6, 4e4], stress**3 * np.minimum(stress / 60, 1) ** 2)
        mean = log(1e13 / used) - (miner + constant) / 2
        return norm.pdf(u) * norm.cdf(-mean / sqrt(miner + constant))

    # Sampling stops at a COV of 5% in pf, which is 0.02 in β.
    expected = -norm.ppf(quad(fails, -8, 8)[0])
    assert reliab.run(job).beta.item() == pytest.approx(expected, abs=0.06)


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (detail(service_life="20 years"), "service_life must be a plain number"),
        (detail() | {"sweep": {"service_life": ["9 years"]}}, "must be a plain number"),
        (detail(sn_slope="stress_concentration"), "sn_slope depends on .* cannot be random"),
        (detail(weibull_shape=0), "weibull_shape is 0, but it must be positive"),
        (detail("weibull_two_slope"), "sn_second_slope is missing"),
        (detail("histogram", {}), r"histogram is missing, but it must name .* \[histograms\]"),
        (detail(histogramm="h"), 'Did you mean "histogram"'),
        (counted(histogram="g"), 'histogram is "g", but it must name'),
        (counted(COUNTED | {"duration": 1}), "duration is 1, but it needs a unit"),
        (counted(COUNTED | {"duration": 0}), "duration must be positive"),
        (counted(COUNTED | {"unit": "kN"}), "cannot be converted to MPa"),
        (counted(COUNTED | {"cycles": [1]}), "cycles needs a number for each range"),
        (counted(COUNTED | {"cycles": [0, 0]}), "has no cycles"),
        (counted(COUNTED | {"range": [1, -2]}), r"range\[2\] is -2"),
        (counted({"range": 1, "cycles": 1, "duration": "1 day"}), "unit is missing"),
        (in_waves(units="kN per m"), "needs a stress, but responses.r is in kN"),
        (in_waves(hs="service_life"), 'one sea for all designs.*"service_life"'),
        (in_waves(hs=4), "hs needs a unit"),
    ],
)
def test_bad_input(job, message):
    with pytest.raises(InputError, match=message):
        load_job(job)


@pytest.mark.parametrize(
    ("job", "message"),
    [
        (detail(sn_log_intercept=12.2), "sn_log_intercept is not random"),
        (detail(tables={"histograms": {"h": COUNTED}}), "histograms.h is not used"),
        (detail(service_life=6.3e8), "implausible in year"),
    ],
)
def test_doubtful_input(job, message):
    assert any(message in note for note in load_job(job).notes)


def test_bias_gives_miners_sum_and_skips_the_tables(cli):
    header = "service_life,sn_log_intercept,sn_slope,stress_concentration,thickness,"
    header += "reference_thickness,thickness_exponent,weibull_scale,weibull_shape,cycles_per_year"
    rows = [f"{years},12,3,1,20,25,0.25,10,1,1e6" for years in (150, 1000 / 6, 550 / 3)]
    Path("tests.csv").write_text("\n".join([header, *rows]))
    code, printed = cli("bias", "tests.csv", "--model", "fatigue", "-o", "out.html")
    assert code == 0
    assert "mean = 1, cov = 0.1 }" in printed
    code, printed = cli("bias", "tests.csv", "--model", "fatigue", "--formulation", "spectral")
    assert code == 2
    assert "cannot hold the table" in printed


@pytest.mark.parametrize("name", ["fatigue_life", "jacket_brace"])
def test_job_runs_unflagged_and_sampling_agrees(name):
    result = reliab.run(by_form(name))
    assert (result.status == 0).all()
    assert (result.iso_status == 0).all()
    assert result.in_range.all()
    # FORM's own error on a curved surface, and three standard errors of the audit.
    assert (
        abs(result.iso_audit_beta - result.target_beta) < 0.05 + 3 * result.iso_audit_error
    ).all()
