"""Fixtures for the command-line tests. RAPIDITY_BUILD names the build folder (default: build).

No test has a time limit, since a busy machine can pass any. `ctest --timeout` sets one from outside.
"""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("RAPIDITY_BUILD", SOURCE / "build")).resolve()
OPTIONAL_MODULES = {"dask", "h5netcdf", "h5py", "matplotlib", "numpy", "paraview", "PIL", "scipy", "xarray"}
SKIPPED = 77

# Threads that spin while they wait crawl when other work shares their cores.
os.environ.setdefault("OMP_WAIT_POLICY", "passive")

# The build's Python package, for the tests and the scripts that they start.
sys.path.insert(0, str(BUILD / "share/rapidity/python"))
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [sys.path[0], os.environ.get("PYTHONPATH")]))


@dataclass(frozen=True)
class Program:
    """Stands for its path, and runs when called: `rapidity("check", case, expect=2).stderr`."""

    path: Path

    def __fspath__(self):
        return str(self.path)

    def __str__(self):
        return str(self.path)

    def __call__(self, *arguments, expect=0, env=None, **options):
        """`expect` is the exit status, or None for any; `env` adds to the environment."""
        command = [str(word) for word in (self.path, *arguments)]
        done = subprocess.run(
            command,
            env={**os.environ, **(env or {})},
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            check=False,
            **options,
        )
        assert expect in (None, done.returncode), f"{command}: exit {done.returncode}\n{done.stderr}"
        return done


@pytest.fixture(scope="session")
def rapidity():
    return Program(BUILD / "rapidity")


@pytest.fixture(scope="session")
def rapidity_emulated():
    if not (BUILD / "rapidity-emulated").exists():
        pytest.skip("this build has no rapidity-emulated")
    return Program(BUILD / "rapidity-emulated")


@pytest.fixture(scope="session")
def source():
    return SOURCE


@pytest.fixture(scope="session")
def build():
    return BUILD


@pytest.fixture(scope="session")
def cases():
    return SOURCE / "cases"


@pytest.fixture(autouse=True)
def _work_in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class ModuleWithOptionalImports(pytest.Module):
    """A test file that is skipped, not failed, when it imports an optional module that is missing."""

    def collect(self):
        try:
            return super().collect()
        except self.CollectError as error:
            cause = error.__cause__
            if isinstance(cause, ModuleNotFoundError) and cause.name in OPTIONAL_MODULES:
                pytest.skip(f"the Python module {cause.name} is not installed", allow_module_level=True)
            raise


def pytest_pycollect_makemodule(module_path, parent):
    return ModuleWithOptionalImports.from_parent(parent, path=module_path)


def pytest_sessionfinish(session, exitstatus):
    """Tells CTest when everything was skipped."""
    outcomes = session.config.pluginmanager.get_plugin("terminalreporter").stats
    clean = exitstatus in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED)
    if clean and outcomes.get("skipped") and not outcomes.get("passed"):
        session.exitstatus = SKIPPED
