"""Blast waves, implosions, winds and the vacuum that they leave, against their exact solutions."""

import numpy as np
import pytest
from pytest import approx

SEDOV_RADIUS = 1.15167 * (1e-6 * 400**2) ** 0.2


def front(radius, values, level):
    """Where the values last fall through this level."""
    i = np.flatnonzero(values > level)[-1]
    return np.interp(level, values[[i + 1, i]], radius[[i + 1, i]])


def departure(values, exact):
    return np.abs(values / exact - 1).max()


def sedov_shock(radius, rho):
    return front(radius, rho, (1 + rho.max()) / 2)


def test_sedov(solve, figure):
    result = solve("sedov")
    history = result.history()
    heat = history["E"] - history["D"]
    assert figure("shock", sedov_shock(result["x"], result["rho"])) == approx(SEDOV_RADIUS, rel=0.015)
    assert heat[0] == approx(1e-6, rel=1e-3)
    assert np.ptp(heat) < 1e-12 * history["E"][0]


def test_sedov_on_r_z(solve, figure):
    result = solve("sedov", "param.dimensions=2", "param.cells=64")
    r, rho = result["x"], result["rho"]
    for radius, cut in ((r, rho[0]), (r, rho[:, 0]), (r * np.sqrt(2), rho.diagonal())):
        assert figure("shock", sedov_shock(radius, cut)) == approx(SEDOV_RADIUS, abs=1.5 / 64)
    assert result.imbalance() < 1e-12


@pytest.mark.parametrize(("shape", "plateau"), [("sphere", 343), ("cylinder", 64.6)])
def test_noh(solve, figure, shape, plateau):
    result = solve("noh", f"param.shape={shape}")
    r, rho, shock = result["x"], result["rho"], 2 * 0.20893
    behind = rho[(r > 0.25 * shock) & (r < 0.9 * shock)]
    assert figure("plateau", behind.mean()) == approx(plateau, rel=0.03)
    assert figure("first cell", rho[0]) == approx(plateau, rel=0.2)
    assert figure("shock", front(r, rho, 0.55 * plateau)) == approx(shock, rel=0.02)
    assert result.imbalance() < 1e-12


@pytest.mark.parametrize("cells", [3000, 6000])
def test_blandford_mckee(solve, figure, request, cells):
    if cells == 6000:
        request.getfixturevalue("full_size")
    result = solve("blandford-mckee", f"param.cells={cells}")
    r, p, time = result["x"], result["p"], 1.4
    shock2 = 10**2 / time**3
    chi = (1 + 8 * shock2) * (1 - r / time)
    shell = (chi > 1.2) & (chi < 4)
    u = result["vx"] / np.sqrt(1 - result["vx"] ** 2)
    lag = time - front(r, p, p.max() / 2)
    # The solution leaves out terms of the order of 1 / W^2, which grows from 0.05 to 0.2 across the shell.
    assert figure("lag over the theory's", lag * (1 + 8 * shock2) / time) == approx(1, rel=0.15)
    assert figure("error of p", departure(p[shell], 2 / 3 * shock2 * chi[shell] ** (-17 / 12))) <= 0.2
    assert figure("error of u", departure(u[shell], np.sqrt(shock2 / (2 * chi[shell])))) <= 0.1
    assert result.imbalance() < 1e-12


def test_the_wind_settles_on_its_invariants(solve, figure):
    result = solve("steady-wind", "param.cells=200")
    inner = result["x"] < 50
    r, rho, v, p = (result[name][inner] for name in ("x", "rho", "vx", "p"))
    lorentz = 1 / np.sqrt(1 - v**2)
    assert figure("error of the mass flux", departure(rho * lorentz * v * r**2, 2)) <= 1e-3
    assert figure("error of hW", departure((1 + 4 * p / rho) * lorentz, 5 * np.sqrt(5))) <= 1e-3
    assert figure("error of the entropy", departure(p / rho ** (4 / 3), 1)) <= 1e-3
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
def test_gas_that_empties_the_centre_runs_to_its_end(solve, figure, case, cells):
    result = solve(case, f"grid.nx={cells}")
    assert figure("retried steps", result.summary["retried_steps"]) <= 30  # they do not grow with the grid
    assert result.imbalance() < 1e-12


def test_receding_gas_thins_as_dust_does(solve, figure):
    result = solve(RECEDING, "grid.nx=800")
    outside = (result["x"] > 0.85) & (result["x"] < 0.95)
    dust = (1 - 0.8 * 10 / np.sqrt(101) / result["x"][outside]) ** 2
    assert figure("error of rho", departure(result["rho"][outside], dust)) <= 0.01
