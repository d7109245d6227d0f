"""Finds the compiled parts and the cases that belong to this copy of the package, and starts the program."""

import os
import signal
import sys
from pathlib import Path

from .errors import Error


def shipped(*places: str) -> Path:
    """The first of these files that exists below the prefix of the installation."""
    # pip keeps the prefix inside the package; CMake keeps the package in PREFIX/share/rapidity/python.
    prefixes = [Path(folder, "prefix") for folder in sys.modules["rapidity"].__path__]
    prefixes += Path(os.path.abspath(__file__)).parents[4:5]
    for path in (prefix / place for prefix in prefixes for place in places):
        if path.is_file():
            return path
    raise Error(
        f"the package in {Path(__file__).parent} has no {places[0]}: install it with pip, or build it with "
        "./quickstart and put build/share/rapidity/python on PYTHONPATH"
    )


def program() -> Path:
    return shipped("bin/rapidity", "rapidity")


def binding() -> Path:
    return shipped("lib/rapidity/binding.so")


def cases() -> Path:
    return binding().parents[2] / "share/rapidity/cases"


def main() -> None:
    """The command `rapidity` of an installation by pip. It draws with the Python that it is installed for."""
    # Python ignores these signals, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    path = str(program())
    os.execve(path, [path, *sys.argv[1:]], {**os.environ, "RAPIDITY_PYTHON": sys.executable})
