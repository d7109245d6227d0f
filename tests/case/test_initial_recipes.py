"""The manual's recipes, on made-up files in the layout of each code."""

import re
from pathlib import Path

import h5py
import numpy as np
import pytest

MANUAL = (Path(__file__).resolve().parents[2] / "docs/initial-data.md").read_text(encoding="utf-8")
RECIPES = {
    match[2]: match[1]
    for match in re.finditer(
        r'^```lua\n(initial = {\s*file = "(.*?)".*?)^```', MANUAL, re.MULTILINE | re.DOTALL
    )
}
LENGTH, LIGHT, RADIUS, CENTRAL = 1e9, 2.99792458e10, 4e9, 1e5


def star(zones):
    """The outer radii and mean densities of the zones, for a density that falls as 1 - (r / R)^2."""
    edges = np.linspace(0, RADIUS, zones + 1)
    mass = CENTRAL * (edges**3 / 3 - edges**5 / (5 * RADIUS**2))
    return enumerate(zip(edges[1:], np.diff(mass) / np.diff(edges**3 / 3), strict=True), 1)


def mesa():
    rows = [
        f"{801 - n} {np.log10(r / 6.957e10)} {np.log10(rho)} {np.log10(1e17 * rho)}"
        for n, (r, rho) in star(800)
    ]
    return [
        "1 2 3 4",
        "model_number num_zones compiler star_mass",
        '7 800 "gfortran" 5.4',
        "",
        "1 2 3 4",
        "zone logR logRho logP",
        *rows[::-1],
    ]


def kepler():
    header = (
        "  grid   cell outer radius   cell outer velocity   cell density   cell pressure   stability  Fe56"
    )
    return [
        "# VERSION 1 -- made up",
        header,
        *(f" {n}:  {r:E}  -3E+07  {rho:E}  {1e17 * rho:E}  radiative  ---" for n, (r, rho) in star(60)),
    ]


def snec():
    return ["60", *(f" {n} 1E30 {r:E} 1E9 {rho:E} -3E7 0.5 0" for n, (r, rho) in star(60))]


STARS = {"profile1.data": mesa, "kepler.dat": kepler, "star.short": snec}
X = (np.arange(8) + 0.5) / 8
PROFILES = {
    "data.0000.tab": [f"{x} 0.5 {1 + x} 0.6 0 0 2 " for x in X],
    "blast.block0.out1.00000.tab": [
        "# Athena++ data at time=0.000000e+00  cycle=0  variables=prim ",
        "# i       x1v         rho        press        vel1        vel2        vel3",
        *(f"{n + 2} {x} {1 + x} 2 0.75 0 0" for n, x in enumerate(X)),
    ],
}


def start(rapidity, name, grid):
    Path("case.lua").write_text(
        f"local u = units {{ length = {LENGTH}, density = 1 }}\nlocal inner = 0\n"
        f"return {{ grid = {{ {grid} }}, time = {{ stop = 1e-6, max_steps = 1 }}, {RECIPES[name]} }}"
    )
    done = rapidity("run", "case.lua", "--out", "out", "--threads", 1)
    assert "initial.file" not in done.stdout + done.stderr
    with h5py.File("out/snapshot_0000.h5") as file:
        return [file[field][...] for field in ("x", "rho", "p", "vx")]


def test_every_recipe_is_tried():
    assert set(RECIPES) == {*STARS, *PROFILES, "data.0000.dbl.h5"}
    assert MANUAL.count("```lua\ninitial = {") == len(RECIPES)


@pytest.mark.parametrize("name", STARS)
def test_a_star_has_its_mass(rapidity, name):
    Path(name).write_text("\n".join(STARS[name]()))
    r, rho, p, v = start(rapidity, name, "geometry = 'spherical', x = {0, 5}, nx = 2000")
    mass = np.sum(rho * r**2) * (r[1] - r[0]) * LENGTH**3
    assert mass == pytest.approx(CENTRAL * RADIUS**3 * 2 / 15, rel=0.005)
    assert np.allclose(rho[r > 4], 1e-12, rtol=1e-9, atol=0)
    assert p[0] * LIGHT**2 == pytest.approx(6.679e21 if name == "star.short" else 1e22, rel=1e-3)
    assert v[500] * LIGHT == pytest.approx(0 if name == "profile1.data" else -3e7)


@pytest.mark.parametrize("name", PROFILES)
def test_profiles(rapidity, name):
    Path(name).write_text("\n".join(PROFILES[name]))
    x, *found = start(rapidity, name, "x = {0.1, 0.9}, nx = 20")
    assert np.allclose(found, [1 + x, 2 + 0 * x, 0.6 + 0 * x], rtol=1e-12, atol=0)


def test_pluto_in_two_dimensions(rapidity):
    x, y = np.meshgrid(X, X[:6])
    with h5py.File("data.0000.dbl.h5", "w") as file:
        file.update({"cell_coords/X": x, "cell_coords/Y": y, "cell_coords/Z": 0 * x})
        fields = {"rho": 1 + x, "prs": 1 + y, "vx1": 0.6 + 0 * x, "vx2": 0 * x, "vx3": 0 * x}
        file.create_group("Timestep_0/vars").update(fields)
    x, *found = start(rapidity, "data.0000.dbl.h5", "x = {0.1, 0.9}, y = {0.1, 0.5}, nx = 10, ny = 4")
    x, y = np.meshgrid(x, [0.15, 0.25, 0.35, 0.45])
    assert np.allclose(found, [1 + x, 1 + y, 0.6 + 0 * x], rtol=1e-12, atol=0)
