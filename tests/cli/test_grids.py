"""What a run's files say of its grid, its budget and its warnings."""

import json
from pathlib import Path

import h5py
import numpy as np
import pytest

OTHER_MAPPING = """grid={ geometry = "spherical", x = { 1, 8 }, nx = 24, ny = 20, x_spacing = "log",
y_spacing = function(s) return s * (2 + s) / 3 end }"""
TUBE = """return {{ grid = {{ nx = 400 }}, {},
initial = {{ left = {{ rho = 10, p = 13 }}, right = {{ rho = 1, p = 1e-6 }} }} }}"""


def test_a_snapshot_holds_the_true_grid(rapidity, engine):
    summary = json.loads(rapidity("run", *engine, "--out", "a", "--json").stdout)
    share = np.linspace(0, 1, 41)
    with h5py.File(summary["snapshot"]) as file:
        assert file["grid/x_edges"][...] == pytest.approx(np.geomspace(1, 8, 25), rel=1e-14)
        assert file["x"][...] == pytest.approx(np.geomspace(1, 8, 49)[1::2], rel=1e-14)
        assert file["grid/y_mapping"][...] == pytest.approx(share * (1 + share) / 2, rel=1e-14)
        assert file["grid/y_edges"][...] == pytest.approx(np.pi * file["grid/y_mapping"][::2], rel=1e-14)
        volumes = np.outer(file["grid/y_volumes"], file["grid/x_volumes"])
        assert volumes.sum() == pytest.approx(4 * np.pi / 3 * (8**3 - 1), rel=5e-3)
        energy = (volumes * file["conserved/E"]).sum()
    table = np.genfromtxt("a/history.csv", delimiter=",", names=True)
    assert table.dtype.names[-6:] == ("tracer", "entered_D", "entered_E", "tau", "entered_tau", "mz")
    assert table["E"][-1] == pytest.approx(energy, rel=1e-13)
    for name in ("D", "E"):
        assert table[name] - table[f"entered_{name}"] == pytest.approx(table[name][0], rel=1e-13)
        assert summary["budget"][f"entered_{name}"] == table[f"entered_{name}"][-1] != 0
    assert abs(summary["budget"]["mass_error"]) < 1e-13
    assert abs(summary["budget"]["energy_error"]) < 1e-12


def test_the_energy_error_is_a_share_of_the_energy_without_rest_mass(rapidity, engine):
    rapidity("run", *engine, "--out", "a")
    with h5py.File("a/snapshot_0003.h5", "r+") as file:
        file["resume"].attrs["entered_tau"] -= 1
    summary = json.loads(rapidity("resume", "a", "--json").stdout)
    table = np.genfromtxt("a/history.csv", delimiter=",", names=True)
    assert summary["budget"]["energy_error"] == pytest.approx(1 / (table["E"] - table["D"])[[0, -1]].max())


@pytest.mark.parametrize("change", ["grid.x_spacing=uniform", OTHER_MAPPING], ids=["kind", "function"])
def test_another_spacing_is_another_grid(rapidity, engine, change):
    rapidity("run", *engine, "--out", "a")
    rapidity("run", *engine, "--set", change, "--out", "b")
    assert "grids differ" in rapidity("compare", "a", "b", "--tolerance", "1e9", expect=2).stderr
    assert "cannot change" in rapidity("resume", "a", "--set", change, expect=2).stderr


@pytest.mark.parametrize("axis", ["x", "y"])
def test_a_periodic_axis_needs_like_cells_at_its_ends(rapidity, axis):
    Path("ring.lua").write_text(
        "return { grid = { x = {1, 4}, y = {1, 4}, nx = 16, ny = 16 }, time = { stop = 1 },"
        f"boundary = {{ {axis}_min = 'periodic', {axis}_max = 'periodic' }},"
        "initial = { rho = 1, p = 1 } }"
    )
    check = ("check", "ring.lua", "--set")
    rapidity(*check, f"grid.{axis}_spacing=function(s) return s + sin(2 * pi * s) / 20 end")
    for spacing in ("log", "function(s) return s * (1 + s) / 2 end"):
        refusal = rapidity(*check, f"grid.{axis}_spacing={spacing}", expect=2).stderr
        assert f"grid.{axis}_spacing is too abrupt across the periodic boundary" in refusal


def test_a_changed_mapping_is_damage(rapidity, engine):
    rapidity("run", *engine, "--out", "a")
    with h5py.File("a/snapshot_0003.h5", "r+") as file:
        file["grid/y_mapping"][7] += 1e-9
    assert "y_mapping does not match" in rapidity("resume", "a", expect=2).stderr


@pytest.mark.parametrize("command", ["run", "check"])
def test_a_clock_too_late_is_refused_before_anything_is_written(rapidity, command):
    Path("late.lua").write_text(TUBE.format("time = { start = 1e13, stop = 1e13 + 0.4 }"))
    assert "start the clock nearer to zero" in rapidity(command, "late.lua", expect=2).stderr
    assert not Path("out").exists()


@pytest.mark.parametrize(
    "text",
    [
        "time = { start = 1e11, stop = 1e11 + 0.1 }",
        "time = { stop = 0.1 }, boundary = { x_min = function(x, t) return { rho = 10, p = 13 } end }",
    ],
)
def test_a_warning_is_told_once_and_kept(rapidity, text):
    Path("odd.lua").write_text(TUBE.format(text))
    done = rapidity("run", "odd.lua", "--out", "a", "--quiet", "--json")
    (warning,) = json.loads(done.stdout)["warnings"]
    assert done.stderr == f"warning: {warning}\n"
    assert json.loads(rapidity("resume", "a", "--json").stdout)["warnings"] == [warning]
