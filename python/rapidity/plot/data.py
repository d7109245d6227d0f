"""Reads snapshots, frames and the folders of runs."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..derived import Formula, components_of, derive, enthalpy_formulas, primitive_formulas
from ..errors import BadInput
from ..series import AXES, AXIS_NAMES, check_format, numbered, reading, settings_of, text_of
from ..units import Units
from .cuts import Array as Array
from .cuts import Cut, Projection, Slice, section_of

MOST_POINTS = 4096  # along an axis of a 2D picture; larger grids are thinned
MOST_POLYGONS = 2048  # the same, where each cell has its own shape
CONSERVED = ("D", "mx", "my", "mz", "E", "tau")
FIELDS = (
    "rho",
    "vx",
    "vy",
    "vz",
    "p",
    "tracer",
    "speed",
    "lorentz",
    "ux",
    "uy",
    "uz",
    "temperature",
    "enthalpy",
    "bernoulli",
    *CONSERVED,
)
DEFAULT_CUT = Cut()


@dataclass(frozen=True)
class Snapshot:
    """Or a frame, which has the same layout and fewer fields.

    Of a 3D file it is one plane, the `section`, and x and y are the two `axes` of the file that lie in it.
    """

    path: Path
    case: str
    time: float
    settings: dict[str, str]
    x: Array
    y: Array | None
    x_edges: Array
    y_edges: Array
    axes: tuple[str, ...]
    section: Slice | Projection | None
    units: Units  # of all its numbers
    # A picture asks for a field several times, and a projection reads the whole file.
    kept: dict[tuple[str, str], Array] | None = field(default_factory=dict)

    @staticmethod
    def open(path: Path, cut: Cut = DEFAULT_CUT, cgs: bool = False) -> "Snapshot":
        with reading(path, "a Rapidity snapshot") as file:
            check_format(file, path)
            settings, units = settings_of(file), Units.of(file, path, cgs)

            def along(axis: str, place: str = "{}") -> Array:
                name = AXIS_NAMES[settings["grid.geometry"]].get(axis, axis)
                return np.asarray(units.convert(name, file[place.format(axis)][...]))

            section = section_of(file, path, settings, cut, units) if "z" in file else None
            across, up = (axis for axis in AXES if axis != (section.axis if section else "z"))
            return Snapshot(
                path,
                text_of(file.attrs["case"]),
                units.convert("time", float(file.attrs["time"])),
                settings,
                along(across),
                along(up) if up in file else None,
                along(across, "grid/{}_edges"),
                along(up, "grid/{}_edges"),
                (across, up),
                section,
                units,
            )

    @property
    def extent(self) -> tuple[float, float, float, float]:
        return (self.x_edges[0], self.x_edges[-1], self.y_edges[0], self.y_edges[-1])

    def spacing(self, axis: int) -> str:
        return self.settings.get(f"grid.{self.axes[axis]}_spacing", "uniform")

    @property
    def polar(self) -> bool:
        return self.y is not None and self.settings["grid.geometry"] == "spherical"

    @property
    def regular(self) -> bool:
        """Whether the cells are equal rectangles."""
        return not self.polar and self.spacing(0) == self.spacing(1) == "uniform"

    @property
    def axis_names(self) -> tuple[str, ...]:
        return tuple(map(self.name_of, self.axes))

    def name_of(self, axis: str) -> str:
        return AXIS_NAMES[self.settings["grid.geometry"]].get(axis, axis)

    @property
    def formulas(self) -> list[Formula]:
        return primitive_formulas(components_of(self.settings)) + enthalpy_formulas(self.settings)

    @property
    def problem(self) -> tuple[object, ...]:
        """The same for snapshots that differ only in how they were computed."""
        numerics = (
            *(f"grid.n{axis}" for axis in AXES),
            *(f"grid.{axis}_spacing" for axis in AXES),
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
            values = derive(file["exact"], name, self.thinning, self.formulas) if "exact" in file else None
        return None if values is None else self.units.convert(name, values)

    def has(self, name: str) -> bool:
        with reading(self.path) as file:
            corner = tuple(slice(1) for axis in AXES if axis in file)
            return derive(file, name, corner, self.formulas) is not None

    def field(self, name: str, part: tuple[slice, ...] = ()) -> Array:
        part = part or self.thinning
        key = (name, str(part))
        if self.kept and key in self.kept:
            return self.kept[key]
        formulas = self.formulas
        with reading(self.path) as file:

            def read(cells: tuple[int | slice, ...]) -> Array:
                if (values := derive(file, name, cells, formulas)) is None:
                    raise BadInput(
                        f"{self.path} has no {name}; it gives {', '.join(filter(self.has, FIELDS))}"
                    )
                return np.asarray(self.units.convert(name, values))

            values = self.section.take(name, read, part) if self.section else read(part)
        if self.kept is not None and isinstance(self.section, Projection):
            self.kept[key] = values
        return values


def serves(frame: Path, names: Sequence[str], cut: Cut, cgs: bool) -> bool:
    """Whether a frame gives these fields in this plane."""
    whole = Snapshot.open(frame)
    try:
        Snapshot.open(frame, cut, cgs)
    except BadInput:
        return False
    return all(map(whole.has, names))


@dataclass(frozen=True)
class Run:
    """A folder's snapshots or frames in order, or one file."""

    source: Path
    paths: list[Path]
    cut: Cut
    cgs: bool

    @staticmethod
    def open(source: Path, over_time: Sequence[str] = (), cut: Cut = DEFAULT_CUT, cgs: bool = False) -> "Run":
        """Frames are preferred if they give all the fields that are to be followed `over_time`."""
        if not source.exists():
            raise BadInput(f"{source} does not exist")
        if not source.is_dir():
            return Run(source, [source], cut, cgs)
        snapshots, frames = numbered(source, "snapshot"), numbered(source, "frame")
        if not snapshots and not frames:
            raise BadInput(f"{source} holds no snapshot or frame")
        # A restart may have changed the frames' fields.
        if over_time and frames and all(serves(frame, over_time, cut, cgs) for frame in frames):
            return Run(source, frames, cut, cgs)
        return Run(source, snapshots or frames, cut, cgs)

    def snapshot(self, index: int = -1) -> Snapshot:
        return Snapshot.open(self.paths[min(index, len(self.paths) - 1)], self.cut, self.cgs)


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
