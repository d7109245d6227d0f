"""What the pictures show: scales, labels, mirrors, line-outs, histories and frames.

The plot tool runs in this process, on states that are known from the case's text.
"""

import importlib
import shutil
import tracemalloc
from pathlib import Path

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

CASE = """
return {
  grid = { geometry = "cylindrical", x = {0, 1}, y = {0, 2}, nx = 10, ny = 20 },
  time = { stop = 0.1 },
  output = { every = 0.05 },
  initial = function(r, z)
    return { rho = 1 + 0.2 * r + 0.1 * z, p = 2, vx = 0.3 * r, vy = 0.4 * z - 0.1, tracer = 10 ^ (-15 * z) }
  end,
}
"""
FIRST = "a/snapshot_0000.h5"
R, Z = np.meshgrid(np.arange(0.05, 1, 0.1), np.arange(0.05, 2, 0.1))
RHO, VR, VZ = 1 + 0.2 * R + 0.1 * Z, 0.3 * R, 0.4 * Z - 0.1
LORENTZ = 1 / np.sqrt(1 - VR**2 - VZ**2)


@pytest.fixture
def solve(rapidity):
    def run(*settings):
        Path("ramp.lua").write_text(CASE)
        rapidity("run", "ramp.lua", "--threads=1", "--out=a", *(f"--set={setting}" for setting in settings))

    return run


@pytest.fixture
def tool(source, monkeypatch):
    monkeypatch.syspath_prepend(source / "python")
    return importlib.import_module("rapidity.plot.plot")


@pytest.fixture
def plot(tool, monkeypatch):
    """Gives the figure of a command line, without the cost of rendering it."""

    def run(line):
        figures = []
        monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
        tool.main(line.split())
        return figures[-1]

    return run


def close(values, expected, tolerance=1e-12):
    assert np.abs(np.ma.filled(values, np.nan) - expected).max() < tolerance


def tick_labels(axis):
    low, high = axis.get_view_interval()
    ticks = axis.get_majorticklocs()
    labels = axis.get_major_formatter().format_ticks(ticks)
    return [label for tick, label in zip(ticks, labels, strict=True) if label and low <= tick <= high]


def inches(axes):
    return axes.get_position().size * axes.figure.get_size_inches()


def test_gas_at_rest_has_the_neutral_colour(solve, plot):
    solve()
    for options, limits in (("", (-0.68, 0.68)), ("--range -0.1,0.9", (-0.1, 0.9))):
        (image,) = plot(f"{FIRST} --field vy {options}").axes[0].images
        assert image.get_clim() == pytest.approx(limits)
        assert np.ptp(image.to_rgba(0.0)[:3]) < 0.02


def test_logarithmic_scales(solve, plot, capsys):
    solve()
    (image,) = plot(f"{FIRST} --field vy --log").axes[0].images
    close(image.get_array(), VZ)
    assert image.norm(-0.08) < image.norm(-0.04) < image.norm(0) == pytest.approx(0.5)
    assert "negative" in capsys.readouterr().err

    (image,) = plot(f"{FIRST} --field vy --log --range 0.01,1").axes[0].images
    assert np.array_equal(image.get_array().mask, VZ < -0.01)
    assert "negative" in capsys.readouterr().err

    (image,) = plot(f"{FIRST} --field tracer --log").axes[0].images
    assert image.get_clim() == pytest.approx((10**-6.75, 10**-0.75))
    assert "--range" in capsys.readouterr().err

    for limits in ("", "--range 1.1,6", "--range 1.1,19", "--range 1.1,900"):
        bar = plot(f"{FIRST} --kind contour --log {limits}").axes[1]
        assert len(tick_labels(bar.yaxis)) >= 3


@pytest.mark.parametrize(
    ("geometry", "names"), [("cartesian", "xy"), ("cylindrical", "rz"), ("spherical", "rθ")]
)
def test_components_follow_the_geometry_under_one_title(solve, plot, geometry, names):
    solve(f"grid.geometry={geometry}")
    figure = plot(f"{FIRST} --field vx,uy")
    assert [bar.get_ylabel() for bar in figure.axes[1::2]] == [f"$v_{names[0]}$", f"$u_{names[1]}$"]
    assert [text.get_text() for text in figure.texts] == ["ramp, t = 0"]
    assert not any(axes.get_title() for axes in figure.axes)


