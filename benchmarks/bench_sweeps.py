"""Sweeps of the cylinder on one core, guard and store included, against OpenTURNS."""

from common import STRINGERS, best_of_three, column, one_core, run_stored, timed  # isort: skip

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import peer

COUNTS = np.arange(STRINGERS["start"], STRINGERS["stop"] + 1, STRINGERS["step"])


def fine_grid(method: str, walls: int) -> dict[str, Any]:
    thickness = {"start": 20, "stop": 45, "count": walls}
    return column({"method": method}, nominal_thickness=thickness, n_stringers=STRINGERS)


def in_no_order(method: str, walls: int) -> dict[str, Any]:
    """Both dimensions are shuffled, so that no design resembles its neighbours."""
    random = np.random.default_rng(1)
    thickness, counts = random.uniform(20, 45, walls).tolist(), random.permutation(COUNTS).tolist()
    return column({"method": method}, nominal_thickness=thickness, n_stringers=counts)


def compare(title: str, job: dict[str, Any], solve: Callable[..., float]) -> tuple[Any, Any]:
    """Print the ratio, and return both programs' β at 200 of the designs."""
    result = run_stored(job)[0]
    places = np.random.default_rng(0).integers(result.beta.shape, size=(200, 2))
    walls, counts = result.nominal_thickness.values, result.n_stringers.values
    problems = [peer.column(float(walls[i]), int(counts[j])) for i, j in places]
    (result, ours), (indices, theirs) = best_of_three(
        lambda: run_stored(job), lambda: timed(lambda: [solve(*each) for each in problems])
    )
    ours, theirs = ours / result.beta.size, theirs / len(problems)
    sound = (result.status == 0).mean().item()
    print(f"{title}: {result.beta.size:,} designs, {sound:.3%} at status 0")
    print(f"  reliab {ours * 1e6:.2f} µs a design, OpenTURNS {theirs * 1e3:.2f} ms")
    print(f"  Ratio: {theirs / ours:,.0f}", flush=True)
    return result.beta.values[tuple(places.T)], np.array(indices)


def first_order(title: str, job: dict[str, Any]) -> None:
    ours, theirs = compare(title, job, peer.form_beta)
    # A few designs have a design point on either side of a jump, and solvers differ in which.
    agreed = np.mean(np.abs(np.abs(ours) - theirs) < 1e-4)
    print(f"  β agrees within 1e-4 at {agreed:.1%} of {len(ours)} designs")
    if agreed < 0.95:
        raise SystemExit("The answers disagree.")


def true_index() -> None:
    solve = partial(peer.sampled_beta, samples=1500)
    ours, theirs = compare("True β, in no order", in_no_order("auto", 22_000), solve)
    gap = (ours - theirs)[ours > 1]  # Below it, sampling about the design point is poor.
    print(f"  β differs by {gap.mean():.3f} on average, with a scatter of {gap.std():.3f}")
    if abs(gap.mean()) > 0.01 or gap.std() > 0.03:
        raise SystemExit("The answers disagree.")


WORKS: dict[str, Callable[[], None]] = {
    "true": true_index,
    "unordered": lambda: first_order("FORM, in no order", in_no_order("form", 50_000)),
    "fine": lambda: first_order("FORM, on a fine grid", fine_grid("form", 100_001)),
}

if __name__ == "__main__":
    with one_core():
        for name in sys.argv[1:] or WORKS:
            WORKS[name]()
