#!/usr/bin/env python3
"""Counts what the CUDA kernels need, and models their least time on three GPUs. It needs nvcc and no GPU.

Registers and spills are ptxas's. FP64 instructions are counted in the PTX, for the ideal gas, the global
splitting and Cartesian geometry; other branches and unrolled loops count in full, so the figure errs on the
high side. Bytes are reckoned from the arrays that a kernel reads and writes. Exits with 1 if a kernel
spills or the default path misses a target.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SCHEMES = ("char", "comp", "h1", "h2", "h3")
FILES = (
    "flags",
    "smooth",
    "troubled",
    "branch",
    "update",
    "fallback",
    "reduce",
    "tracer",
    "ghosts",
    "halos",
    "stages",
)
LONG_OPERATION = 8  # FP64 instructions that stand for a division or a root
OTHER_PATHS = re.compile(r"newton_pressure|ryu_enthalpy|taub_mathews_enthalpy|cell_dilution")

# Bytes for each face or cell that a kernel works on. A state is 40, its conserved part or a flux 32,
# and the stored fluxes 24. A troubled face may share no cache line, so all six of its cells count.
BYTES = {
    "flags": 40 + 24 + 1 / 8,
    "smooth": 32 + 24 + 32 + 1 / 8,
    "troubled": 2 * 8 + 6 * (32 + 24) + 2 * 8 + 32,
    "branch": 40 + 32,
    "update": 40 + 2 * 32 + 32 + 40,
    "speeds": 40,
    "totals": 40,
    "tracer_budgets": 40 + 8 + 16 + 16,
    "tracer_faces": 40 + 8 + 8 + 16 + 8,
    "tracer_cells": 40 + 3 * 8 + 32 + 8,
}


@dataclass(frozen=True)
class Gpu:
    name: str
    bytes_a_second: float
    instructions_a_second: float  # FP64, without tensor cores: half the FLOP/s


# From NVIDIA's data sheets; the RTX 4090 does FP64 at 1/64 of its 82.6 TFLOP/s in FP32.
GPUS = (
    Gpu("A100 SXM 80 GB", 2.039e12, 9.7e12 / 2),
    Gpu("H100 SXM", 3.35e12, 34e12 / 2),
    Gpu("RTX 4090", 1.008e12, 82.6e12 / 128),
)
SHARED_BYTES = {80: 164 * 1024, 90: 228 * 1024}


@dataclass(frozen=True)
class Kernel:
    name: str
    architecture: int
    registers: int
    spilled: int
    shared: int
    instructions: int

    @property
    def family(self) -> str:
        return self.name.split()[0]

    @property
    def occupancy(self) -> float:
        """Each quarter of a multiprocessor has 16,384 registers, which a warp takes in units of 256."""
        warps = 4 if self.family == "troubled" else 8
        by_registers = 4 * (16384 // (256 * -(-self.registers // 8))) // warps
        by_shared = SHARED_BYTES[self.architecture] // (self.shared + 1024)
        return min(by_registers, by_shared, 64 // warps) * warps / 64


def plain_name(symbol: str) -> str:
    """_Z5flagsILi0ELi3EEv... is `flags x h2`."""
    match = re.match(r"_ZL?(\d+)", symbol)
    assert match
    end = match.end() + int(match[1])
    words = [symbol[match.end() : end]]
    if values := re.match(r"ILi(\d)E(?:Li(\d)E)?", symbol[end:]):
        words += ["xy"[int(values[1])], *([SCHEMES[int(values[2])]] if values[2] else [])]
    if values := re.match(r"ILb(\d)E", symbol[end:]):
        words.append("ideal" if values[1] == "1" else "any-gas")
    return " ".join(words)


def count_instructions(ptx: str, symbol: str) -> int:
    """Line information tells which inlined functions an instruction came through."""
    names = {
        label: bytes(int(number) for number in re.findall(r"(?<![.\w])\d+", text)).decode()
        for label, text in re.findall(r"(\$L__info_string\d+):\n((?:\.b8 [\d,]+\n)+)", ptx)
    }
    body = ptx[ptx.index(f".entry {symbol}(") :].split("\n}\n")[0]
    unused = None if "speeds" in symbol else "cell_speed"  # elsewhere, only the local splitting calls it
    left_out: dict[str, bool] = {}
    count, skipping = 0, False
    for line in body.splitlines():
        if place := re.match(
            r"\s*\.loc\s+(\d+ \d+ \d+)(?:, function_name (\S+), inlined_at (\d+ \d+ \d+))?", line
        ):
            name = names.get(place[2], "")
            skipping = bool(OTHER_PATHS.search(name) or (unused and unused in name) or left_out.get(place[3]))
            left_out[place[1]] = skipping
        elif not skipping and (
            operation := re.match(r"\s*(add|sub|mul|fma|div|sqrt|rcp|setp|min|max)\b\S*\.f64", line)
        ):
            count += LONG_OPERATION if operation[1] in ("div", "sqrt", "rcp") else 1
    return count


def compile_file(nvcc: str, build: Path, name: str, architecture: int) -> list[Kernel]:
    includes = [
        f"-I{folder}" for folder in (ROOT / "include", ROOT / "src", ROOT / "src/host", build / "generated")
    ]
    with tempfile.TemporaryDirectory() as folder:
        options = [
            f"-arch=sm_{architecture}",
            "-std=c++17",
            "-fmad=false",
            "-lineinfo",
            "-cubin",
            "-Xptxas=-v",
            "--keep",
        ]
        source = ROOT / f"src/device/{name}.cu"
        done = subprocess.run(
            [nvcc, *options, *includes, source], cwd=folder, capture_output=True, text=True, check=False
        )
        if done.returncode:
            sys.exit(done.stderr)
        ptx = Path(folder, f"{name}.ptx").read_text()
    pattern = r"properties for (_Z\w+)\n.*?(\d+) bytes spill stores.*\n"
    pattern += r".*Used (\d+) registers(?:.* (\d+) bytes smem)?"
    return [
        Kernel(
            plain_name(symbol),
            architecture,
            int(registers),
            int(spilled),
            int(shared or 0),
            count_instructions(ptx, symbol),
        )
        for symbol, spilled, registers, shared in re.findall(pattern, done.stderr)
    ]


def stage_of(strategy: str, troubled: float) -> dict[str, float]:
    """How often a stage of h2 in 2D runs each kernel, for each cell."""
    calls = {"update ideal": 1, "speeds": 1, "totals": 1 / 3}
    for axis in "xy":
        if strategy == "compact":
            calls |= {f"flags {axis} h2": 1, f"smooth {axis} h2": 1, f"troubled {axis}": troubled}
        else:
            calls |= {f"branch {axis} h2": 1}
    return calls


def print_model(kernels: dict[str, Kernel], troubled: float, mixed: float) -> float:
    """Gives the bytes a cell and stage of `compact`."""
    print(
        f"\nModelled, not measured: roofline bounds for h2 in 2D, "
        f"with {troubled:.0%} of faces troubled and {mixed:.0%} of warps holding one"
    )
    print(f"{'strategy':9} {'bytes':>6} {'FP64':>6}  {'GPU':15} {'zone cycles/s':>13}  bound by")
    moved: dict[str, float] = {}
    for strategy in ("compact", "branch"):
        work = []
        for name, calls in stage_of(strategy, troubled).items():
            kernel = kernels[name]
            if kernel.family != "branch":
                work.append((calls * BYTES[kernel.family], calls * kernel.instructions))
            else:  # its count holds the characteristic flux, which only some warps run
                rare = kernels[f"troubled {name.split()[1]}"].instructions
                work.append((BYTES["branch"], kernel.instructions - (1 - mixed) * rare))
        moved[strategy], instructions = (sum(part) for part in zip(*work, strict=True))
        for gpu in GPUS:
            times = [(size / gpu.bytes_a_second, count / gpu.instructions_a_second) for size, count in work]
            limit = "memory" if sum(pair[0] for pair in times) > sum(pair[1] for pair in times) else "FP64"
            speed = 1 / (3 * sum(map(max, times)))
            print(
                f"{strategy:9} {moved[strategy]:6.0f} {instructions:6.0f}  "
                f"{gpu.name:15} {speed:13.2e}  {limit}"
            )
    return moved["compact"]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="a configured build folder")
    parser.add_argument("--nvcc", default="nvcc")
    parser.add_argument(
        "--troubled", type=float, default=0.042, help="share of faces (default: riemann-2d-4's)"
    )
    parser.add_argument("--mixed", type=float, default=0.13, help="share of warps with a troubled face")
    options = parser.parse_args()
    jobs = [(name, architecture) for name in FILES for architecture in SHARED_BYTES]
    with ThreadPoolExecutor(2) as pool:
        found = [
            kernel
            for kernels in pool.map(
                lambda job: compile_file(options.nvcc, options.build.resolve(), *job), jobs
            )
            for kernel in kernels
        ]
    older, newer = (
        {kernel.name: kernel for kernel in found if kernel.architecture == wanted} for wanted in SHARED_BYTES
    )

    print("Counted, for sm_80 and sm_90; FP64 instructions and bytes are for one face or cell")
    print(f"{'kernel':16} {'registers':>9} {'spilled':>9} {'occupancy':>11} {'FP64':>6} {'bytes':>6}")
    for name in sorted(older):
        a, b = older[name], newer[name]
        size = f"{BYTES[a.family]:.0f}" if a.family in BYTES else "-"
        print(
            f"{name:16} {a.registers:4} {b.registers:4} {a.spilled:4} {b.spilled:4} "
            f"{a.occupancy:5.0%} {b.occupancy:5.0%} {a.instructions:6} {size:>6}"
        )

    everywhere = [name for name in stage_of("compact", 0) if not name.startswith("troubled")]
    misses = [f"{kernel.name} spills on sm_{kernel.architecture}" for kernel in found if kernel.spilled]
    misses += [
        f"{kernel.name} allows under 50% occupancy"
        for kernel in found
        if kernel.name in everywhere and kernel.occupancy < 0.5
    ]
    if print_model(older, options.troubled, options.mixed) > 750:
        misses.append("compact moves more than 750 bytes a cell and stage")
    print(*misses, sep="\n", end="\n" * bool(misses), file=sys.stderr)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
