"""Workers compile for themselves or share a cache, and all must arrive at the same arithmetic."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.helpers import ROOT

SCRIPT = """
import hashlib, sys
import numpy as np
from reliab.frames.dive import dive
from reliab.probability import quantile, ziggurat
from reliab.strength.plates.buckling import bryan
from reliab.tiles.program import Program
from reliab.tiles.traced import log_hazard
from tests.frames.helpers import model_of
import pytest

from tests.helpers import example

def loops():
    model = model_of(example("portal_frame"), interaction="bending_axial")
    u = ziggurat.standard_normals(np.random.SFC64(0), (model.dimension, 2000))
    found = dive(model.elastic, (model.medians * model.is_strength)[:, None], model.quantities(u))
    quantiles = quantile.normal_quantile(np.linspace(0, 1, 2000))
    maps = Program.record(lambda u: [np.exp(u), log_hazard(u)], [u])([u])
    return u, found.reach, found.flows, *maps, quantiles

def formula():
    return [bryan(np.linspace(1, 4, 2000), 4)]

results = {name: globals()[name]() for name in sys.argv[1:]}
for name in sorted(results):
    print(*(hashlib.sha256(each.tobytes()).hexdigest() for each in results[name]))
"""


@pytest.mark.slow
def test_results_do_not_depend_on_the_order_of_compiling(tmp_path):
    def digests(order):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / order[0])}
        command = [sys.executable, "-c", SCRIPT, *order]
        return subprocess.check_output(command, env=environment, cwd=ROOT, text=True).split()

    with ThreadPoolExecutor(2) as pool:
        one, other = pool.map(digests, [("loops", "formula"), ("formula", "loops")])
    assert len(one) == 7
    assert one == other


LOOP = """
from reliab.compiling import jit
from reliab.middle import FACTOR

@jit
def scaled(x):
    return FACTOR * x
"""
FORMULA = """
from reliab.strength.formula import formula
from reliab.middle import FACTOR

@formula
def times(x: float) -> float:
    return FACTOR * x
"""
USE = "from reliab.loop import scaled; print(scaled(2.0), len(scaled.stats.cache_hits))"
COMPILED, LOADED = ["6.0", "0"], ["6.0", "1"]


class Copy:
    """The package with a loop and a formula added, which inline a constant from two files away."""

    def __init__(self, folder):
        self.folder, self.package = folder, folder / "reliab"
        shutil.copytree(ROOT / "reliab", self.package, ignore=shutil.ignore_patterns("*.nb[ic]"))
        (self.package / "loop.py").write_text(LOOP)
        (self.package / "strength/times.py").write_text(FORMULA)
        (self.package / "middle.py").write_text("from reliab.far import (\n    FACTOR,\n)")
        (self.package / "far.py").write_text("FACTOR = 3.0")

    def run(self, script=USE, **settings):
        own = {"NUMBA_CACHE_DIR": str(self.folder / "cache"), "PYTHONPATH": str(self.folder)}
        command, environment = [sys.executable, "-B", "-c", script], os.environ | own | settings
        return subprocess.check_output(command, env=environment, cwd=self.folder, text=True).split()

    def cached(self):
        return {path: path.read_bytes() for path in self.folder.glob("cache/*/*")}


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path)


def test_a_damaged_cache_is_compiled_again_and_mended(copy):
    assert copy.run() == COMPILED
    for damage in (lambda data: b"", lambda data: data[:2000] + bytes(100) + data[2100:]):
        for path, data in copy.cached().items():
            path.write_bytes(damage(data))
        assert copy.run() == COMPILED
    assert copy.run() == LOADED


def test_a_full_disk_costs_only_the_cache(copy):
    """The limit on a file's size fails a write half way, as a full disk does."""
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)); "
    assert copy.run(limit + USE) == COMPILED
    assert not copy.cached()


def test_two_processors_that_compile_at_once_keep_their_own_code(copy):
    """Each finds the cache empty, so each may write the files that it would write alone."""
    generic = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    copy.run()
    first = copy.cached()
    shutil.rmtree(copy.folder / "cache")
    copy.run(**generic)
    second = copy.cached()
    assert first.keys().isdisjoint(second)
    for path, data in first.items():
        path.write_bytes(data)
    assert copy.run() == copy.run(**generic) == LOADED
    for path, data in zip(first, second.values(), strict=True):
        path.write_bytes(data)
    assert copy.run() == COMPILED


def test_an_edit_to_an_inlined_file_is_noticed(copy):
    script = "from reliab import loop; from reliab.strength.times import times; "
    script += "print(loop.scaled(2.0), times(2.0))"
    assert copy.run(script) == ["6.0", "6.0"]
    (copy.package / "far.py").write_text("FACTOR = 4.0")
    assert copy.run(script) == ["8.0", "8.0"]


def test_old_code_is_not_kept_as_that_of_an_upgrade(copy):
    upgrade = "import time, pathlib, reliab.middle; time.sleep(0.1); "
    upgrade += "pathlib.Path('reliab/far.py').write_text('FACTOR = 4.0'); "
    assert copy.run(upgrade + USE) == COMPILED
    assert copy.run() == ["8.0", "0"]
