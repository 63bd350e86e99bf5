import pytest

import reliab
from tests.helpers import JOBS


@pytest.mark.slow
def test_lightest_columns_are_buildable_confirmed_and_inside_the_sweep():
    result = reliab.run(JOBS / "column_design.toml")
    assert (result.status == 0).all()
    sizes = ["stringer", "n_stringers", "ring_spacing"]
    for target in result.target_beta.values:
        lines = result.sel(target_beta=target)
        place = lines.lightest_tonnes.argmin(sizes)
        assert all(0 < place[dim] < result.sizes[dim] - 1 for dim in sizes)
        best = lines.isel(place)
        assert best.lightest_plate % 0.5 == 0
        assert best.limit_plate <= best.lightest_plate < result.plate.max()
        assert best.lightest_audit_beta > target - 3 * best.lightest_audit_error
