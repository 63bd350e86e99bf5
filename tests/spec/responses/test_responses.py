import csv
import json
import pickle
import warnings

import numpy as np
import openpyxl
import pytest
import tomli_w
import xarray
from scipy import special

import reliab
from reliab.errors import InputError
from reliab.report.html import render
from reliab.report.view import View
from reliab.spec.load import load_job
from reliab.spec.origin import JobText, Origin
from tests.helpers import JOBS, ROOT, job, normal

DATA = ROOT / "tests/loads/data"
FLAT = {"frequency": [0, 1000], "amplitude": [2, 2], "frequency_unit": "rad/s", "units": "kN per m"}
TABLE = "frequency (rad/s),heading (deg),amplitude\n0.1,90,1\n4,90,2\n0.1,180,3\n4,180,4\n"
SCATTER = {"hs_unit": "m", "hs": [2, 4], "tz": [6, 9], "occurrences": [[1, 3], [0, 4]]}


def waves(variable=None, tables=None, **changes):
    """A force of 2 kN for each metre of the sea's elevation, against a fixed strength."""
    response = {"spectrum": "jonswap", "operator": FLAT, "sea": {"hs": "8 m", "tz": "10 s"}}
    response = response | {"duration": "3 hours"} | changes
    tables = {"parameters": {"strength": "22 kN"}} | (tables or {})
    responses = {"force": {key: value for key, value in response.items() if value is not None}}
    variables = {"load": {"response": "force", **(variable or {})}}
    return job("strength - load", variables, responses=responses, **tables)


def from_file(tmp_path, content, headings=(90, 180), **keys):
    (tmp_path / "rao").write_bytes(content if isinstance(content, bytes) else content.encode())
    operator = {"file": str(tmp_path / "rao"), "units": "kN per m", **keys}
    return waves(operator=operator, headings=list(headings))


def barge(file=DATA / "barge.nc", headings=(90, 135, 180), **keys):
    found = waves(operator={"capytaine": str(file), **keys}, headings=list(headings))
    return found | {"parameters": {"strength": 1}}


def operator_of(source):
    return load_job(source).tables["responses"]["force"].operator


def exact_beta(hs, cycles):
    return special.ndtri_exp(cycles * np.log1p(-np.exp(-(22**2) / (2 * (2 * hs / 4) ** 2))))


def test_swept_seas_and_durations_give_the_closed_form():
    sweep = {"h": ["6 m", "900 cm"], "t": ["6 s", "9 s", "12 s"], "span": ["1 hour", "2 days"]}
    found = reliab.run(waves(tables={"sweep": sweep}, sea={"hs": "h", "tz": "t"}, duration="span"))
    expected = exact_beta(found.h / 1000, found.span / found.t).transpose(*found.beta.dims)
    assert (found.status == 0).all()
    assert found.beta.values == pytest.approx(expected.values, abs=1e-4)
    assert json.loads(found.attrs["responses"])["force"]["count"] == 12


@pytest.mark.parametrize("method", ["form", "monte_carlo"])
def test_headings_share_the_time_at_each_swept_period(method):
    operator = FLAT | {"heading": [0, 90], "heading_unit": "deg", "amplitude": [[2, 2], [1, 1]]}
    source = waves(
        tables={"sweep": {"t": ["6 s", "12 s"]}},
        operator=operator,
        headings=[360, 90],
        heading_weights=[1, 3],
        sea={"hs": "10 m", "tz": "t"},
    )
    sampled = {"samples": 200_000} if method == "monte_carlo" else {}
    found = reliab.run(source | {"analysis": {"method": method, **sampled}})
    # The weaker heading adds under 1e-13. Sampling gives β to a standard error of 0.006.
    expected = exact_beta(10, 10800 / 4 / found.t.values)
    assert found.beta.values == pytest.approx(expected, abs=0.02 if sampled else 1e-4)


@pytest.mark.parametrize("longer", [{"largest_of": 8}, {"duration": "1 day"}])
def test_a_variable_can_lengthen_the_duration(longer):
    assert reliab.run(waves(longer)).beta.item() == pytest.approx(exact_beta(8, 8640), abs=1e-4)


