"""Draws the JSON of `rapidity converge` and `rapidity bench`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..errors import BadInput
from .data import Array
from .style import NAMES, literal

Report = dict[str, Any]
Row = dict[str, Any]


def read_report(path: Path) -> Report:
    try:
        report = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise BadInput(f"cannot read {path} as JSON: {error}") from error
    if not isinstance(report, dict) or not ("bench" in report or "runs" in report):
        raise BadInput(f"{path} is not from `rapidity converge --json` or `rapidity bench`")
    return report


def column(rows: list[Row], key: str) -> Array:
    return np.array([row.get(key) for row in rows], dtype=float)


def groups(rows: list[Row], *keys: str) -> Iterator[tuple[str, list[Row]]]:
    names = [" ".join(str(row[key]) for key in keys) for row in rows]
    for name in dict.fromkeys(names):
        yield literal(name), [row for row, own in zip(rows, names, strict=True) if own == name]


def draw_convergence(figure: Figure, reports: list[Report], name: str) -> None:
    figure.set_size_inches(10, 4.2)
    by_cells, by_time = figure.subplots(1, 2, sharey=True)
    for number, report in enumerate(reports):
        if name not in report["runs"][0]["errors"]:
            raise BadInput(f"there are no errors of {name}")
        cells = column(report["runs"], "cells")
        errors = column([run["errors"][name] for run in report["runs"]], "l1")
        look = {"marker": "o+x^sv"[number % 6], "fillstyle": "none", "color": f"C{number}"}
        by_cells.loglog(cells, errors, label=literal(f"{report['case']}, {report['scheme']}"), **look)
        if report["device"] != "emulated":
            by_time.loglog(column(report["runs"], "seconds"), errors, **look)
    by_cells.loglog(cells, errors[-1] / 2 * (cells / cells[-1]) ** -5, "k:", label="fifth order")
    by_cells.set_xticks(cells, [f"{count:.0f}" for count in cells])
    by_cells.set_xticks([], minor=True)
    by_cells.set(xlabel="cells along x", ylabel=f"L1 error of {NAMES.get(name, name)}")
    by_time.set(xlabel="seconds")
    by_time.tick_params(axis="x", which="minor", labelrotation=90, labelsize="small")
    by_cells.legend()


def draw_schemes(figure: Figure, report: Report) -> None:
    hybrids = list(groups([row for row in report["rows"] if row["scheme"] != "char"], "scheme"))
    cases = [literal(row["case"]) for row in hybrids[0][1]]
    figure.set_size_inches(max(6, 2 + 0.8 * len(cases)), 4.5)
    axes = figure.subplots()
    for number, (scheme, rows) in enumerate(hybrids):
        places = np.arange(len(rows)) + (number - 1) * 0.27
        axes.bar(places, column(rows, "cost"), 0.27, label=scheme)
        axes.plot(
            places, column(rows, "published_cost"), "k_", markersize=11, label=None if number else "published"
        )
    axes.set_xticks(range(len(cases)), cases, rotation=35, ha="right")
    axes.set(ylabel="time over char's", ylim=(0, 1.25))
    axes.legend(ncol=4)


def draw_threshold(figure: Figure, report: Report) -> None:
    figure.set_size_inches(13, 4)
    panels = figure.subplots(1, 3)
    rows = [row for row in report["rows"] if row["scheme"] != "char"]
    error = (
        ("error", "L1 error of ρ")
        if all("error" in row for row in rows)
        else ("difference", "mean |ρ − char's ρ|")
    )
    for axes, (key, label) in zip(
        panels, [("troubled_fraction", "troubled share"), ("cost", "time over char's"), error], strict=True
    ):
        for number, (name, own) in enumerate(groups(rows, "case", "scheme")):
            axes.semilogx(
                column(own, "threshold"),
                column(own, key),
                ".-" if number % 2 else ".--",
                color=f"C{number // 2}",
                label=name,
            )
        axes.set(xlabel="threshold K", ylabel=label, ylim=(0, None))
    panels[0].legend(fontsize="small")


def stage_seconds(rows: list[Row]) -> tuple[Array, dict[str, Array]]:
    """The troubled shares, and a whole stage's time under each strategy. A GPU has a row for each axis."""
    if "fused" not in rows[0]:
        return column(rows, "troubled_fraction"), {name: column(rows, name) for name in ("compact", "branch")}
    x, y = ([row for row in rows if row["axis"] == axis] for axis in "xy")
    seconds = {
        name: column(x, name) + column(y, name) + column(x, "update") for name in ("compact", "branch")
    }
    return column(x, "troubled_fraction"), seconds | {"fused": column(x, "fused")}


