"""What kind of β the method gives, and how it compares with other estimates."""

import numpy as np

from reliab.arrays import Array
from reliab.report.section import Section
from reliab.report.view import View
from reliab.report.wording import counted

_ORDERS = {"mean_value": "first", "form": "first", "sorm": "second"}


class AccuracySection(Section):
    def sentences(self, view: View) -> list[str]:
        lines = audit_sentences(view)
        if "beta_form" in view.store and len(gap := _differences(view, "", "beta_form")):
            lines.append(f"β by FORM alone would differ by {_span(-gap)}.")
        return lines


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
                f"Audit by sampling at {counted(len(gap), noun)}: β by {method} minus the "
                f"audit's β is {_span(gap)}."
            )
    if lines and lines[-1].startswith("Audit"):
        lines[-1] += " A positive difference is on the unsafe side."
    return lines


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
