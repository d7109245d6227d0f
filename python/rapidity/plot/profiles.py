"""Draws 1D runs, and line-outs of planes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure

from ..errors import BadInput
from .cuts import check_inside
from .data import Array, Run, Snapshot
from .scales import Scale
from .style import Style, caption, listed, titles

MOST_MARKERS = 1000


@dataclass(frozen=True)
class Line:
    """A 1D snapshot, or the line of a 2D one on which the other coordinate is `at`."""

    snapshot: Snapshot
    along: int = 0
    at: float | None = None

    @staticmethod
    def through(snapshot: Snapshot, coordinate: str, at: float) -> "Line":
        if snapshot.y is None:
            raise BadInput("--line needs a 2D or 3D run")
        names = snapshot.axis_names
        fixed = {name: n for pair in (snapshot.axes, names) for n, name in enumerate(pair)}.get(coordinate)
        if fixed is None:
            shown = f"the plane ({snapshot.section}) of " if snapshot.section else ""
            raise BadInput(
                f"{shown}{snapshot.path} has the coordinates {' and '.join(names)}, not {coordinate}"
            )
        low, high = snapshot.extent[2 * fixed : 2 * fixed + 2]
        check_inside(coordinate, at, low, high, snapshot.path)
        return Line(snapshot, 1 - fixed, at)

    def centres(self, axis: int) -> Array:
        return np.asarray((self.snapshot.x, self.snapshot.y)[axis])

    @property
    def points(self) -> Array:
        return self.centres(self.along)

    @property
    def ends(self) -> tuple[float, ...]:
        return self.snapshot.extent[2 * self.along : 2 * self.along + 2]

    @property
    def place(self) -> str:
        return (
            ""
            if self.at is None
            else self.snapshot.units.equation(self.snapshot.axis_names[1 - self.along], self.at)
        )

    def field(self, name: str) -> Array:
        """Linear between the two nearest rows of cells, and constant beyond the outermost."""
        if self.at is None:
            return self.snapshot.field(name)
        across = self.centres(1 - self.along)
        row, share = divmod(float(np.interp(self.at, across, np.arange(len(across)))), 1)
        pair = slice(int(row), int(row) + 2)
        values = self.snapshot.field(name, (slice(None), pair) if self.along else (pair, slice(None)))
        rows = values.T if self.along else values
        return np.asarray(rows[0] + share * (rows[-1] - rows[0]))


def lines_of(snapshot: Snapshot, style: Style) -> list[Line]:
    return [Line.through(snapshot, *line) for line in style.lines] or [Line(snapshot)]


def profile_scale(snapshots: list[Snapshot], name: str, style: Style) -> Scale:
    def curves() -> Iterator[Array]:
        for snapshot in snapshots:
            yield from (line.field(name) for line in lines_of(snapshot, style))
            if (exact := snapshot.exact(name)) is not None:
                yield exact

    return style.scale(name, curves(), centred=False)


def axis_scale(lines: list[Line], style: Style) -> str:
    """Logarithmic for a logarithmic grid, unless the picture reaches down to zero."""
    left = style.zoom[0] if style.zoom else min(line.ends[0] for line in lines)
    stretched = any(line.snapshot.spacing(line.along) == "log" for line in lines)
    return "log" if left > 0 and stretched else "linear"


def draw_profiles(figure: Figure, snapshots: list[Snapshot], labels: list[str], style: Style) -> None:
    style.resize(figure, 7, 1.4 + 2.6 * len(style.fields))
    panels = figure.subplots(len(style.fields), 1, sharex=True, squeeze=False)[:, 0]
    title, labels = titles(snapshots, labels)
    lines, entries = [], []
    for snapshot, label in zip(snapshots, labels, strict=True):
        for line in lines_of(snapshot, style):
            lines.append(line)
            entries.append(listed((label, line.place)) or snapshot.settings["scheme.name"])
    if len({line.along for line in lines}) > 1:
        raise BadInput("the lines of one figure must run along the same coordinate")
    finest = max(lines, key=lambda line: len(line.points))
    # Runs of one problem share an exact solution, which the finest grid draws best.
    problems = {
        snapshot.problem: snapshot for snapshot in sorted(snapshots, key=lambda snapshot: len(snapshot.x))
    }
    for axes, name in zip(panels, style.fields, strict=True):
        curves = [(snapshot.x, snapshot.exact(name)) for snapshot in problems.values()]
        for number, (x, exact) in enumerate(curve for curve in curves if curve[1] is not None):
            axes.plot(x, exact, color="black", linewidth=0.8, zorder=3, label=None if number else "exact")
        for number, (line, entry) in enumerate(zip(lines, entries, strict=True)):
            marker = "o+x^sv"[number % 6] if len(line.points) <= MOST_MARKERS and line.at is None else ""
            axes.plot(
                line.points,
                line.field(name),
                marker=marker,
                markersize=3,
                markeredgewidth=0.6,
                fillstyle="none",
                linewidth=0.4 if marker else 1.2,
                label=style.text(entry),
            )
        axes.set(
            ylabel=caption(name, snapshots),
            xscale=axis_scale(lines, style),
            xlim=style.zoom[:2] or finest.ends,
        )
        style.scales[name].set_y_axis(axes)
    left, right = panels[0].get_xlim()
    Scale(left, right, axis_scale(lines, style)).set_ticks(panels[-1].xaxis)
    panels[0].legend()
    panels[0].set_title(style.text(title))
    panels[-1].set_xlabel(finest.snapshot.units.label(finest.snapshot.axis_names[finest.along]))


def draw_troubled_history(figure: Figure, runs: list[Run], labels: list[str], style: Style) -> None:
    style.resize(figure, 4.5 * len(runs), 4)
    figure.suptitle("troubled cells")
    for axes, run, label in zip(figure.subplots(1, len(runs), squeeze=False)[0], runs, labels, strict=True):
        snapshots = [Snapshot.open(path, cgs=run.cgs) for path in run.paths]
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
            xscale=axis_scale([Line(snapshots[0])], style),
            xlabel=snapshots[0].units.label(snapshots[0].axis_names[0]),
            ylabel=snapshots[0].units.label("t"),
            title=style.text(label),
            ylim=(times[0], times[-1]),
        )
        if style.zoom:
            axes.set_xlim(style.zoom[:2])
