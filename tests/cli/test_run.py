"""What a run writes and prints, and what it refuses."""

import contextlib
import csv
import json
import os
import pty
import shutil
import signal
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

TUBE = "return {{ grid = {{ nx = 20 }}, time = {{ stop = 0.1 }},\n{} }}"


def test_snapshots_have_the_documented_layout_and_exact_times(rapidity):
    settings = ["grid.nx=12", "grid.ny=7", "output.every=0.1", "time.stop=0.35"]
    rapidity("run", "riemann-2d-4", *(f"--set={setting}" for setting in settings))
    paths = sorted(Path("out/riemann-2d-4").glob("snapshot_*.h5"))
    assert [path.name for path in paths] == [f"snapshot_000{n}.h5" for n in range(5)]
    for path, time in zip(paths, [0, 0.1, 0.2, 0.3, 0.35], strict=True):
        with h5py.File(path) as file:
            assert (file.attrs["time"], file.attrs["format_version"]) == (time, 3)
            for name in (
                "rho",
                "vx",
                "vy",
                "p",
                "conserved/D",
                "conserved/mx",
                "conserved/my",
                "conserved/E",
            ):
                assert (file[name].shape, file[name].dtype) == ((7, 12), np.float64)
            assert file["troubled"].dtype == np.uint8
            assert [dimension[0].name for dimension in file["rho"].dims] == ["/y", "/x"]
            assert file["x"][...] == pytest.approx((np.arange(12) + 0.5) / 12)
    with h5py.File(paths[0]) as file:
        assert (file["rho"][0, 0], file["vx"][-1, 0], file["vy"][0, -1]) == pytest.approx((0.5, 0.7, 0.7))


def test_summary_and_history(rapidity):
    printed = json.loads(
        rapidity("run", "smooth-wave", "--set", "time.stop=0.1", "--out", "a", "--json").stdout
    )
    assert printed == json.loads(Path("a/summary.json").read_text())
    assert {"backend", "device", "threads", "ranks", "seconds", "fallback_cells", "retried_steps"} <= set(
        printed
    )
    assert printed["zone_cycles_per_second"] == pytest.approx(100 * printed["steps"] / printed["seconds"])
    assert 0 < printed["errors"]["rho"]["l1"] < printed["errors"]["rho"]["linf"] < 1e-7
    rows = list(csv.DictReader(Path("a/history.csv").read_text().splitlines()))
    assert [int(row["step"]) for row in rows] == list(range(printed["steps"] + 1))
    assert sum(float(row["dt"]) for row in rows) == pytest.approx(0.1)
    for row in rows:
        assert float(row["D"]) == pytest.approx(2 / np.sqrt(0.75), rel=1e-14)
        assert float(row["max_lorentz"]) == pytest.approx(1 / np.sqrt(0.75), rel=1e-6)


def test_a_terminal_gets_a_bar_and_a_log_plain_lines(rapidity, endless):
    command = [str(rapidity), "run", *endless, "--set", "output.every=0", "--force"]
    assert (
        b"\r"
        not in subprocess.run([*command, "--wall-time", "1.5s"], capture_output=True, check=False).stderr
    )
    screen, terminal = pty.openpty()
    shown = b""
    with subprocess.Popen(command, stderr=terminal, env={**os.environ, "TERM": "xterm"}) as process:
        os.close(terminal)
        with contextlib.suppress(OSError):  # a terminal ends with an error
            while b"left" not in shown and (more := os.read(screen, 1 << 16)):
                shown += more
            process.send_signal(signal.SIGTERM)
            while os.read(screen, 1 << 16):
                pass
    os.close(screen)
    assert process.returncode == 75
    assert b"%" in shown
    assert b"left" in shown


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("initial = { rho = 1, p = 1 }, sheme = {}", ["sheme", "scheme"]),
        ("initial = function(x) return { rho = 1, p = x + nil } end", ["bad.lua:2"]),
        ("initial = function(x) return { rho = 1, p = 0.5 - x } end", ["x = 0.525", "positive"]),
        ("initial = { rho = 1, p = 1, vx = 0.8, vy = 0.8 }", ["speed of light"]),
        ("initial = { rho = 1, p = 1 }, boundary = { x_min = 'periodic' }", ["periodic", "x_max"]),
    ],
)
def test_bad_cases_stop_before_the_run(rapidity, text, words):
    Path("bad.lua").write_text(TUBE.format(text))
    for command in ("run", "check"):
        message = rapidity(command, "bad.lua", expect=2).stderr
        assert [word for word in ["bad.lua", *words] if word not in message] == [], message
    assert not Path("out").exists()


def test_a_grid_too_large_is_refused_with_the_size_that_fits(rapidity):
    message = rapidity("run", "riemann-2d-4", "--set", "grid.nx=1e6", "--set", "grid.ny=1e6", expect=2).stderr
    assert "a side would fit" in message


def test_a_step_that_cannot_be_taken_leaves_the_last_good_state(rapidity):
    settings = [
        "--set",
        "scheme.fallback=false",
        "--set",
        "scheme.name=comp",
        "--set",
        "output.snapshots=false",
    ]
    message = rapidity("run", "strong-blast", *settings, "--out", "a", expect=1).stderr
    assert [
        word for word in ("(cell ", "rho = ", "scheme.fallback = true", "last good") if word not in message
    ] == []
    assert json.loads(Path("a/summary.json").read_text())["status"] == "failed"
    resumed = rapidity("resume", "a", "--set", "scheme.fallback=true", "--json")
    assert json.loads(resumed.stdout)["time"] == 0.45


def test_a_users_text_stays_text(rapidity, cases):
    name = 'a "b" \\ <&> $é,'
    shutil.copy(cases / "riemann-1d-1.lua", f"{name}.lua")
    summary = json.loads(rapidity("run", f"{name}.lua", "--json").stdout)
    assert summary["case"] == name
    assert Path(summary["snapshot"]).is_file()
