"""What the scripts ask of CTest, with stand-ins for the tools that they call."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

TOOLS = {
    "ctest": 'echo ctest "$@"',
    "cmake": "echo cmake version 3.25",
    "dpkg-query": "echo ' installed '",
    "apt-get": "exit 1",
    "rapidity": "",
}


@pytest.mark.parametrize("words", [(".ci/run", "tests"), (".ci/run", "asan"), ("quickstart", "test")])
def test_only_ci_limits_the_time_of_a_test(source, words):
    if not (source / ".ci/run").exists():
        pytest.skip("this copy of the source has no .ci/run")
    for folder in (".ci", "build"):
        Path(folder).mkdir()
    for script in (".ci/run", "quickstart"):
        shutil.copy(source / script, script)
    for name, text in TOOLS.items():
        Path("build", name).write_text(f"#!/bin/sh\n{text}\n")
        Path("build", name).chmod(0o755)
    environment = {"PATH": f"{Path('build').resolve()}:{os.environ['PATH']}"}
    shown = subprocess.run(
        ["bash", *words], env=environment, capture_output=True, text=True, check=True
    ).stdout
    assert "ctest --" in shown
    assert ("--timeout 1800" in shown) == (words[0] == ".ci/run")
