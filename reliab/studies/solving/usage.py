"""The rule's usage of some designs, at nominal values times the job's factors."""

from typing import NamedTuple

import numpy as np

from reliab.arrays import Array
from reliab.spec.design.rule_check import RULE_CHECK
from reliab.studies.solving.designs import Designs


class Usage(NamedTuple):
    """`each` is shaped (check, design), and is NaN where a check does not apply.

    `applies` says which count towards the verdict. `greatest` is NaN if none does, or if one that
    does has no value.
    """

    each: Array
    applies: Array

    @property
    def greatest(self) -> Array:
        found = np.where(self.applies, self.each, -np.inf).max(axis=0)
        return np.where(found == -np.inf, np.nan, found)

    @property
    def governing(self) -> Array:
        """The number of the greatest check from 1, or 0 if it is not known."""
        found = 1 + np.where(self.applies, self.each, -np.inf).argmax(axis=0)
        return np.where(np.isnan(self.greatest), 0, found)


@np.errstate(all="ignore")
def usage(designs: Designs) -> Usage:
    """It has no checks if the job has no `[rule_check]`."""
    if (rule := RULE_CHECK.of(designs.job)) is None:
        return Usage(np.empty((0, designs.size)), np.empty((0, designs.size), bool))
    values = dict(zip(designs.job.variables, designs.nominal(), strict=True))
    values |= {name: values[name] * designs.fixed[each] for name, each in rule.factors.items()}
    names = [
        f"{margin}.{kind} {check}"
        for kind in ("usage", "applies")
        for margin, check in rule.checks.values()
    ]
    found = designs.evaluate(names, values)
    each, applies = np.split(np.array([np.broadcast_to(found[n], designs.size) for n in names]), 2)
    return Usage(each, applies != 0)


def passes(designs: Designs) -> Array:
    """Whether each design passes the job's rule. All do if it has none."""
    found = usage(designs)
    return found.greatest <= 1 if len(found.each) else np.ones(designs.size, bool)
