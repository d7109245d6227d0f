"""Blast waves, implosions, winds and the vacuum that they leave, against their exact solutions."""

import numpy as np
import pytest
from pytest import approx

SEDOV_RADIUS = 1.15167 * (1e-6 * 400**2) ** 0.2


def front(radius, values, level):
    """Where the values last fall through this level."""
    i = np.flatnonzero(values > level)[-1]
    return np.interp(level, values[[i + 1, i]], radius[[i + 1, i]])


def sedov_shock(radius, rho):
    return front(radius, rho, (1 + rho.max()) / 2)


def test_sedov(solve):
    result = solve("sedov")
    history = result.history()
    heat = history["E"] - history["D"]
    assert sedov_shock(result["x"], result["rho"]) == approx(SEDOV_RADIUS, rel=0.015)
    assert heat[0] == approx(1e-6, rel=1e-3)
    assert np.ptp(heat) < 1e-12 * history["E"][0]


def test_sedov_on_r_z(solve):
    result = solve("sedov", "param.dimensions=2", "param.cells=64")
    r, rho = result["x"], result["rho"]
    for radius, cut in ((r, rho[0]), (r, rho[:, 0]), (r * np.sqrt(2), rho.diagonal())):
        assert sedov_shock(radius, cut) == approx(SEDOV_RADIUS, abs=1.5 / 64)
    assert result.imbalance() < 1e-12


@pytest.mark.parametrize(("shape", "plateau"), [("sphere", 343), ("cylinder", 64.6)])
def test_noh(solve, shape, plateau):
    result = solve("noh", f"param.shape={shape}")
    r, rho, shock = result["x"], result["rho"], 2 * 0.20893
    behind = rho[(r > 0.25 * shock) & (r < 0.9 * shock)]
    assert behind.mean() == approx(plateau, rel=0.03)
    assert rho[0] == approx(plateau, rel=0.2)
    assert front(r, rho, 0.55 * plateau) == approx(shock, rel=0.02)
    assert result.imbalance() < 1e-12


def test_blandford_mckee(solve):
    result = solve("blandford-mckee", "param.cells=3000")
    r, p, time = result["x"], result["p"], 1.4
    shock2 = 10**2 / time**3
    chi = (1 + 8 * shock2) * (1 - r / time)
    shell = (chi > 1.2) & (chi < 4)
    u = result["vx"] / np.sqrt(1 - result["vx"] ** 2)
    lag = time - front(r, p, p.max() / 2)
    # The solution leaves out terms of the order of 1 / W^2, which grows from 0.05 to 0.2 across the shell.
    assert lag == approx(time / (1 + 8 * shock2), rel=0.15)
    assert p[shell] == approx(2 / 3 * shock2 * chi[shell] ** (-17 / 12), rel=0.2)
    assert u[shell] == approx(np.sqrt(shock2 / (2 * chi[shell])), rel=0.1)
    assert result.imbalance() < 1e-12


def test_the_wind_settles_on_its_invariants(solve):
    result = solve("steady-wind", "param.cells=200")
    inner = result["x"] < 50
    r, rho, v, p = (result[name][inner] for name in ("x", "rho", "vx", "p"))
    lorentz = 1 / np.sqrt(1 - v**2)
    assert rho * lorentz * v * r**2 == approx(2, rel=1e-3)
    assert (1 + 4 * p / rho) * lorentz == approx(5 * np.sqrt(5), rel=1e-3)
    assert p / rho ** (4 / 3) == approx(1, rel=1e-3)
    assert result.imbalance() < 1e-12


FIREBALL = """return {
  grid = { geometry = "spherical", nx = 200 },
  time = { stop = 0.8 },
  initial = { left = { rho = 1, p = 100 }, right = { rho = 0.01, p = 1e-6 }, at = 0.05 },
}"""

RECEDING = """return {
  grid = { geometry = "spherical", nx = 200 },
  time = { stop = 0.8 },
  initial = { rho = 1, ux = 10, p = 1e-4 },
}"""


@pytest.mark.parametrize("cells", [200, 400, 800, 1600])
@pytest.mark.parametrize("case", [FIREBALL, RECEDING], ids=["fireball", "receding"])
def test_gas_that_empties_the_centre_runs_to_its_end(solve, case, cells):
    result = solve(case, f"grid.nx={cells}")
    assert result.summary["retried_steps"] <= 30  # on any grid: they do not grow with the steps
    assert result.imbalance() < 1e-12


def test_receding_gas_thins_as_dust_does(solve):
    result = solve(RECEDING, "grid.nx=800")
    outside = (result["x"] > 0.85) & (result["x"] < 0.95)
    dust = (1 - 0.8 * 10 / np.sqrt(101) / result["x"][outside]) ** 2
    assert result["rho"][outside] == approx(dust, rel=0.01)
