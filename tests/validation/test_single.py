"""Single precision beside double: where it agrees, and that it says where it does not."""

import json
from pathlib import Path

import h5py
import numpy as np
import pytest
from pytest import approx

SINGLE = "scheme.precision=single"
REMEDY = 'scheme.precision = "double"'
SCHEMES = ["scheme.name=h2", "scheme.name=sharp"]

SOD = """
local p = param("p", 1e-6)
return {
  grid = { nx = 500 }, gas = { gamma = 1.4 }, time = { stop = 0.2 / sqrt(p) },
  initial = { left = { rho = 1, p = p }, right = { rho = 0.125, p = p / 10 } },
}"""

BLAST = """
local unit, length, thin, hot = param("unit", 1), param("length", 1), param("thin", 1), param("hot", 1)
return {
  grid = { geometry = param("geometry", "cartesian"), x = {0, length}, nx = 60 }, boundary = "reflect",
  time = { stop = 0.5 * length }, output = { every = 0.25 * length },
  initial = function(x)
    local inside = x < 0.3 * length
    return { rho = unit * (inside and 1 or thin), p = unit * (inside and hot or 0.01 * thin) }
  end,
}"""


def distance(one, other):
    return np.abs(one["rho"] - other["rho"]).mean() / other["rho"].mean()


def refusal(rapidity, *words):
    message = rapidity(*words, expect=2).stderr
    assert REMEDY in message
    return message


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("case", [*(f"riemann-1d-{n}" for n in "1234"), "strong-blast", "newtonian-sod"])
def test_tubes_have_the_errors_of_double(solve, figure, case, scheme):
    ratio = solve(case, scheme, SINGLE).error / solve(case, scheme).error
    assert abs(figure("error over that of double, less 1", ratio - 1)) < 0.02


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_smooth_wave(solve, figure, scheme):
    assert figure("error", solve("smooth-wave", scheme, SINGLE).error) < 1e-4


@pytest.mark.parametrize("scheme", SCHEMES)
def test_two_dimensions(solve, figure, scheme):
    settings = ("riemann-2d-4", "grid.nx=100", "grid.ny=100", scheme)
    single = solve(*settings, SINGLE)
    assert figure("distance", distance(single, solve(*settings))) < 1e-5
    assert np.array_equal(single["rho"], single["rho"].T)
    assert single.summary["warnings"] == []


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("case", ["riemann-1d-1", "riemann-1d-3", "smooth-wave"])
def test_totals_hardly_drift(solve, figure, case, scheme):
    steps = ("time.stop=35", "time.step=cfl", "grid.nx=200", "boundary=periodic")
    history = solve(case, scheme, SINGLE, *steps).history()
    assert history["step"][-1] >= 10000
    drift = np.max([np.abs(history[name] / history[name][0] - 1) for name in ("D", "tau")])
    assert figure("drift of D and E - D", drift) < 2e-5


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("p", [1e-10, 1e-14, 1e-17])
def test_slow_cold_flow_is_kept(solve, precision, p):
    """In the Newtonian limit the tube does not depend on its pressure."""
    result = solve(SOD, f"param.p={p}", f"scheme.precision={precision}")
    assert result.error < 1.05 * 1.27e-3
    assert result.summary["warnings"] == []
    assert abs(result.summary["budget"]["energy_error"]) < (1e-14 if precision == "double" else 2e-6)


@pytest.mark.parametrize("geometry", ["cartesian", "spherical"])
@pytest.mark.parametrize(("unit", "length"), [(2.0**40, 1), (2.0**-40, 2.0**70), (2.0**-150, 2.0**-200)])
def test_units_change_no_bit(solve, geometry, unit, length):
    common = (BLAST, SINGLE, f"param.geometry={geometry}")
    scaled = solve(*common, f"param.unit={unit!r}", f"param.length={length!r}")
    assert np.array_equal(scaled["p"].astype(float) / unit, solve(*common)["p"])


@pytest.mark.parametrize("case", ["shock-heating", "noh", "jet-planar"])
@pytest.mark.parametrize("command", ["run", "check"])
def test_gas_too_cold_for_its_speed_is_refused(rapidity, case, command):
    assert "would lose its pressure" in refusal(rapidity, command, case, "--set", SINGLE)


