"""The scale of a field: its range, its ticks and its colours."""

import sys
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps, ticker
from matplotlib.colors import ListedColormap, LogNorm, Normalize, SymLogNorm

from ..errors import BadInput
from ..series import AXES
from .data import Array

SIGNED = tuple(vector + axis for vector in "vum" for axis in AXES)
VANISHING = (*SIGNED, "tracer", "speed")  # these fade into rounding noise
DECADES = 6  # that a logarithmic scale gives to such a field
DECADES_EACH_SIGN = 3
UNDERSHOOT = 0.1  # a tracer that goes further below zero, for its size, is meant to be negative


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    kind: str = "linear"  # or "log", or "symlog", which is linear within `core` of zero
    core: float = 0
    below: bool = False  # some values lie under `low`
    above: bool = False
    signed: bool = False

    def norm(self) -> Any:
        if self.kind == "symlog":
            return SymLogNorm(self.core, vmin=self.low, vmax=self.high)
        return (LogNorm if self.kind == "log" else Normalize)(self.low, self.high)

    def drawable(self, values: Array) -> Array:
        """A logarithmic scale raises small values to its end, but leaves out negative components."""
        if self.kind != "log":
            return values
        return np.where(self.signed & (values < -self.low), np.nan, np.maximum(values, self.low))

    def colours(self, chosen: str | None) -> Any:
        """By default, a signed field has the neutral colour at zero, whatever its range."""
        if chosen or not self.signed or self.kind == "log":
            return colormaps[chosen or "viridis"].with_extremes(bad="grey")
        shares = np.linspace(self.low, self.high, 255) / max(-self.low, self.high)
        return ListedColormap(colormaps["coolwarm"]((1 + shares) / 2))

    def set_ticks(self, axis: Any) -> None:
        """Gives a logarithmic scale several labels, however few decades it spans."""
        if self.kind == "symlog":
            powers = self.core * 10.0 ** np.arange(DECADES_EACH_SIGN + 1)
            ticks = np.concatenate([-powers[::-1], [0], powers])
            axis.set_major_locator(ticker.FixedLocator(ticks[(ticks >= self.low) & (ticks <= self.high)]))
        elif self.kind == "log":
            axis.set_minor_formatter(ticker.NullFormatter())
            decades = np.log10(self.high / self.low)
            if decades < 3:
                marks = (1, 2, 5) if decades > 1.2 else (1, 2, 3, 5, 7)
                even = ticker.MaxNLocator(5, steps=[1, 2, 5, 10], min_n_ticks=3)
                axis.set_major_locator(even if decades < 0.7 else ticker.LogLocator(subs=marks, numticks=9))
                axis.set_major_formatter(ticker.FormatStrFormatter("%.12g"))

    def set_y_axis(self, axes: Any) -> None:
        axes.set_yscale(self.kind, **({"linthresh": self.core} if self.kind == "symlog" else {}))
        axes.set_ylim(*self.norm().inverse(np.array([-0.04, 1.04])))
        self.set_ticks(axes.yaxis)


def note(text: str) -> None:
    print(f"rapidity: note: {text}", file=sys.stderr)


def extremes(arrays: Iterable[Array]) -> tuple[float, float, float]:
    """The least value, the least positive one and the greatest."""
    low, positive, high = np.inf, np.inf, -np.inf
    for values in arrays:
        finite = values[np.isfinite(values)]
        low, high = finite.min(initial=low), finite.max(initial=high)
        positive = finite[finite > 0].min(initial=positive)
    return low, positive, high


def widened(low: float, high: float) -> tuple[float, float]:
    margin = 0 if high - low > 1e-12 * abs(high) else 0.05 * (abs(high) or 1)
    return low - margin, high + margin


def scale_of(
    name: str, arrays: Iterable[Array], log: bool, limits: tuple[float, float] | None, centred: bool
) -> Scale:
    """With `centred`, a signed field's range is symmetric about zero unless `limits` are given."""
    least, positive, most = extremes(arrays)
    if least > most:
        raise BadInput(f"{name} has no finite value")
    size, signed = max(-least, most), name in SIGNED
    low, high = (-size, size) if centred and signed else (least, most)
    if not log:
        low, high = limits or widened(low, high)
        return Scale(low, high, below=least < low, above=most > high, signed=signed)
    if size == 0:
        raise BadInput(f"{name} is zero everywhere, so it has no logarithm")
    floor = size * 10.0**-DECADES
    if not limits and least < -(UNDERSHOOT * size if name == "tracer" else floor):
        core = 10.0 ** (np.ceil(np.log10(size)) - DECADES_EACH_SIGN - 1)
        note(f"{name} has negative values, so its scale has both signs, and is linear within ±{core:g}")
        low, high = (-size, size) if centred else (least, max(most, 0))
        return Scale(low, high, "symlog", core, signed=True)
    low, high = limits or widened(max(positive, floor) if name in VANISHING else positive, most)
    if least < -low:
        fate = "left out" if signed or not centred else "given the lowest colour"
        note(f"{name} goes down to {least:.3g}; negative values have no logarithm, and are {fate}")
    elif least < low and not limits:
        note(f"the scale of {name} ends at {low:.3g}; --range sets another end")
    return Scale(low, high, "log", below=least < low, above=most > high, signed=signed)
