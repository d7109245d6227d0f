"""Frames, listed output times, pruning, the estimate of disk space, and a case's parameters."""

import json
import resource
import shutil
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

FIELDS = ["rho", "vx", "vy", "p", "tracer", "lorentz", "ux", "uy", "temperature", "speed"]
TUBE = ("riemann-1d-1", "--set=grid.nx=20", "--set=time.stop=0.4", "--threads", "1")


def sets(*settings):
    return [f"--set={setting}" for setting in settings]


def files(folder, kind):
    return sorted(Path(folder).glob(f"{kind}_*.h5"))


def numbers(folder, kind):
    return [int(path.stem[-4:]) for path in files(folder, kind)]


def times(folder, kind):
    def time_of(path):
        with h5py.File(path) as file:
            assert list(file["time"]) == [file.attrs["time"]]
            return file.attrs["time"]

    return [time_of(path) for path in files(folder, kind)]


def listed(path):
    items = ElementTree.parse(path).iterfind(".//Attribute/DataItem")
    return sorted({Path(path).parent / item.text.split(":")[0] for item in items})


def assert_same_frames(a, b):
    assert times(a, "frame") == times(b, "frame")
    assert Path(a, "frames.xdmf").read_text() == Path(b, "frames.xdmf").read_text()
    for first, second in zip(files(a, "frame"), files(b, "frame"), strict=True):
        with h5py.File(first) as one, h5py.File(second) as other:
            assert np.array_equal(one["rho"], other["rho"])


@pytest.mark.parametrize(
    ("stride", "columns", "rows"),
    [(1, range(24), range(20)), (7, [3, 10, 17, 22], [3, 10, 16]), (50, [11], [9])],
)
def test_a_frame_holds_the_snapshots_fields(rapidity, engine, stride, columns, rows):
    chosen = sets("frames.every=0.5", f"frames.fields={','.join(FIELDS)}", f"frames.stride={stride}")
    rapidity("run", *engine, *chosen, "--set=time.stop=1", "--out", "a")
    assert times("a", "frame") == [0, 0.5, 1]
    assert listed("a/frames.xdmf") == files("a", "frame")
    with h5py.File("a/frame_0002.h5") as frame, h5py.File("a/snapshot_0001.h5") as whole:
        gas = {name: whole[name][...] for name in FIELDS[:5]}
        speed = np.hypot(gas["vx"], gas["vy"])
        lorentz = 1 / np.sqrt(1 - speed**2)
        gas |= {"speed": speed, "lorentz": lorentz, "temperature": gas["p"] / gas["rho"]}
        gas |= {"ux": lorentz * gas["vx"], "uy": lorentz * gas["vy"]}
        for name in FIELDS:
            assert (frame[name].dtype, frame[name].compression) == (np.float32, "gzip")
            assert frame[name][...] == pytest.approx(gas[name][np.ix_(rows, columns)], rel=6e-8, abs=1e-44)
            assert [axis[0].name for axis in frame[name].dims] == ["/y", "/x"]
        for axis, cells in (("x", columns), ("y", rows)):
            edges, volumes = whole[f"grid/{axis}_edges"][...], whole[f"grid/{axis}_volumes"][...]
            assert list(frame[axis]) == list(whole[axis][list(cells)])
            assert list(frame[f"grid/{axis}_edges"]) == [*edges[:-1:stride], edges[-1]]
            sums = np.add.reduceat(volumes, range(0, len(volumes), stride))
            assert frame[f"grid/{axis}_volumes"][...] == pytest.approx(sums, rel=1e-14)
        assert dict(frame.attrs) == dict(whole.attrs)
        assert dict(frame["settings"].attrs) == dict(whole["settings"].attrs)
    assert "is a frame" in rapidity("resume", "a/frame_0001.h5", expect=2).stderr


def test_lists_in_a_case_file(rapidity):
    Path("a.lua").write_text(
        """return { grid = { nx = 9 }, time = { stop = 1 }, initial = { rho = 2, p = 1, ux = 1000 },
        output = { every = 0.5, times = { 0.7, 1 / 8, 0.5, 0.7, 0, 4 } },
        frames = { every = 0.4, stride = 3, fields = { "Lorentz", "temperature" } } }"""
    )
    summary = json.loads(rapidity("run", "a.lua", "--out", "a", "--json").stdout)
    assert times("a", "snapshot") == [0, 0.125, 0.5, 0.7, 1]
    assert (times("a", "frame"), summary["frames"]) == ([0, 0.4, 0.8, 1], 4)
    with h5py.File("a/frame_0003.h5") as frame:
        assert "rho" not in frame
        assert frame["lorentz"][...] == pytest.approx([np.hypot(1, 1000)] * 3, rel=1e-3)
        assert frame["temperature"][...] == pytest.approx([0.5] * 3, rel=1e-3)


