import math
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import tomli_w
import xarray

import reliab
from reliab.runtime.clusters.connection import local_client
from tests.helpers import meaning, tie

BETA = [0, 1, 2, 3, 4, 5, 6]


@pytest.fixture(scope="module")
def client():
    with local_client(2) as client:
        yield client


@pytest.fixture
def folder(tmp_path):
    """Write a job and the files beside it, and give the job's path."""

    def write(limit_state, files, **tables):
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        (tmp_path / "job.toml").write_text(
            tomli_w.dumps(tie(**tables) | {"limit_state": limit_state})
        )
        return tmp_path / "job.toml"

    return write


def on_arrays(R, S):
    return R - S


@pytest.mark.parametrize(
    "function",
    [
        on_arrays,
        lambda R, S: math.fsum([R, -S]),
        lambda R, S: R - np.max([S, -1e9 + 0 * S]),
        lambda **inputs: inputs["R"] - inputs["S"],
        lambda R, S, factor=1.0: R - factor * S,
    ],
    ids=["arrays", "numbers", "wrong on arrays", "keywords", "default"],
)
def test_callable_gives_the_same_here_and_on_workers(client, function):
    source = tie() | {"limit_state": {"python": function}}
    here = reliab.run(source)
    assert here.beta.values == pytest.approx(BETA, abs=1e-6)
    xarray.testing.assert_identical(reliab.run(source, cluster=client), here)


def test_file_and_its_helper_reach_the_workers_and_identify_the_job(client, folder, tmp_path):
    files = {
        "model.py": "import helper\ndef margin(R, load):\n    return R - helper.scaled(load)\n",
        "helper.py": "def scaled(x):\n    return 0.5 * x\n",
    }
    limit_state, store = {"python": "model.py:margin", "load": "2 * S"}, tmp_path / "out.zarr"
    job = folder(limit_state, files)
    for _ in range(2):
        assert reliab.run(job, store, client).beta.values == pytest.approx(BETA, abs=1e-6)
    folder(limit_state, {"helper.py": files["helper.py"].replace("0.5", "0.6")})
    with pytest.raises(reliab.InputError, match="different job"):
        reliab.run(job, store)


def test_callable_with_other_data_is_another_job(tmp_path):
    def source(factor):
        return tie() | {"limit_state": {"python": lambda R, S: R - factor * S}}

    for _ in range(2):
        reliab.run(source(1.0), tmp_path / "out.zarr")
    with pytest.raises(reliab.InputError, match="different job"):
        reliab.run(source(1.1), tmp_path / "out.zarr")


@pytest.mark.parametrize("method", ["form", "auto", "monte_carlo"])
def test_exception_flags_its_design_and_keeps_its_log(tmp_path, method):
    def margin(R, S, strength):
        if np.any(strength == 125):
            raise RuntimeError("mesh is tangled")
        return R - S

    source = tie(method=method, sweep={"strength": [100, 125, 150]})
    result = reliab.run(source | {"limit_state": {"python": margin}}, tmp_path / "out.zarr")
    assert [meaning(each) for each in result.status] == ["ok", "call_failed", "ok"]
    assert np.isnan(result.beta[1])
    (log,) = (tmp_path / "out.zarr" / "logs").glob("*.log")
    assert "mesh is tangled" in log.read_text()


def test_programming_mistake_stops_the_run(folder):
    job = folder({"python": "m.py:g"}, {"m.py": "def g(R, S):\n    return R - Q\n"})
    with pytest.raises(reliab.RunError, match=r"NameError.*m\.py, line 2"):
        reliab.run(job)


@pytest.mark.parametrize(
    ("limit_state", "message"),
    [
        ({"python": "m.py"}, 'form "file.py:function"'),
        ({"python": "absent.py:margin"}, "not a file"),
        ({"python": "m.py:margn"}, 'Did you mean "margin"'),
        ({"python": "m.py:margin"}, "limit_state.load is missing"),
        ({"python": "broken.py:margin"}, "could not be loaded: SyntaxError"),
        ({"python": "m.py:margin", "timeout": 1}, "timeout has no effect"),
        ({"command": ["no-such-solver", "{R}"]}, "was not found"),
        ({"command": ["echo", "{Q}"]}, r"placeholder \{Q\}"),
        ({"command": ["echo"], "templates": {"../deck": "m.py"}}, "relative path"),
        ({"command": ["echo"], "files": ["absent"]}, "cannot be read"),
    ],
)
def test_bad_code_is_refused(folder, limit_state, message):
    files = {"m.py": "def margin(R, load): return R - load", "broken.py": "def ("}
    with pytest.raises(reliab.InputError, match=message):
        reliab.run(folder(limit_state, files))


SOLVER = """#!/bin/sh
echo $PPID >> "$1"
[ "$2" = 175 ] && { echo "no equilibrium" >&2; exit 3; }
[ "$2" = 200 ] && sleep 60
[ -e touched ] && exit 4
touch touched
awk '{ printf "solving\\nmargin = %.6g\\n", $1 - $2 }' deck.txt
"""


def solver_job(folder, tmp_path, strengths, **more):
    limit_state = {
        "command": ["./solver.sh", str(tmp_path / "callers"), "{strength}"],
        "templates": {"deck.txt": "deck.in"},
        **more,
    }
    files = {"solver.sh": SOLVER, "deck.in": "{R} {S:.10e}\n"}
    return folder(limit_state, files, sweep={"strength": strengths})


def test_solver_faults_flag_their_designs(folder, tmp_path):
    job, started = solver_job(folder, tmp_path, [150, 175, 200], timeout=1), time.monotonic()
    result = reliab.run(job, tmp_path / "out.zarr")
    assert time.monotonic() - started < 55  # The solver that hangs was not waited for.
    assert [meaning(each) for each in result.status] == ["ok", "call_failed", "call_failed"]
    assert result.beta[0].item() == pytest.approx(2, abs=1e-3)
    logs = "".join(log.read_text() for log in (tmp_path / "out.zarr" / "logs").iterdir())
    assert all(words in logs for words in ("no equilibrium", "status 3", "time-out of 1 s"))


def test_calls_of_one_design_use_every_worker(client, folder, tmp_path):
    job = solver_job(folder, tmp_path, [150])
    assert reliab.run(job, tmp_path / "out.zarr", client).beta.item() == pytest.approx(2, abs=1e-3)
    assert len(set((tmp_path / "callers").read_text().split())) == 2


def test_editing_the_template_makes_another_job(folder, tmp_path):
    from reliab.studies.plan import plan

    job = solver_job(folder, tmp_path, [150])
    before = plan(job).job.fingerprint
    Path(job.parent, "deck.in").write_text("{S} {R}\n")
    assert plan(job).job.fingerprint != before


def test_text_reaches_the_solver_as_one_word(client, folder, tmp_path):
    case = f"a b; touch {tmp_path}/made $(id)"
    code = f"from sys import argv as a; assert a[1] == {case!r}; print(float(a[2]) - float(a[3]))"
    command = [sys.executable, "-S", "-c", code, "{case}", "{R}", "{S}"]
    job = folder(
        {"command": command}, {}, sweep={"strength": [150], "case": [case]}, method="mean_value"
    )
    assert reliab.run(job, cluster=client).beta.item() == pytest.approx(2)
    assert not (tmp_path / "made").exists()
