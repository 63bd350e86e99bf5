"""The comparison of families, as a table, as sentences, and as lines for a job."""

import json
import keyword
import re
from collections.abc import Sequence
from dataclasses import dataclass

from reliab.probability.fitting.comparison import ODDS, Comparison
from reliab.probability.fitting.fit import Fit
from reliab.reading.tables.labels import is_unit
from reliab.reading.tables.measurements import Measurements
from reliab.report.table import Table


@dataclass(frozen=True)
class Findings:
    """`sides` are the tails that matter, and `file` is the path as the user gave it."""

    file: str
    data: Measurements
    comparison: Comparison
    sides: Sequence[str]

    @property
    def label(self) -> str:
        return self.data.name + (f" ({self.data.unit})" if self.data.unit else "")

    @property
    def summary(self) -> str:
        values = self.data.values
        mean, std = values.mean(), values.std(ddof=1)
        cov = f" (COV {std / abs(mean):.1%})" if values.min() * values.max() > 0 else ""
        return (
            f"{len(values):,} measurements of {self.label}, from {values.min():.5g} to "
            f"{values.max():.5g}, with a mean of {mean:.5g} and a standard deviation of "
            f"{std:.4g}{cov}."
        )

    @property
    def table(self) -> Table:
        found = self.comparison
        rows = [
            [each.name, f"{found.support(each):.3f}", f"{each.misfit:.2f}"]
            + [f"{found.fractile(each, side):.5g}" for side in self.sides]
            + [self._verdict(each)]
            for each in found.fits
        ]
        tails = [f"{side} {found.probability:g}" for side in self.sides]
        note = (
            f"Support is the likelihood as a share of the best, and under 1/{ODDS} rules a family "
            "out. Misfit is Anderson and Darling's A². A tail's value is the one that the next "
            f"measurement passes with a probability of {found.probability:g}, allowing for the "
            "size of the sample."
        )
        return Table("Families", ["family", "support", "misfit", *tails, "verdict"], rows, note)

    def _verdict(self, fitted: Fit) -> str:
        if fitted not in self.comparison.allowed:
            return "ruled out"
        if fitted.poor:
            return "fits poorly"
        return "likeliest" if fitted is self.comparison.fits[0] else "possible"

    @property
    def warnings(self) -> list[str]:
        found, said = self.comparison, []
        if all(each.poor for each in found.allowed):
            said.append(
                "No family fits these measurements well. Look for a wrong value or for mixed "
                "batches before you use any of them."
            )
        for side in self.sides:
            if doubt := found.doubt(side):
                beyond = "below" if side == "lower" else "above"
                said.append(
                    f"The data cannot tell {doubt.bold.name} from {doubt.cautious.name}, but their "
                    f"{side} tails differ widely: a value {beyond} "
                    f"{doubt.value:.5g} has a probability of {found.probability:.2g} by the first, "
                    f"and of {doubt.probability:.2g} by the second. Choose the family from what is "
                    f"known of the quantity, or take {doubt.cautious.name} to be cautious."
                )
        return said

    @property
    def omissions(self) -> list[str]:
        """Why some families were not fitted."""
        refused = self.comparison.refused.items()
        return [f"{n} was left out: {e.about('the column', self.data.place)}" for n, e in refused]

    @property
    def job_lines(self) -> list[str]:
        """The likeliest family's, and as comments those that are cautious in a doubtful tail."""
        best = self.comparison.fits[0]
        lines = [self._line(best)]
        for side in self.sides:
            if (doubt := self.comparison.doubt(side)) and doubt.cautious is not best:
                lines.append(f"# {self._line(doubt.cautious)}  # cautious in the {side} tail")
        return lines

    def _line(self, fitted: Fit) -> str:
        keys = {"file": self.file, "column": self.data.column}
        if self.data.unit and not is_unit(self.data.unit):
            keys["unit"] = "1"
        data = ", ".join(f"{k} = {json.dumps(v, ensure_ascii=False)}" for k, v in keys.items())
        name = self.data.name if re.fullmatch(r"[a-z]\w{0,90}", self.data.name, re.ASCII) else "x"
        name += "_" * keyword.iskeyword(name)
        return f'{name} = {{ distribution = "{fitted.name}", data = {{ {data} }} }}'
