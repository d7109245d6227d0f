"""Initial data on another grid or in another geometry, and `compare` across resolutions."""

import json
from pathlib import Path

import h5py
import numpy as np
import pytest

FROM_FILE = "{ file = 'state.h5', interpolate = true }"
FROM_RUN = "{ file = 'first/snapshot_0000.h5', interpolate = true }"
RZ = "geometry = 'cylindrical', y = {-1, 1}, nx = 8, ny = 12"
POLAR = "geometry = 'spherical', x = {0.1, 1}, x_spacing = 'log', nx = 12, ny = 8"
PLANE = "x = {-1, 1}, y = {-1, 1}, nx = 8, ny = 12"


def start(rapidity, grid, initial=FROM_FILE, out="out", more=""):
    Path("case.lua").write_text(
        f"return {{ grid = {{ {grid} }}, time = {{ stop = 1e-3, max_steps = 1 }},"
        f" initial = {initial}, {more} }}"
    )
    done = rapidity("run", "case.lua", "--out", out, "--threads", 1)
    with h5py.File(f"{out}/snapshot_0000.h5") as file:
        found = {name: file[name][...] for name in ("x", "y", "rho", "p", "vx", "vy") if name in file}
    if "y" in found:
        found["x"], found["y"] = np.meshgrid(found["x"], found["y"])
    lorentz = 1 / np.sqrt(1 - found["vx"] ** 2 - found["vy"] ** 2)
    return found | {
        "ux": lorentz * found["vx"],
        "uy": lorentz * found["vy"],
        "said": done.stdout + done.stderr,
    }


def write(**fields):
    with h5py.File("state.h5", "w") as file:
        file.update(fields)


def check(found, tolerance=1e-10, **expected):
    for name, values in expected.items():
        assert np.abs(found[name] - values).max() <= tolerance, name


def test_a_frame_knows_its_geometry(rapidity):
    star = "function(r) return { rho = 1 + r, p = 1 } end"
    start(
        rapidity,
        "geometry = 'spherical', x = {0, 2}, nx = 16, ny = 8",
        star,
        "first",
        "frames = { every = 1 }",
    )
    found = start(rapidity, RZ, FROM_RUN.replace("snapshot", "frame"))
    check(found, 1e-6, rho=1 + np.hypot(found["x"], found["y"]))


def test_log_spaced_data_on_another_domain(rapidity):
    x = np.geomspace(10, 0.001, 30)
    write(x=x, rho=1 + 3 * x, p=1 + 0 * x)
    found = start(rapidity, "nx = 16")
    check(found, rho=1 + 3 * found["x"])
    assert "initial.file" not in found["said"]


def test_cells_beyond_the_file_are_named(rapidity):
    write(x=np.linspace(0, 0.5, 11), rho=np.linspace(1, 2, 11), p=np.ones(11))
    found = start(rapidity, "nx = 16")
    check(found, rho=np.minimum(1 + 2 * found["x"], 2))
    assert "covers 0 to 0.5" in found["said"]


def test_opposed_streams_stay_admissible(rapidity):
    write(x=[0, 1], rho=[1e4, 1e-4], p=[1e-2, 1e2], vx=[0.9999, 0], vy=[0, -0.9999])
    found = start(rapidity, "nx = 16")
    u = 0.9999 / np.sqrt(1 - 0.9999**2)
    check(found, 1e-4, ux=u * (1 - found["x"]), uy=-u * found["x"], p=0.01 + 99.99 * found["x"])


def test_a_run_continues_on_a_finer_stretched_grid(rapidity):
    linear = "function(x, y) return { rho = 3 + x + 2*y, p = 3 + x*y, ux = x, uy = -y } end"
    start(rapidity, "x = {0.5, 2}, x_spacing = 'log', y = {-1, 2}, nx = 8, ny = 8", linear, "first")
    grid = "x = {0.6, 1.8}, nx = 20, ny = 16, y_spacing = function(s) return s * (2 + s) / 3 end"
    found = start(rapidity, grid, FROM_RUN)
    x, y = found["x"], found["y"]
    check(found, rho=3 + x + 2 * y, p=3 + x * y, ux=x, uy=-y)


