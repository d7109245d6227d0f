"""Gravity and injection against exact solutions."""

import numpy as np
import pytest
from pytest import approx

SCHEMES = ["char", "comp", "h1", "h2", "h3", "sharp"]
CENTRAL_SOUND = np.sqrt(4 / 3 * 1e-3 / 1.004)


def four_velocity(v):
    return v / np.sqrt(1 - v**2)


def stirring(result):
    """The star's speeds over its central sound speed."""
    names = ("vx", "vy", "vz")[: max(2, result["rho"].ndim)]
    return np.sqrt(sum(result[name] ** 2 for name in names)) / CENTRAL_SOUND


def accretion_error(result):
    return abs(result["rho"] / result["exact/rho"] - 1).mean()


def wind_error(result):
    known = (result["x"] > 0.5) & (result["x"] < 0.9)
    return abs(four_velocity(result["vx"][known]) / four_velocity(result["exact/vx"][known]) - 1).max()


@pytest.mark.parametrize(("cells", "expected"), [(32, 2.0e-5), (64, 6.7e-7), (128, 2.2e-8)])
def test_a_star_stays_at_rest(solve, figure, cells, expected):
    result = solve("star-equilibrium", f"param.cells={cells}")
    assert figure("largest speed", stirring(result).max()) < 1.1 * expected
    assert result.imbalance() < 1e-13


@pytest.mark.parametrize(("axes", "cells"), [("r-z", (32, 64)), ("r-theta", (16, 32)), ("x-y-z", (16, 32))])
def test_a_star_converges_on_every_grid_and_beside_its_axis(solve, figure, axes, cells):
    common = (f"param.axes={axes}", "param.crossings=0.2")
    coarse, fine = (stirring(solve("star-equilibrium", f"param.cells={n}", *common)) for n in cells)
    assert figure("largest speeds", (coarse.max(), fine.max()))[1] < 1e-4
    assert figure("order", np.log2(coarse.max() / fine.max())) > 3.5
    assert figure("order in the first cells", np.log2(coarse[..., 0].max() / fine[..., 0].max())) > 3


@pytest.mark.parametrize(
    ("cells", "safeguards", "expected"),
    [(32, "true", 2.4e-4), (64, "false", 3.1e-6), (128, "true", 3.2e-8)],
)
def test_accretion_is_steady(solve, figure, cells, safeguards, expected):
    """The expected values know no cold faces. On 64 cells those act, and a later test has a bound."""
    result = solve("accretion", f"param.cells={cells}", f"scheme.safeguards={safeguards}")
    assert figure("error", accretion_error(result)) < 1.1 * expected
    assert result.imbalance() < 1e-13


def test_the_shipped_exact_solutions_have_the_independent_values(solve):
    inflow = solve("accretion", "param.cells=8", "grid.x={2.95, 3.75}", "time.stop=1e-3")
    assert (inflow["exact/rho"][0], inflow["exact/vx"][0]) == approx((2.9708679, -0.5257277), abs=1e-7)
    wind = solve("injected-wind", "param.cells=10", "time.stop=1e-3")
    assert four_velocity(wind["exact/vx"][7]) == approx(3.042718, abs=1e-6)


@pytest.mark.parametrize(("cells", "expected"), [(64, 2.6e-2), (128, 9.8e-3), (256, 4.6e-3)])
def test_injection_drives_a_steady_wind(solve, figure, cells, expected):
    result = solve("injected-wind", f"param.cells={cells}")
    assert figure("error", wind_error(result)) < 1.1 * expected
    assert result.imbalance() < 1e-12


@pytest.mark.parametrize("setting", [*(f"scheme.name={name}" for name in SCHEMES), "scheme.precision=single"])
def test_every_scheme_and_precision_takes_sources(solve, figure, setting):
    errors = (
        stirring(solve("star-equilibrium", "param.crossings=1", setting)).max(),
        accretion_error(solve("accretion", "time.stop=50", setting)),
        wind_error(solve("injected-wind", "param.cells=64", setting)),
    )
    assert np.all(np.array(figure("star, accretion and wind", errors)) < (1e-4, 1e-4, 0.04))


UNIFORM = """return {
  grid = { nx = param("cells", 8) }, boundary = "periodic", time = { stop = 1 },
  initial = { rho = 1, p = 1e-10 },
}"""


@pytest.mark.parametrize("axis", "xyz")
def test_cold_gas_falls_on_a_hyperbola(solve, figure, axis):
    result = solve(UNIFORM, "param.cells=64", f"gravity.g{axis}=1")
    assert figure("four-velocity", four_velocity(result[f"v{axis}"]).max()) == approx(np.sinh(1), rel=1e-3)
    figure("temperature", (result["p"] / result["rho"]).max())
    assert result.imbalance() < 1e-13


