"""Under `sharp`, a relativistic beam keeps its kinetic energy and its pressure."""

import numpy as np
import pytest

# A slab jet in pressure balance, stirred by 5%, runs for 40 of its half-widths.
BEAM = """
local rho, v, p = param("rho", 0.01), param("v", 0.99), param("p", 1e-2)
return {
  grid = { x = {0, 4}, y = {0, 8}, nx = 32, ny = 32 },
  boundary = { x_min = "reflect", x_max = "reflect", y_min = "periodic", y_max = "periodic" },
  scheme = { name = "sharp" }, time = { stop = 40 },
  initial = function(x, y)
    local stirred = p * (1 + 0.05 * sin(2 * pi * y / 8) * exp(-x * x))
    return x < 1 and { rho = rho, vy = v, p = stirred } or { rho = 1, p = stirred }
  end,
}"""

LAYER = """
local p = 1.7e-4
local beam = { rho = 0.01, vy = param("v", 0.99), p = param("excess", 1) * p }
return {
  grid = { x = {-1, 1}, nx = 200 }, scheme = { name = "sharp" }, time = { stop = 10 },
  initial = function(x) return x < 0 and beam or { rho = 1, p = p } end,
}"""

# The beam is a cone of the same kind on an r-theta grid, which the thin gas around it leaves alone.
CONE = """
local function wind(r, theta)
  local p = 1e-4 * r^(-10/3)
  if theta < 0.2 then return { rho = 0.01 / r^2, vx = 0.99, p = p } end
  return { rho = 1 / r^2, vx = 0.5, p = p }
end
return {
  grid = { geometry = "spherical", x = {1, 4}, nx = 48, x_spacing = "log", y = {0, 0.8}, ny = 32 },
  boundary = { x_min = "fixed", y_max = "reflect" }, scheme = { name = "sharp" }, time = { stop = 8 },
  initial = wind,
}"""

SQUEEZED = """
return {
  grid = { x = {0, 4}, nx = 64 }, scheme = { name = "sharp" }, time = { stop = 400 },
  boundary = { x_min = "reflect",
               x_max = function(x, y, t) return { rho = 1, p = 0.01 * (1 + t / 100) } end },
  initial = function(x)
    return x < 1 and { rho = 0.01, vy = 0.99, p = 0.01, tracer = 1 } or { rho = 1, p = 0.01, tracer = 0 }
  end,
}"""


def lorentz(result):
    return (1 - result["vx"] ** 2 - result["vy"] ** 2) ** -0.5


def kinetic_energy(result):
    return (result["rho"] * lorentz(result) * (lorentz(result) - 1) * result.volumes()).sum()


@pytest.mark.parametrize(
    "settings",
    [
        "param.p=1.7e-4",
        "param.p=1e-2",
        "param.rho=0.1 param.v=0.94",
        "param.v=0.9999",
        "param.p=1e-6",
        "param.rho=10",
        "gas.eos=taub-mathews",
        "gas.eos=ryu",
        "grid.geometry=cylindrical",
    ],
)
def test_a_stirred_beam_keeps_its_energy(solve, figure, settings):
    first, last = solve(BEAM, *settings.split()).snapshots()
    assert figure("kinetic energy kept", kinetic_energy(last) / kinetic_energy(first)) >= 0.98
    assert abs(figure("mean p over its first value", last["p"].mean() / first["p"].mean()) - 1) <= 0.06


@pytest.mark.parametrize("excess", [1, 1 + 1e-6])
def test_a_layer_in_balance_keeps_its_pressure(solve, figure, excess):
    p = solve(LAYER, f"param.excess={excess}")["p"]
    assert figure("largest error of p", np.abs(p / 1.7e-4 - 1).max()) < 0.01


@pytest.mark.parametrize(
    "settings", ["param.v=0.9", "param.v=0.9999", "grid.ny=4 grid.y={0,0.4}", "grid.ny=4 grid.y={0,4}"]
)
def test_a_layer_out_of_balance_stays_near_its_two_pressures(solve, figure, settings):
    """In 1D and on long cells, the waves alone would allow steps in which the heat of mixing overshoots."""
    p = solve(LAYER, "param.excess=1.2", *settings.split())["p"] / 1.7e-4
    assert p.min() > 0.95
    assert figure("largest p over the ambient one", p.max()) < 1.05 * 1.2


def test_a_cone_keeps_its_speed(solve, figure):
    result = solve(CONE)
    beam = lorentz(result)[result["y"] < 0.15]
    assert figure("least Lorentz factor", beam.min()) > 0.98 * (1 - 0.99**2) ** -0.5


def test_a_slow_layer_is_not_held_to_the_grid(solve):
    """The beam keeps its mass, its entropy and h W vy, which give its width at the new pressure."""
    result = solve(SQUEEZED)
    rho = 0.01 * (result["p"][0] / 0.01) ** 0.6
    u = 3.5 * 0.99 / np.sqrt(1 - 0.99**2) / (1 + 2.5 * result["p"][0] / rho)
    width = 0.01 / np.sqrt(1 - 0.99**2) / (rho * np.hypot(1, u))
    assert abs((lorentz(result) > 0.9 * np.hypot(1, u)).sum() - 16 * width) <= 1
