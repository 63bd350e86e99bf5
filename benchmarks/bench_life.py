"""A thousand corroding ties over 25 years, against simulating each year in NumPy. One core.

Both sides find an annual β near 3.7 to a standard error of 0.02. The simulation is timed on a few
of the designs, with as many lives as a year with an annual pf of 1e-4 needs.
"""

from common import one_core, run_stored, timed  # isort: skip

from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

DESIGNS, YEARS, SIMULATED = 1000, 25, 3
THICKNESS = np.linspace(16, 17.5, DESIGNS)
COV = 0.08  # Of pf. At 1e-4 it is 0.02 in β.
LIVES = round(1 / (1e-4 * COV**2))
SCALE = 2600 * 0.12 * np.sqrt(6) / np.pi
MODE = 2600 - np.euler_gamma * SCALE


def ties(thickness: np.ndarray, years: int) -> dict[str, Any]:
    """Whatever the years, the wastage at their end is the same."""
    age = f"year * {YEARS / years}"
    return {
        "life": {"years": years, "renewed": ["load"]},
        "sweep": {"thickness": thickness},
        "variables": {
            "strength": {"distribution": "lognormal", "mean": 355, "cov": 0.1},
            "rate": {"distribution": "lognormal", "mean": 0.1, "cov": 0.4},
            "load": {"distribution": "gumbel", "mean": 2600, "cov": 0.12},
        },
        "limit_state": {"expression": f"strength * (thickness - rate * max({age} - 5, 0)) - load"},
        "analysis": {"target_cov": COV},
    }


def lognormal(mean: float, cov: float, u: np.ndarray) -> np.ndarray:
    spread = np.sqrt(np.log1p(cov**2))
    return mean * np.exp(spread * u - spread**2 / 2)


def simulated(thickness: float) -> np.ndarray:
    """The annual pf of each year."""
    random, failed, size = np.random.default_rng(0), np.zeros(YEARS), 31_250
    for _ in range(LIVES // size):
        strength = lognormal(355, 0.1, random.standard_normal(size))
        rate, standing = lognormal(0.1, 0.4, random.standard_normal(size)), np.ones(size, bool)
        for year in range(YEARS):
            load = MODE - SCALE * np.log(random.standard_exponential(size))
            fails = standing & (strength * (thickness - rate * max(year - 4, 0)) <= load)
            failed[year] += np.count_nonzero(fails)
            standing ^= fails
    return failed / (LIVES - failed.cumsum() + failed)


def integrated(thickness: float) -> np.ndarray:
    """The same by quadrature over the two lasting variables."""
    u = np.linspace(-8, 8, 161)
    standing = np.outer(*[np.diff(ndtr(np.append(u, 8.1) - 0.05))] * 2)
    strength, rate, annual = lognormal(355, 0.1, u)[:, None], lognormal(0.1, 0.4, u), []
    for year in range(YEARS):
        reduced = (strength * (thickness - rate * max(year - 4, 0)) - MODE) / SCALE
        chance = -np.expm1(-np.exp(-np.maximum(reduced, -30)))
        annual.append((standing * chance).sum() / standing.sum())
        standing = standing * (1 - chance)
    return np.array(annual)


def main() -> None:
    with one_core():
        run_stored(ties(THICKNESS[::10], YEARS))  # Numba is loaded.
        result, seconds = run_stored(ties(THICKNESS, YEARS))
        some = THICKNESS[:: DESIGNS // SIMULATED][:SIMULATED]
        peer, peer_seconds = timed(lambda: [simulated(each) for each in some])
        growth = [run_stored(ties(THICKNESS[::10], years))[1] for years in (25, 50, 100)]
    exact = np.array([integrated(each) for each in THICKNESS[::10]])
    near = (exact > 5e-5) & (exact < 2e-4)
    miss = np.sqrt(np.mean((result.annual_beta.values[::10] + ndtri(exact))[near] ** 2))
    assert not result.status.any()
    assert miss < 0.02
    assert abs(peer[0].sum() / exact[0].sum() - 1) < 0.05
    whole = peer_seconds * DESIGNS / SIMULATED
    print(f"reliab {seconds:.1f} s, simulation {whole:.0f} s: {whole / seconds:.0f} times")
    print(f"Root mean square error in annual β near 1e-4: {miss:.3f}")
    print("100 designs over 25, 50 and 100 years:", *(f"{each:.2f} s" for each in growth))


if __name__ == "__main__":
    main()
