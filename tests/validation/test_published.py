"""The paper's thirteen cases, against its error table and an independent implementation of the method."""

import pytest
from pytest import approx

ABSOLUTE = "scheme.indicator=absolute"
CHAR = "scheme.name=char"
UNGUARDED = "scheme.safeguards=false"

# Linf and L1 on 20, 40, 60, 80 and 100 cells, from Kumar, Biswas, Meena and Kumar.
WENO_TABLE = [
    (2.76672e-3, 1.77114e-3),
    (8.81214e-5, 5.61679e-5),
    (1.16451e-5, 7.41736e-6),
    (2.76683e-6, 1.76192e-6),
    (9.07151e-7, 5.77612e-7),
]
LINEAR_TABLE = [
    (2.76302e-3, 1.76690e-3),
    (8.81164e-5, 5.61598e-5),
    (1.16450e-5, 7.41715e-6),
    (2.76682e-6, 1.76191e-6),
    (9.07149e-7, 5.77610e-7),
]


@pytest.mark.parametrize(
    ("scheme", "table", "share"),
    [
        ("char", WENO_TABLE, 1e-3),
        ("h1", WENO_TABLE, 1e-3),
        ("h2", LINEAR_TABLE, 1e-3),
        ("h3", LINEAR_TABLE, 3e-3),
    ],
)
@pytest.mark.parametrize("safeguards", ["true", "false"])
def test_error_table(converge, figure, scheme, table, share, safeguards):
    runs = converge(
        "smooth-wave", "20,40,60,80,100", ABSOLUTE, f"scheme.name={scheme}", f"scheme.safeguards={safeguards}"
    )
    found = [(run["errors"]["rho"]["linf"], run["errors"]["rho"]["l1"]) for run in runs]
    if safeguards == "true":
        figure("L1 errors", [l1 for _, l1 in found])
    assert found == [approx(row, rel=share) for row in table]


@pytest.mark.parametrize("scheme", ["h1", "h2"])
@pytest.mark.parametrize("cells", [20, 60])
def test_the_smooth_wave_has_no_troubled_face(solve, scheme, cells):
    assert (
        solve("smooth-wave", ABSOLUTE, f"scheme.name={scheme}", f"grid.nx={cells}").summary[
            "troubled_fraction"
        ]
        == 0
    )


@pytest.mark.parametrize(
    ("number", "char", "absolute", "relative"),
    [
        (1, 2.0506e-2, (2.0487e-2, 0.150), (2.0568e-2, 0.125)),
        (2, 6.0345e-2, (6.0345e-2, 0.373), (6.0346e-2, 0.081)),
        (3, 2.0986e-2, (2.1000e-2, 0.236), (2.0928e-2, 0.076)),
        (4, 1.2997e-2, (1.3014e-2, 0.103), (1.3419e-2, 0.045)),
    ],
)
def test_shock_tubes(solve, figure, number, char, absolute, relative):
    case = f"riemann-1d-{number}"
    assert solve(case, CHAR).error == approx(char, rel=0.01)
    for indicator, (error, troubled) in (("absolute", absolute), ("relative", relative)):
        result = solve(case, f"scheme.indicator={indicator}")
        assert figure(f"h2, {indicator} indicator", result.error) == approx(error, rel=0.01)
        assert result.summary["troubled_fraction"] == approx(troubled, rel=0.1)


def test_density_perturbation(solve):
    result = solve("density-perturbation", CHAR, ABSOLUTE, UNGUARDED)
    assert (result["rho"].mean(), result["p"].mean()) == approx((3.26959, 22.7190), rel=1e-5)


@pytest.mark.parametrize(("gamma", "peak", "place"), [("5/3", 62.2, 0.5164), ("1.4", 117.3, 0.5156)])
def test_blast_waves(solve, gamma, peak, place):
    result = solve("blast-waves", ABSOLUTE, UNGUARDED, f"gas.gamma={gamma}")
    assert result["rho"].max() == approx(peak, abs=0.05)
    assert result["x"][result["rho"].argmax()] == approx(place, abs=5e-5)


@pytest.mark.parametrize(
    ("case", "nx", "ny", "steps", "rho", "p", "absolute", "relative"),
    [
        ("riemann-2d-1", 100, 100, 97, 1.26777, 4.08110, 0.314, 0.144),
        ("riemann-2d-2", 100, 100, 99, 0.254417, 2.27620, 0.189, 0.118),
        ("riemann-2d-3", 100, 100, 86, 0.571016, 0.41165, 0.036, 0.050),
        ("riemann-2d-4", 100, 100, 97, 0.217451, 1.37593, 0.105, 0.081),
        ("shock-bubble-1", 130, 36, 331, 1.59769, 0.12495, 0.066, 0.080),
        ("shock-bubble-2", 130, 36, 241, 1.80298, 0.12704, 0.085, 0.078),
    ],
)
def test_two_dimensions(solve, case, nx, ny, steps, rho, p, absolute, relative):
    grid = (f"grid.nx={nx}", f"grid.ny={ny}", "output.every=0", UNGUARDED)
    result = solve(case, *grid, CHAR, ABSOLUTE)
    assert result.summary["steps"] == steps
    assert (result["rho"].mean(), result["p"].mean()) == approx((rho, p), rel=1e-4)
    assert solve(case, *grid, ABSOLUTE).summary["troubled_fraction"] == approx(absolute, rel=0.1)
    assert solve(case, *grid).summary["troubled_fraction"] == approx(relative, rel=0.1)
