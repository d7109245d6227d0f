"""Stopping and going on, to the same bits."""

import json
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np
import pytest


def snapshots(folder):
    return sorted(path.name for path in Path(folder).glob("snapshot_*.h5"))


def assert_same_runs(rapidity, one, other):
    assert snapshots(one) == snapshots(other)
    for name in snapshots(one):
        rapidity("compare", f"{one}/{name}", f"{other}/{name}")
    for name in ("history.csv", "series.xdmf"):
        assert Path(one, name).read_text() == Path(other, name).read_text()
    summaries = [json.loads(Path(folder, "summary.json").read_text()) for folder in (one, other)]
    for key in ("budget", "warnings", "vacuum_cells", "fallback_cells", "steps"):
        assert summaries[0][key] == summaries[1][key]


def start(rapidity, *arguments):
    """Gives a run once it has written three snapshots into the folder a."""
    process = subprocess.Popen(
        [rapidity, "run", *arguments, "--out", "a", "--quiet"], stderr=subprocess.PIPE, text=True
    )
    while not Path("a/snapshot_0002.h5").exists():
        assert process.poll() is None
        time.sleep(0.002)
    return process


def finish_and_compare(rapidity, endless):
    with h5py.File(f"a/{snapshots('a')[-1]}") as file:
        stop = f"time.stop={np.ceil(file.attrs['time']) + 1}"
    rapidity("resume", "a", "--set", stop)
    rapidity("run", *endless, "--set", stop, "--out", "b")
    assert_same_runs(rapidity, "a", "b")


@pytest.mark.parametrize(
    "flags", [("--backend", "reference"), ("--threads", "3", "--simd", "portable"), ("--backend", "cuda")]
)
def test_a_snapshot_alone_goes_on_with_any_back_end(request, rapidity, jet, flags):
    program = request.getfixturevalue("rapidity_emulated") if "cuda" in flags else rapidity
    rapidity("run", *jet, "--out", "a")
    Path("b").mkdir()
    shutil.copy("a/snapshot_0001.h5", "b")
    program("resume", "b/snapshot_0001.h5", *flags)
    assert snapshots("b") == snapshots("a")[1:]
    rapidity("compare", "a/snapshot_0003.h5", "b/snapshot_0003.h5")
    assert Path("a/history.csv").read_text().endswith(Path("b/history.csv").read_text().split("\n", 1)[1])


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_a_snapshot(rapidity, endless, number):
    process = start(rapidity, *endless)
    process.send_signal(number)
    assert "rapidity resume a" in process.communicate()[1]
    assert process.returncode == 75
    finish_and_compare(rapidity, endless)


def test_the_wall_time_leaves_a_snapshot(rapidity, endless):
    assert "wall time" in rapidity("run", *endless, "--out", "a", "--wall-time", "0.3s", expect=75).stderr
    finish_and_compare(rapidity, endless)


@pytest.mark.parametrize("delay", [0, 0.003, 0.007, 0.013, 0.031])
def test_a_kill_at_any_moment_loses_only_the_last_steps(rapidity, endless, delay):
    process = start(rapidity, *endless)
    time.sleep(delay)
    process.kill()
    process.communicate()
    finish_and_compare(rapidity, endless)


def test_a_finished_run_is_extended(rapidity, jet):
    rapidity("run", *jet, "--set", "time.stop=4", "--out", "a")
    assert "already at" in rapidity("resume", "a").stdout
    rapidity("resume", "a", "--set", "time.stop=6")
    rapidity("run", *jet, "--out", "b")
    assert_same_runs(rapidity, "a", "b")
    rapidity("resume", "a/snapshot_0001.h5", "--set", "time.stop=6", "--force")
    assert_same_runs(rapidity, "a", "b")
    assert "cannot change" in rapidity("resume", "a", "--set", "gas.gamma=1.5", expect=2).stderr


def test_two_runs_cannot_share_a_folder(rapidity, endless):
    process = start(rapidity, *endless)
    try:
        for command in (("run", *endless, "--out", "a", "--force"), ("resume", "a")):
            assert "in use" in rapidity(*command, expect=2).stderr
    finally:
        process.kill()
        process.communicate()


def assert_state_is_kept(rapidity, old, new):
    """Before format 3, E was stored. What is now derived from E - D may round differently."""
    fields = json.loads(rapidity("compare", old, new, "--json", "--tolerance", "1e-13").stdout)["fields"]
    assert [fields[name]["cells"] for name in ("D", "mx", "my", "p", "tracer")] == [0] * 5
    with h5py.File(old) as before, h5py.File(new) as after:
        assert np.array_equal(after["conserved/tau"], before["conserved/E"][...] - before["conserved/D"][...])
        for name in ("rho", "vx", "vy", "conserved/E"):
            assert after[name][...] == pytest.approx(before[name][...], rel=2e-14, abs=0)


def test_format_1_still_resumes(rapidity, source):
    """The fixture is jet-axisymmetric on 15 x 45 cells at t = 2; its case text is its own."""
    fixture = source / "tests/cli/fixtures/format-1.h5"
    summary = json.loads(rapidity("resume", fixture, "--out", "a", "--json").stdout)
    assert (summary["time"], summary["cells"]) == (4, 15 * 45)
    assert_state_is_kept(rapidity, fixture, "a/snapshot_0001.h5")
    with h5py.File(fixture) as before, h5py.File(summary["snapshot"]) as after:
        assert after["tracer"][...].sum() > before["tracer"][...].sum() > 0
        assert after["rho"][-1, -1] == pytest.approx(1)
    assert abs(summary["budget"]["mass_error"]) < 1e-13
    assert summary["budget"]["entered_E"] > 0


