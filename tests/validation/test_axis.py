"""Walls beside an axis, and the warnings of what a run cannot be trusted for."""

import pytest
from pytest import approx

BEAM = """
local from, u, width = param("from", 0), param("u", 5), param("width", 0.3)
local function steady(x) return x < width and { rho = 0.01, uy = u, p = 0.01 } or "reflect" end
local function engine(x, y, t) return t > from and steady(x) or "reflect" end
return {
  grid = { nx = 16, ny = 16 }, time = { stop = 0.3 }, boundary = { y_min = from > 0 and engine or steady },
  initial = function() return { rho = 1, p = 0.01 } end,
}"""

STREAM = """
local u, radial = param("u", 2), param("radial", false)
local function stream(_, theta)
  if radial then return { rho = 1, ux = -u, p = 0.01 } end
  return { rho = 1, ux = u * cos(theta), uy = -u * sin(theta), p = 0.01 }
end
return {
  grid = { geometry = "spherical", nx = 12, ny = 16 }, boundary = { x_max = stream }, time = { stop = 0.1 },
  initial = stream,
}"""


@pytest.mark.parametrize("shape", ["cylinder", "sphere"])
@pytest.mark.parametrize("cells_from_axis", [1e-12, 1e-6, 0.009])
def test_a_wall_beside_the_axis_acts_as_the_axis(solve, shape, cells_from_axis):
    common = ("noh", f"param.shape={shape}", "grid.nx=200", "boundary.x_min=reflect")
    on, beside = (solve(*common, f"grid.x={{{gap / 200}, 1}}") for gap in (0, cells_from_axis))
    assert beside["rho"][:10] == approx(on["rho"][:10], rel=0.01)
    assert beside.imbalance() < 1e-13


def test_a_wall_beside_a_pole_acts_as_the_pole(solve):
    walls = ("boundary.y_min=reflect", "boundary.y_max=reflect", "grid.x={0.2, 1}", "param.u=-0.5")
    on, beside = (solve(STREAM, *walls, f"grid.y={{{gap}, pi - {gap}}}") for gap in (0, 1e-5))
    assert beside["rho"] == approx(on["rho"], rel=1e-4)
    assert beside.volumes() == approx(on.volumes(), rel=1e-3)


def warned(result, words):
    return sum(words in warning for warning in result.summary["warnings"])


@pytest.mark.parametrize(
    ("settings", "count"),
    [
        ("scheme.name=h2", 1),
        ("scheme.name=char", 1),
        ("param.from=0.1", 1),
        ("param.from=0.5", 0),
        ("scheme.name=sharp", 0),
        ("param.u=0.5", 0),
        ("param.u=-5", 0),
        ("param.width=2", 0),
    ],
)
def test_sharp_is_advised_for_a_relativistic_beam(solve, settings, count):
    assert warned(solve(BEAM, settings), 'scheme.name = "sharp"') == count


@pytest.mark.parametrize(
    ("settings", "count"),
    [
        ("param.u=2", 1),
        ("param.u=0.01", 1),
        ("param.u=0.001", 0),
        ("param.radial=true", 0),
        ("grid.x={0.001,1}", 1),
        ("grid.x={0.2,1}", 0),
    ],
)
def test_gas_that_crosses_the_origin_is_warned_of(solve, settings, count):
    assert warned(solve(STREAM, settings), "across the origin") == count
