"""Draws 2D snapshots as colour maps, contours, schlieren or troubled faces."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from ..errors import BadInput
from ..series import AXES
from . import plane
from .data import Array, Snapshot
from .plane import Box, View
from .scales import SIGNED, Scale
from .style import Style, caption, literal, symbol_of, titles

TROUBLED_COLOURS = ListedColormap(["white", "#0072b2", "#e69f00", "black"])
# Lengths on the page, in inches.
LONGEST_SIDE = 10
SHORTEST_SIDE = 0.1
SHORTEST_BAR = 2
BAR_WIDTH = 0.15
BAR_GAP = 0.12
TICKS_WIDTH = 0.95  # of the numbers and the name beside an axis
TICKS_HEIGHT = 0.55  # and below one
TITLE_HEIGHT = 0.35


def seen(snapshot: Snapshot, view: View, name: str) -> Array:
    """A mirror reverses a component along x or y, but not one along r."""
    reverse = view.mirrored and name in SIGNED and name[1] == snapshot.axis_names[0]
    return -snapshot.field(name) if reverse else snapshot.field(name)


def map_scale(snapshots: list[Snapshot], name: str, style: Style) -> Scale:
    views = [View(), View(mirrored=True)] if style.mirror and name in SIGNED else [View()]
    arrays = (seen(snapshot, view, name) for snapshot in snapshots for view in views)
    return style.scale(name, arrays, centred=True)


def schlieren(snapshot: Snapshot, values: Array) -> Array:
    """exp(-15 |gradient| / its largest value): dark at fronts."""
    slope = plane.slope(snapshot, values)
    return np.asarray(np.exp(-15 * slope / (np.nanmax(slope) or 1)))


def draw_field(axes: Any, snapshot: Snapshot, view: View, name: str, style: Style) -> Any:
    """Gives what the colour bar shows."""
    if snapshot.polar and style.kind != "map":
        plane.outline(axes, snapshot, view)
    if style.kind == "troubled":
        flags = snapshot.field("troubled")
        across, up = (flags >> 2 * AXES.index(axis) & 3 != 0 for axis in snapshot.axes)
        kinds = across + 2 * up
        return plane.paint(
            axes, snapshot, view, kinds, sharp=True, cmap=TROUBLED_COLOURS, vmin=-0.5, vmax=3.5
        )
    scale, chosen = style.scales[name], style.colour_maps.get(name)
    values = scale.drawable(seen(snapshot, view, name))
    norm, colours = scale.norm(), scale.colours(chosen)
    if style.kind == "schlieren":
        shade = schlieren(snapshot, np.ma.filled(norm(values), np.nan))
        return plane.paint(axes, snapshot, view, shade, cmap=chosen or "gray", vmin=0, vmax=1)
    if style.kind == "contour":
        levels = norm.inverse(np.linspace(0, 1, 32)[1:-1])
        points = plane.place(snapshot, *plane.centres(snapshot), view)
        axes.contour(*points, values, levels=levels, norm=norm, cmap=colours, linewidths=0.6)
        return ScalarMappable(norm, colours)
    return plane.paint(axes, snapshot, view, values, norm=norm, cmap=colours)


def draw_bar(axes: Any, side: str, shown: Any, snapshot: Snapshot, name: str, style: Style) -> None:
    label = caption(name, [snapshot])
    look = {
        "cax": axes,
        "ticklocation": side,
        "orientation": "horizontal" if side == "bottom" else "vertical",
    }
    if style.kind == "troubled":
        bar = axes.figure.colorbar(shown, label="troubled faces", **look)
        bar.set_ticks([0, 1, 2, 3], labels=["none", *snapshot.axis_names, "both"])
    elif style.kind == "schlieren":
        axes.figure.colorbar(shown, label=f"schlieren of {'log ' * style.log}{label}", **look)
    else:
        scale = style.scales[name]
        extend = ("neither", "min", "max", "both")[scale.below + 2 * scale.above]
        bar = axes.figure.colorbar(shown, extend=extend, **look)
        # On their sides, ρ and p look alike.
        symbol = len(label) == 1 or (name in SIGNED and label == symbol_of(name, snapshot))
        bar.set_label(label, **({"rotation": 0, "size": "large", "labelpad": 8} if symbol else {}))
        scale.set_ticks(axes.xaxis if side == "bottom" else axes.yaxis)


def window(snapshot: Snapshot, style: Style) -> Box:
    """The part of the plane that a panel shows, in the page's order."""
    left, right, bottom, top = plane.bounds(snapshot)
    if style.mirror and left < 0:
        axis = snapshot.axes[0]
        raise BadInput(
            f"--mirror reflects about {axis} = 0, but {snapshot.path} reaches down to {axis} = {left:g}"
        )
    left, right = style.zoom[:2] or (-right if style.mirror else left, right)
    bottom, top = style.zoom[2:] or (bottom, top)
    return View(transposed=style.transpose).box((left, right, bottom, top))


def shape_of(box: Box, style: Style) -> float:
    """A panel's height over its width."""
    shape = 0.75 if style.aspect is None else style.aspect * (box[3] - box[2]) / (box[1] - box[0])
    return float(np.clip(shape, SHORTEST_SIDE / LONGEST_SIDE, LONGEST_SIDE / SHORTEST_SIDE))