def test_an_extreme_can_be_correlated():
    source = waves(tables={"correlation": {"between": ["load", "other"], "rho": 0.6}})
    source["variables"]["other"] = normal("0 kN", "2 kN")
    source["limit_state"]["expression"] = "load - other"
    found = reliab.run(source | {"analysis": {"method": "mean_value"}, "parameters": {}})
    x = np.linspace(0, 50, 50_001)
    beyond = 1 - (1 - np.exp(-(x**2) / 32)) ** 1080
    mean = np.trapezoid(beyond, x)
    std = np.sqrt(np.trapezoid(2 * x * beyond, x) - mean**2)
    assert found.beta.item() == pytest.approx(mean / np.sqrt(std**2 + 4 - 2.4 * std), rel=1e-4)


def test_an_impossible_sea_flags_its_design_alone():
    source = waves(tables={"sweep": {"t": ["-1 s", "10 s"]}}, sea={"hs": "8 m", "tz": "t"})
    assert (reliab.run(source).status == 0).values.tolist() == [False, True]


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        (TABLE, {}),
        (TABLE.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("utf-16"), {}),
        (TABLE.replace("amplitude", "Shear Force (kN/m)"), {"column": "Shear Force"}),
        ("Run 4\nomega\t180°\t90°\n4\t4\t2\n0.1\t3\t1\n", {"frequency_unit": "rad/s"}),
        ("freq [Hz],90,180\n0.0159154943,1,3\n0.636619772,2,4\n", {"heading_unit": "deg"}),
        ("Period (s),1.5708 rad,3.1416 rad\n62.8318531,1,3\n1.57079633,2,4\n", {}),
        ("omega (rad/s),90°,180°\n0.1,0.01,0.03\n4,0.02,0.04\n", {"units": "kN per cm"}),
        (
            "omega (rad/s),heading (°),real,imag\n.1,90,0,-1\n4,90,-2,0\n.1,180,3,0\n4,180,2.4,3.2",
            {},
        ),
    ],
)
def test_tables_of_every_layout_give_one_operator(tmp_path, content, keys):
    found = operator_of(from_file(tmp_path, content, **keys))
    assert found.frequency == pytest.approx([0.1, 4])
    assert found.values == pytest.approx(np.array([[1, 2], [3, 4]]))


def test_a_workbook_is_read(tmp_path):
    book = openpyxl.Workbook()
    for row in (["frequency (rad/s)", 90, 180], [0.1, 1, 3], [4, 2, 4]):
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    source = from_file(tmp_path, (tmp_path / "book.xlsx").read_bytes(), heading_unit="deg")
    assert operator_of(source).values.tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("content", "keys"),
    [
        (None, SCATTER),
        ("Hs (m),Tz (s),count\n2,6,10\n2,9,30\n4,9,40\n", {}),
        ("hs,6,9,total\n200,1,3,4\n400,,4,4\ntotal,1,7,8\n", {"periods": "tz", "hs_unit": "cm"}),
        ("Hs/Tz (m);6,0;9,0\n2;12,5;37,5\n4;0;50\n", {}),
    ],
)
def test_scatter_diagrams_give_each_state_for_fatigue(tmp_path, content, keys):
    if content:
        (tmp_path / "sea.csv").write_text(content)
        keys = keys | {"file": str(tmp_path / "sea.csv")}
    found = load_job(waves(sea=None, scatter=keys)).tables["responses"]["force"].response()
    expected = [[1, 1 / 6, 1 / 8], [1, 1 / 9, 3 / 8], [4, 1 / 9, 1 / 2]]
    assert np.c_[found.m0, found.rate, found.probability] == pytest.approx(np.array(expected), 1e-5)


def test_a_job_carries_its_files_and_their_digest(tmp_path):
    first = load_job(from_file(tmp_path, TABLE))
    assert load_job(from_file(tmp_path, TABLE)).fingerprint == first.fingerprint
    assert load_job(from_file(tmp_path, TABLE[:-2] + "5")).fingerprint != first.fingerprint
    (tmp_path / "rao").unlink()
    sent = pickle.loads(pickle.dumps(first.variables["load"]))
    assert sent.family.build({"scale": 1, "duration": 1e4, "hs": 5e3, "period": 7}).moments()[0] > 0


