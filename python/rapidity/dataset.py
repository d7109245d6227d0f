"""A run as one lazy xarray dataset over time."""

import os
from pathlib import Path
from typing import Any

import dask.array
import numpy as np
import xarray
from numpy.typing import NDArray

from .derived import FORMULAS
from .errors import BadInput
from .series import AXIS_NAMES, Header, Series, numbered, reading

LONG_NAMES = {
    "rho": "rest-mass density",
    "p": "pressure",
    "lorentz": "Lorentz factor",
    "temperature": "temperature p/ρ",
}


def files_of(source: Path, frames: bool | None) -> list[Path]:
    if not source.exists():
        raise BadInput(f"{source} does not exist")
    if not source.is_dir():
        return [source]
    stems = ["snapshot", "frame"] if frames is None else ["frame" if frames else "snapshot"]
    for stem in stems:
        if paths := numbered(source, stem):
            return paths
    raise BadInput(f"{source} holds no {' or '.join(stems)}")


def fields_of(headers: list[Header]) -> dict[str, Any]:
    """Those that every file has, and those that follow from them."""
    fields = {}
    for name in headers[0].fields:
        if all(name in header.fields for header in headers):
            series = Series(headers, name)
            chunks = (1, "auto", -1)[: series.ndim]
            meta = np.empty((0,) * series.ndim, series.dtype)
            fields[name] = dask.array.from_array(series, chunks, name=False, fancy=False, meta=meta)
    for name, needs, formula in FORMULAS:
        if name not in fields and all(need in fields for need in needs):
            fields[name] = formula(*(fields[need].astype(np.float64) for need in needs))
    return fields


def volume_factor(grid: Any, axis: str, geometry: str) -> NDArray[np.float64]:
    """Format 1 holds no volumes, so it gets the geometric ones. It has no r-θ grids."""
    if f"{axis}_volumes" in grid:
        return np.asarray(grid[f"{axis}_volumes"])
    edges = grid[f"{axis}_edges"][...]
    if axis == "y" or geometry == "cartesian":
        return np.diff(edges)
    return np.diff(np.pi * edges**2 if geometry == "cylindrical" else 4 / 3 * np.pi * edges**3)


def open(source: str | os.PathLike[str], *, frames: bool | None = None) -> xarray.Dataset:
    """A run's folder, or one file of it, with the dimensions (time, y, x) or (time, x).

    No field is read until its values are needed. `frames` chooses between the frames and the snapshots; by
    default it is the snapshots, if there are any.
    """
    headers = [Header.read(path) for path in files_of(Path(source).absolute(), frames)]
    last = headers[-1]
    axes = tuple(last.centres)
    for header in headers:
        same = (np.array_equal(header.centres[axis], last.centres[axis]) for axis in axes)
        if tuple(header.centres) != axes or not all(same):
            raise BadInput(f"{header.path} and {last.path} are not of one grid")

    coordinates: dict[str, Any] = {
        "time": [header.time for header in headers],
        "step": ("time", [header.step for header in headers]),
    }
    with reading(last.path) as file:
        attributes = {key: file.attrs[key] for key in ("case", "version")} | dict(file["settings"].attrs)
        geometry = attributes["grid.geometry"]
        for axis in axes:
            coordinates[axis] = (
                axis,
                last.centres[axis],
                {"long_name": AXIS_NAMES[geometry]["xy".index(axis)]},
            )
            coordinates[f"{axis}_edges"] = file[f"grid/{axis}_edges"][...]
        factors = [dask.array.from_array(volume_factor(file["grid"], axis, geometry)) for axis in axes]

    variables = {
        name: (("time", *axes), values, {"long_name": LONG_NAMES.get(name, name)})
        for name, values in fields_of(headers).items()
    }
    volume = dask.array.outer(*factors) if len(axes) == 2 else factors[0]
    variables["volume"] = (axes, volume, {"long_name": "cell volume"})
    return xarray.Dataset(variables, coordinates, attributes)
