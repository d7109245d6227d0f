"""What nvcc allots to each CUDA kernel: registers, spills and shared memory. It needs no GPU."""

import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SCHEMES = ("char", "comp", "h1", "h2", "h3", "sharp")
# For each architecture, a multiprocessor's bytes of shared memory and its warps.
MULTIPROCESSORS = {80: (164 * 1024, 64), 89: (100 * 1024, 48), 90: (228 * 1024, 64)}
# What the template arguments of a kernel stand for.
ARGUMENTS = {
    "flags": ("dimensions", "axis", "scheme"),
    "smooth": ("axis", "scheme"),
    "troubled": ("axis", "scheme"),
    "branch": ("dimensions", "axis", "scheme"),
    "fused_pass": ("dimensions", "scheme", "plain"),
    "update": ("dimensions", "plain"),
    "cell_speeds": ("axis",),
    "tracer_cells": ("dimensions",),
    "review_pass": ("dimensions",),
}


@dataclass(frozen=True)
class Resources:
    name: str
    architecture: int
    registers: int
    spilled: int
    shared: int

    @property
    def occupancy(self) -> float:
        """Each quarter of a multiprocessor has 16,384 registers, which a warp takes in units of 256."""
        shared_bytes, most_warps = MULTIPROCESSORS[self.architecture]
        warps = {"troubled": 4, "tracer_cells": 9}.get(self.name.split()[0], 8)
        by_registers = 4 * (16384 // (256 * -(-self.registers // 8))) // warps
        by_shared = shared_bytes // (self.shared + 1024)
        return min(by_registers, by_shared, most_warps // warps) * warps / most_warps


def output_of(*command: str | Path, environment: dict[str, str] | None = None) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False, env=environment)
    if done.returncode:
        sys.exit(f"{command[0]} failed with status {done.returncode}:\n{done.stderr}")
    return done.stdout + done.stderr


def argument_name(kind: str, value: int) -> str:
    match kind:
        case "dimensions":
            return f"{value}D"
        case "axis":
            return "xyz"[value]
        case "scheme":
            return SCHEMES[value] if value >= 0 else "any"
        case "plain":
            return "plain" if value else "general"
    return str(value)


def plain_name(symbol: str) -> str:
    """_Z5flagsILi2ELi0ELi3EEv... is `flags 2D x h2`."""
    match = re.match(r"_ZL?(\d+)", symbol)
    assert match, symbol
    end = match.end() + int(match[1])
    family = symbol[match.end() : end]
    template = re.match(r"I((?:L[ib]n?\d+E)+)E", symbol[end:])
    values = [int(text.replace("n", "-")) for text in re.findall(r"n?\d+", template[1] if template else "")]
    kinds = ARGUMENTS.get(family, ("",) * len(values))
    return " ".join([family, *(argument_name(*pair) for pair in zip(kinds, values, strict=True))])


def compile_file(nvcc: str, build: Path, source: Path) -> list[Resources]:
    """In double, with two momenta. Makes PTX once, for the oldest architecture, and assembles it for each."""
    folders = (ROOT / "include", ROOT / "src", ROOT / "src/host", build / "generated")
    pattern = r"entry function '(\w+)'.*\n.*\n.*?(\d+) bytes spill stores.*\n"
    pattern += r".*Used (\d+) registers(?:.* (\d+) bytes smem)?"
    found = []
    with tempfile.TemporaryDirectory() as folder:
        ptx, cubin = Path(folder, "kernels.ptx"), Path(folder, "kernels.cubin")
        options = [f"-arch=compute_{min(MULTIPROCESSORS)}", "-std=c++17", "-DMOMENTA=2"]
        options += [f"-I{folder}" for folder in folders]
        output_of(nvcc, *options, "-fmad=false", "-ptx", source, "-o", ptx)
        for architecture in MULTIPROCESSORS:
            log = output_of(
                nvcc, f"-arch=sm_{architecture}", "-fmad=false", "-cubin", "-Xptxas=-v", ptx, "-o", cubin
            )
            kernels = re.findall(pattern, log)
            if len(kernels) != ptx.read_text().count(".entry "):
                sys.exit(f"ptxas's report on {source.name} was not understood:\n{log}")
            found += [
                Resources(plain_name(symbol), architecture, int(registers), int(spilled), int(shared or 0))
                for symbol, spilled, registers, shared in kernels
            ]
    return found


def all_resources(nvcc: str, build: Path, names: list[str] | None) -> list[Resources]:
    sources = [path for path in sorted(ROOT.glob("src/device/*.cu")) if "__global__" in path.read_text()]
    sources = [path for path in sources if not names or path.stem in names]
    with ThreadPoolExecutor(2) as pool:
        return [
            one for some in pool.map(lambda path: compile_file(nvcc, build, path), sources) for one in some
        ]
