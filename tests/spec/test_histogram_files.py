"""Every table here is meant to say 400 cycles of 10 MPa, 60 of 30 and 5 of 50, in a year."""

import re
from math import log, sqrt

import numpy as np
import pytest

import reliab
from reliab import InputError
from reliab.spec.histogram_files import read_histogram_file
from tests.reading.tables.writing import as_csv, as_workbook

BODY = "10,400 / 30,60 / 50,5"


def read(data, unit="MPa"):
    notes = []
    stress, cycles = read_histogram_file(data, "h", unit, 31_557_600, notes)
    levels = np.unique(stress[cycles > 0])
    return [[level, cycles[stress == level].sum()] for level in levels], " ".join(notes)


FORMS = [
    (f"Stress range,Cycles / [MPa],[-] / {BODY}", ""),
    (f"Range,Count / N/mm²,cycles / {BODY}", ""),
    (f"MPa,- / Range,Cycles / {BODY}", ""),
    (f"Stress,Number of / range,cycles / (MPa), / {BODY}", ""),
    (f"Stress range,Cycles / Δσ,n / MPa,1 / {BODY}", ""),
    (f"Details,Values / Range,Cycles / {BODY}", "above the header"),
    (
        f"Range,nominal stress range / Cycles,counted by rainflow /  / Range,Cycles / {BODY}",
        "above",
    ),
    (f'"Stress range, Δσ [MPa]",No. of cycles (n) / {BODY}', ""),
    (f"range_MPa,n_cycles / {BODY}", ""),
    (f"Range in MPa,Cycles per year / {BODY}", ""),
    (f"Double amplitude,Cycles [1/year] / {BODY}", ""),
    (f"StressRange,NumCycles / in MPa, / {BODY}", ""),
    (f"Peak-to-peak stress,Cycles in 1 year / {BODY}", ""),
    ("Range,Cycles x 1000 / 10,0.4 / 30,0.06 / 50,0.005", ""),
    ("Number,Range,n,½ cycles / 1,10,399,2 / 2,30,60,0 / 3,50,4,2", 'not used: "Number"'),
    (f"Δσ,n / {BODY}", "n was read as the number of cycles"),
    ("Δσ,n,N,n/N / 10,400,1e9,4e-7 / 30,60,1e8,6e-7 / 50,5,1e7,5e-7", '"N", "n/N"'),
    ("Range,Cycles (×10³) / 10,0.4 / 30,0.06 / 50,0.005", ""),
    ("Range,Cycles (thousands) / 10,0.4 / 30,0.06 / 50,0.005", ""),
    ("Range,Cycles / 10 MPa,4×10² / 30 MPa,6 x 10^1 / 50 MPa,5 / 70 MPa,–", ""),
    (f"Range,Cycles / {BODY} / 70,", "row 5, column Cycles is empty"),
    ("Stress amplitude,Cycles / 5,400 / 15,60 / 25,5", ""),
    ("σa (MPa),Reversals / 5,800 / 15,120 / 25,10", ""),
    ("Amplitude,Range,Cycles / 5,10,400 / 15,30,60 / 25,50,5", ""),
    ("Range (MPa),Range (ksi),Cycles,Count / 10,1.5,400,400 / 30,4.4,60,60 / 50,7.3,5,5", ""),
    ("Range,Cycles,Half cycles / 10,399,2 / 30,60,- / 50,,10", ""),
    ("Range,Cycles,Half cycles / 10,200,400 / 30,30,60 / 50,2.5,5", "was added to"),
    ("Range,Half-cycles / 10,800 / 30,120 / 50,10", ""),
    ("Range,Full,Half,Total cycles / 10,399,2,400 / 30,60,0,60 / 50,4,2,5", ""),
    ("Range,Cycles, / MPa,Full,Half / 10,399,2 / 30,60,0 / 50,4,2", ""),
    ("Range,Count,Type / 10,400,full / 30,60,Full / 50,10,half", ""),
    ("Range,Cycles,%,Cumulative / 10,400,86.0,465 / 30,60,12.9,65 / 50,5,1.1,5", ""),
    ("Bin,Range,Mean,Cycles / 1,10,3,400 / 2,30,-2,60 / 3,50,0,5", '"Bin", "Mean"'),
    ("Range,Cycles / 0-20,400 / 20 – 40,60 / 40 to 60,5", "at its centre"),
    ('Range,Cycles / "(0, 20]",400 / "(20, 40]",60 / "(40, 60]",5', "at its centre"),
    ("Range,Cycles / <20,400 / 20-40,60 / ≥40,5", "open class, which was taken as 50"),
    ("Range,Stress range mid,Cycles / 0-20,10,400 / 20-40,30,60 / 40-60,50,5", ""),
    ("Range from,Range to,Cycles / 0,20,400 / 20,40,60 / 40,,5", "open class"),
    ("Stress range (MPa),,Cycles / from,to, / 0,20,400 / 20,40,60 / 40,60,5", "at its centre"),
    ("Range,,Cycles / 0,20,400 / 20,40,60 / 40,60,5", "at its centre"),
    ("Lower bound,Upper bound,Cycles / 0,20,400 / 20,40,60 / 40,60,5", "at its centre"),
    ("Min stress,Max stress,Cycles / -5,5,400 / 0,30,60 / -20,30,5", ""),
    ("Range \\ Mean,-10,0,10 / 10,100,200,100 / 30,,60, / 50,2,-,3", ""),
    ("Mean \\ Range,10,30,50 / -5,300,60,0 / 5,100,0,5", ""),
    ("Weld 4 / Range (MPa),10,30,50 / Cycles,400,60,5", "titles or notes"),
    ("Range,10,30,50,Total / Cycles,400,60,5,465", "columns of totals"),
    (f"Range,Cycles / {BODY} / Total cycles,465", "totals or means were passed over: 5"),
    (f"Range,Cycles / {BODY} / ,465", "totals or means were passed over: 5"),
    ("Cycles,Range / 400,10 / 60,30 / 5,50 / 465,Total", "totals or means were passed over: 5"),
    (f"Range,Cycles / {BODY} /  / Source: gauge 4, port side, 2019 / Duration,1 year", "6, 7"),
]


