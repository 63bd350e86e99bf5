"""Warnings of names under which some file systems cannot keep a result's arrays."""

from dataclasses import replace

from reliab.file_rules import clashes
from reliab.runtime.storage.store import Layout
from reliab.spec.job import Job


def warn_of_array_names(job: Job, layout: Layout) -> tuple[Job, Layout]:
    """The job and the layout's attributes, with a note of each clash."""
    notes = list(job.notes)
    for group in clashes(layout.folders):
        named = " and ".join(_place(job, name) for name in group)
        notes.append(
            f"{named} differ only by case, so the result cannot be kept in a folder on Windows or "
            "macOS. Rename one."
            if group[1:]
            else f"{named} has a name that Windows reserves for a device, so the result may not "
            "be kept in a folder there. Rename it."
        )
    attrs = {**layout.attrs, "warnings": "\n".join(notes)}
    return replace(job, notes=tuple(notes)), replace(layout, attrs=attrs)


def _place(job: Job, name: str) -> str:
    for rows in job.rows.values():
        if name in rows.columns:
            return f"{rows.source}column {rows.columns[name].header}"
    return f"sweep.{name}" if name in job.sweep else f'the result\'s "{name}"'
