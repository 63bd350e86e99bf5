"""Whether the run got to its end, and what it left behind."""

from reliab.methods.result import Status
from reliab.report.section import Section
from reliab.report.view import View
from reliab.runtime.storage.store import LOGS


class CompletionSection(Section):
    def sentences(self, view: View) -> list[str]:
        lines = []
        if any(view.store.location.files(LOGS)):
            lines.append(f"Logs of failed calls are in the result's folder {LOGS}/.")
        statuses = (name for name in view.store.names() if name.endswith("_status"))
        if view.census.codes[Status.PENDING] or any(_pending(view, name) for name in statuses):
            lines.append("This result is UNFINISHED. Run its job again to resume.")
        return lines


def _pending(view: View, name: str) -> bool:
    """A block's status keeps its fill value until the block is done."""
    array = view.store.array(name)
    return "pending" in array.attrs.get("flag_meanings", "").split() and any(
        (view.read(name, region) == array.fill_value).any() for region in view.store.tiling(name)
    )
