"""Where the cells of a 2D snapshot are drawn: stretched, bent into a meridional plane, or mirrored."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .data import Array, Snapshot

LONGEST_ARC = np.pi / 180  # that is drawn as a straight line
Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class View:
    """How a grid is laid on the page."""

    mirrored: bool = False  # about x = 0
    transposed: bool = False

    def points(self, across: Array, up: Array) -> tuple[Array, Array]:
        across = -across if self.mirrored else across
        return (up, across) if self.transposed else (across, up)

    def box(self, box: Box) -> Box:
        across, up = self.points(np.array(box[:2]), np.array(box[2:]))
        return (across[0], across[1], up[0], up[1])


def place(snapshot: Snapshot, x: Array, y: Array, view: View) -> tuple[Array, Array]:
    """The picture's coordinates of every pair of x and y."""
    x, y = np.meshgrid(x, y)
    return view.points(x * np.sin(y), x * np.cos(y)) if snapshot.polar else view.points(x, y)


def axis_labels(snapshot: Snapshot) -> tuple[str, ...]:
    return tuple(map(snapshot.units.label, ("r sin θ", "r cos θ") if snapshot.polar else snapshot.axis_names))


def bounds(snapshot: Snapshot) -> Box:
    left, right, bottom, top = snapshot.extent
    if not snapshot.polar:
        return snapshot.extent
    angles = np.array([bottom, np.clip(np.pi / 2, bottom, top), top])
    across, up = place(snapshot, np.array([left, right]), angles, View())
    return (across.min(), across.max(), up.min(), up.max())


def centres(snapshot: Snapshot) -> tuple[Array, Array]:
    """Of the cells that thinning keeps."""
    assert snapshot.y is not None
    rows, columns = snapshot.thinning
    return snapshot.x[columns], snapshot.y[rows]


def edges(snapshot: Snapshot) -> tuple[Array, Array]:
    """A cell that thinning keeps reaches to the next one, or to the end of the grid."""
    rows, columns = snapshot.thinning
    x, y = snapshot.x_edges, snapshot.y_edges
    return np.append(x[:-1][columns], x[-1]), np.append(y[:-1][rows], y[-1])


def paint(
    axes: Any, snapshot: Snapshot, view: View, values: Array, sharp: bool = False, **colours: Any
) -> Any:
    """Fills each cell with its colour. With `sharp`, no two are blended."""
    if snapshot.regular:
        blend = "nearest" if sharp else None
        values = values.T if view.transposed else values
        return axes.imshow(
            values, origin="lower", extent=view.box(snapshot.extent), interpolation=blend, **colours
        )
    x, y = edges(snapshot)
    if snapshot.polar:
        pieces = int(np.ceil(np.diff(y).max() / LONGEST_ARC))
        y = np.interp(np.arange(pieces * len(values) + 1) / pieces, np.arange(len(y)), y)
        values = np.repeat(values, pieces, axis=0)
    return axes.pcolormesh(*place(snapshot, x, y, view), values, shading="flat", rasterized=True, **colours)


def outline(axes: Any, snapshot: Snapshot, view: View) -> None:
    """The border of an r-theta grid, for pictures that are mostly white."""
    left, right, bottom, top = snapshot.extent
    across, up = place(snapshot, np.array([left, right]), np.linspace(bottom, top, 181), view)
    border = (np.append(values[:, 0], values[::-1, 1]) for values in (across, up))
    axes.fill(*border, fill=False, edgecolor="grey", linewidth=0.6, zorder=2)


def slope(snapshot: Snapshot, values: Array) -> Array:
    """The size of the gradient; on a logarithmic r, times r, so that every decade shows."""
    x, y = centres(snapshot)
    along_y, along_x = np.gradient(values, y, x)
    size = np.hypot(along_x, along_y / x if snapshot.polar else along_y)
    return np.asarray(size * x if snapshot.polar and snapshot.spacing(0) == "log" else size)
