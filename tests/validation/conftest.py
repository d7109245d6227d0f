import json
from pathlib import Path

import pytest


class Result:
    def __init__(self, summary):
        self.summary = summary

    @property
    def error(self):
        return self.summary["errors"]["rho"]["l1"]

    def __getitem__(self, name):
        h5py = pytest.importorskip("h5py")
        with h5py.File(self.summary["snapshot"]) as file:
            return file[name][...]

    def history(self):
        numpy = pytest.importorskip("numpy")
        return numpy.genfromtxt(
            Path(self.summary["snapshot"]).with_name("history.csv"), delimiter=",", names=True
        )


def flags_for(settings):
    return [word for setting in settings for word in ("--set", setting)]


@pytest.fixture
def solve(rapidity):
    """Runs a shipped case to its end with these --set values."""
    runs = iter(range(1000))

    def run(case, *settings):
        common = ["--backend", "cpu", "--threads", "1", "--out", f"run{next(runs)}", "--json"]
        summary = json.loads(rapidity("run", case, *common, *flags_for(settings)).stdout)
        assert summary["status"] == "finished"
        return Result(summary)

    return run


@pytest.fixture
def converge(rapidity):
    def run(case, cells, *settings):
        common = ["--backend", "cpu", "--threads", "1", "--cells", cells, "--json"]
        return json.loads(rapidity("converge", case, *common, *flags_for(settings)).stdout)["runs"]

    return run
