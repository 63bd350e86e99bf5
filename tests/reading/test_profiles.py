import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliab.errors import InputError
from reliab.reading.profiles import nominal_yield, read_profile


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("FB 250x20", (250, 20, 0, 0)),
        ("fb250 × 12,5", (250, 12.5, 0, 0)),
        ("T 300x11/120x16", (300, 11, 120, 16)),
        (" t 300X11 + 120*16", (300, 11, 120, 16)),
        ("L 200x90x9x14", (186, 9, 90, 14)),
        ("L 100x75x8", (92, 8, 75, 8)),
        # By hand from IACS UR S11A, Annex 2, 4.3.8.
        ("HP 240x10", (215.913, 10, 43.821, 24.087)),
        ("hp 100 x 7", (91.130, 7, 24.575, 8.870)),
    ],
)
def test_profiles_by_name(name, sizes):
    assert read_profile(name)[1:] == pytest.approx(sizes, abs=1e-3)


@pytest.mark.parametrize(
    "name", ["", "HEB 200", "FB 250", "FB 20x250", "T 300x0/120x16", "HP 10x6"]
)
def test_unknown_or_impossible_profile(name):
    with pytest.raises(InputError, match="FB 250x20"):
        read_profile(name)


@given(st.text("FBTLHPx×/+ .,0123456789", max_size=20))
def test_any_text_is_a_profile_with_an_area_or_is_refused(text):
    try:
        area = read_profile(text).area
    except InputError:
        area = 1
    assert area > 0


@pytest.mark.parametrize(
    ("grades", "stress"),
    [
        ("A,b,Grade D,E,S235JR", 235),
        ("AH32,dh 32,NV E32", 315),
        ("EH36,S355,s 355 J2+N", 355),
        ("AH40,FH40", 390),
        ("S460ML", 460),
    ],
)
def test_steels_by_name(grades, stress):
    assert {nominal_yield(grade) for grade in grades.split(",")} == {stress}


@pytest.mark.parametrize("grade", ["", "C", "AH", "AH34", "S300", "S3555", "BH36"])
def test_unknown_steel(grade):
    with pytest.raises(InputError, match="not a known steel"):
        nominal_yield(grade)