def test_a_long_list_of_times_outlasts_a_restart_and_can_change(rapidity):
    wanted = [*np.geomspace(0.01, 0.3, 4).tolist(), *np.geomspace(1, 9, 496).tolist()]
    rapidity(
        "run", *TUBE, *sets(f"output.times={','.join(map(repr, wanted))}", "time.max_steps=2"), "--out=a"
    )
    rapidity("resume", "a", "--set=time.max_steps=0")
    rapidity("resume", "a", *sets("time.stop=0.6", "output.times={0.45, 1/2}"))
    assert times("a", "snapshot") == [0, *wanted[:4], 0.4, 0.45, 0.5, 0.6]


def test_outputs_that_all_but_meet_share_a_step(rapidity):
    rapidity("run", *TUBE, *sets("output.every=0.4/3", "frames.every=0.4/21"), "--out", "a")
    assert times("a", "frame")[::7] == times("a", "snapshot")
    assert np.genfromtxt("a/history.csv", delimiter=",", names=True)["dt"][1:].min() > 1e-6


@pytest.mark.parametrize("steps", [1, 2, 3, 4, 5])
def test_frames_go_on_after_a_restart(rapidity, steps):
    words = (*TUBE, *sets("frames.every=0.04", "output.every=0.1"))
    rapidity("run", *words, "--out", "a")
    rapidity("run", *words, f"--set=time.max_steps={steps}", "--out", "b")
    rapidity("resume", "b", "--set=time.max_steps=0")
    assert_same_frames("a", "b")
    rapidity("compare", "a", "b")


def test_frames_past_the_snapshot_are_replaced_only_by_their_like(rapidity):
    rapidity("run", *TUBE, *sets("frames.every=0.05", "output.every=0.2"), "--out", "a")
    shutil.copytree("a", "b")
    for name in ("snapshot_0002.h5", "frame_0004.h5", "frame_0008.h5", "frames.xdmf"):
        Path("b", name).unlink()
    assert "frame_0005.h5" in rapidity("resume", "b", "--set=frames.every=0.2", expect=2).stderr
    rapidity("resume", "b")
    assert_same_frames("a", "b")
    rapidity("resume", "b/snapshot_0001.h5", "--set=frames.every=0.2", "--force")
    assert times("b", "frame") == [0, 0.05, 0.1, 0.15, 0.2, 0.4]
    assert listed("b/frames.xdmf") == files("b", "frame")
    rapidity("resume", "a/snapshot_0001.h5", "--out", "c")
    assert numbers("c", "frame") == [4, 5, 6, 7, 8]


def test_force_removes_frames_and_nothing_else(rapidity):
    rapidity("run", *TUBE, *sets("frames.every=0.2", "output.snapshots=false"), "--out", "a")
    for name in ("history.csv", "summary.json", "frames.xdmf"):
        Path("a", name).unlink()
    mine = [Path("a", name) for name in ("frame_0001.png", "frame_1.h5")]
    for path in mine:
        path.touch()
    assert "already holds a run" in rapidity("run", *TUBE, "--out", "a", expect=2).stderr
    rapidity("run", *TUBE, "--out", "a", "--force")
    assert sorted(Path("a").glob("frame*")) == mine


def test_another_programs_frame_is_never_removed(rapidity):
    Path("a").mkdir()
    mine = Path("a/frame_0001.h5")
    mine.write_text("mine")
    rapidity("run", *TUBE, "--out", "a")
    rapidity("resume", "a", "--force", "--set=time.stop=0.5", "--threads", "1")
    rapidity("run", *TUBE, "--out", "a", "--force")
    refused = rapidity("run", *TUBE, "--set=frames.every=0.2", "--out", "a", "--force", expect=2)
    assert "frame_0001.h5 is not a frame" in refused.stderr
    assert (mine.read_text(), numbers("a", "snapshot")) == ("mine", [0, 1])


def test_force_spares_the_frame_that_the_run_starts_from(rapidity):
    rapidity("run", *TUBE, "--set=frames.every=0.2", "--out", "a")
    start = "--set=initial={ file = 'a/frame_0001.h5' }"
    assert "initial state" in rapidity("run", *TUBE, start, "--out", "a", "--force", expect=2).stderr
    assert numbers("a", "frame") == [0, 1, 2]


def test_a_run_of_format_1_takes_up_frames_and_pruning(rapidity, source):
    Path("a").mkdir()
    shutil.copy(source / "tests/cli/fixtures/format-1.h5", "a/snapshot_0001.h5")
    rapidity("resume", "a", *sets("frames.every=1.5", "output.keep=1"), "--threads", "1")
    assert (times("a", "frame"), times("a", "snapshot")) == ([2, 3, 4], [4])


