"""One start of the optimiser for a frame, whose sections' indices stand in for that of collapse."""

from dataclasses import dataclass

import numpy as np

from reliab.arrays import Array
from reliab.design.allowables import Balance, Rule
from reliab.frames.sections import leading_sections, section_indices
from reliab.rounds import finish
from reliab.spec.frame.collapse import FrameCollapse
from reliab.studies.optimisation.searching import Searcher
from reliab.studies.solving.costs import method_options
from reliab.studies.solving.designs import Designs


@dataclass(kw_only=True)
class FrameSearcher(Searcher):
    frame: FrameCollapse

    def _rule(self, target: float, floor: float | None, count: int) -> Rule:
        return Balance(count, floor, target, self._collapse)

    def _indices(self, designs: Designs) -> Array:
        self.analyses += designs.size
        models = (self.frame.model(designs.problem, designs.fixed, k) for k in range(designs.size))
        unknown = np.full(3 * len(self.frame.plan.template.members), np.nan)
        return np.array([section_indices(m) if m else unknown for m in models]).T

    def _collapse(self, x: Array) -> tuple[float, Array]:
        self.analyses += 1
        designs = self._at(x)
        (work,) = self.frame.works(designs.problem, designs.fixed, method_options(designs.job))
        found, model = finish(work)[0], self.frame.model(designs.problem, designs.fixed, 0)
        return found.beta, leading_sections(model, found) if model else np.zeros(1, bool)
