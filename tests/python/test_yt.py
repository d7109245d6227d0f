"""The manual's hand-over to yt puts each value in its place."""

import re

import numpy as np
import pytest
import rapidity


@pytest.fixture
def examples(source):
    for module in ("dask", "xarray", "yt"):
        pytest.importorskip(module)
    page = (source / "docs/python.md").read_text(encoding="utf-8")
    return [text for text in re.findall(r"```python\n(.*?)```", page, re.DOTALL) if "import yt" in text]


def test_a_stretched_3d_grid(examples):
    names = {}
    exec(examples[1].partition("yt.SlicePlot")[0], names)
    cells, state = names["data"].all_data(), names["state"]
    mass = state.rho.mean(["x", "y"]).values @ np.diff(state.z_edges)
    assert float(cells["gas", "mass"].sum()) == pytest.approx(mass, rel=1e-12)
    for n in (0, 77, 1000, -1):
        place = {axis: float(cells["index", axis][n]) for axis in "xyz"}
        assert cells["gas", "density"].d[n] == state.rho.sel(place, method="nearest")


def test_the_hand_over(examples):
    rapidity.run("jet-axisymmetric", set={"grid.nx": 15, "grid.ny": 45, "time.stop": 2}, out="jet", threads=1)
    names = {}
    exec(examples[0].partition("yt.SlicePlot")[0], names)  # cli/test_docs.py draws the picture
    data, state = names["data"], names["state"]
    assert float(data.current_time) == 2
    assert float(data.all_data()["index", "cell_volume"].sum()) == pytest.approx(np.pi * 15**2 * 45)
    for r, z in ((0.5, 1.5), (1.5, 0.5)):
        assert data.point([r, z, 1])["gas", "density"].d[0] == state.rho.sel(x=r, y=z)
