"""What readers of a store see."""

import pickle

import pytest

import reliab
from reliab.runtime.storage.locate import locate
from reliab.runtime.storage.store import Store
from tests.helpers import tie

FIRST, SECOND = tie(sweep={"strength": [150]}), tie(sweep={"strength": [200]})


@pytest.mark.parametrize("next_job", [SECOND, FIRST, None], ids=["other", "same", "removed"])
def test_open_result_keeps_its_numbers_or_raises(output, next_job):
    """The same job can give other numbers too, if it calls a solver that has changed."""
    result, command = reliab.run(FIRST, output), Store(output)
    result.beta.load()
    reliab.run(next_job, output, overwrite=True) if next_job else locate(output).delete()
    assert result.beta.values == pytest.approx([2])
    for read in (result.pf.load, lambda: command.read("pf")):
        with pytest.raises(reliab.RunError, match="replaced or removed"):
            read()


def test_open_result_outlasts_a_resume_and_can_be_sent_or_chunked(output):
    result = reliab.run(FIRST, output)
    reliab.run(FIRST, output)
    for each in (pickle.loads(pickle.dumps(result)), result.chunk(), result):
        assert each.beta.compute(scheduler="synchronous").values == pytest.approx([2])
