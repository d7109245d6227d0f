"""Chooses the kind of picture that suits the runs."""

from matplotlib.figure import Figure

from ..errors import BadInput
from .data import Run, Snapshot
from .maps import draw_planes, map_scale
from .profiles import draw_profiles, draw_troubled_history, profile_scale
from .style import Style


def shows_planes(snapshots: list[Snapshot], style: Style) -> bool:
    planar = {snapshot.y is not None for snapshot in snapshots}
    if len(planar) > 1:
        raise BadInput("1D and 2D runs cannot share a figure, nor can 1D and 3D ones")
    if style.lines and style.kind != "map":
        raise BadInput(f"--line draws profiles, and cannot go with --kind {style.kind}")
    if planar.pop() and not style.lines:
        return True
    if style.kind not in ("map", "troubled"):
        raise BadInput(f"--kind {style.kind} needs a 2D run")
    if style.mirror or style.transpose:
        raise BadInput("--mirror and --transpose need a 2D run, and no --line")
    return False


def fix_scales(snapshots: list[Snapshot], style: Style) -> None:
    """Gives each field a scale that holds all the snapshots."""
    scale = map_scale if shows_planes(snapshots, style) else profile_scale
    for name in style.fields * (style.kind != "troubled"):
        scale(snapshots, name, style)


def draw_runs(figure: Figure, runs: list[Run], labels: list[str], style: Style, index: int = -1) -> None:
    snapshots = [run.snapshot(index) for run in runs]
    fix_scales(snapshots, style)
    if shows_planes(snapshots, style):
        draw_planes(figure, snapshots, labels, style)
    elif style.kind == "troubled":
        draw_troubled_history(
            figure, [Run.open(run.source, ["troubled"], cgs=run.cgs) for run in runs], labels, style
        )
    else:
        draw_profiles(figure, snapshots, labels, style)
