#!/usr/bin/env python3
"""Counts what the CUDA kernels need, and models their least time on three GPUs. It needs no GPU.

Registers and spills are those of nvcc's ptxas. Bytes and FP64 instructions are counted while the kernels run
on the emulator, in the build's target rapidity-counted. Exits with 1 if a bound is missed.
"""

import argparse
import sys
from dataclasses import dataclass
from pathlib import Path

from kernel_counts import CASE, SIDE, STAGES, TIME, Counts, count_steps_a_wait, count_strategies
from kernel_resources import MULTIPROCESSORS, ROOT, Resources, all_resources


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
HALF_OCCUPIED = ("flags 2D x h2", "flags 2D y h2", "smooth x h2", "smooth y h2")


def modelled(counts: Counts, gpu: Gpu) -> tuple[float, str]:
    """Zone cycles a second, if each kernel takes as long as the scarcer resource needs, and which that is."""
    times = [
        (size / gpu.bytes_a_second, counts.instructions[name] / gpu.instructions_a_second)
        for name, size in counts.moved.items()
    ]
    limit = "memory" if sum(pair[0] for pair in times) > sum(pair[1] for pair in times) else "FP64"
    return 1 / (STAGES * sum(map(max, times))), limit


def report_resources(found: list[Resources]) -> list[str]:
    """Gives the bounds that are missed."""
    print("Counted by ptxas, for", ", ".join(f"sm_{number}" for number in MULTIPROCESSORS))
    print(f"{'kernel':28} {'registers':>14} {'spilled':>14} {'occupancy':>14} {'shared':>7}")
    names = sorted({kernel.name for kernel in found})
    for name in names:
        row = [kernel for kernel in found if kernel.name == name]
        print(
            f"{name:28}",
            *(f"{kernel.registers:4}" for kernel in row),
            *(f"{kernel.spilled:4}" for kernel in row),
            *(f"{kernel.occupancy:4.0%}" for kernel in row),
            f"{row[0].shared:7}",
        )
    misses = [f"there is no kernel {name}" for name in HALF_OCCUPIED if name not in names]
    for kernel in found:
        if kernel.name in HALF_OCCUPIED and kernel.occupancy < 0.5:
            misses.append(f"{kernel.name} allows under 50% occupancy on sm_{kernel.architecture}")
    return misses


def report_counts(strategies: dict[str, Counts], single: Counts, steps_a_wait: float) -> list[str]:
    """Gives the bounds that are missed."""
    print(f"Counted on the emulator, for a cell and stage of {CASE} with h2, {SIDE}^2 cells, t = {TIME}")
    for strategy, counts in (strategies | {"fused, single precision": single}).items():
        print(f"\n{strategy:28} {'bytes':>7} {'FP64':>7}")
        for name, size in counts.moved.items():
            print(f"  {name:26} {size:7.1f} {counts.instructions[name]:7.1f}")
        print(f"  {'all':26} {sum(counts.moved.values()):7.1f} {sum(counts.instructions.values()):7.1f}")
        print(f"  {counts.kernels_a_step} kernels a step, {counts.memory:.0f} bytes of memory a cell")
        for gpu in GPUS:
            speed, limit = modelled(counts, gpu)
            print(f"  modelled, not measured: {gpu.name:15} {speed:.2e} zone cycles/s, bound by {limit}")
    print(f"\n{steps_a_wait:.1f} steps for each wait of the host")
    fused = strategies["fused"]
    bounds = {
        "at most 200 bytes a cell and stage": 0 < sum(fused.moved.values()) <= 200,
        "at most 20 FP64 instructions a cell and stage in single precision": sum(single.instructions.values())
        <= 20,
        "8 times the speed in single precision on the modelled RTX 4090": modelled(single, GPUS[2])[0]
        >= 8 * modelled(fused, GPUS[2])[0],
        "at most 15 kernels a step": fused.kernels_a_step <= 15,
        "at least 16 steps a wait": steps_a_wait >= 16,
        "at most 170 bytes of memory a cell": 0 < fused.memory <= 170,
    }
    return [f"fused misses its bound of {bound}" for bound, met in bounds.items() if not met]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="a configured build folder")
    parser.add_argument("--nvcc", default="nvcc")
    parser.add_argument("--only", choices=("registers", "counts"), help="the counts need no nvcc")
    parser.add_argument(
        "--sources", nargs="+", help="the registers of these files alone, such as flags smooth"
    )
    options = parser.parse_args()
    build, misses = options.build.resolve(), []
    program = build / "rapidity-counted"
    if options.only != "registers":
        if not program.exists():
            parser.error(f"{program} is missing: build the target rapidity-counted")
        misses += report_counts(
            count_strategies(program, "double"),
            count_strategies(program, "single", ("fused",))["fused"],
            count_steps_a_wait(build),
        )
    if options.only != "counts":
        misses += report_resources(all_resources(options.nvcc, build, options.sources))
    print(*misses, sep="\n", end="\n" * bool(misses), file=sys.stderr)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
