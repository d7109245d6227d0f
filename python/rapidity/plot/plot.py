"""The arguments of `rapidity plot`."""

import argparse
import math
import re
from pathlib import Path

from matplotlib import colormaps, rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

from ..errors import BadInput
from ..series import AXES
from . import history, jets, movie
from .cuts import REDUCTIONS, Cut
from .data import FIELDS, Run, labels_for
from .fields import draw_runs
from .results import draw_reports
from .style import FONT_SIZE, KINDS, Style

PICTURES = (".png", ".pdf", ".svg", ".jpg")


def spelled(text: str, choices: tuple[str, ...], what: str) -> list[str]:
    """The names in a list with commas, in the letter case of `choices`."""
    known = {name.lower(): name for name in choices} | {name: name for name in choices}
    names = [name.strip() for name in text.split(",")]
    if unknown := [name for name in names if name.lower() not in known]:
        raise BadInput(f"there is no {what} '{unknown[0]}'; choose from {', '.join(choices)}")
    return [known.get(name) or known[name.lower()] for name in names]


def number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def line(text: str) -> tuple[str, float]:
    name, _, value = text.lower().partition("=")
    if not math.isfinite(number(value)):
        raise argparse.ArgumentTypeError(f"'{text}' is not a coordinate and its value, such as y=0.5")
    return name.strip().replace("theta", "θ"), number(value)


def layer(text: str) -> tuple[str, float | None]:
    axis, at = line(text) if "=" in text else (text.strip().lower(), None)
    if axis not in AXES:
        raise argparse.ArgumentTypeError(f"'{text}' is not x, y or z, with or without a value, such as y=0.5")
    return axis, at


def aspect(text: str) -> float | None:
    stretch = {"equal": 1, "auto": None}.get(text.lower(), number(text))
    if stretch is not None and not 0 < stretch < math.inf:
        raise argparse.ArgumentTypeError(f"'{text}' is not equal, auto or a positive number")
    return stretch


def intervals(text: str) -> tuple[float, ...]:
    ends = tuple(map(number, text.split(",")))
    if (
        len(ends) not in (2, 4)
        or not all(map(math.isfinite, ends))
        or ends[0] >= ends[1]
        or ends[-2] >= ends[-1]
    ):
        raise argparse.ArgumentTypeError(f"'{text}' is not LOW,HIGH with LOW below HIGH")
    return ends


def joined(words: list[str]) -> list[str]:
    """Turns `--zoom -1,1` into `--zoom=-1,1`, since argparse takes the numbers for an option."""
    result: list[str] = []
    for word in words:
        if result and re.fullmatch(r"--[a-z]+", result[-1]) and re.match(r"-[\d.].*,", word):
            result[-1] += f"={word}"
        else:
            result.append(word)
    return result


