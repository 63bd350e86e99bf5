"""Submitting, listing and cancelling jobs, with stand-ins for a site's commands.

Slurm's answers have the forms that sbatch.c prints. PBS prints sequence_number.server_name.
"""

import getpass

import pytest
from hypothesis import given
from hypothesis import strategies as st

import reliab
from reliab.runtime.clusters.batch import Batch
from reliab.runtime.clusters.job_ids import JobId, submitted_job
from reliab.runtime.clusters.profile import BatchProfile

BANNER = """\
-------------------------------
   Welcome to Stampede3
-------------------------------
2 reservations start on 2025.10.01
--> Checking allocation (TG-123456)...OK
"""
ANSWERS = [
    ("slurm", "Submitted batch job 4711", JobId("4711")),
    ("slurm", "Submitted batch job 4711 on cluster gpu-2", JobId("4711", "gpu-2")),
    ("slurm", "\x1b[32mSubmitted batch job 4711\x1b[0m", JobId("4711")),
    ("slurm", "4711", JobId("4711")),
    ("slurm", "4711;gpu2", JobId("4711", "gpu2")),
    ("pbs", "4711.pbs01.example.org", JobId("4711.pbs01.example.org")),
    ("pbs", "4711[].pbs01", JobId("4711[].pbs01")),
    ("pbs", "4711", JobId("4711")),
    ("lsf", "Job <4711> is submitted to queue <q2>.", JobId("4711")),
    ("lsf", "Job <4711> is submitted to default queue <normal>.", JobId("4711")),
]
messages = st.lists(
    st.from_regex(r"[0-9a-z.]{1,9} [0-9a-z.<>;][0-9a-z .<>;]{0,20}", fullmatch=True)
)


@pytest.mark.parametrize(("kind", "line", "job"), ANSWERS)
@given(before=messages, after=messages, end=st.sampled_from(["\n", "\r\n"]))
def test_id_is_found_among_any_messages(kind, line, job, before, after, end):
    found = submitted_job(kind, BANNER + end.join([*before, line, *after, ""]))
    assert (found, found.number) == (job, "4711")


@pytest.fixture
def site(tmp_path, monkeypatch):
    """Makes a batch of one job, from what each command prints. `calls` gets their arguments."""
    monkeypatch.setenv("PATH", str(tmp_path))

    def start(kind, queue=None, **answers):
        for command, text in answers.items():
            script = f'#!/bin/sh\necho {command} "$@" >> {tmp_path}/calls\necho "{text}"\n'
            (tmp_path / command).write_text(script)
            (tmp_path / command).chmod(0o700)
        sizes = {"cores": 1, "memory": "1 GB", "walltime": "01:00:00", "max_jobs": 1}
        profile = BatchProfile(kind=kind, queue=queue, **sizes)
        (batch := Batch(profile, "tls://127.0.0.1:1", tmp_path, "")).start("job1")
        return batch

    return start


@pytest.mark.parametrize(
    ("kind", "queue", "answers", "listing", "cancelling"),
    [
        (
            "slurm",
            None,
            {"sbatch": "Submitted batch job 4711", "squeue": "4711", "scancel": ""},
            "squeue --all",
            "scancel 4711",
        ),
        (
            "slurm",
            None,
            {
                "sbatch": "Submitted batch job 4711 on cluster gpu2",
                "squeue": "CLUSTER: gpu2\n4711",
                "scancel": "",
            },
            "squeue --clusters=gpu2 --all",
            "scancel --clusters=gpu2 4711",
        ),
        (
            "pbs",
            "long@pbs02",
            {"qsub": "4711.pbs02", "qselect": "4711.pbs02.example.org", "qdel": ""},
            "qselect -q @pbs02 -s",
            "qdel 4711.pbs02",
        ),
        (
            "lsf",
            None,
            {"bsub": "Job <4711> is submitted to queue <q>.", "bjobs": "4711", "bkill": ""},
            "bjobs -noheader",
            "bkill 4711",
        ),
    ],
)
def test_the_submitted_job_is_followed_and_cancelled(
    site, tmp_path, kind, queue, answers, listing, cancelling
):
    batch = site(kind, queue, **{command: BANNER + text for command, text in answers.items()})
    assert batch.ended(["job1"]) == []
    batch.stop(["job1"])
    _, listed, cancelled = (tmp_path / "calls").read_text().splitlines()
    assert listed.startswith(listing)
    assert listed.endswith(getpass.getuser())
    assert cancelled == cancelling


@pytest.mark.parametrize("answer", [BANNER, "", f"{BANNER}3\n4711"])
@pytest.mark.parametrize(
    ("kind", "command"), [("slurm", "sbatch"), ("pbs", "qsub"), ("lsf", "bsub")]
)
def test_answer_without_one_id_is_shown_and_not_guessed_at(site, kind, command, answer):
    with pytest.raises(reliab.RunError, match=f"{command} did not name one job") as caught:
        site(kind, **{command: answer})
    assert answer.strip() in str(caught.value)