@pytest.mark.parametrize("theta", [1e-10, 1e-4, 1, 1e4])
@pytest.mark.parametrize("g", [1e-6, 1, 1e6])
def test_falling_gas_of_any_temperature(solve, figure, g, theta):
    """Cold gas gains the rapidity g t. Any gas keeps its entropy, and so a relation between h, W and D."""
    grid = (f"grid.x={{0, {1 / g}}}", "param.cells=64", f"time.stop={1 / g}")
    result = solve(UNIFORM, *grid, f"gravity.gx={g}", f"initial.p={theta}")
    rapidities = np.linspace(0, 3, 30001)
    lorentz = np.cosh(rapidities)
    momentum = (1 + 2.5 * theta * lorentz ** (-2 / 3)) * np.sinh(rapidities)
    # dm/dt = (E + p) g = m g / v
    speeds = np.tanh((rapidities[1:] + rapidities[:-1]) / 2)
    times = np.cumsum(2 * speeds * np.diff(momentum) / (momentum[1:] + momentum[:-1]))
    expected = np.interp(1, times, rapidities[1:])
    assert figure("rapidity over exact", np.arctanh(result["vx"]).max() / expected) == approx(1, abs=1e-3)


@pytest.mark.parametrize("g", [1e-8, 1e-2, 1e3])
def test_gravity_limits_the_step(solve, figure, g):
    result = solve(UNIFORM, f"gravity.gx={g}", f"time.stop={min(1 / g, g**-0.5)}")
    expected = np.sinh(min(1, g**0.5))
    assert figure("over exact", four_velocity(result["vx"]).max() / expected) == approx(1, rel=0.2)


@pytest.mark.parametrize("rate", [1e-8, 1, 1e8])
@pytest.mark.parametrize("energy", [1.01, 100])
def test_winds_of_any_rate_and_heat_keep_their_bernoulli_constant(solve, figure, rate, energy):
    stop = 8 if energy > 2 else 60
    settings = (
        f"param.rate={rate}",
        f"param.energy={energy}",
        f"time.stop={stop}",
        "initial={rho=1e-3, h=1.001}",
    )
    result = solve("injected-wind", "param.cells=64", *settings)
    bernoulli = (1 + 4 * result["p"] / result["rho"]) / np.sqrt(1 - result["vx"] ** 2)
    assert result.imbalance() < 1e-11
    if rate >= 1:  # a weaker one has yet to clear the grid
        assert figure("hW - 1 over exact", (bernoulli[48] - 1) / (energy - 1)) == approx(1, rel=0.02)


PULSE = """return {
  grid = { nx = 32, ny = 16 }, boundary = "periodic", time = { stop = 1 },
  injection = {
    state = function(x, y)
      if x < 0.25 and y < 0.5 then return { rho = 2, ux = 0.75, h = 3, tracer = 0.5, rate = 4 } end
    end,
    strength = function(t) return sin(pi * t)^2 end,
  },
  initial = { rho = 1, p = 0.1 },
}"""


def test_a_pulse_adds_the_integral_of_its_strength_and_carries_its_tracer(solve, figure):
    result = solve(PULSE)
    history = result.history()
    t = history["time"]
    share = 4 / 8 * (t / 2 - np.sin(2 * np.pi * t) / (4 * np.pi))
    mass, energy = 2 * 1.25, 2 * 3 * 1.25**2 - 1.6
    assert figure("mass", abs(history["entered_D"] / mass - share).max() / share[-1]) < 1e-3
    assert figure("energy", abs(history["entered_E"] / energy - share).max() / share[-1]) < 1e-3
    assert history["tracer"] == approx(0.5 * history["entered_D"], abs=1e-13)
    assert history["mx"] == approx(3 * 0.75 * history["entered_D"], abs=1e-13)
    assert -1e-15 <= result["tracer"].min() < 0.1 < result["tracer"].max() <= 0.5
    assert result.imbalance() < 1e-13


def test_an_engine_that_starts_late_in_cold_gas_is_not_stepped_over(solve, figure):
    strength = "injection.strength=function(t) return t > 0.4 and t < 0.6 and 1 or 0 end"
    result = solve(PULSE, "initial.p=1e-8", strength)
    delivered = result.history()["entered_D"][-1] / (2.5 * 4 / 8 * 0.2)
    assert figure("mass over nominal", delivered) == approx(1, rel=0.1)


@pytest.mark.parametrize("gas", ["gas.gamma=5/3", "gas.eos=taub-mathews", "gas.eos=ryu"])
def test_the_shipped_engine_delivers_its_power_with_every_gas(solve, figure, gas):
    result = solve(
        "jet-breakout", "param.cells=24", "param.power=0.3", "param.angle=0.45", "time.stop=0.5", gas
    )
    delivered = result.history()["entered_E"][-1] / (0.3 * 0.5)
    assert figure("energy over nominal", delivered) == approx(1, rel=0.03)
