"""Gravity, injection, units and the enthalpy in case files."""

import json
from pathlib import Path

import h5py
import pytest
from pytest import approx

CASE = """return {
  grid = { nx = 12, ny = 10 }, time = { stop = 0.5 }, frames = { every = 1 },
  initial = { rho = 1, p = 0.1 },
}"""
FED = "injection.state=function(x) return x < 0.5 and { %s } end"
UNITS = "local u = units { length = 1e10, density = 2 }\n"


@pytest.fixture
def command(rapidity):
    def call(name, *settings, top="", flags=(), expect=0):
        Path("case.lua").write_text(top + CASE, encoding="utf-8")
        words = [f"--set={setting}" for setting in settings]
        return rapidity(name, "case.lua", "--threads", "1", *words, *flags, expect=expect)

    return call


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["initial.h=2"], "the pressure p or the enthalpy h, not both"),
        (["initial={rho=1, h=1}"], "h is 1, but"),
        (["boundary.x_min=function() return {rho=1, h=0/0} end"], "must be above 1"),
        (["initial.rate=1"], "unknown key 'rate' in a state"),
        (["gravity=-1"], "gravity is a table such as"),
        (["gravity={0, -1}"], "names its components"),
        (["gravity.gy=1/0"], "must be finite"),
        (["gravity.gz=1", "grid.geometry=cylindrical"], "gy along z"),
        (["gravity=function() end"], "is a 'return' missing? (in gravity at x ="),
        (["gravity=function(x, y, t) return {} end"], "cannot depend on time"),
        (["gravty.gx=1"], "did you mean 'gravity.gx'"),
        (["injection.strength=function(t) return 1 end"], "injection.state is missing"),
        (["injection.stat=1"], "did you mean 'state'"),
        (["injection={rho=1, p=1, rate=1}"], "not a state"),
        (["injection.state=function() end"], "a rate at the centre of no cell"),
        (["injection.state=function(x, y, t) end"], "injection.strength can"),
        ([FED % "rho=1, p=1"], "no 'rate'"),
        ([FED % "rho=1, p=1, rate=-1"], "rate is -1"),
        ([FED % "rho=1, p=-1, rate=1"], "the injected state"),
        ([FED % "rho=1, p=1, rate=1", "injection.strength=2"], "must be a function of the time"),
        (
            [FED % "rho=1, p=1, rate=1", "injection.strength=function() end"],
            "(in injection.strength at t = 0)",
        ),
        ([FED % "rho=1, p=1, rate=1", "injection.strength=function() return -1 end"], "strength is -1"),
    ],
)
def test_bad_sources_and_states_are_refused(command, settings, message):
    assert message in command("check", *settings, expect=2).stderr


@pytest.mark.parametrize(
    ("top", "message"),
    [
        ("units { length = 1 }", "units has no 'density'"),
        ("units { length = 1, density = 1, time = 1 }", "unknown key 'time' in units"),
        ("units { length = -1, density = 1 }", "the unit of length must be"),
        (UNITS + "units { length = 1, density = 1 }", "already declared"),
        (UNITS + "local m = u.Msol", "undefined name 'units.Msol'"),
    ],
)
def test_bad_units_are_refused(command, top, message):
    assert message in command("check", top=top + "\n", expect=2).stderr


@pytest.mark.parametrize(
    ("setting", "found"),
    [
        ("gravity.gz=1", {"vz"}),
        ("gravity={gx=1, gz=0}", set()),
        ("gravity=function(x) return { gz = x > 0.9 and 1 or 0 } end", {"vz"}),
        (FED % "rho=1, h=2, rate=1, uz=1, tracer=1", {"vz", "tracer"}),
    ],
)
def test_sources_turn_on_what_they_need(command, setting, found):
    summary = json.loads(command("run", setting, flags=["--json"]).stdout)
    with h5py.File(summary["snapshot"]) as file:
        assert {"vz", "tracer"} & set(file) == found


def test_a_shock_tube_with_a_source_has_no_exact_solution(rapidity):
    assert not json.loads(rapidity("check", "riemann-1d-1", "--set=gravity.gx=1", "--json").stdout)["exact"]


@pytest.mark.parametrize(
    ("gas", "excess"),
    [
        ("ideal", lambda t: 2.5 * t),
        ("taub-mathews", lambda t: 2.5 * t + 2.25 * t**2 / (1 + (1 + 2.25 * t**2) ** 0.5)),
        ("ryu", lambda t: (12 * t**2 + 5 * t) / (3 * t + 2)),
    ],
)
@pytest.mark.parametrize("h", [1 + 2**-40, 1.5, 1e8])
def test_h_gives_the_pressure_of_the_gas(command, gas, excess, h):
    command("run", f"gas.eos={gas}", f"initial={{rho=2, h={h!r}}}", "time.max_steps=1", flags=["--out", "a"])
    with h5py.File("a/snapshot_0000.h5") as file:
        assert excess(file["p"][0, 0] / 2) / (h - 1) == approx(1, rel=1e-14)


def test_units_convert_by_plain_arithmetic(command):
    c = 2.99792458e10
    expected = {
        "u.Rsun": 6.957,
        "u.cm / u.s": 1 / c,
        "u.g / u.cm^3": 1 / 2,
        "u.erg / u.cm^3": 1 / (2 * c**2),
        "u.G * u.Msun / u.km": 1.476625,
        "u.kpc / u.yr": 3261.564,
        "u.au / u.day": 499.00478 / 86400,
        "u.mp / u.erg": 1.503278e-3,
    }
    top = UNITS + "".join(f'param("{formula}", {formula})\n' for formula in expected)
    report = json.loads(command("check", top=top, flags=["--json"]).stdout)
    assert report["parameters"] == approx(expected, rel=1e-6, abs=0)
    assert "0 to 1e+10 cm" in command("check", top=UNITS).stdout


def test_files_record_units_through_a_restart(command, rapidity):
    command("run", top=UNITS, flags=["--out", "a"])
    rapidity("resume", "a", "--set=time.stop=0.6")
    for name in ("snapshot_0000", "snapshot_0002", "frame_0000", "frame_0002"):
        with h5py.File(f"a/{name}.h5") as file:
            assert dict(file["units"].attrs) == approx({"length": 1e10, "time": 1 / 2.99792458, "density": 2})


def test_a_case_may_use_the_names_for_itself(command):
    command("run", top="units = nil\nunits = units or 3\ngravity, h = 1, 2\n", flags=["--out", "a"])
    with h5py.File("a/snapshot_0000.h5") as file:
        assert "units" not in file


def test_a_restart_keeps_the_sources(command, rapidity):
    sources = (
        "gravity=function(x, y) return { gy = -x, gz = y } end",
        FED % "rho=1, ux=2, h=2, tracer=1, rate=x",
        "injection.strength=function(t) return 1 + sin(9 * t) end",
    )
    command("run", *sources, flags=["--out", "a"])
    command("run", *sources, "time.max_steps=5", flags=["--out", "b"])
    for change in ("gravity=nil", "injection.strength=function() return 1 end"):
        assert "cannot change on resuming" in rapidity("resume", "b", f"--set={change}", expect=2).stderr
    rapidity("resume", "b", "--set=time.max_steps=0")
    rapidity("compare", "a", "b")
    assert Path("a/history.csv").read_text() == Path("b/history.csv").read_text()