def parse(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "rapidity plot",
        description="Draws runs, or the JSON of converge and bench, and prints the picture's path. "
        "A folder stands for its last snapshot; in a movie and over the x-t plane, for all of them, "
        "or for its frames if they hold the fields. A 3D run is shown as a slice or a projection.",
    )
    parser.add_argument("inputs", nargs="+", type=Path, metavar="DIR|SNAPSHOT|JSON")
    parser.add_argument(
        "--field",
        metavar="NAME,...",
        help=f"of {', '.join(FIELDS)} (default: rho); with --kind history, columns of history.csv",
    )
    parser.add_argument(
        "--kind",
        type=str.lower,
        choices=KINDS + jets.KINDS,
        default="map",
        help="in 1D, map is a profile and troubled the x-t plane; eiso is the isotropic-equivalent energy "
        "against angle, energy the energy above a four-velocity, and head the head's position against time",
    )
    parser.add_argument(
        "--tracer", action="store_true", help="eiso, energy and head take only the tracer's gas"
    )
    parser.add_argument(
        "--above",
        type=float,
        metavar="U",
        help="the least four-velocity for eiso (default: 0) and head (0.1); "
        "for head with --tracer, the least tracer",
    )
    parser.add_argument(
        "--cgs", action="store_true", help="show cgs units, and take those of other options as cgs"
    )
    parser.add_argument(
        "--log", action="store_true", help="a logarithmic scale; symmetric about 0 for a field of both signs"
    )
    parser.add_argument(
        "--range",
        type=intervals,
        action="append",
        default=[],
        metavar="LOW,HIGH",
        help="of all fields, or given once for each",
    )
    parser.add_argument(
        "--zoom", type=intervals, default=(), metavar="X0,X1[,Y0,Y1]", help="the part of the grid to show"
    )
    parser.add_argument(
        "--line",
        type=line,
        action="append",
        default=[],
        metavar="COORD=VALUE",
        help="a line-out of a 2D run or of the plane of a 3D one, such as r=0 or theta=0.1; may be repeated",
    )
    planes = parser.add_mutually_exclusive_group()
    planes.add_argument(
        "--slice",
        type=layer,
        metavar="AXIS[=VALUE]",
        help="the layer of a 3D run to show, such as y=0.2 "
        "(default: a plane that holds z, through the origin or else the middle)",
    )
    planes.add_argument("--project", type=str.lower, choices=AXES, help="project a 3D run along this axis")
    parser.add_argument(
        "--reduce",
        type=str.lower,
        choices=REDUCTIONS,
        help="what --project takes along the axis (default: the integral of a density or of p, "
        "the mean of a velocity's component, and the max of the rest)",
    )
    parser.add_argument(
        "--mirror", action="store_true", help="show both sides of the axis, with a field on each"
    )
    parser.add_argument("--transpose", action="store_true", help="draw y or z across the page")
    parser.add_argument(
        "--cmap", metavar="NAME,...", help="matplotlib's colour map for all fields, or one for each"
    )
    parser.add_argument(
        "--aspect",
        type=aspect,
        default=1,
        metavar="equal|auto|N",
        help="true shapes (default), a panel of 4:3, or the vertical stretched N times",
    )
    parser.add_argument("--label", action="append", help="a run's name in the figure; once for each run")
    parser.add_argument("--math", action="store_true", help="read $...$ in a --label as mathematics")
    parser.add_argument("--width", type=float, metavar="INCHES", help="the exact width of the page")
    parser.add_argument(
        "--font-size",
        type=float,
        default=FONT_SIZE,
        metavar="POINTS",
        help=f"of the labels (default: {FONT_SIZE})",
    )
    parser.add_argument("--dpi", type=int, default=150, help="dots an inch (default: 150)")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help=f"{', '.join(PICTURES)}, or a movie: .gif, .mp4, or f_%%04d.png for a picture of each time "
        "(default: a .png beside the first input)",
    )
    options = parser.parse_intermixed_args(joined(words))
    if any(len(ends) != 2 or (options.log and ends[0] <= 0) for ends in options.range):
        parser.error("--range takes two numbers, which must be positive with --log")
    if options.reduce and not options.project:
        parser.error("--reduce needs --project")
    if options.project and options.kind == "troubled":
        parser.error("--kind troubled shows the faces of a slice, and cannot go with --project")
    if options.label and len(options.label) != len(options.inputs):
        parser.error("give --label once for each run")
    if not 10 <= options.dpi <= 1200:
        parser.error("--dpi must be between 10 and 1200")
    if options.width is not None and not 1 <= options.width <= 50:
        parser.error("--width must be between 1 and 50 inches")
    if not 4 <= options.font_size <= 40:
        parser.error("--font-size must be between 4 and 40 points")
    if options.tracer and options.kind not in jets.KINDS:
        parser.error("--tracer needs --kind eiso, energy or head; for a map of it, use --field tracer")
    if options.above is not None and options.kind not in ("eiso", "head"):
        parser.error("--above needs --kind eiso or head")
    if options.out and options.out.suffix.lower() not in PICTURES + movie.SUFFIXES:
        parser.error(f"--out must end in one of {', '.join(PICTURES + movie.SUFFIXES)}")
    return options


def style_of(options: argparse.Namespace, fields: list[str]) -> Style:
    maps = spelled(options.cmap, tuple(colormaps), "colour map") if options.cmap else []
    if len(maps) not in (0, 1, len(fields)):
        raise BadInput("give --cmap one name, or one for each field")
    ranges = options.range if len(options.range) == len(fields) else options.range[-1:] * len(fields)
    return Style(
        fields,
        options.kind,
        options.log,
        limits=dict(zip(fields, ranges, strict=False)),
        zoom=options.zoom,
        lines=options.line,
        mirror=options.mirror,
        transpose=options.transpose,
        colour_maps=dict(zip(fields, maps * len(fields), strict=False)),
        aspect=options.aspect,
        width=options.width,
        font_size=options.font_size,
        math=options.math,
    )


def cut_of(options: argparse.Namespace) -> Cut:
    if options.project:
        return Cut(options.project, projected=True, reduction=options.reduce)
    axis, at = options.slice or (None, None)
    return Cut(axis, at, spared=tuple(coordinate for coordinate, _ in options.line))


