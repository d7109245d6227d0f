"""Curved geometry, real gases, inflow and the tracer, against exact solutions and estimates."""

import numpy as np
import pytest
from pytest import approx


def test_the_vortex_converges_at_fifth_order(converge, figure):
    orders = converge("isentropic-vortex", "96,192", "time.stop=1")[-1]["orders"]
    found = figure("orders of rho, vx, vy, p", [orders[field]["l1"] for field in ("rho", "vx", "vy", "p")])
    assert np.min(found) > 4.5


def test_a_blast_in_r_z_stays_spherical(solve, figure):
    cells = 160
    line = solve("blast-spherical", f"param.cells={cells}")
    plane = solve("blast-spherical", f"param.cells={cells}", "param.dimensions=2")
    r, rho = plane["x"], plane["rho"]
    for radius, cut in ((r, rho[0]), (r, rho[:, 0]), (r * np.sqrt(2), rho.diagonal())):
        inside = radius < 1
        expected = np.interp(radius[inside], line["x"], line["rho"])
        difference = np.abs(cut[inside] - expected).mean() / expected.mean()
        assert figure("mean difference (equator, axis, diagonal in turn)", difference) < 0.05
        assert radius[cut.argmax()] == approx(r[line["rho"].argmax()], abs=1.5 / cells)
    for result, volume in ((line, 4 / 3 * np.pi), (plane, np.pi)):
        assert result.history()["D"][0] == approx(volume, rel=1 / cells**2)


@pytest.mark.parametrize("gas", ["taub-mathews", "ryu"])
def test_real_gases_converge_to_their_exact_tubes(converge, gas):
    runs = converge("riemann-1d-4", "200,800", f"gas.eos={gas}")
    assert runs[-1]["orders"]["rho"]["l1"] > 0.7
    assert runs[-1]["errors"]["rho"]["l1"] < 0.02


def test_the_jets_head_moves_as_momentum_balance_says(solve, figure):
    """The estimate is one-dimensional: it holds until the cocoon squeezes the beam."""
    stop, cells = 15, 8
    grid = ("grid.x={0, 8}", "grid.y={0, 10}", f"grid.nx={8 * cells}", f"grid.ny={10 * cells}")
    result = solve("jet-axisymmetric", *grid, f"time.stop={stop}")
    speed, pressure = 0.99, 1.70303e-4
    inertia = np.sqrt((0.01 + 2.5 * pressure) / (1 - speed**2) / (1 + 2.5 * pressure))
    shocked = result["p"] > 10 * pressure
    front = np.array([result["y"][column].max() for column in shocked.T[: 2 * cells]])
    balance = figure("speed from momentum balance", speed * inertia / (1 + inertia))
    assert figure("speed of the bow shock", front[0] / stop) == approx(balance, rel=0.15)
    # A carbuncle would put the axis ahead of, or behind, the rounded front beside it.
    assert np.all(np.diff(front) <= 0)
    assert front[0] - front[2] <= 1 / cells
    assert 0 <= result["tracer"].min() <= result["tracer"].max() <= 1
    history = result.history()
    inflow = np.pi * 0.01 * speed / np.sqrt(1 - speed**2) * stop
    gained = history["D"][-1] - history["D"][0]
    assert figure("mass gained over nominal", gained / inflow) == approx(1, rel=0.02)
    assert history["tracer"][-1] == approx(inflow, rel=0.02)
    assert result.imbalance() < 1e-13


def test_the_shear_layers_conserve_their_tracer(solve):
    result = solve("kelvin-helmholtz", "param.cells=48")
    history = result.history()
    for total in ("D", "E", "tracer"):
        assert history[total][-1] == approx(history[total][0], rel=1e-13)
    assert 0 <= result["tracer"].min() <= result["tracer"].max() <= 1


def test_the_planar_jet_runs_to_its_end(solve):
    result = solve("jet-planar", "param.cells_per_width=6")
    assert result["vy"][0, 0] == approx(0.9999, abs=1e-3)
    assert result["rho"].min() > 0
    assert result.imbalance() < 1e-13
