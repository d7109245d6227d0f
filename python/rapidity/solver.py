"""Steps NumPy arrays through the C library."""

import math
import os
import warnings
from collections.abc import Callable, Mapping
from ctypes import c_char_p, c_double, c_void_p
from pathlib import Path
from time import monotonic
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import native
from .binding import Binding
from .derived import cell_volumes, primitive_formulas
from .errors import BadInput
from .overrides import overrides

Array = NDArray[np.float64]
State = Mapping[str, ArrayLike]

STATE_KEYS = ("rho", "vx", "vy", "p", "ux", "uy", "tracer", "vz", "uz")  # in the order of binding_start
STORED = ("rho", "vx", "vy", "p", "tracer", "D", "mx", "my", "E", "tau")
STORED_WITH_VZ = (*STORED, "vz", "mz")
BLANK_CASE = b"return { time = { stop = 1e100 }, initial = { rho = 1, p = 1 } }"
TURN_SECONDS = 0.1  # Python sees Ctrl-C only between two calls of the library


def find_case(case: str | os.PathLike[str]) -> Path:
    """Looks where `rapidity run` does."""
    name = os.fspath(case)
    for path in (Path(name), Path(f"{name}.lua"), native.cases() / f"{name.removesuffix('.lua')}.lua"):
        if path.is_file():
            return path
    raise BadInput(f"there is no case file or shipped case {name!r}; 'rapidity cases' lists the shipped ones")


def arrays_of(state: State) -> dict[str, Array]:
    if not {"rho", "p"} <= state.keys() <= {*STATE_KEYS}:
        raise BadInput(
            f"a state needs rho and p, and may have vx, vy, vz, ux, uy, uz and tracer; this has {[*state]}"
        )
    for name, values in state.items():
        if np.asarray(values).dtype.kind not in "biuf" or np.ma.is_masked(values):
            raise BadInput(f"{name} must hold real numbers, none of them masked")
    return {name: np.asarray(values, np.float64) for name, values in state.items()}


def grid_of(state: State) -> dict[str, object]:
    """The numbers of cells that the arrays imply."""
    shapes = {name: values.shape for name, values in arrays_of(state).items()}
    try:
        shape = np.broadcast_shapes(*shapes.values())
    except ValueError:
        raise BadInput(f"the shapes of the arrays do not agree: {shapes}") from None
    return dict(zip(("grid.nx", "grid.ny", "grid.nz"), reversed(shape), strict=False))


def spread(name: str, values: Array, shape: tuple[int, ...]) -> Array:
    try:
        return np.ascontiguousarray(np.broadcast_to(values, shape))
    except ValueError:
        raise BadInput(
            f"{name} has the shape {values.shape}, but the grid has {shape}, with x last"
        ) from None


