"""What `reliab bias` found, as tables for people and rows for spreadsheets."""

from collections.abc import Iterator, Sequence
from math import isnan

from reliab.design.uncertainty import FEWEST, SMALL_SAMPLE, Estimate, Resistance, Statistics
from reliab.report.table import Table
from reliab.studies.bias import Assessment

_WORDS = {True: "yes", False: "NO", None: "-"}
_APPROXIMATE_COV = 0.2  # ISSC's formulas are stated up to this.


def _number(value: float, form: str = ".3f") -> str:
    return "-" if isnan(value) else format(value, form if abs(value) < 1e4 else ".1e")


def _interval(estimate: Estimate, form: str) -> list[str]:
    value, lower, upper = (_number(each, form) for each in estimate)
    return [value, "-" if lower == "-" else f"{lower} to {upper}"]


def tables(study: Assessment) -> list[Table]:
    made = (table(study) for table in (_bias, _by_load, _criteria, _trends, _design))
    return [table for table in made if table.rows]


def _bias(study: Assessment) -> Table:
    rows = []
    for name, found in study.statistics.items():
        xm = study.model.formulations[name].uncertainty
        estimates = [*_interval(found.bias, ".3f"), *_interval(found.cov, ".1%")]
        rows.append(
            [name, str(found.count), *estimates, f"{xm.mean:g}, {xm.cov:.1%}" if xm else "-"]
        )
    header = ["formulation", "n", "bias", "95% interval", "COV", "95% interval", "catalogue"]
    note = "Xm is test strength over predicted strength, and the bias is its mean."
    if any(found.count < FEWEST for found in study.statistics.values()):
        note += f" Under {FEWEST} specimens give no verdict, design value or line for a job."
    return Table("Model uncertainty", header, rows, note)


def _by_load(study: Assessment) -> Table:
    rows = [
        [*key, str(found.count), *_interval(found.bias, ".3f"), *_interval(found.cov, ".1%")]
        for key, found in study.by_load.items()
    ]
    header = ["formulation", "load", "n", "bias", "95% interval", "COV", "95% interval"]
    return Table("By kind of load", header, rows, "The other tables pool these.")


def _verdict(found: Statistics) -> str:
    *judged, enough = found.criteria().values()
    if found.count < FEWEST:
        return "too few"
    if failed := [letter for letter, met in zip("bcde", judged, strict=True) if met is False]:
        return f"fails {', '.join(failed)}"
    return "meets" if enough and all(judged) else "provisional"


def _criteria(study: Assessment) -> Table:
    rows = [
        [name, *map(_WORDS.__getitem__, s.criteria().values()), _number(s.p_lognormal), _verdict(s)]
        for name, s in study.statistics.items()
    ]
    criteria = ["b: bias", "c: COV", "d: no trend", "e: even scatter", f"f: n ≥ {SMALL_SAMPLE}"]
    return Table(
        "Modelling criteria",
        ["formulation", *criteria, "lognormal p", "verdict"],
        rows,
        "After Guedes da Silva (1995), section 4.2.1: a bias within 0.95 to 1.05 and a COV below "
        "15%. A dash is too little data to judge. A p below 0.05 speaks against a lognormal Xm.",
    )


def _trends(study: Assessment) -> Table:
    rows = []
    for name, found in study.statistics.items():
        for parameter in found.skewed_by:
            r = found.trends[parameter].correlation
            rows.append([name, parameter, f"Xm {'rises' if r > 0 else 'falls'}, r = {r:+.2f}"])
        for parameter in found.scattered_by:
            t = found.trends[parameter]
            words = f"COV {t.cov_below:.1%} up to {t.median:.4g}, {t.cov_above:.1%} above"
            rows.append([name, parameter, words])
    return Table("Significant trends", ["formulation", "parameter", "finding"], rows)


def _resistances(study: Assessment) -> dict[str, Resistance]:
    enough = {name: s for name, s in study.statistics.items() if s.count >= FEWEST}
    if study.safety.predictive:
        return {name: study.safety.predicted(s.ratios) for name, s in enough.items()}
    return {name: study.safety.resistance(s.bias.value, s.cov.value) for name, s in enough.items()}


