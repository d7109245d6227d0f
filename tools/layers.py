"""Checks that the sources depend on each other one way: layers.py BUILD

A module is a source file with the header of the same name. It depends on the modules that it includes, and on
those that define a symbol which its object file needs.
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

SOURCES = Path(__file__).resolve().parent.parent / "src"
# From the bottom up. A folder may use itself and the layers below it, but no other folder of its own layer.
LAYERS = [
    ["physics"],
    ["host/support"],
    ["host/team", "host/settings"],
    ["backend"],
    ["host/mesh"],
    ["host/reference", "host/cpu", "device"],
    ["host/solver"],
    ["host/analysis"],
    ["host/files"],
    ["host/hdf"],
    ["host/snapshots"],
    ["host/frames"],
    ["host/initial"],
    ["host/case"],
    ["host/run"],
    ["host/cli"],
]
LEVELS = {folder: level for level, folders in enumerate(LAYERS) for folder in folders}

Graph = dict[str, set[str]]


def module_of(file: Path) -> str:
    return str(file.relative_to(SOURCES).with_suffix(""))


def folder_of(module: str) -> str | None:
    return next((folder for folder in LEVELS if module.startswith(f"{folder}/")), None)


def add_includes(files: list[Path], graph: Graph) -> None:
    for file in files:
        text = file.read_text(encoding="utf-8")
        for mark, name in re.findall(r'^\s*#\s*include\s*(["<])([^">]+)', text, re.MULTILINE):
            roots = [SOURCES, SOURCES / "host", *([file.parent] if mark == '"' else [])]
            paths = ((root / name).resolve() for root in roots)
            found = (path for path in paths if path.is_relative_to(SOURCES) and path.exists())
            graph[module_of(file)].update(map(module_of, found))


def add_symbols(build: Path, graph: Graph) -> None:
    defined: Graph = defaultdict(set)
    needed: Graph = defaultdict(set)
    for entry in json.loads((build / "compile_commands.json").read_text(encoding="utf-8")):
        source = Path(entry["file"]).resolve()
        if source.parent.name == "emulated":
            source = SOURCES / "device" / f"{source.stem}.cu"
        compiled = Path(entry["directory"], re.findall(r" -o (\S+)", entry["command"])[0])
        if source.is_relative_to(SOURCES) and compiled.exists():
            for line in subprocess.check_output(["nm", "-gP", compiled], text=True).splitlines():
                symbol, kind = line.split()[:2]
                if kind in "UTDRB":
                    (needed if kind == "U" else defined)[symbol].add(module_of(source))
    for symbol, users in needed.items():
        for user in users:
            graph[user] |= defined[symbol]


def faults(build: Path) -> list[str]:
    files = sorted(file for file in SOURCES.rglob("*") if file.suffix in (".c", ".h", ".cu"))
    found = [
        f"{file} does not open with a comment that says what it is for"
        for file in files
        if not file.read_text(encoding="utf-8").startswith(("/*", "//"))
    ]
    graph: Graph = defaultdict(set)
    add_includes(files, graph)
    add_symbols(build, graph)
    for user, used in graph.items():
        used.discard(user)
        own = folder_of(user)
        if own is None:
            found.append(f"{user} lies in no layer")
            continue
        for module in sorted(used):
            other = folder_of(module)
            if other not in (own, None) and LEVELS[str(other)] >= LEVELS[own]:
                found.append(f"{user} uses {module}, which does not lie below it")
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        found.append("a circle: " + " -> ".join(reversed(error.args[1])))
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or 0)
