"""A frame for each snapshot, on one colour scale."""

from pathlib import Path

from matplotlib import animation
from matplotlib.figure import Figure

from .data import BadInput, Run, Snapshot
from .fields import Style, draw_runs, range_of

SUFFIXES = (".gif", ".mp4")
FRAMES_A_SECOND = 10


def write_movie(figure: Figure, runs: list[Run], labels: list[str], style: Style, out: Path) -> None:
    gif = out.suffix.lower() == ".gif"
    if not gif and not animation.FFMpegWriter.isAvailable():
        raise BadInput("an .mp4 needs ffmpeg; install it, or write a .gif")
    snapshots = [Snapshot.open(path) for run in runs for path in run.paths]
    for name in style.fields:
        style.limits[name] = style.limits.get(name) or range_of(snapshots, name, style.log)
    writer = (animation.PillowWriter if gif else animation.FFMpegWriter)(fps=FRAMES_A_SECOND)
    draw_runs(figure, runs, labels, style)  # sets the size
    with writer.saving(figure, str(out.resolve()), figure.dpi):
        for index in range(max(len(run.paths) for run in runs)):
            figure.clear()
            draw_runs(figure, runs, labels, style, index)
            writer.grab_frame()
