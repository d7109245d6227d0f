"""rapidity.open: a run as one lazy dataset."""

import shutil
import subprocess
import warnings
from pathlib import Path

import dask.array
import h5py
import numpy as np
import pytest
import rapidity
import xarray

UNIFORM = {
    "grid": {"nx": 8, "ny": 5, "x": (0, 2), "y": (0, 3)},
    "initial": {"rho": 2, "p": 0.5, "ux": 2, "uy": -2},
    "boundary": "periodic",
    "time.stop": 0.2,
    "output.every": 0.1,
}


def close(values, expected, tolerance=1e-12):
    return np.allclose(values, expected, rtol=tolerance, atol=0)


@pytest.fixture
def uniform():
    return rapidity.run("riemann-1d-1", set=UNIFORM, out="uniform", threads=1)


def test_derived_fields(uniform):
    data = rapidity.open(uniform)
    assert isinstance(data, xarray.Dataset)
    assert data.rho.dims == ("time", "y", "x")
    assert data.time.values.tolist() == [0, 0.1, 0.2]
    for name, value in {"lorentz": 3, "ux": 2, "uy": -2, "temperature": 0.25, "D": 6, "volume": 0.15}.items():
        assert isinstance(data[name].data, dask.array.Array)
        assert close(data[name], value), name


def test_only_what_is_used_is_read(uniform, monkeypatch):
    data = rapidity.open("uniform")
    Path("uniform/snapshot_0001.h5").unlink()
    monkeypatch.chdir("uniform")
    assert close(data.lorentz.isel(time=[0, 2]), 3)
    with pytest.raises(rapidity.BadInput, match=r"snapshot_0001.h5 has been replaced or removed"):
        data.rho.load()


def test_totals_and_slices_on_a_curved_grid():
    small = {"grid.nx": 15, "grid.ny": 45, "time.stop": 2, "output.every": 1}
    data = rapidity.open(rapidity.run("jet-axisymmetric", set=small, out="jet", threads=1))
    history = np.genfromtxt("jet/history.csv", delimiter=",", names=True)
    assert close((data.E * data.volume).sum(["x", "y"]), history["E"][data.step])
    with h5py.File("jet/snapshot_0002.h5") as file:
        for cells in (np.s_[::-2, 1], np.s_[0, [3, 0, 1]], np.s_[4:4, :], np.s_[1, 0]):
            assert np.array_equal(data.p[-1][cells], file["p"][...][cells])


@pytest.mark.parametrize(
    ("name", "volume", "tolerance"),
    [
        ("format-1", np.pi * 15**2 * 45, 1e-13),
        ("format-1-sphere", 4 / 3 * np.pi, 1e-13),
        ("format-2", 4 / 3 * np.pi * (8**3 - 1), 5e-3),  # the scheme's volumes differ at second order
    ],
)
def test_released_formats(source, name, volume, tolerance):
    data = rapidity.open(source / f"tests/cli/fixtures/{name}.h5")
    assert close(data.volume.sum(), volume, tolerance)
    assert close(data.lorentz**2, 1 + data.ux**2 + data.uy**2, 1e-10)


def test_frames_give_what_follows_from_their_fields():
    frames = {"every": 0.2, "fields": ["rho", "vx", "vy"], "stride": 2}
    uniform = rapidity.run("riemann-1d-1", set={**UNIFORM, "frames": frames}, threads=1)
    data = rapidity.open(uniform, frames=True)
    assert set(data) == {"rho", "vx", "vy", "speed", "lorentz", "ux", "uy", "D", "volume"}
    assert data.rho.shape == (2, 3, 4)
    assert close(data.volume.sum(), 6)
    assert close(data.lorentz, 3, 9e-7)
    assert rapidity.open(uniform).sizes["time"] == 3
    for path in uniform.folder.glob("snapshot_*"):
        path.unlink()
    assert rapidity.open(uniform).sizes["time"] == 2


