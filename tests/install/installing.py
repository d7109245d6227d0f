"""What the tests of the ways to install share."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest


def need(*programs):
    for program in programs:
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")


def output_of(*command, **environment):
    words = [str(word) for word in command]
    done = subprocess.run(
        words, env={**os.environ, **environment}, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, f"{words}: exit {done.returncode}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def check_shipped_cases(program, cases):
    """The program lists every case, and runs one by name, from a folder that holds none."""
    listed = output_of(program, "cases").split()
    assert {case.stem for case in cases.glob("*.lua")} <= set(listed)
    small = ["--set", "grid.nx=24", "--set", "grid.ny=24", "--threads", "1"]
    summary = json.loads(output_of(program, "run", "riemann-2d-1", *small, "--json"))
    assert summary["time"] == 0.4
    assert summary["cells"] == 24 * 24
    assert Path("out/riemann-2d-1/snapshot_0001.h5").is_file()
