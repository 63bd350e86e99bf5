import os
import warnings

import pytest
from hypothesis import settings

import reliab
from tests.helpers import JOBS, by_form

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs everything, so there a skip is a failure."""
    report = yield
    if report.skipped and not hasattr(report, "wasxfail") and os.environ.get("RELIAB_NO_SKIPS"):
        report.outcome = "failed"
    return report


@pytest.fixture(scope="session")
def tlp_store(tmp_path_factory):
    path = tmp_path_factory.mktemp("tlp") / "column.zarr"
    with warnings.catch_warnings(action="error", category=reliab.JobWarning):
        warnings.filterwarnings("ignore", ".* can trip before they yield")
        reliab.run(JOBS / "tlp_column.toml", path)
    return path


@pytest.fixture(scope="session")
def tlp_column(tlp_store):
    import xarray

    with warnings.catch_warnings(action="error"):
        return xarray.open_zarr(tlp_store).load()


@pytest.fixture(scope="session")
def tlp_by_form():
    return reliab.run(by_form("tlp_column"))


@pytest.fixture
def cli(monkeypatch, capsys, tmp_path):
    """Run the command in this process, in an empty folder. Gives its exit code and output."""
    from reliab.cli.main import main

    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["reliab", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        captured = capsys.readouterr()
        return stop.value.code, captured.out + captured.err

    return run
