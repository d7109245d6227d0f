import json
from pathlib import Path

import pytest

FIGURES = pytest.StashKey[list]()


def pytest_addoption(parser):
    parser.addoption("--full-size", action="store_true", help="also run shipped cases at their full size")


@pytest.fixture
def full_size(request):
    if not request.config.getoption("--full-size", default=False):
        pytest.skip("a run at full size is slow; --full-size asks for it")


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

    def snapshots(self):
        """The run at each of its output times."""
        files = sorted(Path(self.summary["snapshot"]).parent.glob("snapshot_*.h5"))
        return [Result({"snapshot": file}) for file in files]

    def volumes(self):
        """The cells' weights in the totals, shaped like the fields."""
        along_x = self["grid/x_volumes"]
        return along_x if self["rho"].ndim == 1 else self["grid/y_volumes"][:, None] * along_x

    def conserved(self):
        """D, mx, my and E, for the default gas."""
        rho, vx, vy, p = (self[name] for name in ("rho", "vx", "vy", "p"))
        squared = 1 / (1 - vx**2 - vy**2)
        inertia = (rho + 2.5 * p) * squared
        return rho * squared**0.5, inertia * vx, inertia * vy, inertia - p

    def imbalance(self):
        """The most by which D or E - D ever differs from its start plus what has entered, over E."""
        history = self.history()
        mass, energy = (history[name] - history[name][0] - history[f"entered_{name}"] for name in "DE")
        return abs(mass).clip(min=abs(energy - mass)).max() / history["E"].max()


def flags_for(settings):
    return [word for setting in settings for word in ("--set", setting)]


@pytest.fixture
def solve(rapidity):
    """Runs a shipped case, or the text of a case, to its end with these --set values."""
    runs = iter(range(1000))

    def run(case, *settings):
        if "return" in case:
            Path("case.lua").write_text(case, encoding="utf-8")
            case = "case.lua"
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


@pytest.fixture
def figure(request):
    """Records a number, or several, for the terminal summary, and returns what it was given."""

    def record(name, value):
        request.config.stash.setdefault(FIGURES, []).append((request.node.name, name, value))
        return value

    return record


def as_text(value):
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return ", ".join(as_text(item) for item in value)
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def pytest_terminal_summary(terminalreporter, config):
    figures = config.stash.get(FIGURES, [])
    if figures:
        terminalreporter.section("figures")
    for test, name, value in figures:
        terminalreporter.line(f"{test}: {name}: {as_text(value)}")
