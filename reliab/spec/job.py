"""A job that has been read and checked."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from math import prod

import numpy as np

from reliab.arrays import Array, Values
from reliab.errors import InputError
from reliab.methods.catalogue import METHODS, Method
from reliab.methods.graph import Graph
from reliab.spec.limit_state.table import LimitState
from reliab.spec.optimise import Optimisation
from reliab.spec.responses.table import WaveResponse
from reliab.spec.schema import Analysis, Calibration, IsoSafety, Output
from reliab.spec.sweep import is_text
from reliab.spec.variables import Variable

FRAME_METHOD = "beta_unzipping"
_MOST_TRIED = 200_000


@dataclass(frozen=True)
class Job:
    """`graph` holds every expression of the job. Its inputs are the dimensions and the variables.

    Two jobs with one `fingerprint` differ at most in comments, spacing and encoding.
    `correlations` names the coefficient of some pairs of variables, by their positions.
    """

    title: str
    text: str
    fingerprint: str
    sweep: Mapping[str, Array]
    graph: Graph
    variables: Mapping[str, Variable]
    correlations: Mapping[tuple[int, int], str]
    limit_state: LimitState
    analysis: Analysis
    iso_safety: IsoSafety | None
    output: Output
    calibration: Calibration | None = None
    optimisation: Optimisation | None = None
    responses: Mapping[str, WaveResponse] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    label: str = ""

    @property
    def warnings(self) -> list[str]:
        """The notes, each after the file's name."""
        return [self.label + note for note in self.notes]

    @property
    def designs(self) -> int:
        return prod(map(len, self.sweep.values()))

    @property
    def method(self) -> Method:
        if self.limit_state.frame:
            from reliab.frames.collapse import METHOD  # It loads Numba.

            return METHOD
        return METHODS[self.analysis.method]

    @property
    def by_windows(self) -> bool:
        frame = self.limit_state.frame
        return frame is not None and (frame.brittle or self.analysis.search == "windows")

    def survey_values(self, names: Iterable[str]) -> dict[str, Values] | None:
        """These values over every combination of the dimensions that they depend on, flattened.

        None if there are too many combinations to try in advance.
        """
        names = list(names)
        sources = self.sources(names)
        axes = {name: values for name, values in self.sweep.items() if name in sources}
        if prod(map(len, axes.values())) > _MOST_TRIED:
            return None
        grids = np.meshgrid(
            *(v if is_text(v) else v.astype(float) for v in axes.values()), indexing="ij"
        )
        with np.errstate(all="ignore"):
            return self.graph.upstream(names).evaluate(
                dict(zip(axes, map(np.ravel, grids), strict=True))
            )

    def require(self, names: list[str], holds: Callable[..., Values], reason: str) -> None:
        """Refuse a condition that no design meets. One that only some miss flags those designs."""
        values = self.survey_values(names)
        if values and not np.any(holds(*(values[name] for name in names))):
            first = np.ravel(values[names[0]])
            where = " in the first design" if len(first) > 1 else ""
            raise InputError(f"{names[0]} is {first[0]:g}{where}, but {reason}.")

    def refuse_random(self, place: str, name: str) -> None:
        for random in sorted(self.sources([name]) & set(self.variables)):
            raise InputError(f'{place} depends on "{random}", but it cannot be random.')

    def sources(self, names: Iterable[str]) -> set[str]:
        """These names, and every name that they depend on."""
        found = set(names)
        return found.union(*(step.inputs for step in self.graph.upstream(found).steps))
