"""Draws snapshots: profiles in 1D, maps in 2D, and troubled faces."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, LogNorm, Normalize
from matplotlib.figure import Figure

from . import plane
from .data import Array, BadInput, Run, Snapshot

KINDS = ("map", "contour", "schlieren", "troubled")
NAMES = {"rho": "ρ", "lorentz": "Lorentz factor"}
SIGNED = ("vx", "vy", "mx", "my")
TROUBLED_COLOURS = ListedColormap(["white", "#0072b2", "#e69f00", "black"])


@dataclass
class Style:
    fields: list[str]
    kind: str = "map"
    log: bool = False
    limits: dict[str, tuple[float, float]] = field(default_factory=dict)
    zoom: tuple[float, ...] = ()


def literal(text: str) -> str:
    """Keeps matplotlib from reading a user's text as mathematics, or leaving it out of a legend."""
    return ("\u200b" if text.startswith("_") else "") + text.replace("$", r"\$")


def range_of(snapshots: list[Snapshot], name: str, log: bool) -> tuple[float, float]:
    low, high = np.inf, -np.inf
    for snapshot in snapshots:
        values = snapshot.field(name)
        values = values[values > 0] if log else values
        if values.size:
            low, high = min(low, values.min()), max(high, values.max())
    if low > high:
        raise BadInput(f"{name} is nowhere positive, so it has no logarithm")
    margin = 0 if high - low > 1e-12 * abs(high) else 0.05 * (abs(high) or 1)
    return low - margin, high + margin


def x_scale(snapshots: list[Snapshot], style: Style) -> str:
    """Logarithmic for a logarithmic grid, unless the picture reaches down to zero."""
    left = style.zoom[0] if style.zoom else min(snapshot.extent[0] for snapshot in snapshots)
    return "log" if left > 0 and any(snapshot.spacing("x") == "log" for snapshot in snapshots) else "linear"


def draw_profiles(figure: Figure, snapshots: list[Snapshot], labels: list[str], style: Style) -> None:
    figure.set_size_inches(7, 1.4 + 2.6 * len(style.fields))
    panels = figure.subplots(len(style.fields), 1, sharex=True, squeeze=False)[:, 0]
    finest = max(snapshots, key=lambda snapshot: len(snapshot.x))
    times = {snapshot.time for snapshot in snapshots}
    if len(times) > 1:
        labels = [
            f"{label}, t = {snapshot.time:g}" for snapshot, label in zip(snapshots, labels, strict=True)
        ]
    # Runs of one problem share an exact solution, which the finest grid draws best.
    problems = {
        snapshot.problem: snapshot for snapshot in sorted(snapshots, key=lambda snapshot: len(snapshot.x))
    }
    for axes, name in zip(panels, style.fields, strict=True):
        if style.log:
            range_of(snapshots, name, log=True)  # refuses a field without a logarithm
        curves = [(snapshot.x, snapshot.stored(f"exact/{name}")) for snapshot in problems.values()]
        for number, (x, exact) in enumerate(curve for curve in curves if curve[1] is not None):
            axes.plot(x, exact, color="black", linewidth=1, label=None if number else "exact")
        for number, (snapshot, label) in enumerate(zip(snapshots, labels, strict=True)):
            marker = "o+x^sv"[number % 6] if len(snapshot.x) <= 1000 else ""
            axes.plot(
                snapshot.x,
                snapshot.field(name),
                marker=marker,
                markersize=3,
                fillstyle="none",
                linewidth=0.4 if marker else 1,
                label=literal(label),
            )
        axes.set(
            ylabel=NAMES.get(name, name),
            xscale=x_scale(snapshots, style),
            yscale="log" if style.log else "linear",
            xlim=style.zoom[:2] or finest.extent[:2],
        )
        if name in style.limits:
            low, high = style.limits[name]
            axes.set_ylim(
                (low / 1.2, high * 1.2) if style.log else (low - (high - low) / 25, high + (high - low) / 25)
            )
    panels[0].legend()
    shared = [finest.case] * (len({snapshot.case for snapshot in snapshots}) == 1)
    panels[0].set_title(literal(", ".join(shared + [f"t = {finest.time:g}"] * (len(times) == 1))))
    panels[-1].set_xlabel(finest.axis_names[0])


def draw_troubled_history(figure: Figure, runs: list[Run], labels: list[str], style: Style) -> None:
    figure.set_size_inches(4.5 * len(runs), 4)
    for axes, run, label in zip(figure.subplots(1, len(runs), squeeze=False)[0], runs, labels, strict=True):
        snapshots = [Snapshot.open(path) for path in run.paths]
        if len(snapshots) < 3:
            raise BadInput(
                f"the x-t plane needs many snapshots, and {run.source} has {len(snapshots)}: set output.every"
            )
        if len({snapshot.x.shape for snapshot in snapshots}) > 1:
            raise BadInput(f"the snapshots of {run.source} are not of one grid")
        flags = np.array([snapshot.field("troubled") != 0 for snapshot in snapshots])
        times = [snapshot.time for snapshot in snapshots]
        rows = [times[0], *np.add(times[:-1], times[1:]) / 2, times[-1]]
        axes.pcolormesh(snapshots[0].x_edges, rows, flags, cmap="Greys", vmin=0, vmax=1, rasterized=True)
        axes.set(
            xscale=x_scale(snapshots, style),
            xlabel=snapshots[0].axis_names[0],
            ylabel="t",
            title=literal(f"{label}: troubled cells"),
            ylim=(times[0], times[-1]),
        )
        if style.zoom:
            axes.set_xlim(style.zoom[:2])


