"""The pieces that C201 and C202 share, against closed forms."""

from math import pi

import pytest

from reliab.strength import stiffeners


def test_a_perfect_column_yields_or_buckles_at_eulers_stress():
    assert stiffeners.perry([0.5, 1.0, 2.0], 0.0) == pytest.approx([1, 1, 0.25])


def test_a_tee_with_an_equal_strip_is_an_i_section():
    # Two flanges of 100 by 10 on a web of 200 by 8: a solid rectangle less the two gaps.
    section = (200, 8, 100, 10, 100, 10)
    assert stiffeners.second_moment(*section) == pytest.approx((100 * 220**3 - 92 * 200**3) / 12)
    assert stiffeners.tip_to_centroid(*section) == pytest.approx(110)


def test_a_long_hinged_flat_bar_trips_as_an_outstand_buckles():
    # Timoshenko's long plate with one free edge has k = 6(1 − ν)/π².
    expected = 6 * 0.7 / pi**2 * pi**2 * 210e3 / (12 * 0.91) * (10 / 200) ** 2
    stress = stiffeners.elastic_torsional_stress(200, 10, 0, 0, 210e3, 1e9, 1)
    assert stress == pytest.approx(expected)
