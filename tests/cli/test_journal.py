"""Figures for a journal: their size, fonts, units and colours; and the pictures of a jet's diagnostics."""

import importlib
import re
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

CASE = """
units { length = 1e10, density = 100 }
return {
  grid = { geometry = "cylindrical", x = {0, 1}, y = {0, 2}, nx = 8, ny = 256 },
  time = { stop = 1e-3 },
  initial = function(r, z) return { rho = 1 + z, p = 2 - r, uy = 1, tracer = z < 1 and 1 or 0 } end,
}
"""


@pytest.fixture
def plot(rapidity, monkeypatch):
    """Gives the figure of a command line, which is rendered only if it has an --out."""
    Path("ramp.lua").write_text(CASE)
    rapidity("run", "ramp.lua", "--threads=1", "--out=a")
    tool, save, figures = importlib.import_module("rapidity.plot.plot"), Figure.savefig, [None]

    def run(line):
        def keep(figure, *arguments, **options):
            figures.append(figure)
            if "--out" in line:
                save(figure, *arguments, **options)

        monkeypatch.setattr(Figure, "savefig", keep)
        tool.main(line.split())
        return figures[-1]

    return run


def test_width_and_font_size(plot):
    three = "a a a --field rho,p --mirror"
    assert plot(three).get_figwidth() <= 12
    for line in (three, "a", "a --line r=0", "a --kind history", "a --kind eiso"):
        figure = plot(f"{line} --width 7 --font-size 8")
        assert figure.get_figwidth() == pytest.approx(7)
        assert figure.axes[0].xaxis.label.get_fontsize() == 8
        assert all(0 < axes.get_position().x0 < axes.get_position().x1 < 1 for axes in figure.axes)
    with pytest.raises(ValueError, match="needs a --width of"):
        plot(f"{three} --width 2")


def test_a_pdf_has_its_width_and_no_type_3_font(plot):
    plot(r"a --width 3.5 --label $\Gamma_0$ --math --out a.pdf")
    content = Path("a.pdf").read_bytes()
    assert b"/Type3" not in content and b"/FontFile2" in content
    assert re.search(rb"/MediaBox \[ 0 0 252 ", content)


def test_mathematics_on_request(plot):
    assert plot("a --kind head --label $x$").axes[0].get_title() == r"\$x\$"
    assert plot("a --kind head --label $x$ --math").axes[0].get_title() == "$x$"
    with pytest.raises(ValueError, match="not valid mathematics"):
        plot(r"a --label $\nothing$ --math")


def test_a_gif_has_no_bands(plot):
    for out in ("a.gif", "a_%d.png"):
        plot(f"a --field rho,p --mirror --cmap viridis,inferno --dpi 50 --out {out}")
    gif, png = (np.asarray(Image.open(name).convert("RGB"), float) for name in ("a.gif", "a_0.png"))
    assert np.abs(gif - png).max() <= 6  # of 255, with two colour maps and the greys in one palette


def test_cgs(plot):
    panel, bar = plot("a/snapshot_0000.h5 --cgs").axes
    assert (panel.get_xlabel(), bar.get_ylabel(), panel.get_ylim()) == ("r [cm]", "ρ [g/cm³]", (0, 2e10))
    assert panel.images[0].get_clim() == pytest.approx((100, 300), rel=0.01)
    (axes,) = plot("a/snapshot_0000.h5 --cgs --line z=1e10").axes
    assert axes.lines[0].get_ydata() == pytest.approx(200)


def test_diagnostics(plot):
    (axes,) = plot("a --kind head --tracer --above 0.5 --cgs").axes
    assert axes.lines[0].get_ydata() == pytest.approx([1e10, 1e10])
    u, energy = plot("a --kind energy").axes[0].lines[0].get_data()
    assert energy[u < 0.9].min() > 0 and energy[u > 1.1].max() == 0
    assert plot("a --kind eiso --cgs").axes[0].get_ylabel().endswith("[erg]")
    for line, cause in (("--above 9", "no gas"), ("--mirror", "--mirror"), ("--out a.gif", "still")):
        with pytest.raises(ValueError, match=cause):
            plot(f"a --kind eiso {line}")