def schlieren(snapshot: Snapshot, values: Array) -> Array:
    """exp(-15 |gradient| / its largest value): dark at fronts."""
    slope = plane.slope(snapshot, values)
    return np.asarray(np.exp(-15 * slope / (slope.max() or 1)))


def draw_plane(
    axes: Any, snapshot: Snapshot, name: str, style: Style, limits: tuple[float, float]
) -> tuple[Any, str]:
    """Gives what the colour bar shows, and its label."""
    label = NAMES.get(name, name)
    if snapshot.polar and style.kind != "map":
        plane.outline(axes, snapshot)
    if style.kind == "troubled":
        flags = snapshot.field("troubled")
        kinds = (flags & 3 != 0) + 2 * (flags & 12 != 0)
        shown = plane.paint(axes, snapshot, kinds, sharp=True, cmap=TROUBLED_COLOURS, vmin=-0.5, vmax=3.5)
        return shown, "troubled faces"
    values = np.maximum(snapshot.field(name), limits[0]) if style.log else snapshot.field(name)
    if style.kind == "schlieren":
        shade = schlieren(snapshot, np.log(values) if style.log else values)
        shown = plane.paint(axes, snapshot, shade, cmap="gray", vmin=0, vmax=1)
        return shown, f"schlieren of {'log ' * style.log}{label}"
    norm = LogNorm(*limits) if style.log else Normalize(*limits)
    colours = "coolwarm" if name in SIGNED else "viridis"
    if style.kind == "contour":
        levels = (np.geomspace if style.log else np.linspace)(*limits, 32)[1:-1]
        points = plane.place(snapshot, *plane.centres(snapshot))
        axes.contour(*points, values, levels=levels, norm=norm, cmap=colours, linewidths=0.6)
        return ScalarMappable(norm, colours), label
    return plane.paint(axes, snapshot, values, norm=norm, cmap=colours), label


def draw_planes(figure: Figure, snapshots: list[Snapshot], labels: list[str], style: Style) -> None:
    """One panel for each run and field. A field has one colour scale for all runs."""
    left, right, bottom, top = style.zoom if len(style.zoom) == 4 else plane.bounds(snapshots[0])
    aspect = float(np.clip((top - bottom) / (right - left), 0.1, 5))
    panels = [(name, *pair) for name in style.fields for pair in zip(snapshots, labels, strict=True)]
    columns = (
        1
        if aspect < 0.45
        else 2
        if len(panels) == 4 and aspect < 1.5
        else min(len(panels), 4 if aspect > 1.5 else 3)
    )
    rows = -(-len(panels) // columns)
    width = min(9, 4.5 / aspect**0.6)
    figure.set_size_inches(columns * (width + 1.9), rows * (width * aspect + 0.9))
    limits = {name: style.limits.get(name) or range_of(snapshots, name, style.log) for name in style.fields}
    for number, (name, snapshot, label) in enumerate(panels):
        axes = figure.add_subplot(rows, columns, number + 1)
        shown, caption = draw_plane(axes, snapshot, name, style, limits[name])
        x_name, y_name = plane.axis_labels(snapshot)
        whole = plane.bounds(snapshot)
        axes.set(
            xlabel=x_name, ylabel=y_name, title=literal(f"{label}, t = {snapshot.time:g}"), aspect="equal"
        )
        axes.set(xlim=style.zoom[:2] or whole[:2], ylim=style.zoom[2:] or whole[2:])
        bar = figure.colorbar(
            shown, cax=axes.inset_axes((1 + 0.12 / width, 0, 0.16 / width, 1)), label=caption
        )
        if style.kind == "troubled":
            bar.set_ticks([0, 1, 2, 3], labels=["none", *snapshot.axis_names, "both"])


def draw_runs(figure: Figure, runs: list[Run], labels: list[str], style: Style, index: int = -1) -> None:
    snapshots = [run.snapshot(index) for run in runs]
    planar = {snapshot.y is not None for snapshot in snapshots}
    if len(planar) > 1:
        raise BadInput("1D and 2D runs cannot share a figure")
    if planar.pop():
        draw_planes(figure, snapshots, labels, style)
    elif style.kind == "troubled":
        draw_troubled_history(figure, runs, labels, style)
    elif style.kind == "map":
        draw_profiles(figure, snapshots, labels, style)
    else:
        raise BadInput(f"--kind {style.kind} needs a 2D run")
