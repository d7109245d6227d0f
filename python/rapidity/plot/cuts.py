"""Takes a plane out of a 3D grid, as a slice or a projection, without holding more than a few planes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import BadInput
from ..series import AXES, slice_axis
from ..units import Units

Array = np.ndarray[Any, Any]
Reader = Callable[[tuple[int | slice, ...]], Array]  # gives the values of some cells, indexed (z, y, x)

REDUCTIONS = ("integral", "mean", "max")
DENSITIES = ("rho", "p", "D", "mx", "my", "mz", "E", "tau")
# A narrow jet would vanish from the means of these.
PEAKED = ("lorentz", "speed", "temperature", "tracer", "enthalpy", "bernoulli")


@dataclass(frozen=True)
class Cut:
    """The plane that the user asked for. What is None is chosen to suit the grid or the field."""

    axis: str | None = None
    at: float | None = None
    projected: bool = False
    reduction: str | None = None
    spared: tuple[str, ...] = ()  # the axes that a chosen plane should hold


def check_inside(axis: str, at: float, low: float, high: float, path: Path) -> None:
    slack = 1e-3 * (high - low)  # for an end such as pi, typed to a few digits
    if not low - slack <= at <= high + slack:
        raise BadInput(f"{axis} = {at:g} is outside {path}, which has {low:g} to {high:g}")


@dataclass(frozen=True)
class Slice:
    """One layer of cells."""

    axis: str
    index: int
    centre: float
    units: Units

    def __str__(self) -> str:
        return self.units.equation(self.axis, self.centre, 4)

    def take(self, name: str, read: Reader, part: tuple[slice, ...]) -> Array:
        cells: list[int | slice] = [*part]
        cells.insert(AXES[::-1].index(self.axis), self.index)
        return read(tuple(cells))


@dataclass(frozen=True)
class Projection:
    """All layers along an axis, reduced to one."""

    axis: str
    edges: dict[str, Array]
    reduction: str | None

    def __str__(self) -> str:
        return f"along {self.axis}"

    def reduction_of(self, name: str) -> str:
        return self.reduction or ("integral" if name in DENSITIES else "max" if name in PEAKED else "mean")

    def caption(self, name: str, symbol: str) -> str:
        reduction = self.reduction_of(name)
        return f"∫ {symbol} d{self.axis}" if reduction == "integral" else f"{reduction} {symbol}"

    def take(self, name: str, read: Reader, part: tuple[slice, ...]) -> Array:
        """Reads sheets of constant z, which lie in one piece in the file."""
        reduction, widths = self.reduction_of(name), np.diff(self.edges[self.axis])
        weights = {"integral": widths, "mean": widths / widths.sum(), "max": np.ones_like(widths)}[reduction]
        join = np.maximum if reduction == "max" else np.add
        if self.axis == "z":
            total = weights[0] * read((0, *part))
            for k in range(1, len(weights)):
                join(total, weights[k] * read((k, *part)), out=total)
            return np.asarray(total)
        sheets = range(len(self.edges["z"]) - 1)[part[0]]
        if self.axis == "y":
            rows = (read((k, slice(None), part[1])).T for k in sheets)
        else:
            rows = (read((k, part[1], slice(None))) for k in sheets)
        return np.array([join.reduce(weights * row, axis=1) for row in rows])


def default_axis(edges: dict[str, Array], spared: tuple[str, ...]) -> str:
    """The plane holds z and the longer of x and y, so that a jet is seen along its length."""
    order = "xyz" if np.ptp(edges["y"]) > 1.001 * np.ptp(edges["x"]) else "yxz"
    return min(order, key=lambda axis: axis in spared)


def default_position(axis: str, edges: Array, settings: Mapping[str, str]) -> float:
    """Zero if that is inside the grid or its plane of symmetry, and else the middle."""
    ends = (edges[0], edges[-1])
    walls = [
        end
        for end, side in zip(ends, ("min", "max"), strict=True)
        if settings.get(f"boundary.{axis}_{side}") == "reflect"
    ]
    return 0 if ends[0] < 0 < ends[1] or walls == [0] else sum(ends) / 2


def section_of(
    file: Any, path: Path, settings: Mapping[str, str], cut: Cut, units: Units
) -> Slice | Projection:
    """Of an open 3D snapshot or frame."""
    edges = {axis: units.convert(axis, file[f"grid/{axis}_edges"][...]) for axis in AXES}
    if own := slice_axis(file):
        layer = Slice(own, 0, units.convert(own, float(file[own][0])), units)
        asked = units.convert(own, file["frame"].attrs["slice_at"])
        near = cut.at in (None, asked) or edges[own][0] <= cut.at <= edges[own][-1]
        if cut.projected or cut.axis not in (None, own) or own in cut.spared or not near:
            raise BadInput(
                f"{path} holds only the slice {layer}; other planes need snapshots or whole frames"
            )
        return layer
    axis = cut.axis or default_axis(edges, cut.spared)
    if cut.projected:
        return Projection(axis, edges, cut.reduction)
    at = default_position(axis, edges[axis], settings) if cut.at is None else cut.at
    check_inside(axis, at, edges[axis][0], edges[axis][-1], path)
    index = int(np.searchsorted(edges[axis][1:-1], at, side="right"))
    return Slice(axis, index, units.convert(axis, float(file[axis][index])), units)
