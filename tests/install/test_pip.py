"""The last commit, installed by pip from its URL. pip clones it and then does what `pip install .` does."""

import subprocess
import sys
from pathlib import Path

import pytest
from installing import check_shipped_cases, need, output_of

SCRIPT = """
import importlib.metadata, pathlib, sys
import rapidity
package = pathlib.Path(rapidity.__file__).parent
assert package.is_relative_to(sys.prefix) and (package / "py.typed").exists()
result = rapidity.run("riemann-1d-1", set={"grid.nx": 20}, out="tube")
assert result.summary["version"] == importlib.metadata.version("rapidity")
solver = rapidity.Solver(case="riemann-1d-1", set={"grid.nx": 20})
solver.advance(result.summary["time"])
assert (rapidity.open(result).rho[-1].values == solver["rho"]).all()
"""


def test_installed_by_pip(source, cases, monkeypatch):
    need("git")
    if not (source / ".git").exists():
        pytest.skip("the source is not a git checkout")
    for module in ("ensurepip", "dask", "h5py", "matplotlib", "xarray"):
        pytest.importorskip(module)
    monkeypatch.delenv("PYTHONPATH")
    output_of(sys.executable, "-m", "venv", "--system-site-packages", "an env")
    python, program = (Path("an env/bin", name).absolute() for name in ("python", "rapidity"))
    pip = [python, "-m", "pip", "install", "--disable-pip-version-check"]
    fetched = subprocess.run(
        [*pip, "--retries=1", "scikit-build-core"], capture_output=True, text=True, check=False
    )
    if fetched.returncode:
        pytest.skip(f"pip cannot fetch scikit-build-core: {fetched.stderr.strip()[-200:]}")
    # Without optimisation and wide vectors it compiles in a fraction of the time.
    options = ["cmake.define.RAPIDITY_CUDA=OFF", "cmake.define.RAPIDITY_MPI=OFF", "cmake.build-type=None"]
    options.append("cmake.define.RAPIDITY_INSTRUCTION_SETS=")
    settings = [f"--config-settings={option}" for option in options]
    output_of(*pip, "--no-build-isolation", "--no-deps", *settings, f"git+{source.as_uri()}")

    check_shipped_cases(program, cases)
    output_of(python, "-c", SCRIPT)
    output_of(program, "plot", "tube", "--out", "tube.png")
    assert Path("tube.png").stat().st_size > 0
