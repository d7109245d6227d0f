"""The measures of jets against exact values, cgs units, parameters, derived frames and restarts."""

from pathlib import Path

import numpy as np
import pytest
import rapidity
from rapidity.rings import Rings

pytest.importorskip("xarray")

# A ball of radius 1 whose gas moves outwards with u = 2 within 45 degrees of the axis, and 0.5 beyond.
BALL = """
units { length = 1e10, density = 100 }
local fast, label, flag = param("fast", 2), param("label", "ball"), param("flag", true)
local geometry = param("geometry", "spherical")
local function state(R, z, key)
  if R^2 + z^2 > 1 then return { rho = 1e-9, p = 1e-12, tracer = 0 } end
  return { rho = 1, p = 0.25, [key] = z > R and fast or 0.5, tracer = z > R and 1 or 0 }
end
local initial = {
  spherical = function(r, theta) return state(r * sin(theta), r * cos(theta), "ux") end,
  cylindrical = function(r, z) return state(r, z, "uy") end,
  cartesian = function(x, y, z) return state(sqrt(x^2 + y^2), z, "uz") end,
}
return {
  grid = { geometry = geometry }, gas = { gamma = 4/3 }, time = { stop = 1e-9 }, initial = initial[geometry],
}
"""
HALF, WHOLE = (0, 1.25), (-1.25, 1.25)
GRIDS = {
    "r-theta": ("spherical", {"x": HALF, "nx": 20, "y": (0, np.pi), "ny": 24}, [], 1e-9),
    "r-z": ("cylindrical", {"x": HALF, "nx": 60, "y": WHOLE, "ny": 120}, [], 0.03),
    "r-z half": ("cylindrical", {"x": HALF, "nx": 60, "y": HALF, "ny": 60}, ["y_min"], 0.03),
    "cube": ("cartesian", {"x": WHOLE, "y": WHOLE, "z": WHOLE, "nx": 40, "ny": 40, "nz": 40}, [], 0.07),
    "octant": (
        "cartesian",
        {"x": HALF, "y": (-1.25, 0), "z": HALF, "nx": 20, "ny": 20, "nz": 20},
        ["x_min", "y_max", "z_min"],
        0.07,
    ),
}
VOLUME, CONE = 4 * np.pi / 3, (1 - np.cos(np.pi / 4)) / 2
C = 2.99792458e10


def tau(u):
    """With rho = 1, p = 1/4 and h = 2."""
    return 2 * (1 + u**2) - 0.25 - np.sqrt(1 + u**2)


def ball(name="r-theta", **more):
    geometry, grid, walls, _ = GRIDS[name]
    Path("ball.lua").write_text(BALL)
    settings = {f"grid.{key}": value for key, value in grid.items()} | {
        f"boundary.{side}": "reflect" for side in walls
    }
    return rapidity.run(
        "ball.lua", {"param.geometry": geometry, **settings, **more}, "ball", threads=1, force=True
    )


@pytest.mark.parametrize("name", GRIDS)
def test_a_ball_with_a_fast_cone(name):
    first, (*_, walls, error) = ball(name).folder / "snapshot_0000.h5", GRIDS[name]
    fast, slow, angles = VOLUME * tau(2), VOLUME * tau(0.5), np.radians([0, 20, 40, 50, 70, 90])

    def e_iso(**options):
        return rapidity.isotropic_energy(first, angles, **options).values[0, [0, 1, 3, 4]]

    assert e_iso() == pytest.approx([fast, fast, slow, slow], rel=max(error, 1e-8))
    for options in ({"tracer": True}, {"above": 1}):
        assert e_iso(**options) == pytest.approx([fast, fast, 0, 0], abs=error * fast)
    bins = rapidity.isotropic_energy(first)
    assert bins.theta_high[-1] == pytest.approx(np.pi / 2 if walls else np.pi)
    total = fast * CONE + slow * ((0.5 if walls else 1) - CONE)
    found = rapidity.energy_above(first, [0, 0.4, 1, 3]).values[0]
    assert found == pytest.approx([total, total, fast * CONE, 0], rel=max(error, 5e-3))
    shares = (np.cos(bins.theta_low) - np.cos(bins.theta_high)) / 2
    assert float((bins * shares).sum()) == pytest.approx(found[0], rel=2e-3)
    assert rapidity.energy_above(first, 0, tracer=True).item() == pytest.approx(found[2])
    assert rapidity.head_position(first, tracer=True).item() == pytest.approx(1)
    assert rapidity.head_position(first, 1).item() == pytest.approx(1)
    assert np.isnan(rapidity.head_position(first, 3).item())


