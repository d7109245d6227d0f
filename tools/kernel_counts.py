"""Counts what the CUDA kernels do, by running them on the emulator: see tests/emulator/counting/counter.h."""

import json
import os
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kernel_resources import output_of, plain_name

CASE, SIDE, TIME = "riemann-2d-4", 400, 0.2
STRATEGIES = ("fused", "compact", "branch")
STAGES, WARP = 3, 32


@dataclass(frozen=True)
class Counts:
    """Of one strategy. `moved` bytes and FP64 `instructions` are for a cell and stage, by kernel."""

    moved: dict[str, float]
    instructions: dict[str, float]
    kernels_a_step: int
    memory: float  # bytes a cell


def settings(**values: object) -> list[str]:
    """time_stop=1 is --set time.stop=1."""
    return [
        word for key, value in values.items() for word in ("--set", f"{key.replace('_', '.', 1)}={value}")
    ]


def run_counted(program: Path, folder: Path, *words: str | Path) -> Any:
    counts = folder / "counts.json"
    environment = os.environ | {"RAPIDITY_COUNTS": str(counts), "RAPIDITY_EMULATOR": ""}
    options = ["--backend", "cuda", "--out", str(folder / "counted"), "--force", "--quiet"]
    output_of(program, *words, *options, *settings(output_snapshots="false"), environment=environment)
    return json.loads(counts.read_text())


def count_step(report: Any, names: dict[int, str]) -> Counts:
    """Of a run of two steps. The first is left out: it knows no speed that would let it skip cells."""
    launches = [(plain_name(names[address]), *counts) for address, _, *counts in report["launches"]]
    ends = [number + 1 for number, launch in enumerate(launches) if launch[0] == "close_pass"]
    if len(ends) != 2 * STAGES:
        raise SystemExit(f"two steps of {CASE} took {len(ends)} passes, so they cannot be told apart")
    step = launches[ends[STAGES - 1] : ends[-1]]
    moved: Counter[str] = Counter()
    instructions: Counter[str] = Counter()
    for name, size, by_warps in step:
        moved[name] += size
        instructions[name] += WARP * by_warps
    return Counts(
        {name: size / (STAGES * SIDE**2) for name, size in moved.items()},
        {name: count / (STAGES * SIDE**2) for name, count in instructions.items()},
        len(step),
        report["device_bytes"] / SIDE**2,
    )


def count_strategies(
    program: Path, precision: str, strategies: tuple[str, ...] = STRATEGIES
) -> dict[str, Counts]:
    """The cpu back end develops the flow, and each strategy goes on from there."""
    symbols = [line.split() for line in output_of("nm", "--defined-only", program).splitlines()]
    names = {int(words[0], 16): words[2] for words in symbols}
    with tempfile.TemporaryDirectory() as name:
        folder, developed = Path(name), Path(name, "developed")
        keys = settings(
            grid_nx=SIDE, grid_ny=SIDE, time_stop=TIME, scheme_name="h2", scheme_precision=precision
        )
        output_of(program, "run", CASE, *keys, "--backend", "cpu", "--threads", "1", "--out", developed)
        steps = json.loads((developed / "summary.json").read_text())["steps"]
        more = settings(time_stop=2 * TIME, time_max_steps=steps + 2)
        return {
            strategy: count_step(
                run_counted(program, folder, "resume", developed, *more, *settings(gpu_strategy=strategy)),
                names,
            )
            for strategy in strategies
        }


def count_steps_a_wait(build: Path) -> float:
    return float(output_of(build / "tests/backends/backends_waits"))
