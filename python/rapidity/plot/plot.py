"""The arguments of `rapidity plot`."""

import argparse
import math
from pathlib import Path

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from . import movie
from .data import FIELDS, BadInput, Run, labels_for
from .fields import KINDS, Style, draw_runs
from .results import draw_reports

PICTURES = (".png", ".pdf", ".svg", ".jpg")


def field_names(text: str) -> list[str]:
    known = {name.lower(): name for name in FIELDS}
    names = [name.strip().lower() for name in text.split(",")]
    if unknown := [name for name in names if name not in known]:
        raise argparse.ArgumentTypeError(f"there is no field '{unknown[0]}'; choose from {', '.join(FIELDS)}")
    return [known[name] for name in names]


def intervals(text: str) -> tuple[float, ...]:
    try:
        ends = tuple(float(word) for word in text.split(","))
    except ValueError:
        ends = ()
    if (
        len(ends) not in (2, 4)
        or not all(map(math.isfinite, ends))
        or ends[0] >= ends[1]
        or ends[-2] >= ends[-1]
    ):
        raise argparse.ArgumentTypeError(f"'{text}' is not LOW,HIGH with LOW below HIGH")
    return ends


def parse(words: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "rapidity plot",
        description="Draws runs, or the JSON of converge and bench, and prints the picture's path. "
        "A folder stands for its last snapshot; in a movie and over the x-t plane, for all of them.",
    )
    parser.add_argument("inputs", nargs="+", type=Path, metavar="DIR|SNAPSHOT|JSON")
    parser.add_argument(
        "--field",
        type=field_names,
        default=["rho"],
        metavar="NAME,...",
        help=f"of {', '.join(FIELDS)} (default: rho)",
    )
    parser.add_argument(
        "--kind",
        type=str.lower,
        choices=KINDS,
        default="map",
        help="in 1D, map is a profile and troubled the x-t plane",
    )
    parser.add_argument("--log", action="store_true", help="a logarithmic scale")
    parser.add_argument(
        "--range",
        type=intervals,
        metavar="LOW,HIGH",
        help="of the field; write --range=-1,1 if LOW is negative",
    )
    parser.add_argument(
        "--zoom", type=intervals, default=(), metavar="X0,X1[,Y0,Y1]", help="the part of the grid to show"
    )
    parser.add_argument("--label", action="append", help="a run's name in the figure; once for each run")
    parser.add_argument("--dpi", type=int, default=150, help="dots an inch (default: 150)")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help=f"{', '.join(PICTURES)}, or a movie: .gif, .mp4 (default: a .png beside the first input)",
    )
    options = parser.parse_intermixed_args(words)
    if options.range and (len(options.range) != 2 or (options.log and options.range[0] <= 0)):
        parser.error("--range takes two numbers, which must be positive with --log")
    if options.label and len(options.label) != len(options.inputs):
        parser.error("give --label once for each run")
    if not 10 <= options.dpi <= 1200:
        parser.error("--dpi must be between 10 and 1200")
    if options.out and options.out.suffix.lower() not in PICTURES + movie.SUFFIXES:
        parser.error(f"--out must end in one of {', '.join(PICTURES + movie.SUFFIXES)}")
    return options


def default_picture(options: argparse.Namespace) -> Path:
    first: Path = options.inputs[0]
    if first.suffix == ".json":
        return first.with_suffix(".png")
    parts = [] if options.kind == "troubled" else list(options.field)
    parts += [options.kind] * (options.kind != "map") + ["compared"] * (len(options.inputs) > 1)
    name = "-".join(parts) + ".png"
    return first / name if first.is_dir() else first.with_name(f"{first.stem}-{name}")


def main(words: list[str]) -> None:
    options = parse(words)
    reports = [path for path in options.inputs if path.suffix == ".json" and not path.is_dir()]
    runs = [Run.open(path) for path in options.inputs if path not in reports]
    out: Path = options.out or default_picture(options)
    moving = out.suffix.lower() in movie.SUFFIXES
    if reports and (runs or moving):
        raise BadInput("JSON reports make a still picture, without runs")
    figure = Figure(dpi=options.dpi, layout="constrained")
    FigureCanvasAgg(figure)
    style = Style(
        options.field,
        options.kind,
        options.log,
        dict.fromkeys(options.field, options.range) if options.range else {},
        options.zoom,
    )
    out.parent.mkdir(parents=True, exist_ok=True)
    if moving:
        movie.write_movie(figure, runs, options.label or labels_for(runs), style, out)
    else:
        if reports:
            draw_reports(figure, reports, options.field[0])
        else:
            draw_runs(figure, runs, options.label or labels_for(runs), style)
        figure.savefig(out, bbox_inches="tight")
    print(out)