def test_rings_have_exact_areas():
    x, y = np.array([-2, -0.7, 0.1, 0.5, 3]), np.array([-2.5, -1, 0.3, 2])
    rings = Rings(x, y)
    areas, whole = rings.integrals(np.ones((3, 4))), rings.edges[1:] <= 2
    assert areas[whole] == pytest.approx(np.diff(np.pi * rings.edges**2)[whole], rel=1e-12)
    assert np.bincount(rings.cells, rings.areas) == pytest.approx(np.outer(np.diff(y), np.diff(x)).ravel())


def test_cgs_and_parameters():
    run = ball(**{"frames.every": 1, "param.fast": 3})
    for frames in (False, True):
        code, cgs = (rapidity.open(run, frames=frames, cgs=cgs) for cgs in (False, True))
        sizes = {"x": 1e10, "x_edges": 1e10, "y": 1, "time": 1e10 / C, "rho": 100, "vx": C, "p": 100 * C**2}
        for name, size in (sizes | {"mx": 100 * C, "volume": 1e30, "ux": 1, "enthalpy": 1}).items():
            assert cgs[name].values == pytest.approx(code[name].values.astype(float) * size, rel=1e-12, abs=0)
        assert (cgs.p.units, cgs.x.units, cgs.attrs["units.length"]) == ("erg/cm³", "cm", 1e10)
        assert [code.attrs[f"param.{name}"] for name in ("fast", "label", "flag")] == [3, "ball", "true"]
        energy = rapidity.isotropic_energy(run, cgs=True, frames=frames)
        assert energy.values[0, 0] == pytest.approx(VOLUME * tau(3) * 1e32 * C**2, rel=1e-5)


@pytest.mark.parametrize("eos", ["ideal", "taub-mathews"])
def test_frames_hold_enthalpies_and_conserved_variables(eos):
    names = ["enthalpy", "bernoulli", "D", "E"]
    run = ball(**{"frames.every": 1, "frames.fields": names, "gas.eos": eos})
    snapshots, frames = rapidity.open(run), rapidity.open(run, frames=True)
    for name in names:
        assert frames[name].values == pytest.approx(snapshots[name].values, rel=1e-6, abs=0)
    h = 2 if eos == "ideal" else 0.625 + np.sqrt(1 + 2.25 / 16)
    assert frames.enthalpy.values[0, 0, 0] == pytest.approx(h)
    assert frames.bernoulli.values[0, 0, 0] == pytest.approx(h * np.sqrt(5))


def test_resume():
    run = ball()
    later = rapidity.resume(run, {"time.stop": 2e-9}, threads=1)
    assert (later.folder, later.summary["time"]) == (run.folder, 2e-9)
    assert rapidity.open(later).attrs["param.fast"] == 2
    assert rapidity.resume(run.folder / "snapshot_0000.h5", out="other").folder == Path("other").absolute()
    with pytest.raises(rapidity.BadInput, match=r"grid\.nx"):
        rapidity.resume(run, {"grid.nx": 8})


def test_refusals():
    run, tube = ball(), rapidity.run("riemann-1d-1", {"grid.nx": 16}, "tube")
    for call, cause in (
        (lambda: rapidity.open(tube, cgs=True), "no units"),
        (lambda: rapidity.head_position(tube), "r-θ, r-z or 3D"),
        (lambda: rapidity.isotropic_energy(run, [0, 90]), "radians"),
        (lambda: rapidity.isotropic_energy(run, above=np.nan), "four-velocity"),
        (lambda: rapidity.energy_above(run, [2, 1]), "increasing"),
        (lambda: rapidity.energy_above(rapidity.open(run)), "folder"),
    ):
        with pytest.raises(rapidity.BadInput, match=cause):
            call()