def test_a_sphere_of_format_1_goes_on_conservatively(rapidity, source):
    """The fixture is a blast on 40 cells at t = 0.2, from version 0.1."""
    fixture = source / "tests/cli/fixtures/format-1-sphere.h5"
    summary = json.loads(rapidity("resume", fixture, "--out", "a", "--json", "--set=time.stop=0.5").stdout)
    assert summary["time"] == 0.5
    table = np.genfromtxt("a/history.csv", delimiter=",", names=True)
    assert (table["time"][0], table["entered_E"][0], table["E"][0]) == (0.2, 0, summary["budget"]["start_E"])
    assert table["E"] - table["entered_E"] == pytest.approx(table["E"][0], rel=1e-13)


def test_a_history_of_format_1_gains_the_budget_and_loses_nothing(rapidity, source):
    Path("a").mkdir()
    shutil.copy(source / "tests/cli/fixtures/format-1.h5", "a/snapshot_0001.h5")
    heading = "step,time,dt,D,mx,my,E,troubled_fraction,fallback_cells,max_lorentz,tracer"
    rows = [f"{step},{0.4 * step},0.4,1,2,3,4,0,0,7,5" for step in range(6)]
    Path("a/history.csv").write_text("\n".join([heading, *rows, "6,2.4"]))
    rapidity("resume", "a", "--set", "time.stop=3")
    summary = json.loads(rapidity("resume", "a", "--set", "time.stop=4", "--json").stdout)
    lines = Path("a/history.csv").read_text().splitlines()
    assert lines[:7] == [
        f"{heading},entered_D,entered_E,tau,entered_tau,mz",
        *(row + 5 * ",nan" for row in rows),
    ]
    table = np.genfromtxt("a/history.csv", delimiter=",", names=True)
    assert list(table["step"]) == list(range(summary["steps"] + 1))
    assert (table["E"] - table["entered_E"])[6:] == pytest.approx(summary["budget"]["start_E"], rel=1e-13)


def test_format_2_still_resumes(rapidity, source):
    """The fixture is engine.lua at t = 1."""
    fixture = source / "tests/cli/fixtures/format-2.h5"
    summary = json.loads(rapidity("resume", fixture, "--out", "a", "--json").stdout)
    assert (summary["time"], summary["cells"]) == (3, 24 * 20)
    assert_state_is_kept(rapidity, fixture, "a/snapshot_0001.h5")
    assert abs(summary["budget"]["energy_error"]) < 1e-12
    with h5py.File(fixture) as before:
        assert summary["budget"]["start_E"] == before["resume"].attrs["start_E"]
        assert summary["budget"]["entered_E"] > before["resume"].attrs["entered_E"] > 0


def test_format_3_still_resumes(rapidity, source):
    """The fixture is box.lua on 5 x 6 x 7 cells at t = 0.1."""
    fixture = source / "tests/cli/fixtures/format-3.h5"
    summary = json.loads(rapidity("resume", fixture, "--out", "a", "--json", "--threads", "1").stdout)
    assert (summary["time"], summary["cells"]) == (0.2, 5 * 6 * 7)
    rapidity("compare", fixture, "a/snapshot_0001.h5")
    assert abs(summary["budget"]["energy_error"]) < 1e-12
    with h5py.File(fixture) as before, h5py.File(summary["snapshot"]) as after:
        assert summary["budget"]["start_E"] == before["resume"].attrs["start_E"]
        assert after["tracer"][...].sum() > before["tracer"][...].sum() > 0
        assert np.array_equal(after["resume/z_max/mz"], before["resume/z_max/mz"])


@pytest.mark.parametrize("backend", ["reference", "cpu", "cuda"])
def test_an_engine_on_a_mapped_grid_goes_on_to_the_same_bits(request, rapidity, engine, backend):
    program = request.getfixturevalue("rapidity_emulated") if backend == "cuda" else rapidity
    rapidity("run", *engine, "--out", "a")
    rapidity("run", *engine, "--set", "time.max_steps=7", "--out", "b")
    program("resume", "b", "--set", "time.max_steps=0", "--backend", backend, "--threads", "1")
    assert_same_runs(rapidity, "a", "b")


def test_vacuum_and_warnings_outlast_a_restart(rapidity):
    Path("hollow.lua").write_text(
        """return { grid = { geometry = "spherical", x = { 0, 1 }, nx = 40 }, time = { stop = 3 },
        initial = function(r) return { rho = 1, vx = 0.99, p = r < 0.5 and 1e-3 or 2e-13 } end }"""
    )
    whole = json.loads(rapidity("run", "hollow.lua", "--out", "a", "--json").stdout)
    assert whole["vacuum_cells"] > 0
    assert whole["warnings"]
    rapidity("run", "hollow.lua", "--set", f"time.max_steps={whole['steps'] - 20}", "--out", "b")
    rapidity("resume", "b", "--set", "time.max_steps=0")
    assert_same_runs(rapidity, "a", "b")
