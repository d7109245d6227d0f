"""`verify` without a case: what the built-in set covers, and that it catches a faulty device."""

import json
import os
import re

import pytest

MULTIPROCESSORS = 2


@pytest.fixture(scope="module")
def report(rapidity_emulated):
    if os.environ.get("RAPIDITY_SANITIZE"):
        pytest.skip("the sanitizers see every trial in the test of a faulty GPU")
    device = {"RAPIDITY_EMULATOR": f"multiprocessors={MULTIPROCESSORS}"}
    return json.loads(rapidity_emulated("verify", "--json", env=device).stdout)


def test_the_set_covers_every_choice_on_the_gpu(report):
    assert (report["backend"], report["device"], report["passed"]) == ("cuda", "emulated", True)
    assert all(trial["identical"] and trial["steps"] > 0 for trial in report["trials"])
    released = {
        "scheme.name": {"char", "comp", "h1", "h2", "h3", "sharp"},
        "scheme.precision": {"double", "single"},
        "scheme.splitting": {"global", "local"},
        "scheme.indicator": {"relative", "absolute"},
        "gas.eos": {"ideal", "taub-mathews", "ryu"},
        "grid.geometry": {"cartesian", "cylindrical", "spherical"},
        "boundary.x_min": {"outflow", "periodic", "reflect", "fixed", "custom", "driven"},
        "boundary.y_max": {"outflow", "periodic", "reflect", "fixed", "custom", "driven"},
        "grid.x_spacing": {"uniform", "log", "mapped"},
        "grid.y_spacing": {"uniform", "log", "mapped"},
        "gpu.graphs": {"true", "false"},
        "tracer": {"true", "false"},
    }
    for strategy in ("compact", "branch", "fused"):
        trials = [trial for trial in report["trials"] if trial["settings"]["gpu.strategy"] == strategy]
        for key, words in released.items():
            assert words <= {trial["settings"].get(key) for trial in trials}, key
        assert any(trial["vacuum_cells"] > 0 for trial in trials)
        assert {"cold flow", "many steps at once"} <= {trial["group"] for trial in trials}
        for counter in ("fallback_cells", "retried_steps"):
            fired = {trial["settings"]["scheme.name"] for trial in trials if trial[counter] > 0}
            assert released["scheme.name"] <= fired, counter
    assert any(
        trial["settings"]["gpu.strategy"] == "auto" and trial["steps"] == 16 for trial in report["trials"]
    )


def test_single_precision_tries_every_scheme_under_every_strategy(report):
    settings = [trial["settings"] for trial in report["trials"]]
    single = {
        (one["scheme.name"], one["gpu.strategy"]) for one in settings if one["scheme.precision"] == "single"
    }
    assert len({pair for pair in single if pair[1] != "auto"}) == 6 * 3


def test_one_trial_has_more_tiles_than_the_gpu_has_blocks(report):
    trials = [trial for trial in report["trials"] if trial["group"] == "more tiles than blocks"]
    assert {trial["settings"]["gpu.strategy"] for trial in trials} == {"compact", "branch", "fused"}
    for trial in trials:
        nx, ny = (int(trial["settings"][key]) for key in ("grid.nx", "grid.ny"))
        assert -(-nx // 32) * -(-ny // 8) > 24 * MULTIPROCESSORS
        assert trial["fallback_cells"] > 0 and trial["settings"]["tracer"] == "true"


def test_a_faulty_gpu_fails_and_the_report_says_where(rapidity_emulated):
    faulty = {"RAPIDITY_EMULATOR": "last_blocks=11"}
    report = rapidity_emulated("verify", "--steps", "1", env=faulty, expect=1).stdout
    assert re.search(r"first differs from the reference at step 1, in \w+ at cell \(\d+, \d+\)", report)
    assert re.search(r"cuda +built with \d+\.\d+; the driver runs \d+\.\d+", report)
    assert "FAILED" in report
    assert "PASSED" not in report


def test_without_a_gpu_the_report_says_that_none_was_checked(rapidity_emulated):
    bare = {"RAPIDITY_EMULATOR": "driver=0"}
    report = rapidity_emulated("verify", "--threads", "1", env=bare).stdout
    assert all(words in report for words in ("no NVIDIA driver", "PASSED", "No GPU was checked"))
    assert "no NVIDIA driver" in rapidity_emulated("verify", "--backend", "cuda", env=bare, expect=2).stderr


def test_only_the_device_can_be_set(rapidity_emulated):
    assert "needs a CASE" in rapidity_emulated("verify", "--set", "grid.nx=9", expect=2).stderr
    absent = ("verify", "--backend", "cuda", "--set", "gpu.device=5")
    assert "no GPU 5" in rapidity_emulated(*absent, expect=2).stderr


def test_naming_a_gpu_means_the_cuda_back_end(rapidity_emulated):
    for case in ((), ("riemann-1d-1",)):
        assert "no GPU 5" in rapidity_emulated("verify", *case, "--set", "gpu.device=5", expect=2).stderr
