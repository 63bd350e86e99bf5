"""A store of each released format still opens whole. The archives are never made again.

Each holds a tie whose β is exactly (strength − 100)/25, with iso-safety points at 2.5 and 3.5.
"""

import shutil
from pathlib import Path

import pytest
import xarray

from reliab.runtime.storage.store import FORMAT
from reliab.service import queue
from tests.service.harness import serving


@pytest.fixture(params=range(1, FORMAT + 1))
def store(request, tmp_path):
    shutil.unpack_archive(Path(__file__).parent / f"format_{request.param}.zip", tmp_path / "old")
    return tmp_path / "old"


def test_xarray_reads_it(store):
    result = xarray.open_zarr(store).load()
    assert result.beta.values == pytest.approx((result.strength.values - 100) / 25, abs=1e-6)
    assert result.iso_strength.values == pytest.approx([162.5, 187.5], abs=0.025)
    assert result.alpha.values[-1] == pytest.approx([-0.8, 0.6])


@pytest.mark.parametrize("command", ["show", "iso", "report", "export"])
def test_commands_read_it(store, cli, command):
    code, output = cli(command, store)
    assert code == 0
    assert ("162.5" if command in ("show", "iso") else "old.") in output


@pytest.mark.parametrize("number", range(1, queue.FORMAT + 1))
def test_service_opens_its_data(number, tmp_path):
    """It holds the tie done, a job cancelled, and the tie again, queued."""
    shutil.unpack_archive(Path(__file__).parent / f"service_{number}.zip", tmp_path / "data")
    with serving(tmp_path) as service:
        waiting, cancelled, done = service.api.get("jobs").json()
        assert (cancelled["state"], done["state"], done["title"]) == ("cancelled", "done", "Tie")
        for job in (waiting, done):
            assert service.result(job["id"], tmp_path).beta[1] == pytest.approx(1)
