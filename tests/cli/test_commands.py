"""check, verify, compare, converge, devices, and the choice of a back end."""

import json
import re

import pytest


def test_help_and_version(rapidity):
    assert re.fullmatch(r"rapidity \d+\.\d+\.\d+\n", rapidity("--version").stdout)
    for command in ("run", "resume", "check", "verify", "compare", "converge", "bench", "devices", "cases"):
        assert f"rapidity {command}" in rapidity(command, "--help").stdout


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        (["rnu"], "run"),
        (["restart", "out"], "did you mean 'resume'?"),
        (["run", "riemann-1d-1", "--restart"], "rapidity resume DIR"),
        (["run"], "CASE"),
        (["run", "rieman-1d-1"], "riemann-1d-1"),
        (["run", "riemann-1d-1", "--thread", "2"], "--threads"),
        (["run", "riemann-1d-1", "--threads", "0"], "--threads"),
        (["run", "riemann-1d-1", "--wall-time", "soon"], "--wall-time"),
        (["run", "riemann-1d-1", "--set", "time.cfl=2"], "time.cfl"),
        (["converge", "blast-waves"], "exact"),
        (["bench", "scheme"], "schemes"),
    ],
)
def test_bad_usage(rapidity, words, hint):
    assert hint in rapidity(*words, expect=2).stderr


def test_every_shipped_case_is_valid(rapidity, cases):
    for case in cases.glob("*.lua"):
        assert "grid.nx" in rapidity("check", case.stem, "--backend", "cpu").stdout


def test_memory_a_cell(rapidity, rapidity_emulated):
    for program, backend, most in ((rapidity, "cpu", 200), (rapidity_emulated, "cuda", 300)):
        for case in ("riemann-2d-4", "jet-axisymmetric"):
            report = json.loads(
                program("check", case, "--backend", backend, "--threads", "2", "--json").stdout
            )
            assert 120 < report["bytes"] / report["cells"] <= (most if case == "riemann-2d-4" else 300)


def test_verify(rapidity, rapidity_emulated, jet):
    assert "no difference" in rapidity("verify", *jet, "--backend", "cpu").stdout
    report = json.loads(
        rapidity_emulated("verify", *jet, "--backend", "cuda", "--steps", "4", "--json").stdout
    )
    assert (report["device"], report["identical"], report["steps"]) == ("emulated", True, 4)


def test_verify_names_the_first_difference(rapidity_emulated, jet):
    """With most blocks of each launch left out, the device is wrong from the first step."""
    faulty = {"RAPIDITY_EMULATOR": "last_blocks=4"}
    message = rapidity_emulated("verify", *jet, "--backend", "cuda", env=faulty, expect=1).stderr
    assert re.search(r"first differs from the reference at step 1, in \w+ at cell \(\d+, \d+\)", message)


def test_verify_names_the_back_end_that_fails(rapidity_emulated, jet):
    """With a few blocks left out, the device finds no admissible state beside them."""
    faulty = {"RAPIDITY_EMULATOR": "last_blocks=11"}
    message = rapidity_emulated("verify", *jet, "--backend", "cuda", env=faulty, expect=1).stderr
    assert "only the tested back end fails: step 1 " in message


def test_compare(rapidity):
    for folder, scheme in (("a", "h2"), ("b", "h2"), ("c", "char")):
        rapidity("run", "riemann-1d-1", "--set", f"scheme.name={scheme}", "--out", folder)
    rapidity("compare", "a/snapshot_0001.h5", "b/snapshot_0001.h5")
    assert "rho" in rapidity("compare", "a/snapshot_0001.h5", "c/snapshot_0001.h5", expect=1).stdout


@pytest.mark.parametrize(
    ("machine", "words"),
    [
        ("driver=0", "no NVIDIA driver"),
        ("driver=11040", "too old: it runs CUDA 11.4"),
        ("devices=0", "shows no GPU"),
        ("no_code=1", "-DCMAKE_CUDA_ARCHITECTURES=80"),
        ("memory=100000", "would fit"),
    ],
)
def test_each_missing_piece_has_its_message(rapidity_emulated, machine, words):
    environment = {"RAPIDITY_EMULATOR": machine}
    case = ("run", "blast-waves", "--set", "time.max_steps=1", "--threads", "1", "--json")
    assert words in rapidity_emulated(*case, "--backend", "cuda", env=environment, expect=2).stderr
    done = rapidity_emulated(*case, env=environment)
    assert words in done.stderr
    assert json.loads(done.stdout)["backend"] == "cpu"


def test_auto_takes_a_gpu_that_is_there(rapidity_emulated):
    case = ("riemann-1d-1", "--set", "grid.nx=2048", "--threads", "1")
    summary = json.loads(rapidity_emulated("run", *case, "--set", "time.max_steps=1", "--json").stdout)
    assert (summary["backend"], summary["device"]) == ("cuda", "emulated")
    assert rapidity_emulated("devices", env={"RAPIDITY_EMULATOR": "devices=2"}).stdout.count("emulated") == 2
    assert (
        "no GPU 5"
        in rapidity_emulated(
            "check", "riemann-1d-1", "--backend", "cuda", "--set", "gpu.device=5", expect=2
        ).stderr
    )


def test_auto_keeps_a_small_grid_on_the_cpu(rapidity_emulated):
    case = ("riemann-1d-1", "--set", "grid.nx=2047", "--set", "time.max_steps=1", "--threads", "1", "--json")
    done = rapidity_emulated("run", *case)
    assert json.loads(done.stdout)["backend"] == "cpu"
    assert "2047 cells are too few to gain from a GPU" in done.stderr
    assert "too few to gain" in rapidity_emulated("check", "riemann-1d-1").stdout
    for words in (("check", "--backend", "cuda"), ("check", "--set", "gpu.device=0"), ("verify",)):
        assert json.loads(rapidity_emulated(*words, *case).stdout)["backend"] == "cuda"
