"""Runs clang-tidy on each file once, in parallel: tidy.py BUILD FILE...

clang-tidy itself would check a file once for every command that compiles it, and cannot read nvcc's
commands: CUDA files are checked as the emulator's build compiles them.
"""

import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CONFIGURATION = Path(__file__).resolve().parent.parent / ".clang-tidy"


def host_commands(build: Path) -> list[dict[str, str]]:
    """The last command for each file, which for the vector loops is that of the widest vectors."""
    entries = json.loads((build / "compile_commands.json").read_text(encoding="utf-8"))
    return list({entry["file"]: entry for entry in entries if "nvcc " not in entry["command"]}.values())


def is_clean(database: str, file: str) -> bool:
    lenient = ["--extra-arg=-Wno-unknown-warning-option", "--extra-arg=-Wno-ignored-optimization-argument"]
    # Deeper paths through inlined physics cost minutes.
    lenient += [
        f"--extra-arg={word}" for word in ("-Xclang", "-analyzer-config", "-Xclang", "max-nodes=15000")
    ]
    command = ["clang-tidy", "--quiet", f"--config-file={CONFIGURATION}", "-p", database, *lenient, file]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        print(done.stdout or done.stderr, end="", flush=True)
    return done.returncode == 0


def main(build: Path, files: list[str]) -> int:
    if not (build / "compile_commands.json").exists():
        print(f"{build} has no compile_commands.json: configure it first", file=sys.stderr)
        return 2
    files = [
        str(build / "emulated" / f"{Path(file).stem}.cpp") if file.endswith(".cu") else file for file in files
    ]
    jobs = int(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or len(os.sched_getaffinity(0)))
    with tempfile.TemporaryDirectory() as database, ThreadPoolExecutor(jobs) as pool:
        Path(database, "compile_commands.json").write_text(json.dumps(host_commands(build)), encoding="utf-8")
        verdicts = list(pool.map(lambda file: is_clean(database, file), files))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), sys.argv[2:]))
