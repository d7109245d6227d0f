"""Snapshots in other people's tools."""

import shutil
import subprocess

import pytest


@pytest.mark.parametrize(("case", "dimensions"), [("shock-bubble-1", ("y", "x")), ("riemann-1d-1", ("x",))])
def test_xarray_names_the_dimensions(rapidity, case, dimensions):
    xarray = pytest.importorskip("xarray")
    pytest.importorskip("h5netcdf")
    rapidity("run", case, "--set", "time.max_steps=1", "--out", "a")
    with xarray.open_dataset("a/snapshot_0000.h5", engine="h5netcdf") as data:
        assert data["rho"].dims == data["troubled"].dims == dimensions
        assert data.attrs["time"] == 0
        place, rho = ({"x": 215, "y": 0}, 0.1358) if "y" in dimensions else ({"x": 0.9}, 10)
        assert float(data["rho"].sel(place, method="nearest")) == pytest.approx(rho)


def test_h5dump(rapidity, jet):
    if not shutil.which("h5dump"):
        pytest.skip("h5dump is not installed")
    rapidity("run", *jet, "--out", "a")
    done = subprocess.run(["h5dump", "a/snapshot_0001.h5"], capture_output=True, text=True, check=True)
    assert done.stderr == ""
    assert 'DATASET "tracer"' in done.stdout
    assert "( 90, 30 )" in done.stdout


def test_xarray_joins_a_run_along_time(rapidity, engine):
    xarray = pytest.importorskip("xarray")
    pytest.importorskip("h5netcdf")
    pytest.importorskip("dask")
    rapidity("run", *engine, "--out", "a")
    with xarray.open_mfdataset("a/snapshot_*.h5", engine="h5netcdf", data_vars="all") as data:
        assert data["rho"].dims == ("time", "y", "x")
        assert list(data["time"].values) == [0, 1, 2, 3]
        assert data["rho"][0, 0].values == pytest.approx(data["x"].values ** -2.0)


def test_a_repacked_snapshot_resumes(rapidity, engine):
    if not shutil.which("h5repack"):
        pytest.skip("h5repack is not installed")
    rapidity("run", *engine, "--out", "a")
    subprocess.run(["h5repack", "-f", "GZIP=1", "a/snapshot_0001.h5", "packed.h5"], check=True)
    rapidity("resume", "packed.h5", "--out", "b")
    rapidity("compare", "a", "b")


def test_xarray_names_three_dimensions(rapidity, source):
    xarray = pytest.importorskip("xarray")
    pytest.importorskip("h5netcdf")
    rapidity("run", source / "tests/cli/fixtures/slopes.lua", "--threads=1", "--out=a")
    with xarray.open_dataset("a/snapshot_0000.h5", engine="h5netcdf") as data:
        assert data["vz"].dims == data["troubled"].dims == ("z", "y", "x")
        assert abs(data["rho"] - (2 + 0.1 * data.x + 0.2 * data.y + 0.3 * data.z)).max(skipna=False) < 1e-13
