"""When to inspect, so that the annual probability of failure stays within a target."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from reliab.arrays import Array, Values
from reliab.life.estimation import Sampling
from reliab.life.history import History, Observation
from reliab.life.tally import Estimate
from reliab.methods.result import Status

_DOUBT = 3  # Standard errors within which a year may be on either side of the target.
_DECIDING = 5  # Such a year is sampled to a coefficient of variation this many times smaller.


@dataclass(frozen=True)
class Schedule:
    """For each year: whether to inspect at its end, and its annual pf if nothing is found."""

    inspect: Array
    annual_pf: Array
    annual_cov: Array
    status: Status


def _until_exceeded(
    start: int, target: float, found: Estimate, cov: float
) -> tuple[Values, Values]:
    """Only the years from `start` until the target is lost count, and those near it most."""
    pf, _, error = found.annual
    year = np.arange(len(pf))
    over = np.flatnonzero((year >= start) & (pf * (1 - _DOUBT * error) > target))
    counts = (year >= start) & (year <= over.min(initial=len(pf)))
    near = np.abs(pf - target) < _DOUBT * error * pf
    return np.where(counts, np.where(near, cov / _DECIDING, cov), np.inf), np.inf


@np.errstate(all="ignore")
def schedule(history: History, sampling: Sampling, no_find: str, target: float) -> Schedule:
    """Inspect at the end of the last year before the annual pf would exceed the `target`.

    `no_find` names the logarithm of the chance to find nothing. The years before the latest
    evidence are past, and get no inspection.
    """
    years, past = history.years, int(history.starts[-1])
    inspect, status = np.zeros(years, bool), np.zeros(years, np.int8)
    pf, cov = np.full((2, years), np.nan)
    start = past
    while start < years:
        now = replace(sampling, allowed=partial(_until_exceeded, start, target))
        found = now.run(history)
        pf[start:], cov[start:] = found.annual.pf[start:], found.annual.cov[start:]
        # A year that is too close to call is no fault, if it has the ordinary precision.
        ordinary = replace(sampling, allowed=lambda _, each: (each, np.inf))
        status[start:] = ordinary.status(history, found)[start:]
        year = start + int(np.append(pf[start:] > target, True).argmax())
        if year < years and (year == 0 or inspect[year - 1]):
            status[year] = status[year] or Status.TARGET_UNREACHABLE
            year += 1
        if year >= years or (status[:year] == Status.INVALID_INPUT).any():
            break
        inspect[year - 1], start = True, year
        history = history.given([*history.evidence, Observation(no_find, year)])
    return Schedule(inspect, pf, cov, Status(next(iter(status[status != 0]), Status.OK)))