def draw_divergence(figure: Figure, report: Report) -> None:
    figure.set_size_inches(14, 4.4)
    cases, lanes, times = figure.subplots(1, 3)
    places = np.arange(len(report["warps"]))
    for offset, strategy in ((-0.2, "branch"), (0.2, "compact")):
        cases.bar(places + offset, column(report["warps"], f"{strategy}_efficiency"), 0.4, label=strategy)
    cases.set_xticks(
        places, [name for name, _ in groups(report["warps"], "case", "axis")], rotation=45, ha="right"
    )
    cases.set(ylabel="active lanes of the characteristic flux, counted", ylim=(0, 1.15))
    cases.legend(ncol=2)
    along_x = [row for row in report["pattern_warps"] if row["axis"] == "x" and row["troubled_fraction"] > 0]
    for strategy, line in (("compact", ".-"), ("branch", ".--")):
        for number, (name, rows) in enumerate(groups(along_x, "pattern")):
            lanes.plot(
                column(rows, "troubled_fraction"),
                column(rows, f"{strategy}_efficiency"),
                line,
                color=f"C{number}",
                label=f"{name}, {strategy}",
            )
    for number, (name, rows) in enumerate(groups(report["pattern_times"], "pattern")):
        shares, seconds = stage_seconds(rows)
        for (strategy, values), line in zip(seconds.items(), (".-", ".--", ".:"), strict=False):
            times.plot(shares, 1e3 * values, line, color=f"C{number}", label=f"{name}, {strategy}")
    lanes.set(xlabel="troubled share", ylabel="active lanes, counted")
    times.set(xlabel="troubled share", ylabel="milliseconds a stage, timed", ylim=(0, None))
    lanes.legend()
    if report["pattern_times"]:
        times.legend()


def draw_scaling(figure: Figure, report: Report) -> None:
    figure.set_size_inches(10, 4)
    speed, memory = figure.subplots(1, 2)
    for threads, rows in groups(report["rows"], "threads"):
        speed.semilogx(
            column(rows, "cells"), column(rows, "zone_cycles_per_second") / 1e6, "o-", label=threads
        )
        memory.semilogx(column(rows, "cells"), column(rows, "bytes_per_cell"), "o-")
    speed.set(xlabel="cells", ylabel="million zone cycles a second", ylim=(0, None))
    memory.set(xlabel="cells", ylabel="bytes a cell", ylim=(0, None))
    speed.legend(title="threads")


BENCHMARKS = {
    "schemes": draw_schemes,
    "threshold": draw_threshold,
    "divergence": draw_divergence,
    "scaling": draw_scaling,
}


def draw_reports(figure: Figure, paths: list[Path], name: str) -> None:
    reports = [read_report(path) for path in paths]
    try:
        if not any("bench" in report for report in reports):
            draw_convergence(figure, reports, name)
            return
        if len(reports) > 1:
            raise BadInput("a benchmark's report is drawn alone")
        report, hardware = reports[0], reports[0]["hardware"]
        BENCHMARKS[report["bench"]](figure, report)
        timing = "" if report["timing"] == "timed" else ": no times"
        figure.suptitle(
            literal(f"bench {report['bench']} on {hardware['backend']} ({hardware['device']}){timing}")
        )
    except BadInput:
        raise
    except (KeyError, IndexError, TypeError, ValueError) as error:
        raise BadInput(
            f"{', '.join(map(str, paths))}: the report is damaged or incomplete ({error!r})"
        ) from error
