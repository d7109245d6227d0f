"""Inlets and engines deliver what they should, and a jet's head moves as the analytic model says."""

import numpy as np
import pytest
from pytest import approx

ENTHALPY = {
    "5/3": lambda theta: 1 + 2.5 * theta,
    "4/3": lambda theta: 1 + 4 * theta,
    "taub-mathews": lambda theta: 2.5 * theta + np.sqrt(1 + 2.25 * theta**2),
    "ryu": lambda theta: 2 * (6 * theta**2 + 4 * theta + 1) / (3 * theta + 2),
}


def root(rising, low, high):
    for _ in range(80):
        middle = (low + high) / 2
        low, high = (low, middle) if rising(middle) > 0 else (middle, high)
    return low


def shocked(enthalpy, rho, p, pressure):
    """The density behind a shock to this pressure, on Taub's adiabat, and the jump in rapidity."""
    h = enthalpy(p / rho)

    def adiabat(density):
        behind = enthalpy(pressure / density)
        return (behind / density + h / rho) * (pressure - p) - behind**2 + h**2

    density = root(adiabat, rho, 100 * rho)
    e, energy = rho * h - p, density * enthalpy(pressure / density) - pressure
    return density, np.arctanh(np.sqrt((pressure - p) * (energy - e) / ((e + pressure) * (energy + p))))


LIGHT_INLET = """return {
  grid = { x = {0, 20}, nx = 160 },
  boundary = { x_min = { rho = 1e-4, ux = 2, p = 1e-6, tracer = 1 } },
  time = { stop = 30 },
  initial = { rho = 1, p = 1e-6, tracer = 0 },
}"""


# In a real gas, the heat that the smeared contact mixes into the cold side raises its pressure and holds
# the beam back. That error falls with the cell size, so these gases need a finer grid for the same bound.
FINE = ("grid.x={0, 1.25}", "grid.nx=160")


@pytest.mark.parametrize(
    ("gas", "settings"),
    [
        ("5/3", ()),
        ("4/3", ("gas.gamma=4/3",)),
        ("taub-mathews", ("gas.eos=taub-mathews", *FINE)),
        ("ryu", ("gas.eos=ryu", *FINE)),
    ],
)
def test_a_light_beam_enters_dense_gas_with_the_exact_flux(solve, figure, gas, settings):
    """The reverse shock leaves the grid, so the inlet lies in the shocked beam."""

    def sides(pressure):
        return [shocked(ENTHALPY[gas], rho, 1e-6, pressure) for rho in (1e-4, 1)]

    pressure = root(lambda p: sum(jump for _, jump in sides(p)) - np.arcsinh(2), 1e-5, 1e-2)
    (density, _), (_, contact) = sides(pressure)
    exact = 30 * density * np.sinh(contact)
    history = solve(LIGHT_INLET, *settings).history()
    figure("distance that the contact moves", 30 * np.tanh(contact))
    assert figure("mass over exact", (history["D"][-1] - history["D"][0]) / exact) == approx(1, rel=0.05)
    assert history["tracer"][-1] == approx(exact, rel=0.05)


PULSE = """return {
  grid = { nx = 400 },
  boundary = { x_min = function(x, y, t) return t < 0.2 and { rho = 1, ux = 5, p = 0.1 } or "reflect" end },
  time = { stop = 0.8 },
  initial = { rho = 0.01, p = 1e-3 },
}"""


def test_an_engine_switches_off(solve, figure):
    result = solve(PULSE)
    history = result.history()
    late = history[history["time"] > 0.21]
    assert figure("mass over nominal", late["entered_D"][0] / (0.2 * 5)) == approx(1, rel=0.01)
    energy = 0.2 * 1.25 * 5 * np.sqrt(26)
    assert figure("energy over nominal", late["entered_E"][0] / energy) == approx(1, rel=0.01)
    assert np.ptp(late["entered_E"]) == 0
    assert result.imbalance() < 1e-13


