"""rapidity.open, run and Solver in three dimensions, and with a third velocity."""

import subprocess
import tracemalloc

import dask
import numpy as np
import pytest
import rapidity
from rapidity import dataset, native

PLANE = {"grid": {"nx": 6, "ny": 5}, "initial": {"rho": 2, "p": 1, "ux": 2, "uy": -2, "uz": 4}}


def close(values, expected, tolerance=1e-12):
    return np.allclose(values, expected, rtol=tolerance, atol=0)


def slopes(x, y, z):
    return {"rho": 2 + 0.1 * x + 0.2 * y + 0.3 * z, "p": 2, "vx": 0.2 * x, "vy": 0.3 * y, "vz": 0.1 * z}


@pytest.fixture
def case(source):
    return source / "tests/cli/fixtures/slopes.lua"


def test_snapshots(case):
    data = rapidity.open(rapidity.run(case, out="a", threads=1))
    assert data.rho.dims == ("time", "z", "y", "x")
    assert data.rho.shape == (3, 10, 6, 8)
    start, state = data.isel(time=0), slopes(data.x, data.y, data.z)
    state["speed"] = np.sqrt(state["vx"] ** 2 + state["vy"] ** 2 + state["vz"] ** 2)
    state["uz"] = state["vz"] / np.sqrt(1 - state["speed"] ** 2)
    for name, values in state.items():
        assert close(start[name] / values, 1), name
    assert close(data.volume.sum(), 9, 1e-3)  # the scheme's weights along a stretched axis are not the widths
    history = np.genfromtxt("a/history.csv", delimiter=",", names=True)
    for name in ("D", "mz", "E"):
        assert close((data[name] * data.volume).sum(["x", "y", "z"]), history[name][data.step]), name


@pytest.mark.parametrize("cut", [{}, {"slice": "x", "slice_at": 0.6}, {"slice": "z", "slice_at": 2.1}])
def test_frames_give_what_snapshots_do(case, cut):
    run = rapidity.run(case, {"frames": {"every": 0.02, **cut}}, "a", threads=1)
    frames = rapidity.open(run, frames=True)
    whole = rapidity.open(run).sel({axis: frames[axis] for axis in "xyz"})
    assert [axis for axis in "xyz" if frames[axis].size == 1] == list(cut.get("slice", ""))
    for name in ("rho", "vz", "speed", "lorentz", "uz", "mz", "E", "volume"):
        assert frames[name].shape == whole[name].shape
        assert close(frames[name], whole[name], 1e-6), name


def test_two_of_three_velocities_give_no_speed(case):
    run = rapidity.run(case, {"frames": {"every": 0.02, "fields": "rho,vx,vy,ux,uy"}}, "a", threads=1)
    assert not {"speed", "lorentz", "D"} & set(rapidity.open(run, frames=True))


def test_a_restart_that_moves_the_slice(case):
    rapidity.run(case, {"frames": {"every": 0.02, "slice": "y"}}, "a", threads=1)
    changes = ["--set=time.stop=0.08", "--set=frames.slice=x", "--threads=1"]
    subprocess.run([native.program(), "resume", "a", *changes], check=True, capture_output=True)
    with pytest.warns(RuntimeWarning, match="2 of 5 frames that hold x = 0.125"):
        assert rapidity.open("a", frames=True).rho.shape == (2, 10, 6, 1)


def test_no_cube_is_loaded(case, monkeypatch):
    settings = {"grid.nx": 40, "grid.ny": 40, "grid.nz": 100, "initial": PLANE["initial"], "time.stop": 1e-6}
    run = rapidity.run(case, settings, "a", threads=1)
    monkeypatch.setattr(dataset, "SLAB_CELLS", 2 * 40 * 40)
    state = rapidity.open(run).isel(time=0)
    with dask.config.set(scheduler="synchronous"):
        for part, value in ((state.lorentz.isel(z=50), 5), (state.rho.isel(x=3), 2), (state.uz.max(), 4)):
            assert close(part, value)
            tracemalloc.start()
            part.compute()
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            assert peak < state.rho.nbytes / 2


@pytest.mark.parametrize("frames", [False, True])
def test_a_third_velocity_in_2d(frames):
    run = rapidity.run("riemann-1d-1", {**PLANE, "time.stop": 0.1, "frames.every": 0.1}, "a", threads=1)
    data, solver = (
        rapidity.open(run, frames=frames),
        rapidity.Solver(PLANE["initial"], {"grid": PLANE["grid"]}),
    )
    for name, value in {"lorentz": 5, "vz": 0.8, "uz": 4, "speed": 24**0.5 / 5, "mz": 90}.items():
        assert close(data[name], value, 1e-5 if frames else 1e-12), name
        assert close(solver[name], value), name
    assert close(solver.progress["mz"], 90)
    assert close(solver.progress["tau"], solver.progress["E"] - solver.progress["D"])


def test_two_velocities_have_no_third():
    with pytest.raises(rapidity.BadInput, match="no field 'vz'"):
        rapidity.Solver({"rho": np.ones((6, 6)), "p": 1}, {"grid.geometry": "cylindrical"})["vz"]


def test_arrays_give_the_grid():
    rho = np.arange(1.0, 121).reshape(4, 5, 6)
    solver = rapidity.Solver({"rho": rho, "p": 100}, {"boundary": "fixed"}, threads=1)
    assert (solver.shape, solver.z.size, solver.y.size, solver.x.size) == ((4, 5, 6), 4, 5, 6)
    assert close(solver["rho"], rho)
    assert close(solver["volume"], np.full(rho.shape, 1 / 120))
    solver.step()
    assert close(solver["p"], 100, 0.01)


@pytest.mark.parametrize("backend", ["cpu", "reference"])
def test_a_solver_has_the_bits_of_a_run(case, backend):
    nozzle = 'function(x, y, z, t) return x < 1 and { rho = 1, uz = 2 + t, p = 1 } or "reflect" end'
    settings = {"boundary.z_min": rapidity.Lua(nozzle), "output.every": 1, "scheme.name": "sharp"}
    end = rapidity.open(rapidity.run(case, settings, "a", threads=1)).isel(time=-1)
    for initial in (slopes, None):
        with rapidity.Solver(initial, settings, case=case, backend=backend, threads=1) as solver:
            solver.advance(0.04)
            for name in ("rho", "vx", "vy", "vz", "p", "mz", "speed", "uz", "volume", "z"):
                assert np.array_equal(solver.z if name == "z" else solver[name], end[name]), name
