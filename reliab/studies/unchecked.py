"""The ways to fail that a job's models leave out, which the store keeps for its reader."""

import json
from dataclasses import dataclass
from typing import Any, Self

from reliab.spec.job import Job
from reliab.studies.study import Study

UNCHECKED = "unchecked"


@dataclass(frozen=True)
class UncheckedModes(Study):
    """A system's components may be different members, so none is taken to cover for another."""

    @classmethod
    def of(cls, job: Job) -> Self | None:
        return cls(job) if any(part.model for part in job.limit_state.parts.values()) else None

    def attributes(self) -> dict[str, Any]:
        parts, modes = self.job.limit_state.parts.values(), {}
        for model in filter(None, (part.model for part in parts)):
            used = [name for part in parts if part.model is model for name in part.formulations]
            modes[model.name] = model.left_out(used)
        return {UNCHECKED: json.dumps(modes, ensure_ascii=False)}
