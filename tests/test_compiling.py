"""Each worker may compile for itself, and all must arrive at the same arithmetic."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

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


def test_results_do_not_depend_on_the_order_of_compiling(tmp_path):
    def digests(order):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / order[0])}
        command = [sys.executable, "-c", SCRIPT, *order]
        return subprocess.check_output(command, env=environment, cwd=ROOT, text=True).split()

    with ThreadPoolExecutor(2) as pool:
        one, other = pool.map(digests, [("loops", "formula"), ("formula", "loops")])
    assert len(one) == 7
    assert one == other
