"""The motions of a floating body, from a NetCDF dataset that Capytaine wrote.

Capytaine works in SI units with the time factor exp(−iωt), for a wave of 1 m amplitude. Its
`wave_direction` is where the waves travel to, in radians from +x. The file holds the real and the
imaginary part along a dimension `complex`.
"""

from typing import Any

import numpy as np

from reliab.arrays import Array
from reliab.errors import InputError, suggest
from reliab.loads.operators import acceleration_at
from reliab.reading.keys import show
from reliab.spec.data_files import Files, measure
from reliab.spec.responses.keys import OperatorTable, one_of, only
from reliab.spec.responses.operators import Measured, assemble

MAX_BYTES = 50_000_000
_MOST_VALUES = 10_000_000
_RIGID = ("surge", "sway", "heave", "roll", "pitch", "yaw")
_MATRICES = ("inertia_matrix", "added_mass", "radiation_damping", "hydrostatic_stiffness")


def from_capytaine(table: OperatorTable, place: str, files: Files) -> Measured:
    wanted = one_of(table, place, "motion", "acceleration")
    only(table, place, wanted, "capytaine", *["point"] * (wanted == "acceleration"))
    if table.acceleration and not table.point:
        raise InputError(f"{place}.point is missing.")
    point = [measure(f"{place}.point[{k}]", x, "m") for k, x in enumerate(table.point or (), 1)]
    with files.open(f"{place}.capytaine", table.capytaine or "", MAX_BYTES) as (data, notes):
        dataset = _open(data)
        frequency, heading, motions = _motions(dataset, notes)
        if table.acceleration:
            if missing := [name for name in _RIGID if name not in motions]:
                raise InputError(f"has no {missing[0]}, but an acceleration needs all six motions.")
            arm = point - _centre(dataset, notes)
            along = acceleration_at(arm, np.array([motions[name] for name in _RIGID]), frequency)
            values, unit = along["xyz".index(table.acceleration)], "m/s^2"
        else:
            name = (table.motion or "").lower()
            rigid = [each for each in motions if each.rpartition("__")[2] in _RIGID]
            if name not in rigid:
                raise InputError(
                    f"has no rigid motion {show(table.motion)}. {suggest(name, rigid)}"
                )
            values, unit = motions[name], "m" if name.endswith(_RIGID[:3]) else "rad"
        return Measured(assemble("", frequency, heading, values), unit)


def _open(data: bytes) -> Any:
    import netCDF4  # Slow to import.
    import xarray

    try:
        with netCDF4.Dataset("dataset", memory=data) as file:
            if sum(np.prod(v.shape, dtype=float) for v in file.variables.values()) <= _MOST_VALUES:
                store = xarray.backends.NetCDF4DataStore(file)
                return xarray.open_dataset(store, decode_timedelta=False, decode_times=False).load()
    except (OSError, RuntimeError, ValueError):
        raise InputError("is not a NetCDF file, or is damaged.") from None
    raise InputError(f"holds more than the limit of {_MOST_VALUES:,} values.")


def _motions(dataset: Any, notes: list[str]) -> tuple[Array, Array, dict[str, Array]]:
    """Frequencies, headings and each motion, from (C − ω²·(M + A) − iω·B)·ξ = F."""
    labels = "omega", "wave_direction", "radiating_dof", "influenced_dof", "complex"
    for name in (*_MATRICES, "excitation_force", *labels):
        if name not in dataset.variables:
            raise InputError(f"has no {name}, which the body's motions need.")
    if np.any(dataset.get("forward_speed", 0) != 0):
        raise InputError("has a forward speed. Write its operators to a table, and give speed.")
    for name in ("omega", "wave_direction"):
        dataset = dataset if dataset[name].dims else dataset.expand_dims(name)
    across, dofs = dataset.omega.dims[0], dataset.radiating_dof.values
    if set(dofs) - set(dataset.influenced_dof.values):
        raise InputError("has a radiating_dof that is not an influenced_dof.")
    dataset = dataset[[*_MATRICES, "excitation_force"]].sel(influenced_dof=dofs)
    for dim in sorted(set(dataset.dims) - {across, *labels}):
        if dataset.sizes[dim] > 1:
            raise InputError(f"has {dataset.sizes[dim]} values of {dim}. Select one and save it.")
        dataset = dataset.squeeze(dim)
    # The limits of zero and infinite frequency have added mass, but no wave.
    dataset = dataset.isel({across: ((dataset.omega > 0) & np.isfinite(dataset.omega)).values})
    omega, (mass, added, damping, stiffness) = dataset.omega, (dataset[n] for n in _MATRICES)
    system = stiffness - omega**2 * (mass + added) - 1j * omega * damping
    force = dataset.excitation_force
    force = force.sel(complex="re", drop=True) + 1j * force.sel(complex="im", drop=True)
    system = (
        system.broadcast_like(force).transpose(across, "wave_direction", *labels[3:1:-1]).values
    )
    force = force.transpose(across, "wave_direction", "influenced_dof").values
    solved = np.isfinite(system).all(axis=(1, 2, 3)) & np.isfinite(force).all(axis=(1, 2))
    if not solved.all():
        lost = ", ".join(f"{each:g}" for each in omega.values[~solved][:12])
        notes.append(f"frequencies with no solution were passed over: {lost} rad/s.")
    if len(set(omega.values)) < omega.size:
        raise InputError("holds a frequency more than once.")
    try:
        motions = np.linalg.solve(system[solved], force[solved][..., None])[..., 0].T
    except np.linalg.LinAlgError:
        raise InputError("has a motion with no mass, damping or stiffness.") from None
    names = (str(dof).lower() for dof in dofs)
    heading = np.degrees(dataset.wave_direction.values)
    return omega.values[solved], heading, dict(zip(names, motions, strict=True))


def _centre(dataset: Any, notes: list[str]) -> Array:
    if "rotation_center" in dataset.variables and dataset.rotation_center.size == 3:
        return np.ravel(dataset.rotation_center.values)
    notes.append("has no rotation_center, so point is measured from the centre of rotation.")
    return np.zeros(3)
