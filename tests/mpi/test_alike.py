"""Ranks either share one run, and hold the same input, or have nothing to do with each other."""

import json
import sys
from pathlib import Path

import pytest

CASE = "return { grid = { nx = 16 }, time = { stop = 0.01 }, initial = { rho = param('rho', %s), p = 1 } }"
RUN = ("run", "one.lua", "--out=a")


@pytest.fixture(autouse=True)
def _cases(_work_in_an_empty_folder):
    Path("one.lua").write_text(CASE % 1)
    Path("two.lua").write_text(CASE % 2)


@pytest.mark.parametrize(
    ("first", "second", "what"),
    [
        (RUN, ("run", "two.lua", "--out=a"), "cases"),
        ((*RUN, "--set=param.rho=2"), (*RUN, "--set=param.rho=3"), "overrides"),
        (RUN, ("run", "one.lua", "--out=b"), "output folders"),
        ((*RUN, "--backend=cpu"), RUN, "back ends"),
        (RUN, ("resume", "a"), "commands"),
        (("resume", "a"), ("resume", "b"), "runs to resume"),
    ],
)
def test_ranks_that_differ_are_refused(mpirun, rapidity, first, second, what):
    job = mpirun.start((1, rapidity, *first), (1, rapidity, *second))
    assert mpirun.finish(job, expect=2).stderr.count(f"ranks 0 and 1 have different {what}") == 1
    assert not Path("a").exists()


def test_a_relative_folder_needs_one_working_folder(mpirun, rapidity):
    Path("other").mkdir()
    words = (rapidity, "run", Path("one.lua").absolute())
    job = mpirun.start((1, *words), (1, "env", "-C", "other", *words))
    assert "different working folders" in mpirun.finish(job, expect=2).stderr


def test_each_rank_may_have_its_own_hardware(mpirun, rapidity):
    first = (*RUN, "--backend=cpu", "--set=gpu.device=0")
    second = (*RUN, "--backend=cpu", "--threads=2", "--set=gpu.device=1")
    mpirun.finish(mpirun.start((1, rapidity, *first), (1, rapidity, *second)))


def test_each_call_from_python_is_a_run_of_its_own(mpirun):
    pytest.importorskip("numpy")
    code = """import rapidity, sys
rapidity.run("one.lua", {"param.rho": int(sys.argv[1])}, sys.argv[1], backend="cpu")"""
    mpirun.finish(mpirun.start(*((1, sys.executable, "-B", "-c", code, rho) for rho in (2, 3))))
    assert [json.loads(Path(rho, "summary.json").read_text())["ranks"] for rho in "23"] == [1, 1]
