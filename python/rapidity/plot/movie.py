"""A picture of each time, on one colour scale: as a movie, or as numbered files."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import animation
from matplotlib.figure import Figure

from ..errors import BadInput
from .data import Array, Run
from .fields import draw_runs, fix_scales
from .gif import write_gif
from .style import Style

SUFFIXES = (".gif", ".mp4")
FRAMES_A_SECOND = 10
COUNTER = re.compile(r"%(0\d)?d")


def is_movie(out: Path) -> bool:
    return out.suffix.lower() in SUFFIXES or COUNTER.search(out.name) is not None


def pixels(figure: Figure) -> Array:
    canvas: Any = figure.canvas
    canvas.draw()
    return np.array(canvas.buffer_rgba())


def write_movie(figure: Figure, runs: list[Run], labels: list[str], style: Style, out: Path) -> None:
    """Prints the path of each file."""

    def pictures() -> Iterator[int]:
        for index in range(max(len(run.paths) for run in runs)):
            figure.clear()
            draw_runs(figure, runs, labels, style, index)
            yield index

    suffix = out.suffix.lower()
    if suffix == ".mp4" and not animation.FFMpegWriter.isAvailable():
        raise BadInput("an .mp4 needs ffmpeg; install it, or write a .gif")
    # These are too many to keep their projections.
    fix_scales(
        [replace(run.snapshot(index), kept=None) for run in runs for index in range(len(run.paths))], style
    )
    out.parent.mkdir(parents=True, exist_ok=True)
    if suffix not in SUFFIXES and (counter := COUNTER.search(out.name)):
        for index in pictures():
            path = out.with_name(out.name.replace(counter[0], counter[0] % index))
            figure.savefig(path)
            print(path)
        return
    draw_runs(figure, runs, labels, style)  # sets the size
    if suffix == ".gif":
        write_gif(out, pixels(figure), (pixels(figure) for _ in pictures()), FRAMES_A_SECOND)
    else:
        writer = animation.FFMpegWriter(fps=FRAMES_A_SECOND)
        with writer.saving(figure, str(out.resolve()), figure.dpi):
            for _ in pictures():
                writer.grab_frame()
    print(out)
