import pytest

SMALL_JET = (
    "jet-axisymmetric",
    "--set",
    "param.cells_per_radius=2",
    "--set",
    "time.stop=6",
    "--set",
    "output.every=2",
)


@pytest.fixture
def jet():
    """A small run that has everything: curved geometry, a nozzle, a tracer and several snapshots."""
    return (*SMALL_JET, "--threads", "1")


@pytest.fixture
def engine(source):
    """A small r-theta run with a logarithmic r, a mapped theta, a tracer and an engine that stops."""
    return (source / "tests/cli/fixtures/engine.lua", "--threads", "1")


@pytest.fixture
def box(source):
    """A small 3D run with a mapped z, a tracer, given sides and a nozzle that fades."""
    return (source / "tests/cli/fixtures/box.lua", "--threads", "1")


@pytest.fixture
def endless():
    """A run that does not end by itself, and writes often."""
    return ("smooth-wave", "--set", "time.stop=5000", "--set", "output.every=0.05", "--threads", "1")
