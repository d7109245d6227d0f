"""The scheme `sharp`, against exact solutions."""

import numpy as np
import pytest
from pytest import approx

SHARP = "scheme.name=sharp"


def tube(left, right, cells=400, stop=0.4):
    left, right = (", ".join(f"{key} = {value}" for key, value in side.items()) for side in (left, right))
    return f"""return {{
      grid = {{ nx = {cells} }}, time = {{ stop = {stop} }},
      initial = {{ left = {{ {left} }}, right = {{ {right} }} }},
    }}"""


def overshoot(result):
    """How far rho lies outside the exact values within 8 cells, over the whole exact range."""
    exact, rho = result["exact/rho"], result["rho"]
    nearby = np.lib.stride_tricks.sliding_window_view(np.pad(exact, 8, mode="edge"), 17)
    return np.abs(rho - rho.clip(nearby.min(axis=1), nearby.max(axis=1))).max() / np.ptp(exact)


@pytest.mark.parametrize(("number", "bound"), [(1, 1e-2), (2, 5.2e-2), (3, 1.22e-2), (4, 7.5e-3)])
def test_shock_tubes(solve, figure, number, bound):
    result = solve(f"riemann-1d-{number}", SHARP)
    assert figure("error", result.error) < bound
    assert figure("overshoot", overshoot(result)) < 0.01


def test_random_tubes_have_less_error_than_under_h2(solve, figure):
    random = np.random.RandomState(1)

    def state(sliding):
        rho, p, ux, uy = random.uniform([-1, -2, -1.5, -1.5], [1, 2, 1.5, 1.5])
        return {"rho": 10**rho, "p": 10**p, "ux": ux, "uy": uy * sliding}

    cases = [tube(state(n % 2), state(n % 2)) for n in range(100)]
    quiet = "output.snapshots=false"
    ratios = [solve(case, quiet, SHARP).error / solve(case, quiet).error for case in cases]
    figure("worst ratio", np.max(ratios))
    assert figure("median ratio", np.median(ratios)) <= 0.72


@pytest.mark.parametrize(("threshold", "troubled"), [(10, 0), (0, 1)])
def test_fifth_order_on_a_smooth_wave(solve, figure, threshold, troubled):
    settings = (SHARP, f"scheme.threshold={threshold}", "time.stop=0.25")
    coarse, fine = (solve("smooth-wave", *settings, f"grid.nx={cells}") for cells in (80, 160))
    assert figure("order", np.log2(coarse.error / fine.error)) == approx(5, abs=0.1)
    assert fine.summary["troubled_fraction"] == troubled


def test_fifth_order_on_a_vortex_with_every_face_flagged(converge, figure):
    runs = converge("isentropic-vortex", "128,256", SHARP, "scheme.threshold=0", "time.stop=0.04")
    assert figure("order", runs[-1]["orders"]["rho"]["l1"]) > 4.5


@pytest.mark.parametrize("gas", ["ideal", "taub-mathews", "ryu"])
@pytest.mark.parametrize("sliding", [0, 0.5])
def test_a_resting_contact_and_its_tracer_are_kept(solve, gas, sliding):
    case = tube({"rho": 10, "p": 1, "vy": sliding, "tracer": 1}, {"rho": 1, "p": 1, "tracer": 0}, 200, 5)
    first, last = solve(case, SHARP, f"gas.eos={gas}").snapshots()
    for field in ("rho", "vx", "vy", "p", "tracer"):
        assert last[field] == approx(first[field], abs=1e-10)


@pytest.mark.parametrize(
    ("precision", "theta", "bound"),
    [("double", 1e-31, 1e-12), ("double", 1e-40, 1e-12), ("single", 1e-16, 1e-4)],
)
def test_resting_contacts_are_kept_in_the_coldest_gas(solve, precision, theta, bound):
    case = f"""return {{
      grid = {{ nx = 200 }}, boundary = "periodic", time = {{ stop = {theta**-0.5} }},
      initial = function(x)
        return {{ rho = 1 + 0.5 * sin(40 * pi * x) + 0.3 * sin(66 * pi * x), p = {theta} }}
      end,
    }}"""
    first, last = solve(case, SHARP, f"scheme.precision={precision}").snapshots()
    assert last["rho"] == approx(first["rho"], abs=bound)


@pytest.mark.parametrize("gas", ["taub-mathews", "ryu"])
@pytest.mark.parametrize("case", ["riemann-1d-1", "riemann-1d-3", "riemann-1d-4"])
def test_real_gases_have_less_error_than_under_h2(solve, gas, case):
    result = solve(case, SHARP, f"gas.eos={gas}")
    assert result.error < 0.8 * solve(case, f"gas.eos={gas}").error
    assert overshoot(result) < 0.01


def test_the_tracer_moves_with_the_contact(solve):
    result = solve(
        tube({"rho": 10, "p": 1, "vx": 0.5, "tracer": 1}, {"rho": 1, "p": 1, "vx": 0.5, "tracer": 0}), SHARP
    )
    marked = result["rho"] * result["tracer"]
    assert marked.mean() == approx(10 * 0.7, rel=1e-3)
    assert np.abs(marked - 10 * (result["x"] < 0.7)).sum() < 10 * 1.5  # cells
    assert 0 <= result["tracer"].min() <= result["tracer"].max() <= 1


@pytest.mark.parametrize(
    ("grid", "cells"),
    [
        ("shape=sphere", 64),
        ("shape=cylinder", 64),
        ("spacing=log", 64),
        ("dimensions=2", 24),
        ("polar=true", 24),
    ],
)
def test_curved_grids_keep_their_order_with_every_face_flagged(solve, figure, grid, cells):
    settings = (SHARP, "scheme.threshold=0", f"param.{grid}", "time.stop=2.1")
    coarse, fine = (solve("free-expansion", *settings, f"param.cells={n}") for n in (cells, 2 * cells))
    assert figure("order", np.log2(coarse.error / fine.error)) > 3.5


def test_a_spherical_explosion_has_sedovs_radius(solve):
    result = solve("sedov", SHARP)
    shell = result["rho"] > (result["rho"].max() + 1) / 2
    assert result["x"][shell].max() == approx(0.798, rel=0.01)
    assert result.imbalance() < 1e-12