def test_shapes_and_colour_maps(solve, plot):
    solve()
    for options, shape in (
        ("", 2),
        ("--aspect auto", 0.75),
        ("--aspect 0.0125", 1 / 40),
        ("--transpose", 0.5),
    ):
        panel, bar = plot(f"{FIRST} {options}").axes
        assert inches(panel)[1] / inches(panel)[0] == pytest.approx(shape)
        assert inches(bar).max() >= 2
    panels = plot(f"{FIRST} --field rho,p --cmap Magma,rdbu_r --range 0,2 --range 1,3 --zoom -0.5,0.5").axes[
        ::2
    ]
    assert [panel.images[0].cmap.name for panel in panels] == ["magma", "RdBu_r"]
    assert [panel.images[0].get_clim() for panel in panels] == [(0, 2), (1, 3)]
    assert panels[0].get_xlim() == (-0.5, 0.5)


@pytest.mark.parametrize(("geometry", "sign"), [("cylindrical", 1), ("cartesian", -1)])
def test_a_mirror_has_a_field_on_each_half(solve, plot, geometry, sign):
    solve(f"grid.geometry={geometry}")
    left, right = plot(f"{FIRST} --mirror --field vx,rho").axes[0].images
    assert [*left.get_extent(), *right.get_extent()] == [0, -1, 0, 2, 0, 1, 0, 2]
    close(left.get_array(), sign * VR)
    close(right.get_array(), RHO)
    top, bottom = plot(f"{FIRST} --mirror --transpose --field rho,vy").axes[0].images
    assert [*top.get_extent(), *bottom.get_extent()] == [0, 2, 0, 1, 0, 2, 0, -1]
    close(top.get_array(), RHO.T)
    close(bottom.get_array(), VZ.T)


def test_line_outs(solve, plot):
    solve()
    axes = plot(f"{FIRST} --line r=0.52 --line r=0 --line x=1").axes[0]
    assert axes.get_xlabel() == "z"
    for line, r in zip(axes.lines, (0.52, 0.05, 0.95), strict=True):
        close(line.get_ydata(), 1 + 0.2 * r + 0.1 * line.get_xdata())
    (line,) = plot(f"{FIRST} --line z=1.23").axes[0].lines
    close(line.get_ydata(), 1.123 + 0.2 * R[0])


def test_the_exact_curve_lies_over_the_markers(rapidity, plot):
    rapidity("run", "riemann-1d-1", "--set=grid.nx=40", "--out=a")
    for axes in plot("a --field rho,lorentz").axes:
        exact, run = axes.lines
        assert exact.get_label() == "exact"
        assert exact.get_zorder() > run.get_zorder()


def test_the_budget(plot):
    """The first row is from before the budget was kept, and the last is still being written."""
    Path("history.csv").write_text(
        "step,time,dt,D,E,troubled_fraction,max_lorentz,entered_D,entered_E\n"
        "0,0,0,1,3,0,1,nan,nan\n1,1,1,2,5,0,2,0,0\n2,2,1,4,10,0,3,1,6\n3,3,1,"
    )
    _, _, mass, energy, lorentz, _ = plot(". --kind history").axes
    close(mass.lines[0].get_ydata()[1:], [0, 1 / 4])
    close(energy.lines[0].get_ydata()[1:], [0, -2 / 6])
    close(lorentz.lines[0].get_ydata(), [1, 2, 3])
    close(plot("history.csv --kind history --field entered_e").axes[0].lines[0].get_ydata()[1:], [0, 6])


def test_numbered_pictures(solve, tool):
    solve()
    tool.main(["a", "--out", "100%/f_%04d.png", "--dpi", "20"])
    paths = sorted(Path("100%").iterdir())
    assert [path.name for path in paths] == ["f_0000.png", "f_0001.png", "f_0002.png"]
    assert len({Image.open(path).size for path in paths}) == 1
    assert len({path.read_bytes() for path in paths}) == 3