def test_other_refusals(rapidity):
    Path("blast.lua").write_text(BLAST)
    run = ("run", "blast.lua", "--set", SINGLE, "--set")
    assert "span 33 decades" in refusal(rapidity, *run, "param.thin=2e-32")
    assert "vacuum" in refusal(rapidity, *run, "param.thin=1e-15", "--set", "param.geometry=spherical")
    assert "beyond the range" in refusal(rapidity, *run, "param.hot=1e15", "--set", "gas.eos=ryu")
    for low, high in [(1e6, 1e6 + 1), (0, 1e-50)]:
        tracers = (f"initial.left.tracer={low!r}", "--set", f"initial.right.tracer={high!r}")
        assert "a tracer from" in refusal(rapidity, "run", "riemann-1d-1", *run[2:], *tracers)
    assert "comp and h1" in refusal(
        rapidity, "run", "newtonian-sod", *run[2:], "scheme.name=h1", "--set=initial.right.p=1e-8"
    )
    assert "scheme.fallback" in refusal(rapidity, *run, "scheme.fallback=false")


def test_gas_that_leaves_the_trusted_region_is_warned_of(solve):
    fireball = (BLAST, "param.geometry=spherical", "param.thin=1e-8", "param.hot=100", "grid.nx=300")
    (warning,) = solve(*fireball, SINGLE, "grid.x={0,3}", "time.stop=2.5").summary["warnings"]
    assert REMEDY in warning
    assert "at t = 0 " not in warning


def test_snapshots_are_half_the_size_and_restart_to_the_same_bits(solve, rapidity):
    settings = ("jet-axisymmetric", "param.cells_per_radius=4", "time.stop=4", "output.every=2")
    single, double = solve(*settings, SINGLE), solve(*settings)
    sizes = [Path(run.summary["snapshot"]).stat().st_size for run in (single, double)]
    assert sizes[0] < 0.56 * sizes[1]
    rapidity("resume", single.snapshots()[1].summary["snapshot"], "--out", "again")
    rapidity("compare", "again", single.summary["snapshot"])
    with h5py.File(single.summary["snapshot"]) as file:
        D, tau, E = (file[f"conserved/{name}"][...] for name in ("D", "tau", "E"))
    assert np.array_equal(E, D + tau)


@pytest.mark.parametrize(("first", "then"), [("single", "double"), ("double", "single")])
def test_a_run_restarts_in_the_other_precision(solve, rapidity, first, then):
    whole = solve(BLAST, "param.geometry=spherical", f"scheme.precision={first}")
    half = whole.snapshots()[1].summary["snapshot"]
    words = ("resume", half, "--out", "other", "--set", f"scheme.precision={then}", "--json")
    summary = json.loads(rapidity(*words).stdout)
    assert summary["settings"]["scheme.precision"] == then
    assert abs(summary["budget"]["energy_error"]) < 1e-5
    with h5py.File(summary["snapshot"]) as file:
        assert file["rho"].dtype == ("float32" if then == "single" else "float64")
        assert file["rho"][...] == approx(whole["rho"], rel=1e-3)


@pytest.mark.parametrize("outside", [0.7, 1.1])
def test_a_tracer_that_was_rounded_out_of_its_range_restarts_in_double(solve, rapidity, outside):
    case = f"""return {{
      grid = {{ nx = 400 }}, time = {{ stop = 0.02 }},
      initial = function(x)
        local X = abs(x - 0.5) < 0.02 and 1 or {outside}
        return {{ rho = 1 + 0.2 * sin(6 * x), vx = 0.5, p = 1, tracer = X }}
      end,
    }}"""
    snapshot = solve(case, SINGLE).summary["snapshot"]
    for backend in ("cpu", "reference"):
        changes = ("--set=scheme.precision=double", "--set=time.stop=0.05")
        rapidity("resume", snapshot, *changes, "--backend", backend, "--out", backend)
    rapidity("compare", "cpu", "reference")
    with h5py.File("cpu/snapshot_0002.h5") as file:
        assert np.all(file["tracer"][:100] == np.float32(outside))
        assert file["tracer"][...].max() - file["tracer"][...].min() == approx(abs(1 - outside), rel=1e-3)


@pytest.mark.parametrize("thin", [1e-9, 1e-12])
def test_a_flux_that_the_fallback_replaces_does_not_reach_the_tracer(rapidity, thin):
    """The first pass overflows at the jump, between two stretches in which the tracer varies."""
    case = f"""return {{
      grid = {{ nx = 400 }}, time = {{ stop = 0.05 }}, scheme = {{ precision = "single" }},
      initial = function(x)
        local rho = x < 0.5 and 1 or {thin}
        return {{ rho = rho, p = rho, tracer = abs(x - 0.5) > 0.48 and 1 or 0 }}
      end,
    }}"""
    Path("gap.lua").write_text(case, encoding="utf-8")
    assert rapidity("verify", "gap.lua", "--backend", "cpu", "--steps", "10").returncode == 0


def test_a_restart_that_single_precision_cannot_hold_is_refused(solve, rapidity):
    snapshot = solve("noh", "time.stop=0.1").summary["snapshot"]
    words = ("resume", snapshot, "--set", SINGLE, "--set", "time.stop=1", "--out", "other")
    assert "damaged" not in refusal(rapidity, *words)
