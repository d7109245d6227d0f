"""A run as one lazy xarray dataset over time."""

import json
import os
import warnings
from itertools import groupby
from pathlib import Path
from typing import Any

import dask.array
import numpy as np
import xarray

from .derived import Formula, cell_volumes, components_of, conserved_formulas, primitive_formulas
from .errors import BadInput
from .series import AXIS_NAMES, Header, Series, numbered, reading, text_of, volume_factor
from .units import Units, declared_units

SLAB_CELLS = 2**21  # in a chunk of a 3D field, unless one sheet has more
LONG_NAMES = {
    "rho": "rest-mass density",
    "p": "pressure",
    "lorentz": "Lorentz factor",
    "temperature": "temperature p/ρ",
    "enthalpy": "specific enthalpy h",
    "bernoulli": "Bernoulli parameter hW",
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


def of_one_stride(headers: list[Header], stride: int | None) -> list[Header]:
    """A restart may change the frames' stride, but a dataset has one grid."""
    strides = sorted({header.stride for header in headers})
    choices = " or ".join(f"stride={choice}" for choice in strides)
    wanted = headers[-1].stride if stride is None else stride
    chosen = [header for header in headers if header.stride == wanted]
    if not chosen:
        raise BadInput(f"none of these files has the stride {stride!r}; choose {choices}")
    if stride is None and len(strides) > 1:
        message = (
            f"a restart changed the frames' stride, so these are the {len(chosen)} of {len(headers)} frames "
            f"that have the stride of the newest, {wanted}; choose with {choices}"
        )
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return chosen


def of_one_slice(headers: list[Header]) -> list[Header]:
    """A restart may also change where the frames are cut."""
    wanted = headers[-1].sliced
    chosen = [header for header in headers if header.sliced == wanted]
    if len(chosen) < len(headers):
        message = (
            f"a restart changed the frames' slice, so these are the {len(chosen)} of {len(headers)} frames "
            f"that hold {wanted or 'the whole grid'}, as the newest does; open the others as single files"
        )
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return chosen


def chunks_of(cells: tuple[int, ...]) -> tuple[int | str, ...]:
    """One time, and whole rows; in 3D, a thin slab of whole sheets."""
    if len(cells) == 3:
        return (1, max(1, SLAB_CELLS // (cells[1] * cells[2])), -1, -1)
    return (1, "auto", -1)[: 1 + len(cells)]


def add_derived(fields: dict[str, Any], formulas: list[Formula]) -> None:
    """Starts over after each new field, which may be what an earlier formula lacked."""
    for name, needs, formula in formulas:
        if name not in fields and all(need in fields for need in needs):
            fields[name] = formula(*(fields[need].astype(np.float64) for need in needs))
            add_derived(fields, formulas)


def fields_of_alike(headers: list[Header], formulas: list[Formula]) -> dict[str, Any]:
    """Of files that hold the same fields: those, and what follows from them."""
    fields = {}
    for name in headers[0].fields:
        series = Series(headers, name)
        chunks = chunks_of(series.shape[1:])
        meta = np.empty((0,) * series.ndim, series.dtype)
        fields[name] = dask.array.from_array(series, chunks, name=False, fancy=False, meta=meta)
    add_derived(fields, formulas)
    return fields


def fields_of(headers: list[Header], formulas: list[Formula]) -> dict[str, Any]:
    """Those that any file gives. They are NaN at the times of the files that do not."""
    groups = [list(group) for _, group in groupby(headers, lambda header: header.fields)]
    parts = [fields_of_alike(group, formulas) for group in groups]
    names = dict.fromkeys(name for part in parts for name in part)
    if partial := [name for name in names if not all(name in part for part in parts)]:
        message = f"not every file gives {', '.join(partial)}; the values at the other times are NaN"
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    cells = tuple(map(len, headers[0].centres.values()))
    chunks = chunks_of(cells)
    gaps = [dask.array.full((len(group), *cells), np.nan, dtype="f4", chunks=chunks) for group in groups]
    return {
        name: dask.array.concatenate([part.get(name, gap) for part, gap in zip(parts, gaps, strict=True)])
        for name in names
    }


def described(quantity: str, long_name: str, units: Units) -> dict[str, str]:
    return {"long_name": long_name} | ({"units": unit} if (unit := units.name(quantity)) else {})


def case_attributes(file: Any) -> dict[str, Any]:
    """The parameters and the units. netCDF has no booleans, so those are text, as in the settings."""
    stored = (
        json.loads(text_of(np.ravel(file["case/parameters"][()])[0])) if "case/parameters" in file else {}
    )
    parameters = {
        f"param.{name}": json.dumps(value) if isinstance(value, bool) else value
        for name, value in stored.items()
        if value is not None
    }
    return parameters | {f"units.{name}": size for name, size in declared_units(file).items()}


def open(
    source: str | os.PathLike[str],
    *,
    frames: bool | None = None,
    stride: int | None = None,
    cgs: bool = False,
) -> xarray.Dataset:
    """A run's folder, or one file of it, with the dimensions (time, z, y, x), (time, y, x) or (time, x).

    No field is read until its values are needed. `frames` chooses between the frames and the snapshots; by
    default it is the snapshots, if there are any. `stride` takes only the frames with that stride; by default
    it is that of the newest. `cgs` converts from the units that the case declares.
    """
    paths = files_of(Path(source).absolute(), True if frames is None and stride is not None else frames)
    headers = of_one_slice(of_one_stride([Header.read(path) for path in paths], stride))
    last = headers[-1]
    axes = tuple(last.centres)
    for header in headers:
        same = (np.array_equal(header.centres[axis], last.centres[axis]) for axis in axes)
        if tuple(header.centres) != axes or not all(same):
            raise BadInput(f"{header.path} and {last.path} are not of one grid")

    with reading(last.path) as file:
        units = Units.of(file, last.path, cgs)

        def variable(dimensions: Any, quantity: str, values: Any, long_name: str) -> tuple[Any, ...]:
            return (dimensions, units.convert(quantity, values), described(quantity, long_name, units))

        coordinates: dict[str, Any] = {
            "time": variable("time", "time", np.array([header.time for header in headers]), "time"),
            "step": ("time", [header.step for header in headers]),
        }
        attributes = {key: file.attrs[key] for key in ("case", "version")} | dict(file["settings"].attrs)
        attributes |= case_attributes(file)
        geometry = attributes["grid.geometry"]
        for axis in axes:
            name, edges = AXIS_NAMES[geometry][axis], f"{axis}_edges"
            coordinates[axis] = variable(axis, name, last.centres[axis], name)
            coordinates[edges] = variable(edges, name, file["grid"][edges][...], f"edges in {name}")
        factors = [volume_factor(file["grid"], axis, geometry) for axis in axes]

    formulas = primitive_formulas(components_of(attributes)) + conserved_formulas(attributes)
    variables = {
        name: variable(("time", *axes), name, values, LONG_NAMES.get(name, name))
        for name, values in fields_of(headers, formulas).items()
    }
    chunks = chunks_of(tuple(map(len, factors)))[1:]
    volume = cell_volumes([dask.array.from_array(*pair) for pair in zip(factors, chunks, strict=True)])
    lengths = {"cartesian": len(axes), "cylindrical": len(axes) + 1, "spherical": 3}[geometry]
    variables["volume"] = variable(axes, ("length", "area", "volume")[lengths - 1], volume, "cell volume")
    return xarray.Dataset(variables, coordinates, attributes)
