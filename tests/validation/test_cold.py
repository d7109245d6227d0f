"""Cold flow stays smooth at any temperature and speed, against exact solutions."""

import numpy as np
import pytest

SCHEMES = ["h2", "sharp"]

# Ejecta coast with v = r / t. With `step`, they are that much denser inside v = 0.3.
COASTING = """
local theta, dimensions, step = param("theta", 1e-8), param("dimensions", 3), param("step", 1)
local function ejecta(r, _, t)
  local v = r / t
  local thinning = (t * sqrt(1 - v * v))^-dimensions
  return { rho = (v < 0.3 and step or 1) * thinning, vx = v, p = theta * thinning^(5/3) }
end
return {
  grid = { geometry = dimensions == 3 and "spherical" or "cartesian", x = {0, 0.8}, nx = 400 },
  boundary = { x_min = "reflect", x_max = ejecta }, time = { start = 1, stop = 2 },
  initial = function(r) return ejecta(r, 0, 1) end, exact = ejecta,
}"""

# Each parcel keeps its speed, and none overtakes another before the end.
FAST_WAVE = """
local least, theta = param("u", 10), param("theta", 1e-3)
local function four_velocity(x) return least * (1 + 9 * sin(pi * x)^2) end
local function speed(x) local u = four_velocity(x); return u / sqrt(1 + u * u) end
local function coast(x, _, t)
  local from = x - t
  for _ = 1, 200 do from = x - t * speed(from) end
  local u = four_velocity(from)
  local rho = 1 / (u * sqrt(1 + u * u) * (1 + t * (speed(from + 1e-4) - speed(from - 1e-4)) / 2e-4))
  return { rho = rho, ux = u, p = theta * rho }
end
return {
  grid = { nx = 256 }, gas = { gamma = 4/3 }, boundary = "periodic", time = { stop = 4 },
  initial = function(x) return coast(x, 0, 0) end, exact = coast,
}"""

# The ring in which errors count lies beyond the reach of the central shock and of the open sides.
INFALL = """
local speed, theta = param("speed", 0.9), param("theta", 1e-6)
local function dust(x, y, t)
  local r = hypot(x, y)
  local rho = 1 + speed * t / r
  return { rho = rho, vx = -speed * x / r, vy = -speed * y / r, p = theta * rho^(4/3) }
end
return {
  grid = { x = {0, 1.6}, y = {0, 1.6}, nx = 160, ny = 160 }, gas = { gamma = 4/3 },
  boundary = { x_min = "reflect", y_min = "reflect" }, time = { stop = 0.6 },
  initial = function(x, y) return dust(x, y, 0) end,
  exact = function(x, y, t) if abs(hypot(x, y) - 0.425) <= 0.175 then return dust(x, y, t) end end,
}"""

EJECTA = """
local theta = param("theta", 1e-6)
local function homologous(r, z, t)
  local rho = (t^2 - r^2 - z^2)^-1.5
  return { rho = rho, vx = r / t, vy = z / t, p = theta * rho^(5/3), tracer = r / t }
end
return {
  grid = { geometry = "cylindrical", x = {0, 0.6}, y = {0, 0.6}, nx = 96, ny = 96 },
  boundary = { y_min = "reflect" }, time = { start = 1, stop = 3 },
  initial = function(r, z) return homologous(r, z, 1) end,
  exact = function(r, z, t) if hypot(r, z) < 0.4 then return homologous(r, z, t) end end,
}"""


def relative_error(result):
    return np.abs(result["rho"] / result["exact/rho"] - 1)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_ejecta_coast_smoothly_at_every_temperature(solve, figure, scheme):
    exponents = [4, 5, 5.25, 5.5, 6, 7, 8, 10, 12, 16, 24, 40]
    runs = [solve(COASTING, f"scheme.name={scheme}", f"param.theta={10.0**-n}") for n in exponents]
    assert figure("largest error of rho", np.max([relative_error(run) for run in runs])) < 1e-4
    assert runs[0].summary["owing_cells"] == 0 < runs[-1].summary["owing_cells"]
    assert np.max([run.imbalance() for run in runs]) < 1e-13


@pytest.mark.parametrize(
    "setting",
    ["scheme.name=h1", "scheme.name=h3", "scheme.name=char", "gas.eos=taub-mathews", "gas.eos=ryu"],
)
def test_ejecta_coast_smoothly_with_other_schemes_and_gases(solve, setting):
    assert relative_error(solve(COASTING, setting, "param.theta=1e-10")).max() < 1e-4


def test_a_run_that_owes_heat_restarts_with_the_same_bits(solve, rapidity):
    whole = solve(COASTING, "param.theta=1e-12", "output.every=0.5")
    before = {name: whole[name] for name in ("rho", "vx", "p")}
    owing = whole.summary["owing_cells"]
    again = rapidity("resume", whole.snapshots()[1].summary["snapshot"], "--force").stdout
    assert f"{owing} cells owed heat" in again
    assert all(np.array_equal(whole[name], values) for name, values in before.items())


@pytest.mark.parametrize(("scheme", "bound"), [("h2", 0.02), ("sharp", 0.01)])
@pytest.mark.parametrize(("u", "theta"), [(10, 1e-3), (10, 1e-8), (30, 1e-3), (100, 1e-6)])
def test_a_fast_wave_stays_smooth(solve, figure, scheme, bound, u, theta):
    result = solve(FAST_WAVE, f"scheme.name={scheme}", f"param.u={u}", f"param.theta={theta}")
    assert figure("largest error of rho", relative_error(result).max()) < bound


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("theta", [1e-5, 1e-8, 1e-14])
def test_an_edge_in_ejecta_does_not_ring(solve, figure, scheme, theta):
    shape = ("param.dimensions=1", "param.step=10", "grid.nx=200")
    result = solve(COASTING, *shape, f"scheme.name={scheme}", f"param.theta={theta}")
    first_rho = result["rho"] * np.sqrt(4 - result["x"] ** 2)
    assert figure("least rho", first_rho.min()) > 0.7
    assert figure("largest rho", first_rho.max()) < 10.5
    away = np.abs(result["x"] - 0.6) > 0.06
    assert figure("error away from the step", relative_error(result)[away].max()) < 0.02


@pytest.mark.parametrize(
    "settings",
    [
        "scheme.name=h2",
        "scheme.splitting=local",
        "scheme.name=sharp",
        "param.theta=1e-12",
        "scheme.name=sharp param.theta=1e-12",
    ],
)
@pytest.mark.parametrize(("case", "least_rho"), [(INFALL, 1), (EJECTA, 1 / 27)], ids=["infall", "ejecta"])
def test_two_dimensions(solve, figure, case, least_rho, settings):
    error = solve(case, *settings.split()).summary["errors"]["rho"]["linf"]
    assert figure("largest error over the least rho", error / least_rho) < 1e-3