class Solver:
    """A flow in memory, which writes no files.

    `initial` maps rho, p and, if wanted, vx, vy, vz (or ux, uy, uz) and tracer to numbers or arrays of the
    shape (nz, ny, nx), (ny, nx) or (nx,). It may be a function of the cells' centres x and y, and in 3D z,
    that returns such a mapping. `case` supplies the settings and boundaries, and without `initial` the state
    too. `set` overrides its keys, or the defaults if there is no case.
    """

    x: Array
    """The centres of the columns."""
    y: Array | None
    """The centres of the rows; None in 1D."""
    z: Array | None
    """The centres of the sheets; None in 1D and 2D."""
    shape: tuple[int, ...]

    def __init__(
        self,
        initial: State | Callable[..., State] | None = None,
        set: Mapping[str, object] | None = None,
        *,
        case: str | os.PathLike[str] | None = None,
        backend: str = "auto",
        threads: int | None = None,
    ) -> None:
        if isinstance(initial, str | os.PathLike) or (initial is None and case is None):
            raise BadInput("a solver needs arrays as its `initial` state, or a case as `case=NAME`")
        implied = {} if case is not None or initial is None or callable(initial) else grid_of(initial)
        texts = [os.fsencode(text) for text in overrides(implied) + overrides(set)]
        source = (b"Solver", BLANK_CASE) if case is None else (bytes(find_case(case)), None)
        self._binding, self._warned = Binding(), 0
        self._binding.call("load", *source, (c_char_p * len(texts))(*texts), len(texts), initial is not None)
        centres, volumes = zip(*map(self._axis, range(3)), strict=True)
        self.x = centres[0]
        self.y, self.z = (axis if axis.size else None for axis in centres[1:])
        self._volumes = [factor for factor in reversed(volumes) if factor.size]
        self.shape = tuple(map(len, self._volumes))

        if callable(initial):
            points = np.meshgrid(*reversed(centres[: len(self.shape)]), indexing="ij")[::-1]
            initial = initial(points[0], np.zeros(self.shape)) if self.y is None else initial(*points)
        pointers = None
        if initial is not None:
            arrays = {name: spread(name, values, self.shape) for name, values in arrays_of(initial).items()}
            addresses = [arrays[name].ctypes.data if name in arrays else None for name in STATE_KEYS]
            pointers = (c_void_p * len(addresses))(*addresses)
        try:
            self._binding.call("start", pointers, backend.encode(), threads or 0)
        except BaseException:
            self.close()  # a notebook keeps the traceback, and with it a file that is half read
            raise
        self._warn()

    def _axis(self, axis: int) -> tuple[Array, Array]:
        centres, volumes = np.empty((2, self._binding.call("cells", axis)))
        self._binding.call("axis", axis, centres.ctypes.data, volumes.ctypes.data)
        return centres, volumes

    def _warn(self) -> None:
        while text := self._binding.call("warning", self._warned):
            self._warned += 1
            warnings.warn(text, RuntimeWarning, stacklevel=3)

    def step(self, until: float = math.inf) -> None:
        """Takes one step, shortened so as not to pass the time `until`."""
        self._binding.call("steps", until, 1)
        self._warn()

    def advance(self, until: float) -> None:
        """Steps until the time is exactly `until`. After Ctrl-C, another call goes on."""
        until = float(until)
        if not math.isfinite(until):
            raise BadInput(f"cannot advance to t = {until}")
        count = 1
        while self.time != until:
            start = monotonic()
            self._binding.call("steps", until, count)
            count = 2 * count if monotonic() - start < TURN_SECONDS else max(count // 2, 1)
            self._warn()

    def __getitem__(self, name: str) -> Array:
        """A copy of a field as it is now, under its name in `rapidity.open`."""
        stored, components = (STORED_WITH_VZ, "xyz") if self._binding.call("has_vz") else (STORED, "xy")
        if name in stored:
            values = np.empty(self.shape)
            self._binding.call("read", name.encode(), values.ctypes.data)
            return values
        if name == "volume":
            return np.array(cell_volumes(self._volumes))
        formulas = primitive_formulas(components)
        for known, needs, formula in formulas:
            if known == name:
                return np.asarray(formula(*(self[need] for need in needs)))
        names = dict.fromkeys([*stored, *(known for known, _, _ in formulas), "volume"])
        raise BadInput(f"there is no field {name!r}; the fields are {', '.join(names)}")

    @property
    def progress(self) -> dict[str, float]:
        """What the last row of history.csv would hold."""
        numbers: dict[str, float] = {}
        value = c_double()
        while name := self._binding.call("progress", len(numbers), value):
            numbers[name] = value.value
        return numbers

    @property
    def time(self) -> float:
        return self.progress["time"]

    @property
    def steps(self) -> int:
        return int(self.progress["step"])

    @property
    def backend(self) -> str:
        """The one in use: "cuda", "cpu" or "reference"."""
        return str(self._binding.call("backend"))

    def close(self) -> None:
        """Frees the memory on the host and the GPU now, without waiting for the garbage collector."""
        self._binding.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