def _design(study: Assessment) -> Table:
    safety, resistances = study.safety, _resistances(study)
    rows = [
        [name, f"{cov:.1%}", *map(_number, [*rest, rest[-1] / study.statistics[name].bias.value])]
        for name, (cov, *rest) in resistances.items()
    ]
    note = (
        f"After ISSC (1994), section 2.4, with β = {safety.target_beta:g}, α = {safety.alpha:g} "
        f"and k = {safety.k:g}. The values are multiples of the predicted strength. "
    )
    note += (
        f"The COV includes {safety.other_cov:.1%} for material and dimensions."
        if safety.other_cov
        else "The COV is that of Xm alone: add material and dimensions with --other-cov."
    )
    note += (
        " Student's predictive law allows for the size of the sample."
        if safety.predictive
        else " Add --predictive to allow for the size of the sample."
    )
    if rough := [name for name, each in resistances.items() if each.cov > _APPROXIMATE_COV]:
        note += f" The formulas are stated for a COV up to 20%, unlike that of {', '.join(rough)}."
    header = ["formulation", "COV", "characteristic", "design", "factor γR", "γR / bias"]
    return Table("Characteristic and design resistance", header, rows, note)


def job_lines(study: Assessment) -> list[str]:
    """For `[variables]`, one for each formulation and kind of load that has enough specimens."""

    def keys(found: Statistics) -> str:
        if study.safety.predictive:
            return f"data = [{', '.join(f'{xm:.6g}' for xm in found.ratios)}]"
        return f"mean = {found.bias.value:.4g}, cov = {found.cov.value:.3g}"

    groups = {f"{name}, {kind} load": found for (name, kind), found in study.by_load.items()}
    return [
        f'model_uncertainty = {{ distribution = "lognormal", {keys(s)} }}  '
        f"# {name}, {'only ' * (s.count < SMALL_SAMPLE)}{s.count} specimens"
        for name, s in (groups or study.statistics).items()
        if s.count >= FEWEST and s.cov.value > 1e-9
    ]


def specimen_table(study: Assessment, limit: int) -> Table:
    labels, numbers, seen = study.specimens.labels, study.specimens.rows, study.observations
    marks = {name: each.in_range for name, each in seen.items()}
    rows = [
        [str(numbers[at]), labels[at]]
        + [_number(each.ratio[at]) + (" " if marks[n][at] else "*") for n, each in seen.items()]
        for at in range(min(len(labels), limit))
    ]
    note = "* is outside the formulation's range of validity. A dash is undefined."
    if len(labels) > limit:
        note += f" The first {limit:,} of {len(labels):,}: a .csv or .xlsx output has them all."
    return Table("Xm of each specimen", ["row", "specimen", *seen], rows, note)


def specimen_rows(study: Assessment) -> Iterator[Sequence[object]]:
    specimens = study.specimens
    columns = {"row": specimens.rows, "id": specimens.labels}
    columns |= {name: values.tolist() for name, values in specimens.values.items()}
    for name, each in study.observations.items():
        arrays = {"prediction": each.prediction, "xm": each.ratio, "in_range": each.in_range}
        columns |= {f"{key}.{name}": values.tolist() for key, values in arrays.items()}
    yield list(columns)
    yield from zip(*columns.values(), strict=True)


def workbook(study: Assessment) -> dict[str, list[Sequence[object]]]:
    summary: list[Sequence[object]] = []
    trends: list[Sequence[object]] = []
    resistances = _resistances(study)
    for name, s in study.statistics.items():
        row: dict[str, object] = {"formulation": name, "n": s.count}
        for key, estimate in (("bias", s.bias), ("cov", s.cov)):
            row |= dict(zip((key, f"{key}_lower", f"{key}_upper"), estimate, strict=True))
        row |= {f"meets_{key}": met for key, met in s.criteria().items()}
        row |= {"p_lognormal": s.p_lognormal, "verdict": _verdict(s), **vars(study.safety)}
        for key in Resistance._fields:
            row[f"resistance_{key}"] = getattr(resistances.get(name), key, None)
        summary = summary or [list(row)]
        summary.append(list(row.values()))
        for parameter, trend in s.trends.items():
            trends = trends or [["formulation", "parameter", *vars(trend)]]
            trends.append([name, parameter, *vars(trend).values()])
    notes: list[Sequence[object]] = [[n] for n in ["note", *study.notes, *job_lines(study)]]
    specimens = list(specimen_rows(study))
    return {"summary": summary, "specimens": specimens, "trends": trends, "notes": notes}
