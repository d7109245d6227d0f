"""Whole runs on several ranks."""

import json
import os
import signal
import time
from pathlib import Path

import pytest

CASES = {
    "periodic": ("kelvin-helmholtz", "param.cells=11", "time.stop=0.3"),
    "jet": (
        "jet-planar",
        "param.cells_per_width=1",
        "grid.nx=24",
        "grid.ny=23",
        "grid.y={0, 6}",
        "time.stop=2",
    ),
    "extreme": ("riemann-2d-extreme", "grid.nx=21", "grid.ny=26", "time.stop=0.15"),
    "line": ("strong-blast", "grid.nx=61", "time.stop=0.1", "boundary=periodic"),
    "sources": (
        "star-equilibrium",
        "param.axes=r-z",
        "param.cells=21",
        "time.stop=0.5",
        "injection.state=function(r, z) return r + z < 0.5 and {rho=1, uy=2, h=2, tracer=1, rate=z} end",
        "injection.strength=function(t) return 1 + sin(9 * t) end",
    ),
}


def run_words(name, folder):
    case, *settings = CASES[name]
    return ("run", case, *(f"--set={setting}" for setting in settings), "--out", folder, "--json", "--quiet")


@pytest.mark.parametrize("name", CASES)
def test_the_same_bits_on_any_number_of_ranks(mpirun, rapidity, backend, name):
    program, flags = backend
    alone = json.loads(rapidity(*run_words(name, "alone"), "--backend", "reference").stdout)
    for ranks in (1, 2, 3, 4):
        summary = json.loads(mpirun(ranks, program, *run_words(name, f"on{ranks}"), *flags).stdout)
        assert (summary["ranks"], summary["backend"]) == (ranks, flags[1])
        rapidity("compare", alone["snapshot"], summary["snapshot"])
        assert Path(f"on{ranks}/history.csv").read_text() == Path("alone/history.csv").read_text()


def test_an_engine_on_a_mapped_grid_resumes_on_other_ranks(mpirun, rapidity, source, backend):
    program, flags = backend
    case = source / "tests/cli/fixtures/engine.lua"
    alone = json.loads(rapidity("run", case, "--out", "a", "--json").stdout)
    mpirun(2, program, "run", case, "--set=time.max_steps=7", "--out", "b", *flags)
    summary = json.loads(mpirun(3, program, "resume", "b", "--set=time.max_steps=0", "--json", *flags).stdout)
    rapidity("compare", "a", "b")
    assert summary["budget"] == alone["budget"]
    for name in ("history.csv", "series.xdmf"):
        assert Path("b", name).read_text() == Path("a", name).read_text()
    assert "already at" in rapidity("resume", "b").stdout


def test_ranks_that_spin_give_the_same_bits(mpirun, rapidity):
    words = ("--set", "time.max_steps=3")
    alone = json.loads(rapidity(*run_words("jet", "a"), *words).stdout)
    spinning = mpirun(2, "env", "RAPIDITY_MPI_SLEEP=0", rapidity, *run_words("jet", "b"), *words)
    rapidity("compare", alone["snapshot"], json.loads(spinning.stdout)["snapshot"])


@pytest.mark.parametrize(("word", "status"), [("--version", 0), ("cases", 0), ("rnu", 2)])
def test_only_the_first_rank_answers_what_needs_no_grid(mpirun, rapidity, word, status):
    alone, done = rapidity(word, expect=status), mpirun(3, rapidity, word, expect=status)
    assert (done.stdout + done.stderr).count(alone.stdout + alone.stderr) == 1


def test_a_snapshot_resumes_on_another_number_of_ranks(mpirun, rapidity):
    rapidity(*run_words("jet", "a"), "--set", "output.every=1")
    mpirun(3, rapidity, *run_words("jet", "b"), "--set", "output.every=1", "--set", "time.stop=1")
    mpirun(2, rapidity, "resume", "b", "--set", "time.stop=2")
    rapidity("compare", "a/snapshot_0002.h5", "b/snapshot_0002.h5")
    assert Path("a/history.csv").read_text() == Path("b/history.csv").read_text()


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        (("riemann-2d-4", "--set", "grid.ny=8"), 2, "3 ranks are too many"),
        (
            ("riemann-1d-1", "--set", "initial=function(x) return {rho = 0.9 - x, p = 1} end"),
            2,
            "not admissible",
        ),
        (
            ("strong-blast", "--set", "scheme.fallback=false", "--set", "scheme.name=comp"),
            1,
            "last good state",
        ),
        (("smooth-wave", "--set", "time.stop=1e4", "--wall-time", "1s"), 75, "wall time"),
    ],
)
def test_what_ends_one_rank_ends_all_with_one_message(mpirun, rapidity, words, status, cause):
    message = mpirun(3, rapidity, "run", *words, "--quiet", expect=status).stderr
    assert (message.count("rapidity:"), message.count(cause)) == (1, 1)


@pytest.mark.parametrize("call", [20, 200, 333, 470])
def test_a_gpu_that_fails_on_one_rank_ends_all(mpirun, rapidity_emulated, call):
    words = (rapidity_emulated, *run_words("periodic", "a"), "--backend", "cuda")
    job = mpirun.start((1, *words), (1, "env", f"RAPIDITY_EMULATOR=fail_call={call}", *words))
    message = mpirun.finish(job, expect=2 if call == 20 else 1).stderr
    assert (message.count("rapidity:"), message.count("the CUDA call")) == (1, 1)


def test_a_signal_to_one_rank_stops_all(mpirun, rapidity):
    words = (rapidity, "run", "smooth-wave", "--set", "time.stop=1e4", "--out", "a", "--quiet")
    job = mpirun.start((1, *words), (1, "sh", "-c", 'echo $$ >pid; exec "$@"', "sh", *words))
    while not Path("a/snapshot_0000.h5").exists():
        assert job.poll() is None
        time.sleep(0.01)
    os.kill(int(Path("pid").read_text()), signal.SIGTERM)
    assert mpirun.finish(job, expect=75).stderr.count("rapidity:") == 1
    assert Path("a/snapshot_0001.h5").exists()
