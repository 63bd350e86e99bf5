"""A frame's members and supports, which the report draws."""

import json
from dataclasses import dataclass
from typing import Any, Self

from reliab.spec.frame.collapse import FrameCollapse
from reliab.spec.frame.table import FRAME
from reliab.spec.job import Job
from reliab.studies.study import Study


@dataclass(frozen=True)
class FrameOutline(Study):
    frame: FrameCollapse

    @classmethod
    def of(cls, job: Job) -> Self | None:
        return cls(job, frame) if (frame := FRAME.of(job)) else None

    def attributes(self) -> dict[str, Any]:
        return {"frame": json.dumps(self.frame.plan.template.outline())}
