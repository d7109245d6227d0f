"""Draws 2D snapshots as colour maps, contours, schlieren or troubled faces."""

from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from ..errors import BadInput
from ..series import AXES
from . import plane
from .data import Array, Snapshot
from .layout import LONGEST_SIDE, OFFSET_HEIGHT, SHORTEST_SIDE, Panels, arrange
from .plane import Box, View
from .scales import SIGNED, Scale
from .style import FONT_SIZE, Style, caption, symbol_of, titles

TROUBLED_COLOURS = ListedColormap(["white", "#0072b2", "#e69f00", "black"])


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


def halves(group: list[str], style: Style) -> list[tuple[str, View]]:
    """The first field of a pair goes on the left, or on top."""
    if not style.mirror:
        return [(group[0], View(False, style.transpose))]
    return [
        (group[0], View(not style.transpose, style.transpose)),
        (group[-1], View(style.transpose, style.transpose)),
    ]


def frame_panel(axes: Any, snapshot: Snapshot, style: Style, size: tuple[float, float]) -> None:
    box = window(snapshot, style)
    across, up = plane.axis_labels(snapshot)[:: -1 if style.transpose else 1]
    stretch = shape_of(box, style) * (box[1] - box[0]) / (box[3] - box[2])
    axes.set(xlabel=across, ylabel=up, xlim=box[:2], ylim=box[2:], aspect=stretch)
    for axis, length, ends in ((axes.xaxis, size[0], box[:2]), (axes.yaxis, size[1], box[2:])):
        if length < 0.7:
            axis.set_ticks(ends, [f"{end:.4g}" for end in ends])
            axis.set_tick_params(labelsize="small", labelrotation=90 * (axis is axes.xaxis))


def draw_planes(figure: Figure, snapshots: list[Snapshot], labels: list[str], style: Style) -> None:
    """One panel for each run and field, or pair of fields. A field has one colour scale for all runs."""
    names = style.fields[:1] if style.kind == "troubled" else style.fields
    step = 2 if style.mirror else 1
    groups = [names[first : first + step] for first in range(0, len(names), step)]
    shape = shape_of(window(snapshots[0], style), style)
    title, labels = titles(snapshots, labels)
    alike = (
        len({(window(snapshot, style), snapshot.axis_names, snapshot.polar) for snapshot in snapshots}) == 1
    )
    page = arrange(
        Panels(shape, len(snapshots), [len(group) > 1 for group in groups], any(labels), alike), style
    )
    zoom = style.font_size / FONT_SIZE
    letters = len(title.partition("t = ")[0]) + len("t = 0.123456")  # the same for each picture of a movie
    headroom = OFFSET_HEIGHT if snapshots[0].units.sizes and not any(labels) else 0
    size = np.array(
        [style.width / zoom if style.width else max(page.width, 0.1 * letters), page.height + headroom]
    )
    figure.set_layout_engine("none")
    figure.set_size_inches(size * zoom)
    indent = (size[0] - page.width) / 2
    figure.suptitle(style.text(title), x=(indent + page.middle) / size[0], y=1 - 0.08 / size[1])
    for number in range(len(groups) * len(snapshots)):
        which, run = divmod(number, len(snapshots))
        group, snapshot = groups[which], snapshots[run]
        corner = np.add(page.corner(number), (indent, 0, 0, 0))
        axes = figure.add_axes(np.add(corner, (0, 0, *page.panel)) / np.tile(size, 2))
        shown = [draw_field(axes, snapshot, view, name, style) for name, view in halves(group, style)]
        frame_panel(axes, snapshot, style, page.panel)
        if number < page.columns or page.columns != len(snapshots):
            axes.set_title(style.text(labels[run]))
        if number % page.joined:
            axes.set_ylabel("")
            axes.tick_params(labelleft=False)
            axes.yaxis.offsetText.set_visible(False)
            continue
        for name, colours, (side, box) in zip(group, shown, page.blocks[which].bars, strict=False):
            draw_bar(figure.add_axes((corner + box) / np.tile(size, 2)), side, colours, snapshot, name, style)
