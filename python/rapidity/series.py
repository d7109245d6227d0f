"""A run's snapshots or frames, and a field of theirs as an array over time that is read on demand."""

import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from .errors import BadInput

NEWEST_FORMAT = 3
AXES = ("x", "y", "z")
# What the axes of a file stand for.
AXIS_NAMES = {
    "cartesian": {axis: axis for axis in AXES},
    "cylindrical": {"x": "r", "y": "z"},
    "spherical": {"x": "r", "y": "θ"},
}
GROUP_PREFIXES = {"/": "", "/conserved": "", "/exact": "exact_"}


def numbered(folder: Path, stem: str) -> list[Path]:
    matches = (re.fullmatch(rf"{stem}_(\d+)\.h5", path.name) for path in folder.iterdir())
    return [folder / name for _, name in sorted((int(match[1]), match[0]) for match in matches if match)]


def open_hdf(path: Path, stack: ExitStack) -> Any:
    try:
        return stack.enter_context(h5py.File(path, "r"))
    except OSError as error:
        if "lock" not in str(error):
            raise
    # Some NFS and Lustre mounts have no locks, and our files need none: they are whole before they are named.
    # HDF5 never locks a Python file. Its own switch needs 1.10.7, and yields to HDF5_USE_FILE_LOCKING.
    return stack.enter_context(h5py.File(stack.enter_context(path.open("rb")), "r"))


@contextmanager
def reading(path: Path, kind: str = "a snapshot or frame of Rapidity") -> Iterator[Any]:
    try:
        with ExitStack() as stack:
            yield open_hdf(path, stack)
    except (FileNotFoundError, PermissionError) as error:
        raise BadInput(f"cannot read {path}: {os.strerror(error.errno or 0)}") from error
    except (OSError, KeyError, RuntimeError) as error:
        raise BadInput(f"{path} is not {kind}, or is damaged ({error})") from error


def text_of(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def check_format(file: Any, path: Path) -> None:
    if file.attrs["format_version"] > NEWEST_FORMAT:
        raise BadInput(f"{path} is from a newer Rapidity")


def settings_of(file: Any) -> dict[str, str]:
    return {key: text_of(value) for key, value in file["settings"].attrs.items()}


def volume_factor(grid: Any, axis: str, geometry: str) -> NDArray[np.float64]:
    """Format 1 holds no volumes, so it gets the geometric ones. It has no r-θ grids."""
    if f"{axis}_volumes" in grid:
        return np.asarray(grid[f"{axis}_volumes"])
    edges = grid[f"{axis}_edges"][...]
    if axis == "y" or geometry == "cartesian":
        return np.diff(edges)
    return np.diff(np.pi * edges**2 if geometry == "cylindrical" else 4 / 3 * np.pi * edges**3)


def slice_axis(file: Any) -> str | None:
    """The axis across which a frame is cut, if it is."""
    axis = text_of(file["frame"].attrs.get("slice")) if "frame" in file else None
    return axis if axis in AXES else None


def stamp_of(path: Path) -> tuple[int, int] | None:
    """Changes when a file is replaced or removed."""
    return (path.stat().st_size, path.stat().st_mtime_ns) if path.exists() else None


@dataclass(frozen=True)
class Header:
    """What a file holds, without its fields' values."""

    path: Path
    stamp: tuple[int, int] | None
    time: float
    step: int
    stride: int  # 1 for a snapshot
    sliced: str  # where a frame is cut, such as "y = 0.5"; empty if it is whole
    centres: dict[str, NDArray[np.float64]]  # in the order of the fields' axes
    fields: dict[str, tuple[str, np.dtype[Any]]]  # each with its place in the file

    @staticmethod
    def read(path: Path) -> "Header":
        with reading(path) as file:
            check_format(file, path)
            centres = {axis: file[axis][...] for axis in reversed(AXES) if axis in file}
            shape = tuple(map(len, centres.values()))
            fields = {
                prefix + name: (item.name, item.dtype)
                for group, prefix in GROUP_PREFIXES.items()
                for name, item in file.get(group, {}).items()
                if getattr(item, "shape", None) == shape and name not in ("x", "time")
            }
            time, step = float(file.attrs["time"]), int(file.attrs["step"])
            stride = int(file["frame"].attrs["stride"]) if "frame" in file else 1
            axis = slice_axis(file)
            sliced = f"{axis} = {centres[axis][0]:g}" if axis else ""
            return Header(path, stamp_of(path), time, step, stride, sliced, centres, fields)


class Series:
    """One field of many files, with time as its first axis. It holds no file open."""

    def __init__(self, headers: list[Header], name: str) -> None:
        self.files = [(header.path, header.stamp) for header in headers]
        self.place, self.dtype = headers[0].fields[name]
        self.shape = (len(headers), *map(len, headers[0].centres.values()))
        self.ndim = len(self.shape)

    def read(self, index: int, cells: tuple[int | slice, ...]) -> Any:
        path, stamp = self.files[index]
        if stamp_of(path) != stamp:
            raise BadInput(f"{path} has been replaced or removed since it was opened; open the run again")
        with reading(path) as file:
            return file[self.place][cells]

    def __getitem__(self, key: tuple[int | slice, ...]) -> NDArray[Any]:
        times, cells = range(self.shape[0])[key[0]], key[1:]
        if isinstance(times, int):
            return np.asarray(self.read(times, cells))
        values = np.empty(np.broadcast_to(0, self.shape)[key].shape, self.dtype)
        for row, index in enumerate(times):
            values[row] = self.read(index, cells)
        return values