@pytest.mark.parametrize("save", [as_csv, as_workbook])
@pytest.mark.parametrize(("table", "note"), FORMS)
def test_every_form_gives_the_same_cycles(table, note, save):
    found, notes = read(save(table))
    assert np.array(found) == pytest.approx(np.array([[10, 400], [30, 60], [50, 5]]), rel=1e-12)
    assert note in notes if note else not notes


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (f"Stress,Cycles / {BODY}", 'no column range or amplitude. It has "Stress", "Cycles"'),
        (f"Range,Cumulative cycles / {BODY}", "is cumulative"),
        (f"Range,Cycles (%) / {BODY}", "gives shares"),
        (f"Range,Cycles per day / {BODY}", "counts the cycles of 1 day"),
        (f"Range,Cycles (log) / {BODY}", "must hold plain counts"),
        (f"Range (MPa),Cycles / ksi,- / {BODY}", "in MPa and in ksi"),
        (f"Range,Cycles / ksi,- / {BODY}", "differs from the header's ksi"),
        ("Range,Amplitude,Cycles / 10,10,400", "do not agree"),
        ("Range,Cycles,Count / 10,4,5", "do not agree"),
        ("Range,Cycles,Residual cycles / 10,400,3", '"Residual cycles" seems to hold more cycles'),
        ("Range,Entire,Half / 10,400,3", "no column cycles"),
        (f"Range,Cycles / {BODY} / All other ranges,3", '"All other ranges", but it must be'),
        ("Range,Cycles,Repeats / 10,400,3", '"Repeats" seems to hold more cycles'),
        ("Min,Max,Cycles / 0,20,400 / 20,40,60", "ends of classes, or the turning points"),
        ("From,To,Cycles / 0,20,400 / -5,40,60", "no column range"),
        ("Range,Cycles / >10,465 / >30,65 / >50,5", "may be cumulative"),
        ("Range,Cycles / 10,400 / 30,60 / >20,5", "must lie beyond"),
        ("Range,Cycles / 0-5,400 / 10-May,60 / 10-15,5", "into this date"),
        (f"Range,Cycles / {BODY} / overflow,3", 'row 5, column Range is "overflow"'),
        (f"Range,Cycles / {BODY} / ,3", "row 5, column Range is empty"),
        (f"Range,Cycles / {BODY} /  / Range,Cycles / {BODY}", "and another in row 6"),
        ("Range,Cycles / 10 MPa,400 / 4 ksi,60", "must be in MPa"),
        ("Range,Cycles / 10,2 million", "must be a number"),
        ("Range;Cycles / 10.5;12.000 / 20.5;3.000", "decimal mark"),
        ("Range;Cycles / 10,5;12,000 / 20,5;300", "decimal mark"),
        ("Range,Cycles / 10.5,12.000 / 20.5,300", "decimal mark"),
        ("Range;Cycles;Damage / 1.125;12;0,5 / 20.5;300;0,2", "both decimal marks"),
    ],
)
def test_what_could_change_the_answer_is_refused(table, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read(as_csv(table))


def test_a_count_merged_over_two_rows_is_refused():
    with pytest.raises(InputError, match="row 3, column Cycles is merged"):
        read(as_workbook("Range,Cycles / 10,400 / 30,", ["B2:B3"]))


@pytest.mark.parametrize(
    "table",
    [
        "amplitude,cycles / 10.0,400000.0 / 20.0,60000.0 / 30.0,5000.0 / 45.0,300",
        "Range (MPa),Cycles,Half cycles / 20,200000,400000 / 40,30000,60000 / 60,2500,5000 / "
        "90,150,300",
        "Stress range,Cycles / [MPa],[-] / 20,400000 / 40,60000 / 60,5000 / 90,300",
    ],
)
@pytest.mark.filterwarnings("ignore::reliab.JobWarning")
def test_a_job_gives_the_lognormal_closed_form(tmp_path, table):
    (path := tmp_path / "cycles.csv").write_bytes(as_csv(table))
    inputs = {"service_life": 20, "sn_log_intercept": "log10(K)", "sn_slope": 3, "thickness": 20}
    inputs |= {"reference_thickness": 25, "thickness_exponent": 0.25, "stress_concentration": 1}
    job = {
        "histograms": {"weld": {"file": str(path), "unit": "MPa", "duration": "1 year"}},
        "variables": {"K": {"distribution": "lognormal", "mean": 4e12, "cov": 0.5}},
        "limit_state": {"model": "fatigue", "formulation": "histogram", "histogram": "weld"}
        | inputs,
        "analysis": {"method": "form", "audit": False},
    }
    used = 20 * (4e5 * 20**3 + 6e4 * 40**3 + 5e3 * 60**3 + 300 * 90**3)
    variance = log(1 + 0.5**2) + log(1 + 0.3**2)  # Of K and of Miner's sum.
    expected = (log(4e12 / used) - variance / 2) / sqrt(variance)
    assert reliab.run(job).beta.item() == pytest.approx(expected, abs=1e-4)
