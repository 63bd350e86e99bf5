"""Cluster profiles: reading them, the scripts that they give, and the size that work asks for."""

import subprocess
import sys

import pytest

import reliab
from reliab.runtime.blocks import Stage
from reliab.runtime.clusters.batch import Batch
from reliab.runtime.clusters.connection import _security
from reliab.runtime.clusters.profile import SchedulerProfile, read_profile
from reliab.runtime.clusters.worker_health import useful_cores
from reliab.runtime.runner import Runner
from tests.helpers import ROOT, tie
from tests.runtime.clusters.servers import profile

BATCH = {"kind": "slurm", "cores": 4, "memory": "8 GB", "walltime": "01:30:30", "max_jobs": 2}


@pytest.mark.parametrize("kind", ["slurm", "pbs", "lsf", "ssh", "scheduler"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_shipped_profiles_are_read_however_they_are_saved(kind, encoding, tmp_path):
    text = (ROOT / f"cluster/{kind}.toml").read_text(encoding="utf-8")
    (tmp_path / "p.toml").write_text(text, encoding=encoding, newline="\r\n")
    assert read_profile(tmp_path / "p.toml").kind == kind


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({}, "kind is missing. Choose from: slurm, pbs"),
        ({"kind": "slrum"}, 'kind "slrum" is unknown. Did you mean "slurm"?'),
        ({"kind": "pbs"}, "cores is missing."),
        (BATCH | {"wall_time": "1"}, 'wall_time is not a known key. Did you mean "walltime"?'),
        (BATCH | {"walltime": "00:00:00"}, 'walltime is "00:00:00", but it must be a time'),
        (BATCH | {"memory": "8"}, 'memory is "8", but it must be a size'),
        (BATCH | {"max_jobs": 0}, "max_jobs is 0, but"),
        (BATCH | {"queue": "a\necho b"}, 'queue is "a\\necho b", but it must be a name'),
        (BATCH | {"account": "$(id)"}, 'account is "$(id)", but it must be a name'),
        (BATCH | {"directives": ["-x\necho"]}, "directives[1] is"),
        (BATCH | {"interface": "l0o"}, 'interface is "l0o", but this machine has no such'),
        (BATCH | {"shared_folder": "absent"}, 'shared_folder "absent" cannot be read'),
        ({"kind": "ssh", "hosts": ["-v"]}, 'hosts[1] is "-v", but it must be a name'),
        ({"kind": "scheduler", "address": "tls://localhost"}, "it must be tls://HOST:PORT"),
        ({"kind": "scheduler", "address": "tcp://localhost:1", "ca_file": "a"}, "only a tls://"),
    ],
)
def test_bad_profile_names_the_place_and_the_cause(keys, words, tmp_path):
    with pytest.raises(reliab.InputError) as caught:
        Runner(str(path := profile(tmp_path, **keys)))
    assert str(caught.value).startswith(f"{path}: ")
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("kind", "lines"),
    [
        ("slurm", ["-p long", "-A hull", "--cpus-per-task=4", "--mem=8G", "-t 01:30:30"]),
        ("pbs", ["-q long", "-A hull", "-l select=1:ncpus=4:mem=7630MB", "-l walltime=01:30:30"]),
        ("lsf", ["-q long", '-P "hull"', "-n 4", '-R "span[hosts=1]"', "-W 01:31"]),
    ],
)
def test_batch_script_asks_for_the_job_and_starts_its_workers(kind, lines, tmp_path):
    (python := tmp_path / "my $python").symlink_to("/bin/echo")
    keys = {"kind": kind, "queue": "long", "account": "hull", "directives": ["-x"]}
    keys |= {"python": str(python), "prologue": ["echo first"]}
    found = read_profile(profile(tmp_path, **BATCH | keys))
    script = Batch(found, "tls://127.0.0.1:1", tmp_path, "echo second").script("job1")
    prefix = {"slurm": "#SBATCH", "pbs": "#PBS", "lsf": "#BSUB"}[kind]
    expected = [*lines, "-x", f'-o "{tmp_path}/job1.log"']
    assert {f"{prefix} {line}" for line in expected} <= set(script.splitlines())
    said = subprocess.run(["bash"], input=script, capture_output=True, text=True).stdout
    assert said.startswith("first\nsecond\n-m distributed.cli.dask_worker tls://127.0.0.1:1 ")
    for option in ("--nthreads 1", "--nworkers 4", "--lifetime 5130s"):
        assert option in said


def test_missing_command_or_extra_is_named(tmp_path, monkeypatch):
    path = profile(tmp_path, **BATCH, interface="lo", shared_folder=".")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(reliab.RunError, match="sbatch cannot be run"):
        reliab.run(tie(), tmp_path / "out.zarr", path)
    monkeypatch.setitem(sys.modules, "dask_jobqueue", None)
    with pytest.raises(reliab.InputError, match=r'pip install ".\[hpc\]"'):
        reliab.run(tie(), tmp_path / "out.zarr", path)
    assert list(tmp_path.iterdir()) == [path]


def test_cores_follow_all_the_remaining_work_and_its_measured_pace():
    long, guessed_short = Stage("", range(1000), 10_000), Stage("", range(1000), 1)
    assert useful_cores(long, left=1000, threads=0, spent=0) == 500
    assert useful_cores(long, left=10, threads=500, spent=0) == 5
    assert useful_cores(guessed_short, left=1000, threads=1, spent=0) < 1
    assert useful_cores(guessed_short, left=1000, threads=1, spent=60) == 1000


@pytest.mark.parametrize(
    ("host", "warned"),
    [("127.0.0.1", False), ("[::1]", False), ("localhost", False), ("127.example.org", True)],
)
def test_tcp_to_another_machine_gets_a_warning(host, warned, caplog):
    assert _security(SchedulerProfile(kind="scheduler", address=f"tcp://{host}:1")) is None
    assert ("has no TLS" in caplog.text) == warned