def test_a_pulse_into_cold_gas_is_not_stepped_over(solve):
    result = solve("""return {
      grid = { nx = 100 }, time = { stop = 0.9 }, initial = { rho = 1e-2, p = 1e-9 },
      boundary = { x_min = function(x, y, t)
        return t > 0.1 and t < 0.2 and { rho = 1, ux = 5, p = 0.1 } or "reflect"
      end },
    }""")
    assert result.history()["entered_D"][-1] == approx(0.1 * 5, rel=0.08)  # a step is 5% of the pulse


def star(r):
    return (15 / (32 * np.pi) * max(0, 1 - r**2) ** 2 + 1e-6) / r**2


def model_arrival(radius, power, angle, lorentz):
    """When the head reaches a radius, in the model of Bromberg, Nakar, Piran and Sari (2011).

    Ram pressure balance sets the head's speed. The jet is a cone, unless its cocoon's pressure confines it.
    """
    speed, step = np.sqrt(1 - 1 / lorentz**2), 1e-4
    time, head, width, energy, mass = 0, 0.1 + step, 0.1 * angle, 0, star(0.1) * step
    while head < radius:
        length = head - 0.1
        pressure = max(energy / (3 * np.pi * width**2 * length), 1e-30)
        area = min(2 * np.pi * (1 - np.cos(angle)) * head**2, power * angle**2 / (4 * pressure))
        advance = speed / (1 + np.sqrt(area * star(head) * speed / power))
        width += step * np.sqrt(pressure * length / mass)
        energy += step * power * (1 - advance / speed)
        mass += step * advance * star(head)
        head, time = head + step * advance, time + step
    return time


def arrival(result, radius, field="tracer", level=0.5):
    """When the gas on the axis with a field above a level reaches a radius; by default, the jet's gas."""
    frames = result.snapshots()
    times = np.arange(len(frames)) * float(result.summary["settings"]["output.every"])
    heads = [frame["x"][frame[field][0] > level].max(initial=0.1) for frame in frames]
    return np.interp(radius, heads, times)


def test_a_jet_breaks_out_of_its_star(solve, figure):
    """Harrison, Gottlieb and Nakar (2018) find a slow head about 3 times slower than the model's."""
    result = solve("jet-breakout", "param.cells=24", "output.every=0.25", "param.duration=5", "time.stop=5.5")
    history = result.history()
    model = figure("the model's time", model_arrival(1, 1e-4, 0.2, 5))
    assert figure("breakout time", arrival(result, 1)) / model == approx(3, rel=0.25)
    assert figure("energy over nominal", history["entered_E"][-1] / (1e-4 * 5)) == approx(1, rel=0.03)
    assert result.summary["max_lorentz"] > 5
    assert result.imbalance() < 1e-13


@pytest.mark.usefixtures("full_size")
def test_the_shipped_jet_breaks_out(solve, figure):
    result = solve("jet-breakout")
    assert figure("breakout time", arrival(result, 1)) / model_arrival(1, 1e-4, 0.2, 5) == approx(3, rel=0.25)
    history = result.history()
    delivered = np.interp(5, history["time"], history["entered_E"])  # before the jet leaves the grid
    assert figure("energy over nominal", delivered / (1e-4 * 5)) == approx(1, rel=0.03)
    figure("largest Lorentz factor", history["max_lorentz"].max())
    assert figure("imbalance", result.imbalance()) < 1e-13


@pytest.mark.parametrize("grid", ["scheme.name=h2 param.cells=32", "param.cells=64"])
def test_a_powerful_jet_stays_a_cone_and_its_head_balances_ram_pressure(solve, figure, grid):
    engine = ("param.power=0.3", "param.angle=0.45", "param.lorentz=10", "param.enthalpy=1.1")
    result = solve("jet-breakout", *engine, *grid.split(), "output.every=0.05", "time.stop=1.5")
    shock, beam = arrival(result, 1, "vx", 0.3), arrival(result, 1)
    model = model_arrival(1, 0.3, 0.45, 10)
    figure("times of the shock, the model and the beam", (shock, model, beam))
    assert 0.85 * model < shock < model < beam < 1.15 * model
    delivered = result.history()["entered_E"][-1]
    assert figure("energy over nominal", delivered / (0.3 * 1.5)) == approx(1, rel=0.01)
