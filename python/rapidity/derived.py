"""The fields that follow from the stored ones, for NumPy and dask arrays alike."""

from collections.abc import Callable
from typing import Any

# Each with the fields that it needs; the first form that can be used is the most precise.
# The Lorentz factor from the three-velocity loses a factor of its own square in precision.
FORMULAS: list[tuple[str, tuple[str, ...], Callable[..., Any]]] = [
    ("lorentz", ("D", "rho"), lambda D, rho: D / rho),
    ("lorentz", ("ux", "uy"), lambda ux, uy: (1 + ux**2 + uy**2) ** 0.5),
    ("lorentz", ("vx", "vy"), lambda vx, vy: (1 - vx**2 - vy**2) ** -0.5),
    ("ux", ("lorentz", "vx"), lambda lorentz, vx: lorentz * vx),
    ("uy", ("lorentz", "vy"), lambda lorentz, vy: lorentz * vy),
    ("temperature", ("p", "rho"), lambda p, rho: p / rho),
]
