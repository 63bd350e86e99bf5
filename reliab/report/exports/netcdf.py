"""A whole result as a NetCDF-4 file, copied one chunk at a time."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from reliab.errors import RunError
from reliab.runtime.storage.store import Store


def write_netcdf(store: Store, path: Path) -> int:
    """Returns the number of arrays."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "numpy.ndarray size changed")  # NumPy hides it too.
        from netCDF4 import Dataset
    names = store.names()
    try:
        with Dataset(path, "w") as file:
            file.setncatts(_attributes(store.attrs))
            sizes = {dim: n for name in names for dim, n in store.tiling(name).sizes.items()}
            for dim, size in sizes.items():
                file.createDimension(dim, size)
            for name in names:
                _copy(store, name, file)
    except RuntimeError as error:  # How the library tells of a full disk.
        raise RunError(f"The NetCDF file was not written: {error}") from None
    return len(names)


def _copy(store: Store, name: str, file: Any) -> None:
    array, dims = store.array(name), store.dims(name)
    attrs = _attributes(array.attrs)
    if array.dtype.kind in "OTU":
        kind, variable = np.dtype(object), file.createVariable(name, str, dims)
    else:
        kind = np.dtype(np.int8 if array.dtype == bool else array.dtype.name)  # In native order.
        packing = {"compression": "zlib", "complevel": 1, "chunksizes": array.chunks}
        variable = file.createVariable(
            name, kind, dims, fill_value=False, **(packing if dims else {})
        )
        variable.set_var_chunk_cache(size=2**16)  # Each array keeps its own until the file closes.
    if array.dtype == bool:
        attrs["dtype"] = "bool"  # NetCDF has no booleans. This is how xarray marks them.
    if "flag_values" in attrs:
        attrs["flag_values"] = np.array(attrs["flag_values"], kind)
    variable.setncatts(attrs)
    for region in store.tiling(name):
        variable[tuple(region.values()) or ...] = store.read(name, region).astype(kind)


def _attributes(attrs: Mapping[str, Any]) -> dict[str, Any]:
    """A seed may be too large for any of NetCDF's integers."""
    return {k: str(v) if isinstance(v, int) and v >= 2**63 else v for k, v in attrs.items()}