@pytest.mark.parametrize(
    ("confined", "cause"), [(False, "did not come with the job"), (True, "outside the folder")]
)
def test_a_service_refuses_or_confines_files(tmp_path, confined, cause):
    origin = Origin(tmp_path / "jobs" if confined else None, confined=confined)
    scattered = waves(sea=None, scatter={"file": "../rao"})
    for source in (from_file(tmp_path, TABLE), barge(motion="heave"), scattered):
        with pytest.raises(InputError, match=cause):
            load_job(JobText(tomli_w.dumps(source).encode(), origin))


@pytest.fixture(scope="module")
def motions():
    """What `capytaine.post_pro.rao` gave, shaped (heading, frequency)."""
    with (DATA / "barge_motions.csv").open() as file:
        rows = list(csv.DictReader(file))
    values = np.array([complex(float(row["real"]), float(row["imag"])) for row in rows])
    names = [row["radiating_dof"].lower() for row in rows[:6]]
    return dict(zip(names, values.reshape(10, 3, 6).T, strict=True))


def test_motions_and_accelerations_match_capytaine(motions):
    for name, expected in motions.items():
        if np.abs(expected).max() > 1e-6:
            assert operator_of(barge(motion=name)).values == pytest.approx(expected, 1e-8, 1e-12)
    point = ["8 m", "300 cm", "1 m"]  # The body turns about z = −0.5 m.
    vertical = motions["heave"] + 3 * motions["roll"] - 8 * motions["pitch"]
    lateral = motions["sway"] + 8 * motions["yaw"] - 1.5 * motions["roll"]
    for axis, expected in (("z", vertical), ("y", lateral)):
        found = operator_of(barge(acceleration=axis, point=point))
        assert found.values == pytest.approx(-(found.frequency**2) * expected, abs=1e-8)


def saved(tmp_path, change, **options):
    change(xarray.load_dataset(DATA / "barge.nc").drop_encoding()).to_netcdf(
        tmp_path / "b.nc", **options
    )
    return tmp_path / "b.nc"


def test_a_dataset_may_be_by_period_at_one_heading_in_netcdf_3(tmp_path, motions):
    def change(data):
        return data.swap_dims(omega="period").sortby("period").isel(wave_direction=1)

    source = barge(saved(tmp_path, change, format="NETCDF3_64BIT"), [135], motion="Pitch")
    assert operator_of(source).values[0] == pytest.approx(motions["pitch"][1], 1e-8)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda data: data.drop_vars("inertia_matrix"), "has no inertia_matrix"),
        (lambda data: data.assign_coords(forward_speed=2.0), "has a forward speed"),
        (lambda data: data.drop_vars("rho").expand_dims(rho=[1, 2]), "has 2 values of rho"),
        (lambda data: data.isel(radiating_dof=[0]), 'has no rigid motion "heave"'),
    ],
)
def test_unusable_datasets_are_refused(tmp_path, change, cause):
    with pytest.raises(InputError, match=f"capytaine .*: {cause}"):
        load_job(barge(saved(tmp_path, change), motion="heave"))


