"""Reads snapshots and the folders of runs."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np

Array = np.ndarray[Any, Any]

FORMAT = 2
MOST_POINTS = 4096  # along an axis of a 2D picture; larger grids are thinned
MOST_POLYGONS = 2048  # the same, where each cell has its own shape
CONSERVED = ("D", "mx", "my", "E")
FIELDS = ("rho", "vx", "vy", "p", "tracer", "speed", "lorentz", *CONSERVED)


class BadInput(Exception):
    """Something that the user can put right."""


def text_of(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


@dataclass(frozen=True)
class Snapshot:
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
        try:
            with h5py.File(path, "r") as file:
                if file.attrs["format_version"] > FORMAT:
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
        except (OSError, KeyError, RuntimeError) as error:
            raise BadInput(f"{path} is not a Rapidity snapshot, or is damaged ({error})") from error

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
        if self.polar:
            return ("r", "θ")
        return ("x", "y") if self.settings["grid.geometry"] == "cartesian" else ("r", "z")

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
            "time.",
        )
        with h5py.File(self.path, "r") as file:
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

    def stored(self, name: str) -> Array | None:
        with h5py.File(self.path, "r") as file:
            return np.asarray(file[name][self.thinning]) if name in file else None

    def field(self, name: str) -> Array:
        if name == "speed":
            return np.asarray(np.hypot(self.field("vx"), self.field("vy")))
        if name == "lorentz":
            return np.asarray(self.field("D") / self.field("rho"))
        values = self.stored(f"conserved/{name}" if name in CONSERVED else name)
        if values is None:
            raise BadInput(f"{self.path} has no {name}")
        return values


@dataclass(frozen=True)
class Run:
    """A folder's snapshots in order, or one snapshot."""

    source: Path
    paths: list[Path]

    @staticmethod
    def open(source: Path) -> "Run":
        if not source.exists():
            raise BadInput(f"{source} does not exist")
        if not source.is_dir():
            return Run(source, [source])
        matches = (re.fullmatch(r"snapshot_(\d+)\.h5", path.name) for path in source.iterdir())
        numbered = sorted((int(match[1]), source / match[0]) for match in matches if match)
        if not numbered:
            raise BadInput(f"{source} holds no snapshot")
        return Run(source, [path for _, path in numbered])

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
