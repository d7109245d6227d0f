"""The measures of a jet or an explosion over a run's times, as xarray's arrays."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import xarray
from numpy.typing import ArrayLike

from .dataset import described, files_of
from .errors import BadInput
from .measures import Flow

Source = str | os.PathLike[str]


def over_time(
    source: Source, frames: bool | None, tracer: bool, cgs: bool, measure: Callable[[Flow], xarray.DataArray]
) -> xarray.DataArray:
    if not isinstance(source, str | os.PathLike):
        raise BadInput(f"give a run's folder, one file or a result, not a {type(source).__name__}")
    rows = []
    for path in files_of(Path(source), frames):
        with Flow.open(path, tracer, cgs) as flow:
            time = ((), flow.time, described("time", "time", flow.units))
            rows.append(measure(flow).assign_coords(time=time))
    try:
        return xarray.concat(rows, "time", join="exact")
    except ValueError as error:
        raise BadInput(f"the files of {os.fspath(source)} are not of one grid; give the angles") from error


def isotropic_energy(
    source: Source,
    angles: ArrayLike | None = None,
    *,
    above: float = 0,
    tracer: bool = False,
    cgs: bool = False,
    frames: bool | None = None,
) -> xarray.DataArray:
    """4π dE/dΩ without the rest mass, over (time, theta).

    `angles` are the edges of the bins, in radians from the z axis. Only gas with a four-velocity of at least
    `above` counts, and with `tracer` only the tracer's share of it.
    """

    def measure(flow: Flow) -> xarray.DataArray:
        edges, energy = flow.isotropic_energy(angles, above)
        low, high = edges[:-1], edges[1:]
        bins: dict[str, Any] = {
            "theta": (low + high) / 2,
            "theta_low": ("theta", low),
            "theta_high": ("theta", high),
        }
        attributes = described("energy", "isotropic-equivalent energy", flow.units)
        return xarray.DataArray(energy, bins, "theta", "E_iso", attributes)

    return over_time(source, frames, tracer, cgs, measure)


def energy_above(
    source: Source,
    u: ArrayLike | None = None,
    *,
    tracer: bool = False,
    cgs: bool = False,
    frames: bool | None = None,
) -> xarray.DataArray:
    """The energy, without the rest mass, of the gas that has at least each four-velocity, over (time, u)."""

    def measure(flow: Flow) -> xarray.DataArray:
        limits, energy = flow.energy_above(u)
        return xarray.DataArray(
            energy, {"u": limits}, "u", "energy", described("energy", "energy above u", flow.units)
        )

    return over_time(source, frames, tracer, cgs, measure)


def head_position(
    source: Source,
    threshold: float | None = None,
    *,
    tracer: bool = False,
    cgs: bool = False,
    frames: bool | None = None,
) -> xarray.DataArray:
    """The greatest z at which the four-velocity, or with `tracer` the tracer, is above the threshold."""

    def measure(flow: Flow) -> xarray.DataArray:
        attributes = described("head", "position of the head", flow.units)
        return xarray.DataArray(flow.head_position(threshold), name="head", attrs=attributes)

    return over_time(source, frames, tracer, cgs, measure)
