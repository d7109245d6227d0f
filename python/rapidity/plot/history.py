"""Draws history.csv: the budget of mass and energy, or chosen columns, against time."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..errors import BadInput
from .data import Array
from .style import Style

Table = dict[str, Array]

CAPTIONS = {
    "dt": "time step",
    "max_lorentz": "largest Lorentz factor",
    "troubled_fraction": "troubled fraction",
}
OF_A_STEP = ("dt", "troubled_fraction", "fallback_cells")  # which the row of the initial state lacks


def read(source: Path) -> Table:
    """Takes a run's folder or the file itself. A row that is still being written is left out."""
    path = source / "history.csv" if source.is_dir() else source
    try:
        header, *rows = path.read_text(encoding="utf-8").split("\n")[:-1]
        names = header.split(",")
        if not rows or not {"step", "time", "D", "E", *CAPTIONS} <= set(names):
            raise ValueError("it lacks the columns or the rows")
        return dict(zip(names, np.loadtxt(rows, delimiter=",", ndmin=2).T, strict=True))
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot read {path} as a run's history.csv: {error}") from error


def column(table: Table, name: str) -> Array:
    return np.where(table["step"] == 0, np.nan, table[name]) if name in OF_A_STEP else table[name]


def budget(table: Table, energy: bool) -> tuple[Array, Array]:
    """The total of D or E - D, and what it would be from the boundaries alone (NaN where that is unknown)."""
    unknown = np.full_like(table["D"], np.nan)
    total, entered = table["D"], table.get("entered_D", unknown)
    if energy and np.isfinite(table.get("tau", unknown)).all():
        total, entered = table["tau"], table["entered_tau"]
    elif energy:
        total, entered = table["E"] - total, table.get("entered_E", unknown) - entered
    first = np.argmax(np.isfinite(entered))
    return total, total[first] + (entered - entered[first])


def draw_budget(totals: Any, errors: Any, tables: list[Table], energy: bool) -> None:
    for number, table in enumerate(tables):
        total, expected = budget(table, energy)
        totals.plot(table["time"], total, color=f"C{number}", linewidth=2)
        totals.plot(
            table["time"], expected, "k--", linewidth=0.8, label=None if number else "start + entered"
        )
        errors.plot(table["time"], (total - expected) / max(total[0], total[-1]), color=f"C{number}")
    totals.set_ylabel("energy, E − D" if energy else "rest mass, D")
    errors.set_ylabel(f"relative error of {'E − D' if energy else 'D'}")


def draw(figure: Figure, tables: list[Table], labels: list[str], style: Style) -> None:
    if style.fields:
        style.resize(figure, 7, 1.4 + 2.2 * len(style.fields))
        panels = figure.subplots(len(style.fields), 1, sharex=True, squeeze=False)
        named = dict(zip(panels[:, 0], style.fields, strict=True))
    else:
        style.resize(figure, 11, 7.5)
        panels = figure.subplots(3, 2, sharex=True)
        named = dict(zip(panels[2], ("max_lorentz", "dt"), strict=True))
        for energy in (False, True):
            draw_budget(panels[0, int(energy)], panels[1, int(energy)], tables, energy)
        panels[0, 0].legend()
    for axes, name in named.items():
        for table, label in zip(tables, labels, strict=True):
            axes.plot(table["time"], column(table, name), label=style.text(label))
        style.scale(name, (column(table, name) for table in tables), centred=False).set_y_axis(axes)
        axes.set_ylabel(CAPTIONS.get(name, style.text(name)))
    if len(tables) > 1:
        next(iter(named)).legend()
    else:
        figure.suptitle(style.text(labels[0]))
    for axes in panels[-1]:
        axes.set_xlabel("t")
        if style.zoom:
            axes.set_xlim(style.zoom[:2])
