"""Smooth cold flow stays smooth, and plane shocks stay flat, against exact solutions."""

import numpy as np
import pytest
from pytest import approx

# The ring in which errors count lies beyond the reach of the central shock and of the open sides.
INFALL = """
local speed = 0.9
local function dust(x, y, t)
  local r = hypot(x, y)
  local rho = 1 + speed * t / r
  return { rho = rho, vx = -speed * x / r, vy = -speed * y / r, p = 1e-6 * rho^(4/3) }
end
return {
  grid = { x = {0, 1.6}, y = {0, 1.6}, nx = 160, ny = 160 }, gas = { gamma = 4/3 },
  boundary = { x_min = "reflect", y_min = "reflect" }, time = { stop = 0.6 },
  initial = function(x, y) return dust(x, y, 0) end,
  exact = function(x, y, t) if abs(hypot(x, y) - 0.425) <= 0.175 then return dust(x, y, t) end end,
}"""

EJECTA = """
local function homologous(r, z, t)
  local rho = (t^2 - r^2 - z^2)^-1.5
  return { rho = rho, vx = r / t, vy = z / t, p = 1e-6 * rho^(5/3) }
end
return {
  grid = { geometry = "cylindrical", x = {0, 0.6}, y = {0, 0.6}, nx = 96, ny = 96 },
  boundary = { y_min = "reflect" }, time = { start = 1, stop = 3 },
  initial = function(r, z) return homologous(r, z, 1) end,
  exact = function(r, z, t) if hypot(r, z) < 0.4 then return homologous(r, z, t) end end,
}"""

PLANE_SHOCK = """
local along, across, rho = param("along", "x"), param("across", "y"), param("rho", 1)
local speed, p = param("speed", 0), param("p", 1)
return {
  grid = { [along] = {0, 400}, ["n" .. along] = 400, [across] = {0, 20}, ["n" .. across] = 20 },
  boundary = { [along .. "_min"] = "fixed", [along .. "_max"] = "fixed",
               [across .. "_min"] = "periodic", [across .. "_max"] = "periodic" },
  time = { stop = 375 }, output = { every = 62.5 },
  initial = function(x, y)
    local depth = 20 - (along == "x" and x or y)
    local seed = abs(depth) < 3 and 1 + 1e-3 * (random() - 0.5) or 1
    return depth > 0 and { rho = rho * seed, ["v" .. along] = speed, p = p } or { rho = seed, p = 1e-3 }
  end,
}"""


@pytest.mark.parametrize(
    ("setting", "bound"),
    [("scheme.name=h2", 1e-3), ("scheme.splitting=local", 1e-2), ("scheme.name=sharp", 1e-2)],
)
@pytest.mark.parametrize("case", [INFALL, EJECTA], ids=["infall", "ejecta"])
def test_cold_flow_stays_smooth(solve, case, setting, bound):
    result = solve(case, setting)
    # The bound is relative to the least exact density.
    least_density = 1 if case is INFALL else 1 / 27
    assert result.summary["errors"]["rho"]["linf"] < bound * least_density


def shock_into_rest(speed):
    """The front's speed, and rho and p behind it, from the jump conditions for rho = 1 and p = 1e-3 ahead."""
    ahead, lorentz = 1e-3, (1 - speed**2) ** -0.5
    low, high = speed, 1.0
    for _ in range(60):
        front = (low + high) / 2
        rho = front / (lorentz * (front - speed))
        momentum = front * (1 + 2.5 * ahead) * speed / ((front - speed) * (1 - front * speed))
        p = ahead + momentum * (front - speed)
        low, high = (low, front) if (rho + 2.5 * p) * lorentz**2 * speed > momentum else (front, high)
    return front, rho, p


def ripples(solve, speed, axes, *settings):
    """The largest difference of rho along the front at any output time, over the density behind it."""
    front, rho, p = shock_into_rest(speed)
    given = {"along": axes[0], "across": axes[1], "rho": rho, "speed": speed, "p": p}
    result = solve(PLANE_SHOCK, *settings, *(f"param.{name}={value}" for name, value in given.items()))
    planes = np.array([each["rho"] if axes == "xy" else each["rho"].T for each in result.snapshots()[1:]])
    assert (planes[-1].mean(axis=0) > (rho + 1) / 2).sum() == approx(20 + 375 * front, abs=2)
    return np.ptp(planes, axis=1).max() / rho


@pytest.mark.parametrize("scheme", ["h2", "sharp"])
@pytest.mark.parametrize(("speed", "axes"), [(0.8, "yx"), (0.9, "xy"), (0.96, "yx")])
def test_a_plane_shock_stays_flat(solve, scheme, speed, axes):
    assert ripples(solve, speed, axes, f"scheme.name={scheme}") < 1e-3


@pytest.mark.parametrize("scheme", ["h2", "sharp"])
def test_a_slow_round_front_does_not_break_into_steps(solve, scheme):
    """The hot bubble's sound is five times as fast as the shock that it drives."""
    result = solve(
        """return {
          grid = { nx = 64, ny = 64 }, boundary = "reflect", time = { stop = 5 },
          initial = function(x, y)
            return hypot(x, y) < 0.25 and { rho = 0.01, p = 0.05 } or { rho = 1, p = 1.7e-4 }
          end,
        }""",
        f"scheme.name={scheme}",
    )
    p = result["p"]
    rows = np.arange(20, 46)  # the oblique part
    level = 1e-3
    last = np.array([np.flatnonzero(p[row] > level)[-1] for row in rows])
    inner, outer = p[rows, last], p[rows, last + 1]
    radius = np.hypot(last + 0.5 + (inner - level) / (inner - outer), rows + 0.5)
    assert np.ptp(radius - np.polyval(np.polyfit(rows, radius, 2), rows)) < 0.75  # cells


def test_the_published_fluxes_let_it_ripple(solve):
    assert ripples(solve, 0.9, "xy", "scheme.safeguards=false") > 1e-2
