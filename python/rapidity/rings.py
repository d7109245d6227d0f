"""Shares out the cells of an x-y sheet among rings about the z axis, by their exact areas."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def corner_area(x: Array, y: Array, radius: float) -> Array:
    """The signed area of a disc about the origin within the rectangle from there to (x, y)."""

    def under_arc(end: Array) -> Array:
        height = np.sqrt((radius - end) * (radius + end))
        return np.asarray((end * height + radius**2 * np.arctan2(end, height)) / 2)

    width, height = np.minimum(abs(x), radius), np.minimum(abs(y), radius)
    flat = np.minimum(width, np.sqrt((radius - height) * (radius + height)))
    return np.asarray(np.sign(x) * np.sign(y) * (flat * height + under_arc(width) - under_arc(flat)))


def reach(edges: Array) -> tuple[Array, Array]:
    """How near each cell comes to zero, and how far it gets."""
    return abs(np.clip(0, edges[:-1], edges[1:])), np.maximum(abs(edges[:-1]), abs(edges[1:]))


class Rings:
    """They are about as wide as the cells."""

    def __init__(self, x: Array, y: Array) -> None:
        nearest, farthest = (np.hypot(a, b[:, None]) for a, b in zip(reach(x), reach(y), strict=True))
        corners = np.hypot(abs(x), abs(y).max())
        self.edges = np.unique(np.concatenate([[0], abs(x), abs(y), corners]))
        parts = []
        for ring, (inner, outer) in enumerate(zip(self.edges[:-1], self.edges[1:], strict=True)):
            j, i = np.nonzero((nearest < outer) & (farthest > inner))
            areas = sum(
                (-1) ** (a + b)
                * (corner_area(x[i + a], y[j + b], outer) - corner_area(x[i + a], y[j + b], inner))
                for a in (0, 1)
                for b in (0, 1)
            )
            parts.append((np.full(len(i), ring), j * (len(x) - 1) + i, np.maximum(areas, 0)))
        self.rings, self.cells, self.areas = map(np.concatenate, zip(*parts, strict=True))

    def integrals(self, sheet: Array) -> Array:
        """Of a density, over each ring."""
        return np.bincount(self.rings, self.areas * sheet.ravel()[self.cells], len(self.edges) - 1)