def test_periodic_data_wrap_round(rapidity):
    x = (np.arange(16) + 0.5) / 16
    write(x=x, rho=2 + np.sin(2 * np.pi * x), p=1 + 0 * x)
    found = start(rapidity, "nx = 64", more="boundary = 'periodic'")
    check(found, (2 * np.pi / 16) ** 2 / 8, rho=2 + np.sin(2 * np.pi * found["x"]))


@pytest.mark.parametrize("grid", [RZ, POLAR, PLANE])
def test_a_spherical_run_is_mapped_onto_two_dimensions(rapidity, grid):
    wind = "function(r) return { rho = 1 + r, p = 3 - r, ux = 2 * r } end"
    start(rapidity, "geometry = 'spherical', x = {0, 2}, nx = 16", wind, "first")
    found = start(rapidity, grid, FROM_RUN)
    x, y = found["x"], 0 if grid == POLAR else found["y"]
    check(found, rho=1 + np.hypot(x, y), p=3 - np.hypot(x, y), ux=2 * x, uy=2 * y)


def test_profiles_of_a_jet_and_an_atmosphere(rapidity):
    s = np.linspace(-1, 1, 5)
    write(r=s + 1, rho=s + 2, p=1 + 0 * s, vz=0.6 + 0 * s)
    found = start(rapidity, POLAR, FROM_FILE.replace("}", ", geometry = 'cylindrical' }"))
    r, theta = found["x"], found["y"]
    check(found, rho=1 + r * np.sin(theta), vx=0.6 * np.cos(theta), vy=-0.6 * np.sin(theta))
    write(z=s, rho=s + 2, p=1 + 0 * s, vz=0.6 + 0 * s)
    found = start(rapidity, RZ, out="atmosphere")
    check(found, rho=2 + found["y"], vx=0, vy=0.6)


@pytest.mark.parametrize("grid", [RZ, PLANE])
def test_polar_velocities_are_turned(rapidity, grid):
    theta, r = np.meshgrid(np.linspace(0, np.pi, 201), [0, 1, 2], indexing="ij")
    write(r=r[0], theta=theta[:, 0], rho=1 + r + theta, p=1 + 0 * r, ur=np.cos(theta), utheta=-np.sin(theta))
    found = start(rapidity, grid)
    x, y = found["x"], found["y"]
    check(found, rho=1 + np.hypot(x, y) + np.arctan2(abs(x), y))
    check(found, (np.pi / 200) ** 2 / 8, ux=0, uy=1)


def test_compare_across_resolutions(rapidity):
    bowl = "function(x, y) return { rho = 1 + x*x + y, p = 1 + x*y } end"
    start(rapidity, "nx = 8, ny = 8", bowl, "a")
    start(rapidity, "nx = 16, ny = 24", bowl, "b")
    start(rapidity, "nx = 16, ny = 24, x = {0, 2}", bowl, "wide")
    a, b, wide = (f"{name}/snapshot_0000.h5" for name in ("a", "b", "wide"))
    assert "--interpolate" in rapidity("compare", a, b, expect=2).stderr
    assert "domains differ" in rapidity("compare", a, wide, "--interpolate", expect=2).stderr
    rapidity("compare", b, b, "--interpolate")
    for pair in ((a, b), (b, a)):
        report = json.loads(rapidity("compare", *pair, "--interpolate", "--tolerance", 0.01, "--json").stdout)
        # The mean of x^2 at x - h and x + h is x^2 + h^2.
        assert list(report["fields"]["rho"].values())[:3] == pytest.approx([1 / 32**2] * 3)
        assert max(list(report["fields"]["p"].values())[:3]) < 1e-12
        assert not report["a"]["altered"]
        assert not report["b"]["altered"]