def test_frames(solve, plot, capsys):
    solve()
    shutil.copy(FIRST, "a/frame_0000.h5")
    with h5py.File("a/frame_0000.h5", "r+") as file:
        for name in ("conserved", "rho", "vx", "vy", "p", "tracer", "troubled"):
            del file[name]
        file["ux"], file["uy"] = np.float32(LORENTZ * VR), np.float32(LORENTZ * VZ)
    for name, expected in (("lorentz", LORENTZ), ("vx", VR), ("speed", np.hypot(VR, VZ))):
        close(plot(f"a --field {name} --out f%d.png").axes[0].images[0].get_array(), expected, 1e-6)
        assert capsys.readouterr().out == "f0.png\n"
    plot("a --field rho --out f%d.png")
    assert capsys.readouterr().out == "f0.png\nf1.png\nf2.png\n"
    for name, expected in (("temperature", 2 / RHO), ("uy", LORENTZ * VZ)):
        close(plot(f"{FIRST} --field {name}").axes[0].images[0].get_array(), expected)


def test_refusals(solve, tool, plot):
    solve("grid.geometry=cartesian", "grid.x={-1, 1}")
    for options, words in (
        ("--mirror", "reaches down to x = -1"),
        ("--line y=3", "outside"),
        ("--line theta=1", "x and y"),
        ("--line x=0 --line y=1", "same coordinate"),
        ("--line x=0 --kind contour", "--line"),
        ("--cmap nothing", "no colour map 'nothing'"),
        ("--cmap gray,gray", "one for each"),
        ("--field nothing", "no field 'nothing'"),
        ("--kind history --field rho", "no column 'rho'"),
        ("--kind history --out a.gif", "still picture"),
    ):
        with pytest.raises(tool.BadInput, match=words):
            plot(f"a {options}")


# The grid of fixtures/slopes.lua.
EDGES = {"z": np.geomspace(1, 4, 11), "y": np.linspace(-1, 0.5, 7), "x": np.linspace(0, 2, 9)}


@pytest.fixture
def cube(rapidity, source):
    """Runs that case, and gives the fields of its first snapshot."""

    def run(*settings):
        case = source / "tests/cli/fixtures/slopes.lua"
        rapidity("run", case, "--threads=1", "--out=a", *(f"--set={setting}" for setting in settings))
        with h5py.File(FIRST) as file:
            return {name: file[name][...] for name in ("rho", "vx", "vy", "vz", "x", "y", "z")}

    return run


def painted(figure, half=0):
    axes = figure.axes[0]
    if axes.images:
        return axes.images[half].get_array()
    mesh = axes.collections[half]
    return mesh.get_array().reshape(np.subtract(mesh.get_coordinates().shape[:2], 1))


def test_slices(cube, plot):
    rho = cube()["rho"]
    for option, expected, labels, title in (
        ("", rho[:, 4], "xz", "y = 0.125"),
        ("--slice x", rho[:, :, 4], "yz", "x = 1.125"),
        ("--slice Y=-0.8", rho[:, 0], "xz", "y = -0.875"),
        ("--slice z=4", rho[-1], "xy", "z = 3.7"),
    ):
        figure = plot(f"{FIRST} {option}")
        close(painted(figure), expected)
        assert figure.axes[0].get_xlabel() + figure.axes[0].get_ylabel() == labels
        assert title in figure.texts[0].get_text()


def test_the_default_slice_of_a_mirrored_grid(cube, plot):
    fields = cube("grid.y={0,3}", "boundary.x_min=reflect", "initial={rho=1,p=1,vx=0.1,vy=0.2,vz=0.3}")
    for name, sign in (("vx", 1), ("vy", -1), ("vz", 1)):
        figure = plot(f"{FIRST} --mirror --field {name}")
        close(painted(figure), sign * fields[name][:, :, 0])
        assert "x = 0.125" in figure.texts[0].get_text()


