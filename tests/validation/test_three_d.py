"""Three dimensions and a third velocity, against exact solutions and an independent 3D solver."""

import numpy as np
import pytest
from pytest import approx
from test_safeguards import shock_into_rest

TUBE = """return {
  grid = { nx = 400 }, time = { stop = 0.4 },
  initial = { left = { rho = 1, vx = 0.2, vy = 0.3, vz = 0.4, p = 10 },
              right = { rho = 1, vy = -0.6, vz = 0.45, p = 0.1 } },
}"""

PLANE_SHOCK = """
local along, rho, p = param("along", "x"), param("rho", 1), param("p", 1)
local case = { grid = {}, boundary = {}, time = { stop = 120 }, output = { every = 20 } }
for _, axis in ipairs { "x", "y", "z" } do
  local cells, side = axis == along and 130 or 7, axis == along and "fixed" or "periodic"
  case.grid[axis], case.grid["n" .. axis] = {0, cells}, cells
  case.boundary[axis .. "_min"], case.boundary[axis .. "_max"] = side, side
end
function case.initial(x, y, z)
  local depth = 10 - ({ x = x, y = y, z = z })[along]
  local seed = abs(depth) < 3 and 1 + 1e-3 * (random() - 0.5) or 1
  return depth > 0 and { rho = rho * seed, ["v" .. along] = 0.9, p = p } or { rho = seed, p = 1e-3 }
end
return case"""

# Dust that falls on the origin is compressed by (1 + v t / r)^2. Nothing from the centre
# reaches the cells in which the error is taken.
INFALL = """
local function flow(x, y, z, t)
  local r = sqrt(x^2 + y^2 + z^2)
  local rho = (1 + 0.9 * t / r)^2
  return { rho = rho, vx = -0.9 * x / r, vy = -0.9 * y / r, vz = -0.9 * z / r, p = 1e-6 * rho^(5/3) }
end
return {
  grid = { nx = 24, ny = 24, nz = 24 }, time = { stop = 0.2 },
  boundary = { x_min = "reflect", y_min = "reflect", z_min = "reflect",
               x_max = flow, y_max = flow, z_max = flow },
  initial = function(x, y, z) return flow(x, y, z, 0) end,
  exact = function(x, y, z, t) return x^2 + y^2 + z^2 > 0.4^2 and flow(x, y, z, t) end,
}"""


@pytest.mark.parametrize(
    ("scheme", "expected"), [("h2", [1.538e-4, 5.100e-6, 1.627e-7]), ("char", [1.607e-4, 5.113e-6])]
)
def test_a_diagonal_wave_is_of_fifth_order(converge, figure, scheme, expected):
    """The independent steps are dx^(5/3) in the unit cube. So are those of cfl 1/4 in a cube of size 8."""
    cells = [10, 20, 40][: len(expected)]
    settings = (f"scheme.name={scheme}", "param.size=8", "time.cfl=0.25")
    runs = converge("diagonal-wave", ",".join(map(str, cells)), *settings)
    assert [run["nz"] for run in runs] == cells
    assert figure("errors", [run["errors"]["rho"]["l1"] for run in runs]) == approx(expected, rel=1e-3)


def test_a_tube_with_two_tangential_velocities(solve, figure):
    errors = solve(TUBE).summary["errors"]
    found = figure("errors of rho, vy, vz", [errors[name]["l1"] for name in ("rho", "vy", "vz")])
    assert found == approx([3.220e-2, 3.254e-3, 1.785e-3], rel=0.01)
    assert figure("of rho under sharp", solve(TUBE, "scheme.name=sharp").error) < 1.01 * 2.405e-2


def test_the_exact_solution_of_that_tube(solve):
    result = solve(TUBE)
    between = np.searchsorted(result["x"], 0.5 + 0.4 * 0.58271643)
    assert result["exact/p"][between] == approx(2.42982383, abs=1e-8)
    assert result["exact/vx"][between] == approx(0.58271643, abs=1e-8)
    ratio = result["exact/vz"] / result["exact/vy"]
    assert ratio[: between - 1] == approx(0.4 / 0.3)
    assert ratio[between + 1 :] == approx(-0.45 / 0.6)


def test_a_blast_in_an_octant(solve, figure):
    common = ("time.stop=0.5", "scheme.safeguards=false")
    line = solve("blast-spherical", "param.cells=4000", *common)
    errors = []
    for cells in (16, 24):
        cube = solve("blast-3d", f"param.cells={cells}", *common)
        squares = cube["x"] ** 2
        radius = np.sqrt(squares + squares[:, None] + squares[:, None, None])
        errors.append(np.abs(cube["rho"] - np.interp(radius, line["x"], line["rho"])).mean())
    assert figure("errors", errors) == approx([0.124, 0.099], abs=1e-3)


@pytest.mark.parametrize(("scheme", "along"), [("h2", "x"), ("sharp", "x"), ("h2", "z")])
def test_a_plane_shock_stays_flat(solve, figure, scheme, along):
    front, rho, p = shock_into_rest(0.9)
    given = (f"param.along={along}", f"param.rho={rho}", f"param.p={p}")
    result = solve(PLANE_SHOCK, f"scheme.name={scheme}", *given)
    cubes = np.array([np.moveaxis(each["rho"], "zyx".index(along), -1) for each in result.snapshots()[1:]])
    assert (cubes[-1].mean(axis=(0, 1)) > (rho + 1) / 2).sum() == approx(10 + 120 * front, abs=2)
    assert figure("ripples", np.ptp(cubes, axis=(1, 2)).max() / rho) < 1e-3


@pytest.mark.parametrize("scheme", ["h2", "sharp"])
def test_cold_gas_falls_on_a_point(solve, figure, scheme):
    """The exact density is above 1, so this bounds the relative error too."""
    errors = solve(INFALL, f"scheme.name={scheme}").summary["errors"]
    assert figure("largest error", errors["rho"]["linf"]) < 0.035


def test_the_riemann_problem_is_alike_along_all_axes(solve):
    rho = solve("riemann-3d", "param.cells=16")["rho"]
    assert np.array_equal(rho, rho.transpose(1, 2, 0))
    assert np.array_equal(rho, rho.transpose(1, 0, 2))


def test_the_jet_closes_its_budget(solve, figure):
    result = solve("jet-3d", "param.cells_per_radius=2", "param.length=6", "time.stop=5")
    assert figure("imbalance", result.imbalance()) < 1e-13
    assert 0.9 < result["tracer"].max() <= 1
