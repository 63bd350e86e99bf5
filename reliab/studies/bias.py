"""A model's formulations, judged against a table of specimens."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from reliab.design.specimen_ratios import Observation, observe
from reliab.design.uncertainty import Safety, Statistics, describe
from reliab.errors import InputError
from reliab.spec.specimens.table import Specimens, read_specimens
from reliab.strength.model import Model

_LIKELY = 0.2, 5  # A ratio beyond these is more often a slip than a result.


@dataclass(frozen=True)
class Assessment:
    """`by_load` has each formulation's statistics for each kind of load, if there are several."""

    model: Model
    specimens: Specimens
    observations: Mapping[str, Observation]
    statistics: Mapping[str, Statistics]
    safety: Safety
    notes: Sequence[str]
    by_load: Mapping[tuple[str, str], Statistics]


def assess(
    source: Path | bytes, model: Model, formulations: Sequence[str], safety: Safety
) -> Assessment:
    specimens = read_specimens(source, model, formulations)
    seen = {name: observe(model, name, specimens.values) for name in specimens.formulations}
    if all(np.isnan(each.ratio).all() for each in seen.values()):
        raise InputError(
            "no specimen has a positive, finite Xm. Check the sizes, their units and the signs "
            f"of the loads. {' '.join(f'Note: {note}' for note in specimens.notes)}"
        )
    remarks: dict[str, list[str]] = {}  # Formulations with the same remark share it.
    for name, each in seen.items():
        odd = (each.ratio < _LIKELY[0]) | (each.ratio > _LIKELY[1])
        for words, marked in {
            "left out, as an input is empty or Xm is undefined": np.isnan(each.ratio),
            f"Xm is not between {_LIKELY[0]} and {_LIKELY[1]}, so check the units of": odd,
            **{f"counted, though outside {limit}": out for limit, out in each.outside.items()},
        }.items():
            if marked.any():
                remarks.setdefault(f"{words}: {specimens.name(marked)}.", []).append(name)
    notes = [*specimens.notes, *(f"{', '.join(who)}: {what}" for what, who in remarks.items())]
    statistics = {name: describe(each.ratio, each.parameters) for name, each in seen.items()}
    kinds = dict.fromkeys(specimens.loads)
    by_load = {
        (name, kind or "no kind of"): describe(each.ratio[np.array(specimens.loads) == kind], {})
        for name, each in seen.items()
        for kind in (kinds if len(kinds) > 1 else ())
    }
    return Assessment(model, specimens, seen, statistics, safety, notes, by_load)
