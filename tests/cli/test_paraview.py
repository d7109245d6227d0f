"""series.xdmf in ParaView's own reader."""

from pathlib import Path

import h5py
import numpy as np
import pytest
from paraview import simple
from paraview.vtk.util.numpy_support import vtk_to_numpy


@pytest.mark.parametrize("folder", ["plain", "with spaces", "this & that"])
def test_axes_values_and_times(rapidity, folder):
    settings = ["grid.nx=26", "grid.ny=9", "time.stop=25", "output.every=10"]
    rapidity(
        "run", "shock-bubble-1", *(f"--set={setting}" for setting in settings), "--out", f"first {folder}"
    )
    moved = Path(f"first {folder}").rename(folder).resolve()
    reader = simple.XDMFReader(FileNames=[str(moved / "series.xdmf")])
    assert list(reader.TimestepValues) == [0, 10, 20, 25]
    for number, time in enumerate(reader.TimestepValues):
        reader.UpdatePipeline(time)
        grid = reader.GetClientSideObject().GetOutputDataObject(0)
        assert grid.GetBounds() == (0, 325, -45, 45, 0, 0)
        assert grid.GetDimensions() == (27, 10, 1)
        with h5py.File(moved / f"snapshot_{number:04}.h5") as file:
            for name in ("rho", "vx", "vy", "p", "troubled"):
                assert np.array_equal(
                    vtk_to_numpy(grid.GetCellData().GetArray(name)).reshape(9, 26), file[name]
                )


@pytest.mark.parametrize("geometry", ["spherical", "cylindrical"])
def test_cells_have_their_true_shapes(rapidity, engine, geometry):
    rapidity("run", *engine, f"--set=grid.geometry={geometry}", "--set=grid.y={0, 3}", "--out", "a")
    reader = simple.XDMFReader(FileNames=[str(Path("a/series.xdmf").resolve())])
    reader.UpdatePipeline(3)
    grid = reader.GetClientSideObject().GetOutputDataObject(0)
    share = np.linspace(0, 1, 21)
    x, y = np.meshgrid(np.geomspace(1, 8, 25), 3 * share * (1 + share) / 2)
    if geometry == "spherical":
        x, y = x * np.sin(y), x * np.cos(y)
    corners = np.array([grid.GetPoint(n) for n in range(grid.GetNumberOfPoints())])
    assert corners == pytest.approx(np.column_stack([x.ravel(), y.ravel(), 0 * x.ravel()]), abs=1e-6)
    assert grid.GetCell(0).GetBounds()[:2] == pytest.approx((x[:2, :2].min(), x[:2, :2].max()), abs=1e-6)
    with h5py.File("a/snapshot_0003.h5") as file:
        assert np.array_equal(vtk_to_numpy(grid.GetCellData().GetArray("rho")).reshape(20, 24), file["rho"])


@pytest.mark.parametrize("geometry", ["spherical", "cylindrical"])
def test_frames_with_the_newest_stride(rapidity, engine, geometry):
    settings = [f"grid.geometry={geometry}", "frames.every=1", "frames.fields=lorentz", "frames.stride=2"]
    rapidity("run", *engine, *(f"--set={item}" for item in settings), "--set=time.stop=1", "--out", "a")
    rapidity("resume", "a", "--set=time.stop=3", "--set=frames.stride=5", "--threads", "1")
    reader = simple.XDMFReader(FileNames=[str(Path("a/frames.xdmf").resolve())])
    assert list(reader.TimestepValues) == [2, 3]
    for time in (2, 3):
        reader.UpdatePipeline(time)
        grid = reader.GetClientSideObject().GetOutputDataObject(0)
        assert np.hypot(*grid.GetPoint(5)[:2]) == pytest.approx(8)
        with h5py.File(f"a/frame_{time:04}.h5") as file:
            shown = vtk_to_numpy(grid.GetCellData().GetArray("lorentz"))
            assert np.array_equal(shown.reshape(4, 5), file["lorentz"])


@pytest.mark.parametrize("cut", ["none", "x", "y", "z"])
def test_three_dimensions_and_slices(rapidity, box, cut):
    rapidity("run", *box, "--set=frames.every=0.1", f"--set=frames.slice={cut}", "--out", "a")
    for series, name in (("series", "snapshot"), ("frames", "frame")):
        reader = simple.XDMFReader(FileNames=[str(Path(f"a/{series}.xdmf").resolve())])
        assert list(reader.TimestepValues) == [0, 0.1, 0.2]
        reader.UpdatePipeline(0.2)
        grid = reader.GetClientSideObject().GetOutputDataObject(0)
        with h5py.File(f"a/{name}_0002.h5") as file:
            for axis in "xyz":
                edges = vtk_to_numpy(getattr(grid, f"Get{axis.upper()}Coordinates")())
                assert np.array_equal(edges, file[f"grid/{axis}_edges"])
            for field in ("rho", "vx", "vy", "vz", "p", "tracer"):
                assert np.array_equal(
                    vtk_to_numpy(grid.GetCellData().GetArray(field)), file[field][...].ravel()
                )