def test_pruning_spares_what_is_not_the_runs_own(rapidity):
    rapidity("run", *TUBE, "--out", "other")
    rapidity("run", *TUBE, *sets("output.every=0.1", "output.keep=2"), "--out", "a")
    assert numbers("a", "snapshot") == [3, 4]
    assert listed("a/series.xdmf") == files("a", "snapshot")
    shutil.copy("other/snapshot_0000.h5", "a")
    Path("a/snapshot_0001.h5").write_text("notes")
    rapidity("resume", "a", "--set=time.stop=0.5")
    rapidity("resume", "a", *sets("time.stop=0.6", "output.keep=1"))
    assert numbers("a", "snapshot") == [0, 1, 6]


def test_nothing_is_pruned_for_a_snapshot_that_was_not_written(rapidity):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (20000, 20000))

    rapidity("run", *TUBE, "--set=output.keep=1", "--out", "a")
    done = rapidity("resume", "a", "--set=time.stop=0.5", expect=None, preexec_fn=limit)
    assert done.returncode != 0
    assert "ulimit" in done.stderr
    assert times("a", "snapshot") == [0.4]


def test_check_bounds_the_disk_space(rapidity, engine):
    words = (*engine, *sets("grid.nx=100", "grid.ny=80", "time.stop=0.01", "output.every=0.004"))
    words += (*sets("frames.every=0.003", "output.times=0.001"),)
    disk = json.loads(rapidity("check", *words, "--json").stdout)["disk"]
    rapidity("run", *words, "--out", "a")
    assert (disk["snapshots"], disk["frames"]) == (len(files("a", "snapshot")), len(files("a", "frame")))
    assert max(path.stat().st_size for path in files("a", "frame")) < disk["frame_bytes"]
    assert 0.7 < sum(path.stat().st_size for path in Path("a").glob("*.h5")) / disk["bytes"] <= 1
    assert "3 snapshots of" in rapidity("check", *words, "--set=output.keep=2").stdout


def test_a_run_warns_of_a_disk_that_is_too_small(rapidity):
    if shutil.disk_usage(".").free > 1e5 * 2**19 * 65:
        pytest.skip("this disk has room for 100000 snapshots")
    words = (*TUBE, *sets(f"grid.nx={2**19}", "output.every=4.01e-6"), "--wall-time", "0.0001s", "--json")
    done = rapidity("run", *words, "--out", "a", expect=75)
    shutil.rmtree("a")
    (warning,) = json.loads(done.stdout)["warnings"]
    assert "GB free" in warning
    assert warning in done.stderr


def test_a_run_warns_of_values_beyond_single_precision(rapidity):
    words = (*TUBE, *sets("initial={rho = 1e-45, p = 1e-45}", "frames.every=0.2"))
    assert rapidity("run", *words).stderr.count("frames hold rho in single precision") == 1


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("frames.fields=rho,lorenz", "did you mean 'lorentz'"),
        ("frames.fields=density", "did you mean 'rho'"),
        ("frames.fields={}", "is empty"),
        ("frames.fields=tracer", "no state of this problem has one"),
        ("frames={fields={1}}", "names in quotes"),
        ("frames.stride=0", "frames.stride is 0"),
        ("frames.every=-1", "frames.every is -1"),
        ("frames.every=1e-9", "frames; the limit"),
        ("output.keep=-1", "output.keep is -1"),
        ("output.times=-1", "before time.start"),
        ("output.times=0/0", "output.times"),
        ("output.times={a=1}", "a gap or a key"),
        (f"output.times={'1,' * 501}", "the limit is 500"),
    ],
    ids=lambda text: text[:24],
)
def test_refusals(rapidity, setting, cause):
    assert cause in rapidity("check", *TUBE, *sets("frames.every=0.1", setting), expect=2).stderr


def test_parameters_in_check_and_in_the_summary(rapidity):
    Path("a.lua").write_text(
        """local hot, label, spare = param("hot", true), param("label", 'a "b"'), param("spare")
        return { grid = { nx = param("cells", 8) }, time = { stop = 0.1 },
          initial = function(x) return { rho = param("Density", 1 / 3), p = 1 } end }"""
    )
    words = ("a.lua", *sets("param.cells=2*5", "param.hot=false"))
    expected = {"hot": False, "label": 'a "b"', "spare": None, "cells": 10, "Density": 1 / 3}
    assert json.loads(rapidity("check", *words, "--json").stdout)["parameters"] == expected
    assert ["param.cells", "10"] in [line.split() for line in rapidity("check", *words).stdout.splitlines()]
    assert json.loads(rapidity("run", *words, "--out=a", "--json").stdout)["parameters"] == expected
    assert json.loads(rapidity("resume", "a", "--json").stdout)["parameters"] == expected
