"""Reads snapshots, frames and the folders of runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..derived import FORMULAS
from ..errors import BadInput
from ..series import AXIS_NAMES, NEWEST_FORMAT, numbered, reading

Array = np.ndarray[Any, Any]

MOST_POINTS = 4096  # along an axis of a 2D picture; larger grids are thinned
MOST_POLYGONS = 2048  # the same, where each cell has its own shape
CONSERVED = ("D", "mx", "my", "E", "tau")
FIELDS = ("rho", "vx", "vy", "p", "tracer", "speed", "lorentz", "ux", "uy", "temperature", *CONSERVED)


def text_of(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def derive(group: Any, name: str, part: tuple[slice, ...], sought: tuple[str, ...] = ()) -> Array | None:
    """A part of a field, read from an HDF5 group or worked out from what it holds."""
    for place in (name, f"conserved/{name}"):
        if place in group:
            values = np.asarray(group[place][part])
            return values.astype(float, copy=False) if values.dtype.kind == "f" else values
    for result, sources, formula in FORMULAS:
        if result == name and name not in sought:
            known = [derive(group, source, part, (*sought, name)) for source in sources]
            if all(values is not None for values in known):
                with np.errstate(divide="ignore", invalid="ignore"):
                    return np.asarray(formula(*known))
    return None


@dataclass(frozen=True)
class Snapshot:
    """Or a frame, which has the same layout and fewer fields."""

    path: Path
    case: str
    time: float
    settings: dict[str, str]
    x: Array
    y: Array | None
    x_edges: Array
    y_edges: Array

    @staticmethod
    def open(path: Path) -> "Snapshot":
        with reading(path, "a Rapidity snapshot") as file:
            if file.attrs["format_version"] > NEWEST_FORMAT:
                raise BadInput(f"{path} is from a newer Rapidity")
            return Snapshot(
                path,
                text_of(file.attrs["case"]),
                float(file.attrs["time"]),
                {key: text_of(value) for key, value in file["settings"].attrs.items()},
                file["x"][...],
                file["y"][...] if "y" in file else None,
                file["grid/x_edges"][...],
                file["grid/y_edges"][...],
            )

    @property
    def extent(self) -> tuple[float, float, float, float]:
        return (self.x_edges[0], self.x_edges[-1], self.y_edges[0], self.y_edges[-1])

    def spacing(self, axis: str) -> str:
        return self.settings.get(f"grid.{axis}_spacing", "uniform")

    @property
    def polar(self) -> bool:
        return self.y is not None and self.settings["grid.geometry"] == "spherical"

    @property
    def regular(self) -> bool:
        """Whether the cells are equal rectangles."""
        return not self.polar and self.spacing("x") == self.spacing("y") == "uniform"

    @property
    def axis_names(self) -> tuple[str, str]:
        return AXIS_NAMES[self.settings["grid.geometry"]]

    @property
    def problem(self) -> tuple[object, ...]:
        """The same for snapshots that differ only in how they were computed."""
        numerics = (
            "grid.nx",
            "grid.ny",
            "grid.x_spacing",
            "grid.y_spacing",
            "scheme.",
            "gpu.",
            "output.",
            "frames.",
            "time.",
        )
        with reading(self.path) as file:
            texts = [
                text_of(text)
                for name in ("case/text", "case/overrides")
                if name in file
                for text in np.ravel(file[name][()])
            ]
        settings = [f"{key}={value}" for key, value in self.settings.items()]
        return (self.time, *(text for text in texts + settings if not text.lower().startswith(numerics)))

    @property
    def thinning(self) -> tuple[slice, ...]:
        if self.y is None:
            return (slice(None),)
        most = MOST_POINTS if self.regular else MOST_POLYGONS
        return tuple(slice(None, None, -(-len(axis) // most)) for axis in (self.y, self.x))

    def exact(self, name: str) -> Array | None:
        with reading(self.path) as file:
            return derive(file["exact"], name, self.thinning) if "exact" in file else None

    def has(self, name: str) -> bool:
        with reading(self.path) as file:
            return derive(file, name, (slice(1),)) is not None

    def field(self, name: str, part: tuple[slice, ...] = ()) -> Array:
        with reading(self.path) as file:
            values = derive(file, name, part or self.thinning)
        if values is None:
            raise BadInput(f"{self.path} has no {name}; it gives {', '.join(filter(self.has, FIELDS))}")
        return values


@dataclass(frozen=True)
class Run:
    """A folder's snapshots or frames in order, or one file."""

    source: Path
    paths: list[Path]

    @staticmethod
    def open(source: Path, over_time: Sequence[str] = ()) -> "Run":
        """Frames are preferred if they give all the fields that are to be followed `over_time`."""
        if not source.exists():
            raise BadInput(f"{source} does not exist")
        if not source.is_dir():
            return Run(source, [source])
        snapshots, frames = numbered(source, "snapshot"), numbered(source, "frame")
        if not snapshots and not frames:
            raise BadInput(f"{source} holds no snapshot or frame")
        # A restart may have changed the frames' fields.
        given = (frame.has(name) for frame in map(Snapshot.open, frames) for name in over_time)
        if over_time and frames and all(given):
            return Run(source, frames)
        return Run(source, snapshots or frames)

    def snapshot(self, index: int = -1) -> Snapshot:
        return Snapshot.open(self.paths[min(index, len(self.paths) - 1)])


def labels_for(runs: list[Run]) -> list[str]:
    """What tells the runs apart: the case, a few settings, or else the path."""
    snapshots = [run.snapshot() for run in runs]
    if len(runs) == 1 or len({snapshot.case for snapshot in snapshots}) == len(runs):
        return [snapshot.case for snapshot in snapshots]
    keys = ["scheme.name", "grid.nx", "gas.eos", "scheme.indicator", "scheme.splitting", "scheme.threshold"]
    for key in keys:
        values = [snapshot.settings[key] for snapshot in snapshots]
        if len(set(values)) == len(runs):
            return values if key == "scheme.name" else [f"{key} = {value}" for value in values]
    return [str(run.source) for run in runs]
