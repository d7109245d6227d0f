"""Other programs' files, a run that dies at its start, quotas, and file systems without locks."""

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import h5py
import pytest

TUBE = ("riemann-1d-1", "--set=grid.nx=20", "--set=time.stop=0.2", "--set=frames.every=0.1", "--threads=1")


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.fixture(scope="module")
def fault(source, tmp_path_factory):
    """Gives the environment in which a program meets one of the faults of file_faults.c."""
    if not shutil.which("cc"):
        pytest.skip("there is no C compiler")
    library = tmp_path_factory.mktemp("faults") / "file_faults.so"
    code = source / "tests/cli/fixtures/file_faults.c"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", library, code], check=True)
    sanitizer = f"{os.environ.get('ASAN_OPTIONS', '')}:verify_asan_link_order=0"
    return lambda name: {"LD_PRELOAD": str(library), "FILE_FAULT": name, "ASAN_OPTIONS": sanitizer}


@pytest.mark.parametrize("force", [(), ("--force",)])
@pytest.mark.parametrize("name", ["frame_0002.h5", "frame_0003.h5", "snapshot_0002.h5"])
def test_a_restart_spares_another_programs_file(rapidity, name, force):
    rapidity("run", *TUBE, "--out=a")
    with h5py.File(f"a/{name}", "w") as file:
        file["mine"] = [1.0]
    before = contents("a")
    for words in (("resume", "a/snapshot_0001.h5", "--set=time.stop=0.4"), ("run", *TUBE, "--out=a")):
        assert f"{name} is not a" in rapidity(*words, *force, expect=2).stderr
        assert contents("a") == before


def test_a_restart_passes_files_that_are_not_in_its_way(rapidity):
    rapidity("run", *TUBE, "--out=a")
    Path("a/frame_0001.h5").write_text("mine")
    os.truncate(shutil.copy("a/snapshot_0001.h5", "a/snapshot_0002.h5"), 5000)
    rapidity("resume", "a/snapshot_0001.h5", "--set=time.stop=0.3")
    Path("a/frame_0004.h5").write_text("mine")
    rapidity("resume", "a", "--set=time.stop=0.4", "--set=frames.every=0")
    assert Path("a/frame_0001.h5").read_text() == Path("a/frame_0004.h5").read_text() == "mine"


@pytest.mark.parametrize("words", [("run", *TUBE), ("resume", "first/snapshot_0000.h5")])
def test_a_run_that_is_killed_during_its_first_snapshot_starts_over(rapidity, fault, words):
    rapidity("run", *TUBE, "--out=first")
    for _ in range(2):
        rapidity(*words, "--out=a", env=fault("kill"), expect=-signal.SIGKILL)
    assert {"history.csv", "frame_0000.h5"} <= set(contents("a"))
    assert "run the case again" in rapidity("resume", "a", expect=2).stderr
    rapidity(*words, "--out=a")
    assert set(contents("a")) == set(contents("first"))
    assert contents("a")["history.csv"] == contents("first")["history.csv"]


@pytest.mark.parametrize("snapshots", ["true", "false"])
def test_results_without_a_snapshot_are_kept(rapidity, snapshots):
    rapidity("run", *TUBE, f"--set=output.snapshots={snapshots}", "--out=a")
    for path in [*Path("a").glob("snapshot_*"), Path("a/summary.json")]:
        path.unlink()
    before = contents("a")
    message = rapidity("run", *TUBE, "--out=a", expect=2).stderr
    assert "--force" in message
    assert "resume" not in message
    assert contents("a") == before


def test_a_quota_waits_for_the_frame_under_way(rapidity, fault):
    done = rapidity("run", *TUBE, "--out=a", "--quiet", env=fault("quota"), expect=1)
    (line,) = done.stderr.splitlines()
    assert "cannot write a/history.csv" in line
    with h5py.File("a/frame_0000.h5") as frame:
        assert frame["rho"].shape == (20,)
    rapidity("run", *TUBE, "--out=a")


def test_python_reads_without_locks(rapidity, fault):
    for module in ("dask", "matplotlib", "xarray"):
        pytest.importorskip(module)
    lockless = fault("no locks") | {"HDF5_USE_FILE_LOCKING": "TRUE"}
    rapidity("run", *TUBE, "--out=a")
    rapidity("plot", "a", "--out", "a.png", env=lockless)
    script = "import rapidity; assert (rapidity.open('a').rho.values > 0).sum() == 40"
    subprocess.run([sys.executable, "-c", script], env=os.environ | lockless, check=True)


def test_a_movie_takes_the_snapshots_if_some_frames_lack_its_field(rapidity):
    pytest.importorskip("matplotlib")
    rapidity("run", *TUBE, "--out=a")
    rapidity("resume", "a", "--set=time.stop=0.3", "--set=frames.fields=lorentz")
    assert len(rapidity("plot", "a", "--field", "rho", "--out", "%d.png").stdout.split()) == 3
