"""The keys of a variable that take lists, and whether they fit its distribution."""

from collections.abc import Collection, Mapping, Sized

from reliab.errors import InputError
from reliab.probability.families import Family
from reliab.probability.fractiles import MOST_POINTS, VALUE_KEYS, through_points


def family_for_lists(
    place: str, distribution: str, lists: Mapping[str, Sized], keys: Collection[str]
) -> Family | None:
    """The family that passes through the points, if the lists are fractiles or return periods."""
    if not lists:
        return None
    for pair in VALUE_KEYS.items():
        for given, missing in (pair, pair[::-1]):
            if given in lists and missing not in lists:
                raise InputError(f"{place}.{missing} is missing, and {given} needs it.")
    (first, count), *others = ((key, len(entries)) for key, entries in lists.items())
    for key, other in (each for each in others if each[1] != count):
        raise InputError(
            f"{place}.{key} has {other} entries and {first} has {count}, but they must match."
        )
    if distribution == "table" and count < 2:
        raise InputError(f"{place}.{first} has one entry, but a table needs at least two.")
    if (kind := next((key for key in VALUE_KEYS if key in lists), None)) is None:
        return None
    family = through_points(distribution, kind, count)
    if family and family.form_for(keys):
        return family
    ways = [
        f"{points} with {form.partition(VALUE_KEYS[kind])[2].lstrip(', ') or 'no other number'}"
        for points in range(1, MOST_POINTS + 1)
        if (each := through_points(distribution, kind, points))
        for form in each.describe().split("; or ")
    ]
    if not ways:
        raise InputError(f"{place}.{kind} cannot describe a {distribution} variable.")
    further = ", ".join(key for key in keys if key not in (kind, VALUE_KEYS[kind]))
    raise InputError(
        f"{place} gives {count} of {kind}{f' with {further}' * bool(further)}, but a "
        f"{distribution} variable takes {'; or '.join(ways)}."
        + ' For more points, use the distribution "table".'
        * (count > 2)
    )
