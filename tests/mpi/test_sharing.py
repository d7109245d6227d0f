"""Ranks that take the same GPU, on the emulator."""

import json

import pytest

CASE = ("riemann-1d-1", "--set", "grid.nx=8192", "--set", "time.max_steps=1")


def start(mpirun, program, machine, visible, *words):
    settings = f"RAPIDITY_EMULATOR={machine}"
    return mpirun.start(
        *((1, "env", settings, f"CUDA_VISIBLE_DEVICES={gpus}", program, *words) for gpus in visible)
    )


@pytest.mark.parametrize(
    ("devices", "visible", "shared"),
    [(1, ("0", "0"), True), (1, ("0", "1"), False), (2, ("0,1", "0,1"), False), (2, ("1,2", "0,1"), True)],
)
def test_ranks_are_told_that_they_share_a_gpu(mpirun, rapidity_emulated, devices, visible, shared):
    job = start(mpirun, rapidity_emulated, f"devices={devices}", visible, "run", *CASE, "--backend", "cuda")
    assert mpirun.finish(job).stderr.count("2 ranks share one GPU") == shared


def test_their_slabs_must_fit_together(mpirun, rapidity_emulated):
    check = ("check", *CASE, "--json", "--threads", "1")
    one = json.loads(mpirun(2, rapidity_emulated, *check, "--backend", "cuda").stdout)["bytes"]
    run = ("run", *check[1:], "--force")
    machine = f"memory={one * 3 // 2}"
    for visible, backend in ((("0", "1"), "cuda"), (("0", "0"), "cpu")):
        done = mpirun.finish(start(mpirun, rapidity_emulated, machine, visible, *run))
        assert json.loads(done.stdout)["backend"] == backend
    job = start(mpirun, rapidity_emulated, machine, ("0", "0"), *run, "--backend", "cuda")
    assert "a GPU that 2 ranks share" in mpirun.finish(job, expect=2).stderr
