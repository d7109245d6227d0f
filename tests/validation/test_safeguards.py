"""Plane shocks stay flat and round ones round, against exact solutions."""

import numpy as np
import pytest
from pytest import approx

# A hot bubble drives a slow shock into cold, dense gas.
BUBBLE = """return {
  grid = { nx = 48, ny = 48 }, gas = { gamma = 4/3 }, boundary = "reflect", time = { stop = 19 },
  initial = function(x, y)
    local inside = 0.5 * (1 - tanh((hypot(x, y) - 0.3) * 48))
    return { rho = 1e-4 * inside + (1 - inside), p = 1e-3 * inside + 1e-8 }
  end,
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
def test_a_plane_shock_stays_flat(solve, figure, scheme, speed, axes):
    assert figure("ripples", ripples(solve, speed, axes, f"scheme.name={scheme}")) < 1e-3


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


@pytest.mark.parametrize("scheme", ["h2", "sharp", "h1", "char"])
def test_a_slow_shock_stays_round(solve, figure, scheme):
    """The front is where rho passes 1.5, along every row and column that meets it at 45 degrees or more."""
    rho = solve(BUBBLE, f"scheme.name={scheme}")["rho"]
    assert np.array_equal(rho, rho.T)
    radii = []
    for row, line in enumerate(rho):
        last = np.flatnonzero(line > 1.5)[-1]
        if last < row:
            break
        radii.append(np.hypot(last + 0.5 + (line[last] - 1.5) / (line[last] - line[last + 1]), row + 0.5))
    assert figure("range of the radius, in cells", np.ptp(radii)) <= 2


def test_the_published_fluxes_let_it_ripple(solve, figure):
    assert figure("ripples", ripples(solve, 0.9, "xy", "scheme.safeguards=false")) > 1e-2
