"""How far a result can be trusted, in a few sentences."""

import json
from collections import Counter

import numpy as np

from reliab.arrays import Array
from reliab.design.iso import IsoStatus
from reliab.methods.result import Status
from reliab.report.view import View
from reliab.runtime.storage.store import LOGS

_ORDERS = {"mean_value": "first", "form": "first", "sorm": "second"}
_NO_OPTIMUM = {
    Status.TARGET_UNREACHABLE: "with NO optimum: the design shown has the best β found within the "
    "bounds, and misses a target.",
    Status.CONSTRAINTS_UNMET: "with NO optimum: no design found meets the constraints and the "
    "formulation's range of validity.",
}


def sentences(view: View) -> list[str]:
    """How many designs there are, and how many of them need a second look."""
    codes: Counter[int] = Counter()
    outside, lowest, highest = 0, np.inf, -np.inf
    for region in view.store.tiling("status"):
        status = view.store.read("status", region)
        codes += _tally(status)
        outside += int(np.sum(~view.store.read("in_range", region) & (status != Status.PENDING)))
        beta = view.store.read("beta", region)[status == Status.OK]
        lowest, highest = beta.min(initial=lowest), beta.max(initial=highest)
    span = f" β runs from {lowest:.3f} to {highest:.3f}." if codes[Status.OK] > 1 else ""
    lines = [
        f"{_counted(codes.total(), 'design')} by {view.attrs['method']}.{span}",
        f"Flagged: {_flagged(codes, view.meanings('status'))}. Out of range: {outside:,}.",
    ]
    pending = codes[Status.PENDING]
    lines += [f"{codes[code]:,} {words}" for code, words in _NO_OPTIMUM.items() if codes[code]]
    if view.solve_for:
        codes, outside = Counter(), 0
        for region in view.store.tiling("iso_status"):
            codes += _tally(view.read("iso_status", region))
            rooted = ~np.isnan(view.read(f"iso_{view.solve_for}", region))
            outside += int(np.sum(rooted & ~view.read("iso_in_range", region)))
        flagged = _flagged(codes, view.meanings("iso_status"))
        total = _counted(codes.total(), "iso-safety point")
        lines.append(f"{total}. Flagged: {flagged}. Out of range: {outside:,}.")
        pending += codes[IsoStatus.PENDING]
    if "calibrated_status" in view.store:
        pending += int(np.sum(view.store.read("calibrated_status") == Status.PENDING))
    lines += _comparisons(view)
    if pending:
        lines.append("This result is UNFINISHED. Run its job again to resume.")
    return lines


def _tally(status: Array) -> Counter[int]:
    return Counter(dict(enumerate(np.bincount(status.ravel()).tolist())))


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _flagged(codes: Counter[int], meanings: dict[int, str]) -> str:
    kinds = [f"{n:,} {meanings[code].replace('_', ' ')}" for code, n in codes.items() if code and n]
    return f"{codes.total() - codes[0]:,} ({', '.join(kinds)})" if kinds else "0"


def _differences(view: View, prefix: str, other: str) -> Array:
    """Each known difference between β and another index of the same designs."""
    parts = [
        (view.read(f"{prefix}beta", region) - view.read(prefix + other, region)).ravel()
        for region in view.store.tiling(f"{prefix}beta")
    ]
    return np.concatenate([part[np.isfinite(part)] for part in parts])


def _span(differences: Array) -> str:
    ends = dict.fromkeys(f"{end:+.3f}" for end in (differences.min(), differences.max()))
    return " to ".join(ends)


def _frame_check(view: View) -> str:
    with np.errstate(all="ignore"):
        missed = np.nan_to_num(view.read("pf_missed", {}) / view.read("pf", {})).max()
    check = "Limit analysis"
    if any(json.loads(view.attrs["frame"])["brittle"]):
        check = (
            "Limit analysis does not apply to brittle members, so there is NO independent check. "
            "A pushover of the same stiffness model"
        )
    return f"{check} finds up to {missed:.1%} of pf outside the modes found. β includes it."


def audit_sentences(view: View) -> list[str]:
    """What kind of β the method gives, and how it compares with the sampled check."""
    method, lines = view.attrs["method"], []
    if order := _ORDERS.get(method):
        lines.append(
            f"β by {method} is a {order}-order approximation, and the true β may be lower or "
            'higher. The method "auto" gives the true β.'
        )
    checked = {"iso_": "iso-safety design", "lightest_": "lightest design"}
    for prefix, noun in checked.items() if view.solve_for else [("", "design")]:
        if f"{prefix}audit_beta" in view.store and len(
            gap := _differences(view, prefix, "audit_beta")
        ):
            lines.append(
                f"Audit by sampling at {_counted(len(gap), noun)}: β by {method} minus the "
                f"audit's β is {_span(gap)}."
            )
    if lines and lines[-1].startswith("Audit"):
        lines[-1] += " A positive difference is on the unsafe side."
    return lines


def _comparisons(view: View) -> list[str]:
    lines = audit_sentences(view)
    if "beta_form" in view.store and len(gap := _differences(view, "", "beta_form")):
        lines.append(f"β by FORM alone would differ by {_span(-gap)}.")
    if "frame" in view.attrs:
        lines.append(_frame_check(view))
    if "n_undefined" in view.store:
        regions = view.store.tiling("status")
        if count := sum(int(view.read("n_undefined", region).sum()) for region in regions):
            lines.append(
                f"The limit state was NaN at {_counted(count, 'sample')}, taken as failed."
            )
    if any(view.store.location.files(LOGS)):
        lines.append(f"Logs of failed calls are in the result's folder {LOGS}/.")
    return lines
