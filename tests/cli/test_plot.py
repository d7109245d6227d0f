"""Every kind of picture is drawn, and is not blank."""

import importlib
import shutil
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image


def draw(rapidity, *words):
    path = Path(rapidity("plot", *words, "--dpi", "40").stdout.strip())
    picture = Image.open(path)
    assert np.asarray(picture.convert("L")).std() > 10
    return picture


def test_lines(rapidity):
    for folder, scheme in (("$a$", "h2"), ("_b", "h3")):
        rapidity(
            "run",
            "riemann-1d-1",
            "--set",
            f"scheme.name={scheme}",
            "--set",
            "output.every=0.1",
            "--out",
            folder,
        )
    draw(rapidity, "$a$", "_b", "--field", "rho,p,lorentz", "--label", r"$\nonsense$", "--label", "_b")
    draw(rapidity, "$a$", "--kind", "troubled")
    assert Path("$a$/troubled.png").exists()
    assert "2D" in rapidity("plot", "_b", "--kind", "contour", expect=2).stderr
    assert "no tracer" in rapidity("plot", "_b", "--field", "tracer", expect=2).stderr


@pytest.mark.parametrize("kind", ["map", "contour", "schlieren", "troubled"])
def test_planes(rapidity, jet, kind):
    rapidity("run", *jet, "--out", "a")
    picture = draw(rapidity, "a", "--kind", kind, "--log")
    assert picture.height > picture.width


@pytest.fixture
def tool(source, monkeypatch):
    monkeypatch.syspath_prepend(source / "python")
    return importlib.import_module("rapidity.plot.fields"), importlib.import_module("rapidity.plot.data")


@pytest.mark.parametrize("kind", ["map", "contour", "schlieren", "troubled"])
def test_r_theta_is_a_meridional_plane(rapidity, engine, tool, kind):
    fields, data = tool
    rapidity("run", *engine, "--out", "a")
    figure = Figure()
    fields.draw_runs(figure, [data.Run.open(Path("a"))], ["a"], fields.Style(["rho"], kind, log=True))
    axes = figure.axes[0]
    assert (*axes.get_xlim(), *axes.get_ylim()) == pytest.approx((0, 8, -8, 8))
    points = np.concatenate([path.vertices for drawn in axes.collections for path in drawn.get_paths()])
    radii = np.hypot(*points.T)
    assert 1 - 1e-12 < radii.min() < 1.3
    assert 6 < radii.max() < 8 + 1e-12
    assert points[:, 1].min() < -6


def test_thinning_keeps_the_true_edges(rapidity, engine, tool, monkeypatch):
    fields, data = tool
    monkeypatch.setattr(data, "MOST_POLYGONS", 5)
    rapidity("run", *engine, "--set=grid.geometry=cartesian", "--set=grid.y={0, 3}", "--out", "a")
    figure = Figure()
    fields.draw_runs(figure, [data.Run.open(Path("a"))], ["a"], fields.Style(["rho"]))
    corners = np.asarray(figure.axes[0].collections[0].get_coordinates())
    assert corners[0, :, 0] == pytest.approx(np.geomspace(1, 8, 25)[[0, 5, 10, 15, 20, 24]])
    share = np.linspace(0, 1, 6)
    assert corners[:, 0, 1] == pytest.approx(3 * share * (1 + share) / 2)


@pytest.mark.parametrize("kind", ["map", "troubled"])
def test_a_logarithmic_grid_gets_a_logarithmic_axis(rapidity, tool, kind):
    fields, data = tool
    settings = ("grid.x={0.1, 1}", "grid.x_spacing=log", "grid.nx=40", "output.every=0.1")
    rapidity("run", "riemann-1d-1", *(f"--set={setting}" for setting in settings), "--out", "a")
    figure = Figure()
    fields.draw_runs(figure, [data.Run.open(Path("a"))], ["a"], fields.Style(["rho"], kind))
    assert figure.axes[0].get_xscale() == "log"
    assert figure.axes[0].get_xlim() == pytest.approx((0.1, 1))


def test_movies(rapidity, jet):
    rapidity("run", *jet, "--out", "a")
    assert draw(rapidity, "a", "--out", "a.gif").n_frames == 4
    if not shutil.which("ffmpeg"):
        pytest.skip("ffmpeg is not installed")
    rapidity("plot", "a", "--out", "a.mp4", "--dpi", "40")
    assert b"ftyp" in Path("a.mp4").read_bytes()[:16]


def test_reports(rapidity):
    for name in ("divergence", "scaling"):
        small = (
            "--set",
            "grid.nx=16",
            "--set",
            "grid.ny=16",
            "--cells",
            "32",
            "--repeats",
            "1",
            "--threads",
            "1",
        )
        rapidity("bench", name, "riemann-2d-4", *small, "--out", f"{name}.json")
        draw(rapidity, f"{name}.json")


def test_the_paper(rapidity):
    rapidity(
        "paper",
        "--shrink",
        "10",
        "--repeats",
        "1",
        "--threads",
        "1",
        "--cases",
        "riemann-1d-4",
        "riemann-2d-4",
    )
    tables = Path("out/paper/tables.md").read_text(encoding="utf-8")
    assert "| h2 | 20 | 2.76" in tables
    assert "(0.449)" in tables
    pictures = {path.stem for path in Path("out/paper").glob("*.png")}
    assert pictures == {
        "smooth-wave",
        "riemann-1d-4",
        "riemann-2d-4",
        "riemann-2d-4-troubled",
        "schemes",
        "threshold",
    }
    assert "--force" in rapidity("paper", expect=2).stderr


def test_bad_input_and_missing_modules(rapidity):
    Path("text.h5").write_text("text")
    Path("text.json").write_text("[]")
    for name, words in (
        ("text.h5", "not a Rapidity snapshot"),
        ("text.json", "not from"),
        ("none", "does not exist"),
        (".", "no snapshot"),
    ):
        assert words in rapidity("plot", name, expect=2).stderr
    Path("h5py.py").write_text("raise ImportError")
    assert "lacks h5py" in rapidity("plot", ".", env={"PYTHONPATH": str(Path.cwd())}, expect=2).stderr
    assert "needs Python 3" in rapidity("plot", ".", env={"RAPIDITY_PYTHON": "./none"}, expect=2).stderr


@pytest.mark.parametrize(
    ("setting", "curves"), [("grid.nx=99", 1), ("gas.eos=ryu", 2), ("initial.left.p=99", 2)]
)
def test_each_problem_has_its_exact_solution(rapidity, source, monkeypatch, setting, curves):
    monkeypatch.syspath_prepend(source / "python")
    from rapidity.plot import data, fields

    rapidity("run", "riemann-1d-1", "--out", "a")
    rapidity("run", "riemann-1d-1", "--set", setting, "--out", "b")
    figure = Figure()
    fields.draw_runs(figure, [data.Run.open(Path(name)) for name in "ab"], ["a", "b"], fields.Style(["rho"]))
    assert [line.get_color() for line in figure.axes[0].lines].count("black") == curves
    assert "logarithm" in rapidity("plot", "a", "--field", "vy", "--log", expect=2).stderr


def test_planes_of_a_3d_run(rapidity, source):
    rapidity("run", source / "tests/cli/fixtures/slopes.lua", "--threads=1", "--out=a")
    draw(rapidity, "a", "--slice", "y=-0.5", "--kind", "schlieren")
    draw(rapidity, "a", "--project", "z", "--field", "rho,uz", "--kind", "contour")
    names = {path.name for path in Path("a").glob("*.png")}
    assert names == {"rho-schlieren-slice-y-0.5.png", "rho-uz-contour-projected-z.png"}
