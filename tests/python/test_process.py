"""The library as a guest in a process that has other solvers, threads and children."""

import fcntl
import os
import shutil
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
import rapidity

pytestmark = pytest.mark.skipif(
    bool(os.environ.get("RAPIDITY_SANITIZE")), reason="Python cannot load a sanitized library"
)

NO_FLOCK = "#include <errno.h>\nint flock(int file, int how) { errno = ENOLCK; return -1; }\n"


def case(initial, grid="nx = 8, ny = 8", more=""):
    text = f"return {{ grid = {{ {grid} }}, time = {{ stop = 0.01 }}, initial = {initial}, {more} }}"
    Path("case.lua").write_text(text)
    return "case.lua"


def state(shape=(8, 8), **more):
    rho = 1 + np.random.default_rng(1).random(shape)
    with h5py.File("state.h5", "w") as file:
        file.update(rho=rho, p=np.ones(shape), **more)
    return rho


def solve(path):
    return rapidity.Solver(case=path, backend="cpu", threads=1)


def script(text):
    subprocess.run([sys.executable, "-B", "-c", f"import rapidity\n{text}"], check=True)


def is_open(name):
    return os.path.realpath(name) in {os.path.realpath(link) for link in Path("/proc/self/fd").iterdir()}


@pytest.fixture
def from_spherical_snapshot():
    grid = "geometry = 'spherical', x = { 1, 2 }, y = { 0.5, 1.5 }, nx = 8, ny = 8"
    rapidity.run(case("function(r) return { rho = r, p = 1, vx = 0.3 } end", grid), out="a", backend="cpu")
    grid = "geometry = 'cylindrical', x = { 0.9, 1.1 }, y = { 0.8, 1 }, nx = 8, ny = 8"
    return case("{ file = 'a/snapshot_0000.h5', interpolate = true }", grid)


def test_a_second_solver_gets_the_same_state(from_spherical_snapshot):
    first, second = solve(from_spherical_snapshot), solve(from_spherical_snapshot)
    assert np.array_equal(first["E"], second["E"])
    assert not is_open("a/snapshot_0000.h5")


def test_a_geometry_that_cannot_be_read_is_not_guessed(from_spherical_snapshot):
    with h5py.File("a/snapshot_0000.h5", "a") as file:
        del file["resume/settings"]
    with pytest.raises(rapidity.BadInput, match=r"give initial\.geometry"):
        solve(from_spherical_snapshot)


@pytest.mark.parametrize("side", [None, "x_min", "y_min", "y_max"])
@pytest.mark.parametrize("ny", [8, 600])
def test_a_file_is_closed_once_it_is_read(ny, side):
    rho = state((ny, 256))
    boundary = f"boundary = {{ {side} = 'fixed' }}" if side else ""
    solver = solve(case("{ file = 'state.h5' }", f"nx = 256, ny = {ny}", boundary))
    assert not is_open("state.h5")
    np.testing.assert_allclose(solver["rho"], rho)


@pytest.mark.parametrize("dataset", ["rho", "x"])
@pytest.mark.parametrize("value", ["two", [2, 2]])
def test_a_scale_that_cannot_be_read_is_not_one(dataset, value):
    state(x=(np.arange(8) + 0.5) / 8)
    with h5py.File("state.h5", "a") as file:
        file[dataset].attrs["scale_factor"] = value
    with pytest.raises(rapidity.BadInput, match=f"scale_factor of '{dataset}'"):
        solve(case("{ file = 'state.h5' }"))
    assert not is_open("state.h5")


def test_a_coordinate_that_cannot_be_opened_is_not_left_out():
    state(x=h5py.SoftLink("/nowhere"))
    with pytest.raises(rapidity.BadInput, match="'x' is damaged"):
        solve(case("{ file = 'state.h5', interpolate = true }"))


def test_a_file_that_is_being_written_is_refused(monkeypatch):
    monkeypatch.delenv("HDF5_USE_FILE_LOCKING", raising=False)
    state()
    with open("state.h5") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        with pytest.raises(rapidity.BadInput, match="still open"):
            solve(case("{ file = 'state.h5' }"))


@pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
def test_files_are_read_where_flock_fails(from_spherical_snapshot):
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-xc", "-", "-o", "no.so"], input=NO_FLOCK, text=True, check=True
    )
    env = {**os.environ, "LD_PRELOAD": os.path.abspath("no.so")}
    for words in (
        ["run", from_spherical_snapshot, "--backend=cpu"],
        ["resume", "a", "--set=time.stop=0.02", "--backend=cpu"],
        ["compare", "a", "a"],
    ):
        subprocess.run([rapidity.native.program(), *words], env=env, check=True)


@pytest.mark.parametrize("mode", [0, 1], ids=["reading", "writing"])
def test_the_application_may_hold_the_file_in_the_same_hdf5(from_spherical_snapshot, mode):
    script(f"""
import ctypes
def energy():
    return rapidity.Solver(case="case.lua", backend="cpu").progress["E"]
before = energy()
hold = ctypes.CDLL(str(rapidity.native.binding())).H5Fopen
hold.restype = ctypes.c_int64
assert hold(b"a/snapshot_0000.h5", {mode}, ctypes.c_int64(0)) > 0
assert energy() == before
""")


def test_threads_read_files_at_once(from_spherical_snapshot):
    script("""
from concurrent.futures import ThreadPoolExecutor
def energy(_):
    return rapidity.Solver(case="case.lua", backend="cpu", threads=1).progress["E"]
with ThreadPoolExecutor(4) as pool:
    assert len(set(pool.map(energy, range(100)))) == 1
""")


def test_a_fork_after_threads_goes_on():
    script("""
import multiprocessing
def energy(_):
    grid = {"grid.nx": 64, "grid.ny": 64}
    solver = rapidity.Solver(case="riemann-2d-4", set=grid, backend="cpu", threads=2)
    solver.step()
    return solver.progress["E"]
before = energy(0)
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map(energy, range(2)) == [before, before]
assert energy(0) == before
""")