@pytest.mark.parametrize("axis", "xyz")
def test_projections(cube, plot, axis):
    fields, along = cube(), "zyx".index(axis)
    widths = np.diff(EDGES[axis])
    speed = np.sqrt(sum(fields[f"v{component}"] ** 2 for component in "xyz"))
    for option, expected, label in (
        ("", np.tensordot(fields["rho"], widths, (along, 0)), f"∫ ρ d{axis}"),
        ("--field vz", np.average(fields["vz"], along, widths), "mean $v_z$"),
        ("--field speed", speed.max(along), "max speed"),
        ("--reduce max", fields["rho"].max(along), "max ρ"),
    ):
        figure = plot(f"{FIRST} --project {axis} {option}")
        close(painted(figure), expected)
        assert label in (figure.axes[1].get_xlabel(), figure.axes[1].get_ylabel())


def test_line_outs_in_3d(cube, plot):
    fields = cube()
    x, y, z = (fields[axis] for axis in "xyz")
    for option, points, expected in (
        ("--line x=0.7", z, 2.07 + 0.2 * y[4] + 0.3 * z),
        ("--line y=0.1", z, 2.02 + 0.1 * x[4] + 0.3 * z),
        ("--slice x=0 --line z=2", y, 2.6 + 0.1 * x[0] + 0.2 * y),
        ("--project y --line z=2", x, 1.5 * (2.55 + 0.1 * x)),
    ):
        close(plot(f"{FIRST} {option}").axes[0].lines[0].get_xydata().T, [points, expected])


def test_troubled_faces_of_a_slice(cube, plot):
    cube()
    with h5py.File(FIRST, "r+") as file:
        file["troubled"][0, 4] = [0, 1, 2, 4, 8, 16, 32, 33]
    close(painted(plot(f"{FIRST} --kind troubled"))[0], [0, 1, 1, 0, 0, 2, 2, 3])


def test_sliced_frames(cube, plot, tool):
    rho = cube("frames.every=0.01", "frames.slice=x", "frames.slice_at=0.3")["rho"]
    for option, count in (("", 5), ("--slice y", 3), ("--project z", 3)):
        tool.main(f"a {option} --dpi 20 --out m.gif".split())
        assert Image.open("m.gif").n_frames == count
    for option in ("", "--slice x", "--slice x=0.3"):
        close(painted(plot(f"a/frame_0000.h5 {option}")), rho[:, :, 1], 1e-6)
    for option in ("--slice y", "--slice x=1", "--project x", "--line x=1"):
        with pytest.raises(tool.BadInput, match=r"holds only the slice x = 0\.375"):
            plot(f"a/frame_0000.h5 {option}")


def test_3d_beside_2d_and_refusals(rapidity, cube, plot, tool, capsys):
    cube()
    Path("ramp.lua").write_text(CASE)
    rapidity("run", "ramp.lua", "--threads=1", "--out=b")
    assert "y = 0.125" in plot("a b --slice y").axes[0].get_title()
    for line, words in (
        ("a --slice y=2", "y = 2 is outside"),
        ("b --slice y", "needs a 3D run"),
        ("a b --project y", "needs a 3D run, and b is none"),
        ("a --slice y --line y=0", "has the coordinates x and z, not y"),
        ("a --slice x --mirror", "about y = 0"),
        ("a --kind history --slice x", "not a history"),
        ("a --project x --field tracer", "has no tracer"),
        ("b --field vz", "has no vz"),
    ):
        with pytest.raises(tool.BadInput, match=words):
            plot(line)
    for line, words in (
        ("--slice r=1", "is not x, y or z"),
        ("--slice x=nan", "is not a coordinate and its value"),
        ("--slice x --project x", "not allowed with"),
        ("--reduce max", "needs --project"),
        ("--project x --kind troubled", "cannot go with --project"),
    ):
        with pytest.raises(SystemExit):
            plot(f"a {line}")
        assert words in capsys.readouterr().err


def test_a_plane_takes_the_memory_of_a_few(cube, tool):
    cube("grid.nx=64", "grid.ny=64", "grid.nz=64", "initial={rho=1,p=1,vz=0.6}", "time.stop=1e-6")
    for cut in (tool.Cut(axis, projected=projected) for axis in "xyz" for projected in (False, True)):
        snapshot = tool.Run.open(Path(FIRST), cut=cut).snapshot()
        tracemalloc.start()
        values = snapshot.field("uz")
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        close(values, np.full((64, 64), 0.75))
        assert peak < 12 * values.nbytes
