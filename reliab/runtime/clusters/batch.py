"""Workers in the jobs of Slurm, PBS or LSF, whose scripts dask-jobqueue writes."""

import getpass
import logging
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
        self._ids: dict[str, str] = {}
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
        answer = _call([self._job.submit_command], self.script(name))
        if not (found := re.search(self._job.job_id_regexp, answer)):
            raise RunError(f"{self._job.submit_command} gave no job number: {answer}")
        self._ids[name], self._submitted = found["job_id"], monotonic()

    def ended(self, names: Collection[str]) -> list[str]:
        # The controller serves a whole site, so it is asked less often as the jobs settle.
        if monotonic() - self._listed < min((monotonic() - self._submitted) / 5, 30):
            return []
        self._listed = monotonic()
        try:
            answer = _call([*_LISTS[self._profile.kind].split(), getpass.getuser()])
        except RunError as error:
            if "No unfinished job found" not in str(error):  # LSF's way to list nothing.
                _logger.warning("%s", error)
                return []
            answer = ""
        listed = re.findall(r"^\s*(\d+)", answer, re.MULTILINE)
        return [name for name in names if self._ids[name] not in listed]

    def stop(self, names: Collection[str]) -> None:
        try:
            _call([self._job.cancel_command, *(self._ids[name] for name in names)])
        except RunError as error:
            _logger.warning("%s", error)

    def label(self, name: str) -> str:
        return f"{self._profile.kind} job {self._ids[name]}"

    def log(self, name: str) -> Path:
        return self._folder / f"{name}.log"


def _job_class(kind: str) -> Any:
    # Its import makes Ctrl-C exit with status 0, and for that reason fails in a thread.
    with needing("hpc", f"A {kind} profile"), patch("signal.signal"):
        from dask_jobqueue import lsf, pbs, slurm
    return {"slurm": slurm.SLURMJob, "pbs": pbs.PBSJob, "lsf": lsf.LSFJob}[kind]


def _call(command: list[str], text: str = "") -> str:
    """The command's output, or an error in its own words."""
    try:
        done = subprocess.run(
            command,
            input=text,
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