@pytest.mark.parametrize(
    ("content", "keys", "cause"),
    [
        (TABLE.replace(" (rad/s)", ""), {}, "frequency_unit is missing, and is never guessed"),
        (TABLE.replace(" (deg)", ""), {}, "heading_unit is missing"),
        (TABLE, {"frequency_unit": "Hz"}, "the header says rad/s"),
        (TABLE.replace("frequency", "period"), {}, "cannot be in rad/s"),
        (TABLE.replace("amplitude", "amplitude (N/m)"), {}, "is not in the units"),
        (TABLE.replace(",3", ",x"), {}, 'row 4, column amplitude is "x"'),
        (TABLE.replace(",3", ",-3"), {}, "row 4, .* cannot be negative"),
        (TABLE + "4,90,7\n", {}, "row 6, .* came before"),
        (TABLE + "5,90,7\n", {}, "heading 180° has no row with frequency 5, which row 6 has"),
        (TABLE.replace("amplitude", "force"), {}, "no column amplitude or rao"),
        ("", {}, "is empty"),
    ],
)
def test_bad_tables_name_file_row_and_cause(tmp_path, content, keys, cause):
    with pytest.raises(InputError, match=f"responses.force.operator.file .*: .*{cause}"):
        load_job(from_file(tmp_path, content, **keys))


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (waves(sea={"hs": 8, "tz": "10 s"}), 'sea.hs needs a unit, such as "8 m"'),
        (waves(sea={"hs": "8 s", "tz": "10 s"}), "sea.hs is a quantity in s"),
        (waves(sea={"hs": "8 mm", "tz": "10 s"}), "must be from 0.01 to 40 m"),
        (waves(sea={"hs": "8 m", "tz": "9 s", "tp": "9 s"}), "takes one of tp and tz"),
        (
            waves(sea={"hs": "load", "tz": "9 s"}, operator=FLAT | {"units": "m per m"})
            | {"parameters": {"strength": "9 m"}},
            "cannot be random",
        ),
        (waves(duration=3), "force.duration needs a unit"),
        (waves({"duration": 300}), "load.duration needs a unit"),
        (waves({"cov": 0.1}), "cov cannot be given with a response"),
        (waves({"response": "forse"}), 'Did you mean "force"'),
        (waves(sea=None), "needs one of sea and scatter"),
        (waves(sea=None, scatter=SCATTER | {"hs": [2, 400]}), r"hs\[2\] is 400"),
        (waves(sea=None, scatter=SCATTER | {"tz": [6]}), "occurrences must be 2 by 1"),
        (waves(operator=FLAT | {"units": "kN/m"}), 'such as "kN\\*m per m"'),
        (waves(operator=FLAT | {"units": "kN*m per m"}), "mixes a quantity in N with"),
        (waves(operator=FLAT | {"amplitude": [0, 0]}), "gives no response"),
        (waves(operator=FLAT | {"frequency": [1, 1]}), r"frequency\[2\] is 1, but that value came"),
        (waves(operator=FLAT | {"motion": "heave"}), "motion has no effect beside amplitude"),
        (waves(speed="5 knot"), "speed needs an operator that states its heading"),
        (waves(spectrum="pierson_moskowitz", gamma=2), "gamma has no effect"),
        (waves(risk=5), "must be a fraction"),
        (barge(motion="heave", headings=[45]), "the operator has 90, 135, 180 degrees"),
        (barge(acceleration="z", point=[8, 0, 0]), r"point\[1\] is 8, but it needs a unit"),
        (barge(DATA / "make_barge.py", motion="heave"), "is not a NetCDF file"),
    ],
)
def test_bad_jobs_are_refused(source, cause):
    with pytest.raises(InputError, match=cause):
        load_job(source)


def test_a_short_range_and_a_plain_number_give_warnings():
    assert not load_job(waves()).notes
    # Pierson-Moskowitz has exp(−1.25) = 29% of its variance below the peak.
    short = FLAT | {"frequency": [0, 0.1], "frequency_unit": "Hz"}
    source = waves(operator=short, spectrum="pierson_moskowitz", sea={"hs": "8 m", "tp": "10 s"})
    assert "misses 71% of the waves' variance" in load_job(source).notes[0]
    plain = waves(tables={"parameters": {"strength": 22, "other": "1 m"}})
    assert "converted from kN to N, so strength must be in N" in load_job(plain).notes[0]


def test_the_chain_to_a_plate_runs_cleanly_and_is_reported(tmp_path, cli):
    with warnings.catch_warnings(action="error", category=reliab.JobWarning):
        found = reliab.run(JOBS / "wave_to_plate.toml", tmp_path / "out.zarr")
    assert (found.status == 0).all()
    assert (found.iso_status == 0).all()
    assert "Equivalent design waves" in cli("show", tmp_path / "out.zarr")[1]
    assert 'alt="Responses to the sea"' in render(View(tmp_path / "out.zarr"))
