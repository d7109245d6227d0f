"""Draws the diagnostics of jets: energy against angle or four-velocity, and the head against time."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..errors import BadInput
from ..measures import Flow
from .cuts import Cut
from .data import Array, Run
from .scales import DECADES
from .style import Style, titles

KINDS = ("eiso", "energy", "head")


@dataclass(frozen=True)
class Selection:
    """The gas that counts."""

    tracer: bool = False
    above: float | None = None  # a four-velocity; for the head of the tracer's gas, a tracer


def open_run(source: Path, kind: str, gas: Selection, cgs: bool) -> Run:
    """The head is followed through the frames, if they can be projected and give the fields."""
    needs = ["tracer"] if gas.tracer else ["lorentz", "speed"]
    return Run.open(source, needs * (kind == "head"), Cut(projected=True), cgs)


def curve(run: Run, kind: str, gas: Selection) -> tuple[Array, Array]:
    if kind == "head":
        points = []
        for path in run.paths:
            with Flow.open(path, gas.tracer, run.cgs) as flow:
                points.append((flow.time, flow.head_position(gas.above)))
        times, heads = np.transpose(points)
        return times, heads
    with Flow.open(run.paths[-1], gas.tracer, run.cgs) as flow:
        if kind == "energy":
            return flow.energy_above()
        edges, energy = flow.isotropic_energy(above=gas.above or 0)
    return np.degrees(np.repeat(edges, 2)[1:-1]), np.repeat(energy, 2)


def scale_energies(axes: Any, curves: list[tuple[Array, Array]]) -> None:
    """Logarithmic, over the decades below the peak."""
    values = np.concatenate([energy[energy > 0] for _, energy in curves])
    axes.set(yscale="log", ylim=(max(values.min() / 2, values.max() * 10.0**-DECADES), 2 * values.max()))


def draw(figure: Figure, runs: list[Run], labels: list[str], style: Style, gas: Selection) -> None:
    curves = [curve(run, style.kind, gas) for run in runs]
    if not any((np.isfinite(y) if style.kind == "head" else y > 0).any() for _, y in curves):
        raise BadInput(f"no gas counts for --kind {style.kind}; choose other gas with --above or --tracer")
    snapshots = [run.snapshot() for run in runs]
    units = snapshots[0].units
    title, entries = titles(snapshots, labels, whole=True)
    if style.kind == "head":
        title, entries = (labels[0], [""]) if len(runs) == 1 else ("", labels)
    style.resize(figure, 6, 4.2)
    axes = figure.subplots()
    for (x, y), entry in zip(curves, entries, strict=True):
        axes.plot(x, y, marker="." * (style.kind == "head"), label=style.text(entry))
    whose = " of the tracer" * gas.tracer
    if style.kind == "head":
        axes.set(xlabel=units.label("t"), ylabel=units.label("head", f"z of the head{whose}"))
        axes.set_yscale("log" if style.log else "linear")
    elif style.kind == "energy":
        axes.set(xlabel="four-velocity u", ylabel=units.label("energy", f"E(> u){whose}"), xscale="log")
        least, fastest = curves[0][0][0], max(u[energy > 0].max(initial=0) for u, energy in curves)
        axes.set_xlim(least, 2 * fastest)
    else:
        fast = f"(u > {gas.above:g})" if gas.above else ""
        axes.set(xlabel="θ [degrees]", ylabel=units.label("energy", rf"$E_\mathrm{{iso}}${fast}{whose}"))
        axes.margins(x=0)
    if style.kind != "head":
        scale_energies(axes, curves)
    if style.limits:
        axes.set_ylim(*style.limits.values())
    if style.zoom:
        axes.set_xlim(style.zoom[:2])
    if len(runs) > 1:
        axes.legend()
    axes.set_title(style.text(title))