def open_runs(options: argparse.Namespace, over_time: list[str]) -> list[Run]:
    """A slice may stand beside a 2D run, but a projection has other units."""
    runs = [Run.open(path, over_time, cut_of(options), options.cgs) for path in options.inputs]
    flat = [run.source for run in runs if run.snapshot().section is None]
    if (options.project and flat) or (options.slice and len(flat) == len(runs)):
        raise BadInput(f"--{'slice' if options.slice else 'project'} needs a 3D run, and {flat[0]} is none")
    return runs


def default_picture(options: argparse.Namespace, fields: list[str]) -> Path:
    first: Path = options.inputs[0]
    if first.suffix == ".json":
        return first.with_suffix(".png")
    parts = [] if options.kind == "troubled" else list(fields) + ["tracer"] * options.tracer
    parts += [options.kind] * (options.kind != "map") + ["line"] * bool(options.line)
    if options.slice:
        axis, at = options.slice
        parts.append(f"slice-{axis}" + ("" if at is None else f"{at:g}"))
    if options.project:
        parts.append(f"{options.reduce or 'projected'}-{options.project}")
    parts += ["mirrored"] * options.mirror + ["compared"] * (len(options.inputs) > 1)
    if options.kind == "history" and not first.is_dir():
        first = first.parent
    name = "-".join(parts) + ".png"
    return first / name if first.is_dir() else first.with_name(f"{first.stem}-{name}")


def check_mathematics(figure: Figure, labels: list[str]) -> None:
    for label in labels:
        try:
            Text(text=label, figure=figure).get_window_extent()
        except ValueError as error:
            raise BadInput(
                f"the label '{label}' is not valid mathematics: {str(error).splitlines()[-1]}"
            ) from error


def draw_diagnostic(figure: Figure, options: argparse.Namespace) -> None:
    if unused := [
        name
        for name in ("field", "line", "slice", "project", "mirror", "transpose", "cmap")
        if getattr(options, name)
    ]:
        raise BadInput(f"--kind {options.kind} measures the whole grid, and cannot go with --{unused[0]}")
    gas = jets.Selection(options.tracer, options.above)
    runs = [jets.open_run(path, options.kind, gas, options.cgs) for path in options.inputs]
    jets.draw(figure, runs, options.label or labels_for(runs), style_of(options, [options.kind]), gas)


def make_picture(options: argparse.Namespace) -> None:
    figure = Figure(dpi=options.dpi, layout="constrained")
    FigureCanvasAgg(figure)
    if options.math:
        check_mathematics(figure, options.label or [])
    moving = options.out is not None and movie.is_movie(options.out)
    reports = [path for path in options.inputs if path.suffix == ".json" and not path.is_dir()]
    if reports and (len(reports) < len(options.inputs) or moving):
        raise BadInput("JSON reports make a still picture, without runs")
    if (reports or options.kind == "history") and (options.slice or options.project):
        raise BadInput("--slice and --project show the fields of a 3D run, not a history or a report")
    if (reports or options.kind == "history") and options.cgs:
        raise BadInput("--cgs converts snapshots and frames, not a history or a report")
    fields: list[str] = []
    if options.kind in jets.KINDS:
        if moving or reports:
            raise BadInput(f"--kind {options.kind} makes a still picture of runs")
        draw_diagnostic(figure, options)
    elif options.kind == "history" and not reports:
        if moving or options.line or options.mirror or options.transpose:
            raise BadInput("--kind history makes a still picture, without --line, --mirror or --transpose")
        tables = [history.read(path) for path in options.inputs]
        columns = tuple(name for name in tables[0] if all(name in table for table in tables))
        fields = spelled(options.field, columns, "column") if options.field else []
        labels = options.label or [str(path) for path in options.inputs]
        history.draw(figure, tables, labels, style_of(options, fields))
    else:
        fields = spelled(options.field or "rho", FIELDS, "field")
        if reports:
            draw_reports(figure, reports, fields[0])
            style_of(options, []).resize(figure, *figure.get_size_inches())
        else:
            needed = ["troubled"] if options.kind == "troubled" else fields
            runs = open_runs(options, needed if moving else [])
            labels, style = options.label or labels_for(runs), style_of(options, fields)
            if moving:
                movie.write_movie(figure, runs, labels, style, options.out)
                return
            draw_runs(figure, runs, labels, style)
    out: Path = options.out or default_picture(options, fields)
    out.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(out, bbox_inches=None if options.width else "tight")
    print(out)


def main(words: list[str]) -> None:
    options = parse(words)
    # Journals refuse matplotlib's default fonts, of Type 3; 42 is TrueType.
    with rc_context({"font.size": options.font_size, "pdf.fonttype": 42}):
        make_picture(options)
