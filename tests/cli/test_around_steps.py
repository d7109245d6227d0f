"""Batches of steps, a start on several threads and writing behind the run change no result."""

import json
import resource
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

# Large enough for two threads to share its start.
SQUARE = """{prelude}
return {{ grid = {{ nx = 150, ny = 120 }}, time = {{ stop = 1, max_steps = 1 }},
  initial = function(x, y) {body} end }}"""


def assert_same_output(one, other):
    names = [sorted(path.name for path in Path(folder).glob("*.h5")) for folder in (one, other)]
    assert names[0] == names[1]
    assert len(names[0]) > 1
    for name in names[0]:
        with h5py.File(Path(one, name)) as first, h5py.File(Path(other, name)) as second:
            for field in ("time", "rho", "vx", "vy", "p", "troubled", "conserved/D", "conserved/E"):
                assert np.array_equal(first[field], second[field]), (name, field)
    for name in ("history.csv", "series.xdmf"):
        assert Path(one, name).read_text() == Path(other, name).read_text()


def test_batches_of_steps_give_the_cpus_history_and_snapshots(rapidity, rapidity_emulated):
    settings = ("grid.nx=24", "output.every=0.1", "time.max_steps=19")
    run = ("run", "riemann-1d-1", *(f"--set={setting}" for setting in settings), "--set=time.stop=9")
    cpu = json.loads(rapidity(*run, "--backend", "cpu", "--out", "a", "--json").stdout)
    report = rapidity_emulated(*run, "--backend", "cuda", "--out", "b").stdout
    gpu = json.loads(Path("b/summary.json").read_text())
    assert_same_output("a", "b")
    assert (gpu["status"], gpu["steps"]) == ("max_steps", 19)
    assert "strategy" not in cpu
    assert gpu["strategy"] != "auto"
    assert f"strategy  {gpu['strategy']}\n" in report


def test_an_old_snapshot_keeps_its_strategy_until_told(rapidity, source):
    old = shutil.copy(source / "tests/cli/fixtures/format-1.h5", "old.h5")
    for strategy, words in (("compact", ()), ("auto", ("--set", "gpu.strategy=auto"))):
        summary = json.loads(rapidity("resume", old, *words, "--out", strategy, "--json").stdout)
        with h5py.File(summary["snapshot"]) as file:
            assert file["settings"].attrs["gpu.strategy"] == strategy


@pytest.mark.parametrize(
    ("prelude", "body"),
    [
        ("", "return { rho = 1 + random(), vx = x / 2, p = y > 0.3 and 9 or 1, tracer = x - y }"),
        ("local n = 0", "n = n + 1 return { rho = n, p = 1 }"),
        (
            "seen = { { 1 } }",
            "if y > 0.9 then seen[1][1] = seen[1][1] + 1 end return { rho = seen[1][1], p = 1 }",
        ),
        ("local odd = false", "odd = x > 0.005 and not odd return { rho = odd and 2 or 1, p = 1 }"),
    ],
)
def test_threads_start_from_the_references_state(rapidity, prelude, body):
    Path("case.lua").write_text(SQUARE.format(prelude=prelude, body=body))
    rapidity("run", "case.lua", "--backend", "reference", "--out", "a")
    rapidity("run", "case.lua", "--backend", "cpu", "--threads", "2", "--out", "b")
    assert_same_output("a", "b")


@pytest.mark.parametrize("fault", ["error('no gas')", "return { rho = -1, p = 1 }"])
def test_threads_name_the_first_bad_cell(rapidity, fault):
    body = f"if y > 0.22 then {fault} end return {{ rho = 1, p = 1 }}"
    Path("case.lua").write_text(SQUARE.format(prelude="", body=body))
    one, two = (rapidity("run", "case.lua", "--threads", n, expect=2).stderr for n in (1, 2))
    assert one == two
    assert "y = 0.2208" in two


def test_a_snapshot_that_fails_behind_the_run_ends_it(rapidity, endless):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000))

    done = rapidity("run", *endless, "--out", "a", "--quiet", expect=1, preexec_fn=limit_files)
    assert "cannot write a/snapshot_0000.h5" in done.stderr
    assert json.loads(Path("a/summary.json").read_text())["status"] == "failed"
    assert not [path for path in Path("a").iterdir() if path.suffix in {".h5", ".partial"}]
