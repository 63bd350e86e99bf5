"""A kind of study is added from outside the package, through the three catalogues alone."""

from dataclasses import dataclass

import pytest
import tomli_w
import xarray
from scipy.special import ndtr

from reliab.errors import InputError
from reliab.reading.keys import Table
from reliab.report.catalogue import SECTIONS
from reliab.report.section import Section
from reliab.runtime.blocks import ArrayBlocks, Stage
from reliab.runtime.storage.store import Field
from reliab.spec.catalogue import TABLES
from reliab.spec.schema import Quantity
from reliab.spec.table import JobTable
from reliab.studies.catalogue import STUDIES
from reliab.studies.plan import plan
from reliab.studies.solving.designs import Designs
from reliab.studies.study import Study
from tests.helpers import tie


class RiskKeys(Table):
    loss: Quantity


class RiskTable(JobTable):
    name, keys = "risk", RiskKeys

    def read(self, keys, draft):
        return draft.scope.define("risk.loss", keys.loss)

    def check(self, value, job, draft):
        job.refuse_random(value, value)

    def needs(self, value):
        return [value]


RISK = RiskTable()


@dataclass(frozen=True)
class RiskStudy(Study):
    loss: str

    @classmethod
    def of(cls, job):
        return cls(job, loss) if (loss := RISK.of(job)) else None

    def fields(self):
        return [("risk", Field(tuple(self.job.sweep), {"long_name": "expected loss"}))]

    def stages(self, layout, store):
        yield Stage("Risk", ArrayBlocks(layout.tiling(["strength"]), ("risk",), self.block), 0.0)

    def block(self, store, region):
        return {
            "risk": store.read("pf", region) * Designs.of(self.job, store, region).value(self.loss)
        }


class RiskSection(Section):
    def sentences(self, view):
        found = "risk" in view.store
        return [f"The greatest risk is {view.read('risk', {}).max():.0f}."] if found else []


@pytest.fixture
def risk():
    added = [(TABLES, RISK), (STUDIES, RiskStudy), (SECTIONS, RiskSection())]
    for catalogue, entry in added:
        catalogue.append(entry)
    yield
    for catalogue, entry in added:
        catalogue.remove(entry)


def test_toy_study_has_its_table_array_and_section(risk, cli, tmp_path):
    source = tie(parameters={"price": 30}, risk={"loss": "price * strength"})
    (tmp_path / "job.toml").write_text(tomli_w.dumps(source))
    code, printed = cli("run", "job.toml")
    assert (code, "not used" in printed) == (0, False)
    result = xarray.open_zarr(tmp_path / "job.zarr")
    exact = 30 * result.strength * ndtr((100 - result.strength) / 25)
    assert result.risk.values == pytest.approx(exact.values, rel=1e-4)
    assert "The greatest risk is 1500." in printed
    assert cli("report", "job.zarr")[0] == 0
    assert "The greatest risk is 1500." in (tmp_path / "job.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("table", "words"),
    [({"los": 1}, 'risk.los is not a known key. Did you mean "loss"'), ({"loss": "S"}, "random")],
)
def test_toy_table_is_checked_like_any_other(risk, table, words):
    with pytest.raises(InputError, match=words):
        plan(tie(risk=table))
