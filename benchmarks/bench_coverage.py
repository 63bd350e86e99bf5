"""How often each sampling method's 95% interval holds the true probability, over 200 seeds."""

from common import ROOT, timed  # isort: skip

import sys
import tomllib
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np

from reliab.spec.load import load_job
from reliab.studies.solving.designs import Designs

SEEDS = 200
PROBLEMS = tomllib.loads((ROOT / "tests/published/data/reliability_problems.toml").read_text())
METHODS = {
    "monte_carlo": {"method": "monte_carlo"},
    "sobol": {"method": "monte_carlo", "sequence": "sobol", "samples": 2**17},
    **{name: {"method": name} for name in ("importance_sampling", "subset", "directional", "auto")},
    "line_sampling": {"method": "line_sampling"},
    "auto_in_a_sweep": {"method": "auto"},
}


def suits(method: str, name: str) -> bool:
    """Plain sampling needs failures to be common, and directional sampling few variables."""
    if METHODS[method]["method"] == "monte_carlo":
        return PROBLEMS[name]["pf"] > 5e-4
    return method != "directional" or len(PROBLEMS[name]["variables"]) <= 6


def coverage(method: str, name: str) -> float:
    problem = PROBLEMS[name]
    tables = {
        "variables": problem["variables"],
        "limit_state": {"expression": problem["expression"]},
    }
    job = load_job(tables | {"analysis": METHODS[method]})
    design = Designs(job, {}, 1, print).problem
    if method == "auto_in_a_sweep":
        design = replace(design, job_size=1000)
    runs = (job.method.solve(design, **job.analysis.options, seed=seed) for seed in range(SEEDS))
    return float(
        np.mean([r.details["pf_lower"] <= problem["pf"] <= r.details["pf_upper"] for r in runs])
    )


def main() -> None:
    worst = 1.0
    with ProcessPoolExecutor() as pool:
        for method in sys.argv[1:] or METHODS:
            names = [name for name in PROBLEMS if suits(method, name)]
            shares, seconds = timed(lambda: list(pool.map(coverage, [method] * len(names), names)))  # noqa: B023
            least = int(np.argmin(shares))
            print(
                f"{method}: {len(names)} problems, mean {np.mean(shares):.1%}, "
                f"least {shares[least]:.1%} ({names[least]}), {seconds:.0f} s",
                flush=True,
            )
            worst = min(worst, shares[least])
    if worst < 0.9:
        raise SystemExit("An interval covers the truth less than 90% of the time.")


if __name__ == "__main__":
    main()
