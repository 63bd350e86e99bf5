"""Finding a batch job's id in what the submit command prints, among a site's own messages."""

import re
from typing import NamedTuple

_ALONE = r"^[ \t]*{}[ \t\r]*$"

# For each kind, the forms of the answer. The first that is found counts.
_ANSWERS = {
    "slurm": (
        r"Submitted batch job (?P<id>\d+)(?: on cluster (?P<cluster>[\w.-]+))?",
        _ALONE.format(r"(?P<id>\d+)(?:;(?P<cluster>[\w.-]+))?"),  # With --parsable.
    ),
    "pbs": (
        _ALONE.format(r"(?P<id>\d+(?:\[\])?\.[\d.-]*[A-Za-z][\w.@:-]*)"),  # With its server.
        _ALONE.format(r"(?P<id>\d+(?:\[\])?)"),
    ),
    "lsf": (r"Job <(?P<id>\d+)> is submitted",),
}


class JobId(NamedTuple):
    """`text` is what the cancel command takes. Only Slurm names a `cluster`."""

    text: str
    cluster: str | None = None

    @property
    def number(self) -> str:
        return re.split(r"\D", self.text)[0]


def submitted_job(kind: str, answer: str) -> JobId | None:
    """None unless the answer names exactly one job, since a guess could cancel another."""
    for form in _ANSWERS[kind]:
        matches = re.finditer(form, answer, re.MULTILINE | re.ASCII)
        if found := {JobId(match["id"], match.groupdict().get("cluster")) for match in matches}:
            return found.pop() if len(found) == 1 else None
    return None