@pytest.mark.parametrize("gas", [{"gamma": 4 / 3}, {"eos": "taub-mathews"}, {"eos": "ryu"}])
@pytest.mark.parametrize("fields", ["rho,vx,vy,p", "p,temperature,ux,uy"])
def test_frames_give_all_that_snapshots_do(gas, fields):
    settings = {**UNIFORM, "initial": {"rho": 2, "p": 0.5, "ux": 2, "uy": -1}, "gas": gas}
    settings["frames"] = {"every": 0.1, "fields": fields.split(",")}
    result = rapidity.run("riemann-1d-1", set=settings, threads=1)
    snapshots, frames = rapidity.open(result), rapidity.open(result, frames=True)
    assert set(snapshots) - set(frames) == {"troubled"}
    for name in frames:
        assert close(frames[name], snapshots[name], 2e-6), name


@pytest.fixture
def restarted(build):
    """Makes the folder a, with three frames of some settings and two of others."""

    def make(before, change):
        frames = {"every": 0.1, **before}
        rapidity.run("riemann-1d-1", set={**UNIFORM, "frames": frames}, out="a", threads=1)
        words = ["resume", "a", "--set=time.stop=0.4", f"--set={change}", "--threads=1", "--quiet"]
        subprocess.run([build / "rapidity", *words], check=True)

    return make


def test_a_restart_changes_the_stride(restarted):
    restarted({}, "frames.stride=2")
    with pytest.warns(RuntimeWarning, match="2 of 5 frames .* stride=1 or stride=2"):
        assert rapidity.open("a", frames=True).rho.shape == (2, 3, 4)
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        fine, coarse = rapidity.open("a", stride=1), rapidity.open("a", frames=True, stride=2)
    assert (fine.time.values.tolist(), coarse.time.values.tolist()) == ([0, 0.1, 0.2], [0.3, 0.4])
    assert (fine.rho.shape, fine.attrs["frames.stride"]) == ((3, 5, 8), "1")
    with pytest.raises(rapidity.BadInput, match="choose stride=1 or stride=2"):
        rapidity.open("a", stride=3)


def test_a_restart_changes_the_fields(restarted):
    restarted({"fields": ["rho", "vx", "vy"]}, "frames.fields=p,lorentz")
    with pytest.warns(RuntimeWarning, match="not every file gives .*rho"):
        data = rapidity.open("a", frames=True)
    assert close(data.lorentz, 3, 9e-7)
    assert np.array_equal(data.rho[:, 0, 0], [2, 2, 2, np.nan, np.nan], equal_nan=True)
    assert np.array_equal(data.p[:, 0, 0], [np.nan, np.nan, np.nan, 0.5, 0.5], equal_nan=True)
    assert "temperature" not in data


def test_a_file_that_the_caller_holds_open(uniform):
    with h5py.File("uniform/snapshot_0001.h5"):
        assert close(rapidity.open(uniform).rho, 2)


def test_refusals(uniform, source):
    def refuses(path, message, **options):
        with pytest.raises(rapidity.BadInput, match=message):
            rapidity.open(path, **options)

    refuses("nowhere", "does not exist")
    refuses(".", "holds no snapshot or frame")
    refuses(uniform, "holds no frame", frames=True)
    refuses("uniform/history.csv", "is not a snapshot")
    shutil.copy(source / "tests/cli/fixtures/format-1-sphere.h5", "uniform/snapshot_0003.h5")
    refuses(uniform, "not of one grid")
    with h5py.File("uniform/snapshot_0000.h5", "r+") as file:
        file.attrs["format_version"] = 99
    refuses(uniform, "newer Rapidity")


def test_frames_of_cold_slow_gas_give_tau():
    cold = {**UNIFORM, "initial": {"rho": 1, "p": 1e-14, "vx": 1e-7}, "frames.every": 0.1}
    run = rapidity.run("riemann-1d-1", set=cold, out="cold", threads=1)
    assert close(rapidity.open(run, frames=True).tau, rapidity.open(run).tau, 1e-6)
