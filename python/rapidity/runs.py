"""Runs a case with the program, in a process of its own."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import native
from .errors import BadInput, Error, Interrupted
from .overrides import overrides

EXIT_ERRORS = {2: BadInput, os.EX_TEMPFAIL: Interrupted}
MESSAGE_START = "rapidity: "


@dataclass(frozen=True)
class Result:
    """A run that has ended. It stands for its folder, as in `rapidity.open(result)`."""

    folder: Path
    summary: dict[str, Any] = field(repr=False)

    def __fspath__(self) -> str:
        return str(self.folder)


def follow(log: Iterable[str], message: list[str], quiet: bool) -> None:
    """Reads standard error to its end, and keeps the closing message."""
    for line in log:
        if message or line.startswith(MESSAGE_START):
            message.append(line)
        elif not quiet and not line.startswith("warning: "):
            print(line, end="", file=sys.stderr)


def execute(command: list[str], quiet: bool) -> bytes:
    """Gives the standard output, or raises what the exit status stands for."""
    message: list[str] = []
    # Under mpirun or srun, the programs of all the script's ranks would otherwise join in one run.
    alone = {**os.environ, "RAPIDITY_MPI": "0"}
    with (
        tempfile.TemporaryFile() as output,
        subprocess.Popen(
            command, stdout=output, stderr=subprocess.PIPE, text=True, errors="replace", env=alone
        ) as process,
    ):
        log = process.stderr or ()
        try:
            follow(log, message, quiet)
        except BaseException as reason:
            # Ctrl-C, above all: the program writes a snapshot, and says how to go on from it.
            process.send_signal(signal.SIGINT)
            follow(log, message, quiet=True)
            process.wait()
            reason.add_note("".join(message).strip())
            raise
        if status := process.wait():
            text = "".join(message).removeprefix(MESSAGE_START).strip()
            cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
            raise EXIT_ERRORS.get(status, Error)(text or f"{command[0]} ended without a message: {cause}")
        output.seek(0)
        return output.read()


def solve(
    verb: str,
    source: str | os.PathLike[str],
    set: Mapping[str, object] | None,
    out: str | os.PathLike[str] | None,
    *,
    backend: str,
    threads: int | None,
    force: bool,
    wall_time: float | None,
    quiet: bool,
) -> dict[str, Any]:
    """Gives the summary of the command `run` or `resume`."""
    values = {
        "backend": backend,
        "threads": threads,
        "out": None if out is None else os.fspath(out),
        "wall-time": None if wall_time is None else f"{wall_time:f}s",
    }
    command = [str(native.program()), verb, "--json", *["--force"] * force, *["--quiet"] * quiet]
    command += [f"--{flag}={value}" for flag, value in values.items() if value is not None]
    command += [f"--set={text}" for text in overrides(set)]
    summary: dict[str, Any] = json.loads(execute([*command, "--", os.fspath(source)], quiet))
    for warning in summary["warnings"]:
        warnings.warn(warning, RuntimeWarning, stacklevel=3)
    return summary


def run(
    case: str | os.PathLike[str],
    set: Mapping[str, object] | None = None,
    out: str | os.PathLike[str] | None = None,
    *,
    backend: str = "auto",
    threads: int | None = None,
    force: bool = False,
    wall_time: float | None = None,
    quiet: bool = True,
) -> Result:
    """Runs a case file or a shipped case, like `rapidity run`.

    `set` overrides keys, as in {"grid.nx": 400}. The output goes to `out`, by default out/NAME, where `force`
    replaces another run. `wall_time` is in seconds. With `quiet=False` the progress is printed.
    """
    summary = solve(
        "run", case, set, out, backend=backend, threads=threads, force=force, wall_time=wall_time, quiet=quiet
    )
    folder = Path("out", summary["case"]) if out is None else Path(out)
    return Result(folder.absolute(), summary)


def resume(
    source: str | os.PathLike[str],
    set: Mapping[str, object] | None = None,
    out: str | os.PathLike[str] | None = None,
    *,
    backend: str = "auto",
    threads: int | None = None,
    force: bool = False,
    wall_time: float | None = None,
    quiet: bool = True,
) -> Result:
    """Restarts from a snapshot, or the newest of a folder or a result, like `rapidity resume`.

    The other arguments are those of `run`. The output goes by default to the snapshot's folder.
    """
    summary = solve(
        "resume",
        source,
        set,
        out,
        backend=backend,
        threads=threads,
        force=force,
        wall_time=wall_time,
        quiet=quiet,
    )
    own = Path(source) if Path(source).is_dir() else Path(source).parent
    return Result((own if out is None else Path(out)).absolute(), summary)
