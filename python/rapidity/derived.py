"""The fields that follow from the stored ones, for NumPy and dask arrays alike."""

from collections.abc import Callable
from typing import Any

import numpy as np

# Each with the fields that it needs; the first form that can be used is the most precise.
# The Lorentz factor from the three-velocity loses a factor of its own square in precision.
FORMULAS: list[tuple[str, tuple[str, ...], Callable[..., Any]]] = [
    ("speed", ("vx", "vy"), np.hypot),
    ("lorentz", ("D", "rho"), lambda D, rho: D / rho),
    ("lorentz", ("ux", "uy"), lambda ux, uy: (1 + ux**2 + uy**2) ** 0.5),
    ("lorentz", ("speed",), lambda speed: (1 - speed**2) ** -0.5),
    ("ux", ("lorentz", "vx"), lambda lorentz, vx: lorentz * vx),
    ("uy", ("lorentz", "vy"), lambda lorentz, vy: lorentz * vy),
    ("vx", ("ux", "lorentz"), lambda ux, lorentz: ux / lorentz),
    ("vy", ("uy", "lorentz"), lambda uy, lorentz: uy / lorentz),
    ("temperature", ("p", "rho"), lambda p, rho: p / rho),
]
