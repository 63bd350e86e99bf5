"""10⁸ designs with iso-safety lines on two workers, and the commands that read them.

The peer is the same job with a tenth of the designs. Memory is the peak of the largest process.
"""

import subprocess
import sys
import time
import tomllib
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
import tomli_w
import xarray
from common import ROOT


def measured(folder: str, *words: str) -> tuple[float, float]:
    """The seconds and the MiB of one command."""
    started, peak = time.perf_counter(), 0
    command = [sys.executable, "-m", "reliab", *words]
    with subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as run:
        while run.poll() is None:
            with suppress(psutil.Error):
                family = [psutil.Process(run.pid), *psutil.Process(run.pid).children(True)]
                peak = max(peak, *(each.memory_info().rss for each in family))
            time.sleep(0.05)
    if run.returncode:
        raise SystemExit(f"reliab {words[0]} failed.")
    return time.perf_counter() - started, peak / 2**20


def run(folder: str, lengths: int) -> tuple[float, float]:
    """10,000 slendernesses, 50 numbers of stringers, and so many bay lengths."""
    job = tomllib.loads((ROOT / "jobs/tlp_column.toml").read_text(encoding="utf-8"))
    job["parameters"]["formulation"] = "rcc_new"
    job["analysis"] = {"method": "form"}
    job["variables"]["length"]["mean"] = "bay"
    job["sweep"] = {
        "bay": {"start": 4500, "stop": 6500, "count": lengths},
        "n_stringers": {"start": 15, "stop": 64, "step": 1},
        "slenderness": {"start": 130, "stop": 500, "count": 10_000},
    }
    Path(folder, f"{lengths}.toml").write_text(tomli_w.dumps(job), encoding="utf-8")
    seconds, memory = measured(folder, "run", f"{lengths}.toml", "--workers", "2")
    print(f"{lengths * 500_000:.0e} designs: {seconds:.0f} s, {memory:.0f} MiB", flush=True)
    return seconds, memory


def main() -> None:
    with TemporaryDirectory() as folder:
        ratios = 1 / np.array(run(folder, 20)) * run(folder, 200)
        print(f"Ten times the designs: {ratios[0]:.1f} times the time, {ratios[1]:.2f} the memory")
        for command in ("show", "iso", "report"):
            print(
                "{}: {:.1f} s, {:.0f} MiB".format(command, *measured(folder, command, "200.zarr"))
            )
        print(f"{sum(path.is_file() for path in Path(folder, '200.zarr').rglob('*'))} objects")
        small, large = (xarray.open_zarr(Path(folder, f"{n}.zarr")).isel(bay=0) for n in (20, 200))
        gap = np.abs(small.beta - large.beta).values
        print(f"At status 0: {(large.status == 0).mean().values:.3%} of the first length's designs")
        if np.mean(gap < 1e-4) < 0.99:
            raise SystemExit("The two runs disagree where they overlap.")


if __name__ == "__main__":
    main()
