"""Flows that the solver gets wrong.

Each test asks that the fault is still about as large as docs/validation.md says, so that the page
changes with a cure, and so that the fault does not grow unseen.
"""

import numpy as np
import pytest

SHEAR_LAYER = """return {
  grid = { x = {-1, 1}, nx = 200 },
  time = { stop = 10 }, output = { every = 2 },
  initial = { left = { rho = 0.01, vy = 0.99, p = 1.7e-4 }, right = { rho = 1, p = 1.7e-4 } },
}"""

# Pons, Marti and Mueller (2000), table 1.
SLIDING_BLAST = """return {
  grid = { x = {-0.5, 0.5}, nx = 2000 },
  time = { stop = 0.4 },
  initial = { left = { rho = 1, vy = 0.99, p = 1000 }, right = { rho = 1, p = 0.01 } },
}"""

SLAB = """return {
  grid = { nx = 200 }, boundary = "periodic", time = { stop = 2 },
  initial = function(x) return { rho = abs(x - 0.5) < 0.25 and 1 or 1e-3, vx = 0.1, p = 1e-3 } end,
}"""

STREAM = """
local function stream(_, theta) return { rho = 1, ux = 2 * cos(theta), uy = -2 * sin(theta), p = 0.01 } end
return {
  grid = { geometry = "spherical", nx = 24, ny = 48 },
  boundary = { x_max = stream }, time = { stop = 1 }, initial = stream,
}"""

# The ring in which errors count lies beyond the reach of the central shock and of the open sides.
INFALL = """
local speed = 0.999
local function dust(x, y, t)
  local r = hypot(x, y)
  local rho = 1 + speed * t / r
  return { rho = rho, vx = -speed * x / r, vy = -speed * y / r, p = 1e-6 * rho^(4/3) }
end
return {
  grid = { x = {0, 1.6}, y = {0, 1.6}, nx = 112, ny = 112 }, gas = { gamma = 4/3 },
  boundary = { x_min = "reflect", y_min = "reflect" }, time = { stop = 0.6 },
  initial = function(x, y) return dust(x, y, 0) end,
  exact = function(x, y, t) if abs(hypot(x, y) - 0.425) <= 0.175 then return dust(x, y, t) end end,
}"""


def test_h2_heats_a_shear_layer(solve, figure):
    frames = solve(SHEAR_LAYER, "scheme.name=h2").snapshots()
    rises = figure("largest p over exact at t = 2, 10", [frames[n]["p"].max() / 1.7e-4 for n in (1, 5)])
    assert all(5 < rise < 100 for rise in rises)


@pytest.mark.parametrize("scheme", ["h2", "sharp"])
def test_a_sliding_blast_drives_too_fast_a_shock(solve, figure, scheme):
    result = solve(SLIDING_BLAST, f"scheme.name={scheme}")
    figure("least p", result["p"].min())
    figure("largest Lorentz factor", (1 - result["vx"] ** 2 - result["vy"] ** 2).min() ** -0.5)
    speed, exact = (result["x"][result[name] > 0.015].max() / 0.4 for name in ("p", "exact/p"))
    figure("speed of the shock, and exact", (speed, exact))
    assert 1.1 < speed / exact < 2.2


@pytest.mark.parametrize("scheme", ["h2", "sharp"])
@pytest.mark.parametrize("gas", ["taub-mathews", "ryu"])
def test_a_moving_contact_disturbs_a_real_gas(solve, figure, gas, scheme):
    result = solve(SLAB, f"gas.eos={gas}", f"scheme.name={scheme}")
    figure("range of vx", (result["vx"].min(), result["vx"].max()))
    assert 0.01 < figure("largest relative error of p", np.abs(result["p"] / 1e-3 - 1).max()) < 0.15


def test_the_origin_of_r_theta_is_an_obstacle(solve, figure):
    result = solve(STREAM)
    least, most = figure("range of rho", (result["rho"].min(), result["rho"].max()))
    figure("largest p", result["p"].max())
    figure("least rho beyond r = 0.5", result["rho"][:, result["x"] > 0.5].min())
    assert 0 < least < 0.5
    assert 1.2 < most < 4


@pytest.mark.parametrize("scheme", ["h2", "sharp"])
def test_very_fast_cold_infall_is_rough(solve, figure, scheme):
    result = solve(INFALL, f"scheme.name={scheme}")
    assert 0.01 < figure("largest error of rho", result.summary["errors"]["rho"]["linf"]) < 0.3
