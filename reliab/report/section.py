"""What a kind of study says of a result."""

from collections.abc import Sequence
from typing import Protocol

from reliab.report.figures import Plot
from reliab.report.table import Table
from reliab.report.view import View


class Section(Protocol):
    """Every section is asked about every result, and has nothing to say of one without its study.

    The terminal shows the tables and sentences, and the report adds the plots. Only `plots` may
    load matplotlib, which is slow to import.
    """

    def sentences(self, view: View) -> Sequence[str]:
        return []

    def tables(self, view: View) -> Sequence[Table]:
        return []

    def plots(self, view: View) -> Sequence[Plot]:
        return []
