"""What is measured of a jet or an explosion in one snapshot or frame: energies, and the head's position.

The axis is z, and angles are taken at the origin. A 3D file is read one x-y sheet at a time.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from .derived import cell_volumes, components_of, conserved_formulas, derive, primitive_formulas
from .errors import BadInput
from .rings import Array, Rings
from .series import AXES, check_format, reading, settings_of, slice_axis, volume_factor
from .units import Units

ANGLE_BIN = np.pi / 180  # unless the grid has angles of its own
FOUR_VELOCITIES = np.logspace(-3, 3, 121)
HEAD_THRESHOLD = 0.1
HEIGHTS = 16  # at which a layer of cells is cut by each cone

Part = tuple[int, ...]


def increasing(values: Any, what: str, least: int, most: float) -> Array:
    array = np.atleast_1d(np.asarray(values, float))
    valid = array.ndim == 1 and len(array) >= least and np.all(np.diff(array) > 0)
    if not (valid and array[0] >= 0 and array[-1] <= most):
        raise BadInput(f"{what} must be {least} or more increasing numbers from 0 to {most:.6g}")
    return array


def tail_sums(bins: Array) -> Array:
    """At each edge, the sum of the bins beyond it."""
    return np.append(np.cumsum(bins[::-1])[::-1], 0)


def outside_cones(rings: Array, radii: Array, low: float, high: float, angles: Array) -> Array:
    """How much of a layer lies at greater angles than each. `rings` holds its content in a unit of height."""
    beyond = tail_sums(rings)
    total = np.zeros_like(angles)
    for bottom, top in ((max(low, 0), high), (low, min(high, 0))):
        if top > bottom:
            z = bottom + (top - bottom) * (np.arange(HEIGHTS)[:, None] + 0.5) / HEIGHTS
            cut = np.where(z * np.cos(angles) > 0, z * np.tan(angles), np.inf)
            outside = np.interp(cut**2, radii**2, beyond).mean(axis=0)
            total += (top - bottom) * (outside if top > 0 else beyond[0] - outside)
    return total


class Flow:
    """The gas of an open file: all of it, or the tracer's."""

    def __init__(self, file: Any, path: Path, tracer: bool, cgs: bool) -> None:
        check_format(file, path)
        self.file, self.path, self.tracer = file, path, tracer
        self.settings, self.units = settings_of(file), Units.of(file, path, cgs)
        self.geometry = self.settings["grid.geometry"]
        self.edges = {axis: file[f"grid/{axis}_edges"][...] for axis in AXES if axis in file}
        if len(self.edges) != (3 if self.geometry == "cartesian" else 2):
            raise BadInput(
                "jet diagnostics need an r-θ, r-z or 3D run, "
                f"and {path} is {len(self.edges)}D {self.geometry}"
            )
        if slice_axis(file):
            raise BadInput(f"{path} holds only a slice; jet diagnostics need snapshots or whole frames")
        self.formulas = primitive_formulas(components_of(self.settings)) + conserved_formulas(self.settings)
        self.time = float(self.units.convert("time", file.attrs["time"]))

    @staticmethod
    @contextmanager
    def open(path: Path, tracer: bool = False, cgs: bool = False) -> Iterator["Flow"]:
        with reading(path) as file:
            yield Flow(file, path, tracer, cgs)

    @property
    def parts(self) -> list[Part]:
        """The sheets of a 3D grid, or the whole of a 2D one."""
        return [(k,) for k in range(len(self.edges["z"]) - 1)] if "z" in self.edges else [()]

    @property
    def copies(self) -> int:
        """How many of the grid go round the axis, with its images in reflecting walls at x = 0 and y = 0."""
        walls = (
            self.edges[axis][end] == 0 and self.settings.get(f"boundary.{axis}_{side}") == "reflect"
            for axis in ("xy" if "z" in self.edges else "")
            for end, side in ((0, "min"), (-1, "max"))
        )
        return int(2 ** sum(walls))

    def field(self, name: str, part: Part) -> Array:
        if (values := derive(self.file, name, part, self.formulas)) is None:
            raise BadInput(f"{self.path} has no {name}, nor the fields from which it follows")
        if not np.isfinite(values).all():
            raise BadInput(f"{name} is not finite everywhere in {self.path}")
        return values

    def four_velocity(self, part: Part) -> Array:
        return self.field("lorentz", part) * self.field("speed", part)

    def energy_density(self, part: Part, above: float = 0) -> Array:
        """Without the rest mass, and only of gas with at least this four-velocity."""
        tau = self.field("tau", part) * (self.field("tracer", part) if self.tracer else 1)
        return np.where(self.four_velocity(part) >= above, tau, 0) if above else tau

    def angles(self) -> Array:
        """The edges of the default bins: the grid's own, or degrees on the sides of z = 0 that it reaches."""
        if self.geometry == "spherical":
            return np.asarray(self.edges["y"])
        z = self.edges.get("z", self.edges["y"])
        first, last = (0 if z[-1] > 0 else np.pi / 2), (np.pi if z[0] < 0 else np.pi / 2)
        return np.asarray(np.linspace(first, last, round((last - first) / ANGLE_BIN) + 1))

    def energy_outside(self, angles: Array, above: float) -> Array:
        """The energy at greater angles than each. Summed from that side, a faint wing keeps its digits."""
        x, y = self.edges["x"], self.edges["y"]
        if self.geometry == "spherical":
            cones = self.energy_density((), above) @ np.diff(2 * np.pi / 3 * x**3) * -np.diff(np.cos(y))
            return np.asarray(np.interp(-np.cos(angles), -np.cos(y), tail_sums(cones)))
        if self.geometry == "cylindrical":
            radii, z, layers = x, y, iter(self.energy_density((), above) * np.diff(np.pi * x**2))
        else:
            rings = Rings(x, y)
            radii, z = rings.edges, self.edges["z"]
            layers = (self.copies * rings.integrals(self.energy_density(part, above)) for part in self.parts)
        shares = [outside_cones(layer, radii, z[k], z[k + 1], angles) for k, layer in enumerate(layers)]
        return np.asarray(np.sum(shares, axis=0))

    def isotropic_energy(self, angles: Any = None, above: float = 0) -> tuple[Array, Array]:
        """The edges of the bins, and 4 pi dE/dOmega in each."""
        if not 0 <= above < np.inf:
            raise BadInput(f"the least four-velocity must be a number from 0 up, not {above}")
        edges = self.angles() if angles is None else increasing(angles, "the angles, in radians,", 2, np.pi)
        energy = np.maximum(2 * np.diff(self.energy_outside(edges, above)) / np.diff(np.cos(edges)), 0)
        return edges, self.units.convert("energy", energy)

    def energy_above(self, four_velocities: Any = None) -> tuple[Array, Array]:
        """The four-velocities, and the energy of the gas that has at least each."""
        given = FOUR_VELOCITIES if four_velocities is None else four_velocities
        limits = increasing(given, "the four-velocities", 1, np.inf)
        *layers, across, along = (
            volume_factor(self.file["grid"], axis, self.geometry) for axis in reversed(self.edges)
        )
        areas, bins = self.copies * cell_volumes([across, along]), np.zeros(len(limits) + 1)
        for part in self.parts:
            energies = self.energy_density(part) * areas * (layers[0][part] if part else 1)
            places = np.searchsorted(limits, self.four_velocity(part), side="right")
            bins += np.bincount(places.ravel(), energies.ravel(), len(bins))
        return limits, self.units.convert("energy", tail_sums(bins)[1:-1])

    def head_position(self, threshold: float | None = None) -> float:
        """The greatest z of the cells whose tracer, or else four-velocity, is above the threshold; or NaN."""
        threshold = HEAD_THRESHOLD if threshold is None else threshold
        if not 0 <= threshold < np.inf:
            raise BadInput(f"the head's threshold must be a number from 0 up, not {threshold}")
        x, y = self.edges["x"], self.edges["y"]
        for part in reversed(self.parts):
            marked = (self.field("tracer", part) if self.tracer else self.four_velocity(part)) > threshold
            if marked.any():
                j, i = np.nonzero(marked)
                if self.geometry == "spherical":
                    tops = np.maximum(x[i] * np.cos(y[j]), x[i + 1] * np.cos(y[j]))
                else:
                    tops = self.edges["z"][part[0] + 1] if part else y[j + 1]
                return float(self.units.convert("head", np.max(tops)))
        return np.nan
