"""`rapidity paper`: the tables and the kinds of figure of Kumar, Biswas, Meena and Kumar, from our runs."""

import argparse
import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import plot
from .results import Row, groups, read_report

SCHEMES = ("char", "h1", "h2", "h3")
AS_PUBLISHED = ("scheme.indicator=absolute", "scheme.safeguards=false")
LINES = (
    "riemann-1d-1",
    "riemann-1d-2",
    "riemann-1d-3",
    "riemann-1d-4",
    "density-perturbation",
    "blast-waves",
)
PLANES = ("riemann-2d-1", "riemann-2d-2", "riemann-2d-3", "riemann-2d-4", "shock-bubble-1", "shock-bubble-2")


def markdown_table(title: str, headings: list[str], rows: list[list[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return f"## {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def figure_text(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)


@dataclass
class Paper:
    program: str
    out: Path
    shrink: int
    repeats: int
    passed_on: list[str]

    def call(self, *words: object) -> str:
        command = [str(word) for word in words]
        print("rapidity", *command, file=sys.stderr)
        done = subprocess.run([self.program, *command], stdout=subprocess.PIPE, text=True, check=False)
        if done.returncode:
            sys.exit(done.returncode)  # it has named the cause
        return done.stdout

    def solve(self, *words: object, settings: list[str]) -> str:
        flags = [word for setting in [*AS_PUBLISHED, *settings] for word in ("--set", setting)]
        return self.call(*words, *flags, *self.passed_on, "--json", "--quiet")

    def grid(self, case: str) -> list[str]:
        settings = json.loads(self.call("check", case, "--json"))["settings"]
        return [f"{key}={int(settings[key]) // self.shrink}" for key in ("grid.nx", "grid.ny")]

    def draw(self, name: str, inputs: list[Path], *options: str) -> None:
        plot.main([*options, "--out", str(self.out / f"{name}.png"), *map(str, inputs)])

    def accuracy(self) -> str:
        files, rows = [], []
        cells = "20,40,60,80,100" if self.shrink == 1 else "20,40"
        for scheme in SCHEMES:
            files.append(self.out / f"converge-{scheme}.json")
            files[-1].write_text(
                self.solve("converge", "smooth-wave", "--cells", cells, settings=[f"scheme.name={scheme}"])
            )
            for run in read_report(files[-1])["runs"]:
                errors, orders = run["errors"]["rho"], run["orders"]["rho"]
                figures = [
                    text
                    for norm in ("linf", "l1")
                    for text in (f"{errors[norm]:.5e}", figure_text(orders[norm], ".2f"))
                ]
                rows.append([scheme, str(run["cells"]), *figures])
        self.draw("smooth-wave", files)
        return markdown_table(
            "Errors on smooth-wave", ["Scheme", "Cells", "L∞", "Order", "L1", "Order"], rows
        )

    def figures(self, case: str) -> None:
        folders = [self.out / "runs" / f"{case}-{scheme}" for scheme in SCHEMES]
        every = "0.002" if case == LINES[0] else "0"
        grid = self.grid(case)
        for scheme, folder in zip(SCHEMES, folders, strict=True):
            self.solve(
                "run",
                case,
                "--out",
                folder,
                "--force",
                settings=[*grid, f"scheme.name={scheme}", f"output.every={every}"],
            )
        if case in LINES:
            self.draw(case, folders, "--field", "rho,vx,p")
        else:
            self.draw(case, folders, "--kind", "contour" if "riemann" in case else "schlieren", "--log")
        if case in (LINES[0], *PLANES):
            self.draw(f"{case}-troubled", folders[1:], "--kind", "troubled")

    def bench(self, name: str, cases: tuple[str, ...]) -> list[Row]:
        """One report for all the cases, each of which has its own grid."""
        file = self.out / f"bench-{name}.json"
        reports: list[dict[str, Any]] = [
            json.loads(
                self.solve(
                    "bench", name, case, "--out", file, "--repeats", self.repeats, settings=self.grid(case)
                )
            )
            for case in cases
        ]
        rows = [row for report in reports for row in report["rows"]]
        file.write_text(json.dumps({**reports[0], "overrides": self.passed_on, "rows": rows}, indent=1))
        self.draw(name, [file])
        return rows

    def costs(self, cases: tuple[str, ...]) -> str:
        rows = [
            [case, *(f"{figure_text(row['cost'], '.3f')} ({row['published_cost']:.3f})" for row in own[1:])]
            for case, own in groups(self.bench("schemes", cases), "case")
        ]
        return markdown_table("Time over char's (published)", ["Case", *SCHEMES[1:]], rows)


def main(program: str, words: list[str]) -> None:
    parser = argparse.ArgumentParser(
        "rapidity paper",
        description="Runs the paper's cases with its four schemes, its indicator and no safeguards, "
        "and writes tables.md and the figures. At full size that is some hours on one core;"
        " --shrink 4 takes minutes.",
    )
    parser.add_argument(
        "--out", type=Path, default=Path("out/paper"), metavar="DIR", help="default: out/paper"
    )
    parser.add_argument(
        "--shrink",
        type=int,
        choices=range(1, 21),
        default=1,
        metavar="N",
        help="divide every grid's sides by N",
    )
    parser.add_argument("--repeats", type=int, default=3, metavar="N", help="of each timing (default: 3)")
    parser.add_argument(
        "--cases",
        nargs="+",
        choices=LINES + PLANES,
        default=LINES + PLANES,
        metavar="CASE",
        help="only these",
    )
    parser.add_argument("--backend", default="auto")
    parser.add_argument("--threads", metavar="N")
    parser.add_argument("--force", action="store_true", help="replace the results that DIR holds")
    options = parser.parse_args(words)
    if not 1 <= options.repeats <= 100:
        parser.error("--repeats must be between 1 and 100")
    if (options.out / "runs").exists() and not options.force:
        parser.error(f"{options.out} already holds results: choose another folder with --out, or use --force")
    options.out.mkdir(parents=True, exist_ok=True)
    passed_on = ["--backend", options.backend, *(["--threads", options.threads] if options.threads else [])]
    paper = Paper(program, options.out.resolve(), options.shrink, options.repeats, passed_on)
    cases = tuple(options.cases)
    tables = [paper.accuracy()]
    for case in cases:
        paper.figures(case)
    tables.append(paper.costs(cases))
    paper.bench("threshold", tuple(case for case in cases if case in (*LINES[:4], PLANES[0])) or cases[:1])
    (options.out / "tables.md").write_text("\n".join(tables), encoding="utf-8")
    print(options.out / "tables.md")
