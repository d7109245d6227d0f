"""Starts `rapidity plot` or `rapidity paper`: launch.py PROGRAM COMMAND ARGUMENT..."""

import importlib
import os
import sys
from pathlib import Path

SYSTEM_PYTHON = Path("/usr/bin/python3")


def missing_modules() -> list[str]:
    missing = []
    for name in ("h5py", "matplotlib"):
        try:
            importlib.import_module(name)
        except ImportError:
            missing.append(name)
    return missing


def main() -> int:
    program, command, *words = sys.argv[1:]
    if missing := missing_modules():
        # The first python3 on the PATH is often not the one that the system's packages are for.
        if not os.environ.get("RAPIDITY_PYTHON") and SYSTEM_PYTHON.exists():
            environment = {**os.environ, "RAPIDITY_PYTHON": str(SYSTEM_PYTHON)}
            os.execve(SYSTEM_PYTHON, [str(SYSTEM_PYTHON), "-B", *sys.argv], environment)
        print(
            f"rapidity: {command} needs the Python modules h5py and matplotlib, but {sys.executable} lacks "
            f"{' and '.join(missing)}. Install python3-h5py and python3-matplotlib (or with pip), or name "
            "another Python in RAPIDITY_PYTHON.",
            file=sys.stderr,
        )
        return 2

    from rapidity import BadInput
    from rapidity.plot import paper, plot

    try:
        if command == "paper":
            paper.main(program, words)
        else:
            plot.main(words)
    except (BadInput, OSError) as error:
        print(f"rapidity: {error}", file=sys.stderr)
        return 2 if isinstance(error, BadInput) else 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
