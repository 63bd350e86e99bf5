"""Panels from a CSV file to the true β, against a sweep of as many panels in no order. One core."""

from common import ROOT, best_of_three, one_core, run_stored  # isort: skip

import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

PROFILES = ["FB 250x20", "HP 280x11", "T 300x11/120x16", "L 250x90x10x15"]


def deck() -> dict[str, Any]:
    job = tomllib.loads((ROOT / "jobs/deck_panels.toml").read_text(encoding="utf-8"))
    del job["iso_safety"]
    return job


def from_file(folder: str, count: int) -> dict[str, Any]:
    random = np.random.default_rng(0)
    columns = {
        "name": [f"DK-{number}" for number in range(count)],
        "span": random.integers(2200, 3000, count),
        "spacing": random.integers(650, 850, count),
        "plate": random.uniform(14, 24, count).round(1),
        "stiffener": random.choice(PROFILES, count),
        "grade": random.choice(["A", "AH32", "AH36"], count),
        "mean_force (kN)": random.integers(1500, 2500, count),
    }
    lines = [columns, *zip(*(np.asarray(each).tolist() for each in columns.values()), strict=True)]
    path = Path(folder, f"{count}.csv")
    path.write_text("\n".join(",".join(map(str, line)) for line in lines), encoding="utf-8")
    return deck() | {"sweep": {"panel": {"file": str(path)}}}


def swept() -> dict[str, Any]:
    job, random = deck(), np.random.default_rng(0)
    job["parameters"] |= {"span": 2600, "spacing": 750, "stiffener": PROFILES[2], "grade": "AH32"}
    plates, forces = random.uniform(14, 24, 1000), random.uniform(1.5e6, 2.5e6, 100)
    return job | {"sweep": {"plate": plates, "mean_force": forces}}


def main() -> None:
    with TemporaryDirectory() as folder, one_core():
        jobs = swept(), from_file(folder, 100_000), from_file(folder, 1_000_000)
        (_, sweep), (result, rows) = best_of_three(*(lambda j=j: run_stored(j) for j in jobs[:2]))
        print(f"100,000 designs: {10 * rows:.1f} µs a row, and {10 * sweep:.1f} µs in a sweep")
        print(f"  Ratio: {rows / sweep:.2f}. At status 0: {(result.status == 0).mean().item():.3%}")
        print(f"Ten times the rows: {run_stored(jobs[2])[1] / rows:.1f} times the time")


if __name__ == "__main__":
    main()
