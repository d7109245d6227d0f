"""The shipped extreme flows, against an independent implementation of the method."""

import numpy as np
import pytest
from pytest import approx


@pytest.mark.parametrize(
    ("case", "error"),
    [
        ("strong-blast", 9.62e-2),
        ("tangential-blast", 1.31e-1),
        ("tangential-shear", 3.94e-1),
        ("near-vacuum", 6.43e-3),
        ("newtonian-sod", 1.27e-3),
    ],
)
def test_tubes(solve, figure, case, error):
    assert figure("h2", solve(case).error) == approx(error, rel=0.05)
    assert figure("sharp", solve(case, "scheme.name=sharp").error) < 1.25 * error


def test_shock_heating(solve, figure):
    result = solve("shock-heating")
    behind = result["rho"][(result["x"] > 0.5) & (result["x"] < 0.9)]
    assert figure("rho over exact", np.median(behind) / (4 * 70710.68 + 3)) == approx(1, rel=1e-3)


def test_two_dimensions(solve):
    result = solve("riemann-2d-extreme", "grid.nx=100", "grid.ny=100", "scheme.safeguards=false")
    assert (result["rho"].mean(), result["p"].mean()) == approx((0.05375, 9.673), rel=1e-3)
    assert np.array_equal(result["rho"], result["rho"].T)