@dataclass(frozen=True)
class Layout:
    """A panel with its bars, in inches. It does not depend on the values, so a movie stands still."""

    width: float
    height: float
    bars: list[
        tuple[str, Box]
    ]  # the side of the ticks; left, bottom, width and height from the panel's corner
    margins: tuple[float, float, float]  # left, right and below

    @staticmethod
    def of(shape: float, style: Style, two_bars: bool) -> "Layout":
        width = min(LONGEST_SIDE, 4.5 / shape**0.6, LONGEST_SIDE / shape)
        height = width * shape
        left, below, beside = TICKS_WIDTH, TICKS_HEIGHT + 0.1, BAR_GAP + BAR_WIDTH + TICKS_WIDTH
        if height < SHORTEST_BAR * (1.5 if two_bars and style.transpose else 1):
            starts, length = ((0.03, 0.53), 0.44) if two_bars else ((0.2,), 0.6)
            drop = below + BAR_WIDTH
            bars = [("bottom", (start * width, -drop, length * width, BAR_WIDTH)) for start in starts]
            return Layout(width, height, bars, (left, 0.3, drop + below))
        bars = [("right", (width + BAR_GAP, 0, BAR_WIDTH, height))]
        if two_bars and style.transpose:
            bars = [
                ("right", (width + BAR_GAP, start * height, BAR_WIDTH, 0.48 * height)) for start in (0.52, 0)
            ]
        elif two_bars:
            bars.insert(0, ("left", (-left - BAR_WIDTH, 0, BAR_WIDTH, height)))
            left += beside
        return Layout(width, height, bars, (left, beside, below))


def column_count(runs: int, groups: int, shape: float) -> int:
    panels = runs * groups
    if shape < 0.45:
        return 1
    if runs > 1 and groups > 1:
        return runs
    return 2 if panels == 4 and shape < 1.5 else min(panels, 4 if shape > 1.5 else 3)


def halves(group: list[str], style: Style) -> list[tuple[str, View]]:
    """The first field of a pair goes on the left, or on top."""
    if not style.mirror:
        return [(group[0], View(False, style.transpose))]
    return [
        (group[0], View(not style.transpose, style.transpose)),
        (group[-1], View(style.transpose, style.transpose)),
    ]


def frame_panel(axes: Any, snapshot: Snapshot, style: Style, layout: Layout) -> None:
    box = window(snapshot, style)
    across, up = plane.axis_labels(snapshot)[:: -1 if style.transpose else 1]
    stretch = shape_of(box, style) * (box[1] - box[0]) / (box[3] - box[2])
    axes.set(xlabel=across, ylabel=up, xlim=box[:2], ylim=box[2:], aspect=stretch)
    for axis, length, ends in ((axes.xaxis, layout.width, box[:2]), (axes.yaxis, layout.height, box[2:])):
        if length < 0.7:
            axis.set_ticks(ends, [f"{end:.4g}" for end in ends])
            axis.set_tick_params(labelsize="small", labelrotation=90 * (axis is axes.xaxis))


def draw_planes(figure: Figure, snapshots: list[Snapshot], labels: list[str], style: Style) -> None:
    """One panel for each run and field, or pair of fields. A field has one colour scale for all runs."""
    names = style.fields[:1] if style.kind == "troubled" else style.fields
    step = 2 if style.mirror else 1
    groups = [names[first : first + step] for first in range(0, len(names), step)]
    shape = shape_of(window(snapshots[0], style), style)
    layouts = [Layout.of(shape, style, len(group) > 1) for group in groups]
    columns = column_count(len(snapshots), len(groups), shape)
    title, labels = titles(snapshots, labels)
    left, right, below = np.max([layout.margins for layout in layouts], axis=0)
    width, height = layouts[0].width, layouts[0].height
    pitch = (left + width + right, below + height + TITLE_HEIGHT * any(labels))
    rows = -(-len(groups) * len(snapshots) // columns)
    letters = len(title.partition("t = ")[0]) + len("t = 0.123456")  # the same for each picture of a movie
    page = np.array([max(columns * pitch[0], 0.1 * letters), rows * pitch[1] + TITLE_HEIGHT])
    figure.set_layout_engine("none")
    figure.set_size_inches(page)
    middle = (left + width + (columns - 1) * pitch[0]) / 2 + left / 2
    indent = (page[0] - columns * pitch[0]) / 2
    figure.suptitle(literal(title), x=(indent + middle) / page[0], y=1 - 0.08 / page[1])
    for number in range(len(groups) * len(snapshots)):
        (row, column), (which, run) = divmod(number, columns), divmod(number, len(snapshots))
        group, layout, snapshot = groups[which], layouts[which], snapshots[run]
        corner = np.array([indent + column * pitch[0] + left, (rows - 1 - row) * pitch[1] + below, 0, 0])
        axes = figure.add_axes(np.add(corner, (0, 0, width, height)) / np.tile(page, 2))
        shown = [draw_field(axes, snapshot, view, name, style) for name, view in halves(group, style)]
        frame_panel(axes, snapshot, style, layout)
        if row == 0 or columns != len(snapshots):
            axes.set_title(literal(labels[run]))
        for name, colours, (side, box) in zip(group, shown, layout.bars, strict=False):
            draw_bar(figure.add_axes((corner + box) / np.tile(page, 2)), side, colours, snapshot, name, style)
