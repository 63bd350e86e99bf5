"""Workers in the jobs of Slurm, PBS or LSF, whose scripts dask-jobqueue writes.

PBS is PBS Professional or OpenPBS. Torque does not take their `select` statement.
"""

import getpass
import logging
import os
import re
import shlex
import subprocess
from collections.abc import Collection
from math import ceil
from pathlib import Path
from time import monotonic
from typing import Any
from unittest.mock import patch

from reliab.errors import RunError, needing
from reliab.runtime.clusters.job_ids import JobId, submitted_job
from reliab.runtime.clusters.launcher import DEATH_SECONDS, worker_options
from reliab.runtime.clusters.profile import BatchProfile

_COMMAND_SECONDS = 120
_RETIRE_SECONDS = 300  # Before the wall time, or a quarter of it if that is less.
_logger = logging.getLogger(__name__)

# Commands that list the unfinished jobs of the user who is named last.
_LISTS = {
    "slurm": "squeue --all --noheader --format=%i --user",
    "pbs": "qselect -s EHQRSTW -u",
    "lsf": "bjobs -noheader -o jobid -u",
}


class Batch:
    """A `Launcher`. The nodes must see `folder`, which takes the credentials and the logs."""

    def __init__(self, profile: BatchProfile, address: str, folder: Path, environment: str) -> None:
        self._job = _job_class(profile.kind)
        if re.search(r'["%$`\\\n\r]', str(folder)):
            raise RunError(
                f"A batch script cannot name the folder {folder.parent}. Set shared_folder to one "
                'without any of " % $ ` \\ in its path.'
            )
        self._profile, self._address, self._folder = profile, address, folder
        self._ids: dict[str, JobId] = {}
        self._submitted = self._listed = monotonic()
        (folder / "environment").touch(0o600)
        (folder / "environment").write_text(environment, encoding="utf-8")

    def wanted(self, cores: float) -> int:
        return min(max(ceil(cores / self._profile.cores), 1), self._profile.max_jobs)

    def script(self, name: str) -> str:
        profile = self._profile
        lifetime = profile.seconds - min(_RETIRE_SECONDS, profile.seconds // 4)
        options: dict[str, Any] = {"account": profile.account, "walltime": profile.walltime}
        if profile.kind == "lsf":
            hours, minutes = divmod(ceil(profile.seconds / 60), 60)
            options = {"project": profile.account, "walltime": f"{hours:02}:{minutes:02}"}
        output = [f'-o "{self.log(name)}"', *(["-j oe"] if profile.kind == "pbs" else [])]
        credentials = f". {shlex.quote(str(self._folder / 'environment'))} || exit"
        job = self._job(
            self._address,
            name=name,
            job_name="reliab",
            queue=profile.queue,
            cores=profile.cores,
            processes=profile.cores,
            memory=profile.memory,
            python=shlex.quote(profile.python),
            death_timeout=DEATH_SECONDS,
            job_extra_directives=[*output, *profile.directives],
            job_script_prologue=[*profile.prologue, credentials],
            worker_extra_args=[*worker_options(self._address), "--lifetime", f"{lifetime}s"],
            **options,
        )
        return str(job.job_script())

    def start(self, name: str) -> None:
        command = self._job.submit_command
        answer = _call([command], self.script(name))
        if not (job := submitted_job(self._profile.kind, answer)):
            raise RunError(
                f"{command} did not name one job in its answer. If it queued one, that will exit a "
                f"minute after it starts. It printed:\n{answer.strip() or 'nothing'}"
            )
        self._ids[name], self._submitted = job, monotonic()

    def ended(self, names: Collection[str]) -> list[str]:
        # The controller serves a whole site, so it is asked less often as the jobs settle.
        if monotonic() - self._listed < min((monotonic() - self._submitted) / 5, 30):
            return []
        self._listed = monotonic()
        ended = []
        for options, group in self._by_cluster(names).items():
            if (listed := self._unfinished(options)) is not None:
                ended += [name for name in group if self._ids[name].number not in listed]
        return ended

    def _unfinished(self, options: tuple[str, ...]) -> list[str] | None:
        """The numbers of the user's jobs, or None if there is no telling."""
        command, *words = _LISTS[self._profile.kind].split()
        if self._profile.kind == "pbs" and "@" in (queue := self._profile.queue or ""):
            options = "-q", queue[queue.index("@") :]  # Every queue of that server.
        try:
            answer = _call([command, *options, *words, getpass.getuser()])
        except RunError as error:
            if "No unfinished job found" in str(error):  # LSF's way to list nothing.
                return []
            _logger.warning("%s", error)
            return None
        return re.findall(r"^\s*(\d+)", answer, re.MULTILINE)

    def stop(self, names: Collection[str]) -> None:
        for options, group in self._by_cluster(names).items():
            try:
                _call([self._job.cancel_command, *options, *(self._ids[n].text for n in group)])
            except RunError as error:
                _logger.warning("%s", error)

    def _by_cluster(self, names: Collection[str]) -> dict[tuple[str, ...], list[str]]:
        """Under the options that lead to their cluster. On another, their numbers are others'."""
        groups: dict[tuple[str, ...], list[str]] = {}
        for name in names:
            cluster = self._ids[name].cluster
            groups.setdefault((f"--clusters={cluster}",) if cluster else (), []).append(name)
        return groups

    def label(self, name: str) -> str:
        job = self._ids[name]
        return f"{self._profile.kind} job {job.text}{f' on {job.cluster}' if job.cluster else ''}"

    def log(self, name: str) -> Path:
        return self._folder / f"{name}.log"


def _job_class(kind: str) -> Any:
    # Its import makes Ctrl-C exit with status 0, and for that reason fails in a thread.
    with needing("hpc", f"A {kind} profile"), patch("signal.signal"):
        from dask_jobqueue import lsf, pbs, slurm
    return {"slurm": slurm.SLURMJob, "pbs": pbs.PBSJob, "lsf": lsf.LSFJob}[kind]


def _call(command: list[str], text: str = "") -> str:
    """The command's output, or an error in its own words."""
    # A user's defaults, such as SQUEUE_STATES, would hide our jobs from these two commands.
    settings = {k: v for k, v in os.environ.items() if not k.startswith(("SQUEUE_", "SCANCEL_"))}
    try:
        done = subprocess.run(
            command,
            input=text,
            env=settings,
            capture_output=True,
            errors="replace",
            timeout=_COMMAND_SECONDS,
            start_new_session=True,  # Ctrl-C must not cut short the cancelling of jobs.
        )
    except OSError as error:
        raise RunError(
            f"{command[0]} cannot be run: {error.strerror}. Use this profile on a machine that "
            "submits jobs to the cluster."
        ) from None
    except subprocess.TimeoutExpired:
        raise RunError(f"{command[0]} gave no answer in {_COMMAND_SECONDS} s.") from None
    if done.returncode:
        raise RunError(f"{command[0]} failed:\n{done.stderr.strip() or done.stdout.strip()}")
    return done.stdout
