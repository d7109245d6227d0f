"""initial.row, initial.outside and initial.group."""

import re
from pathlib import Path

import h5py
import numpy as np
import pytest

BODY = "0 1 2\n0.5 2 2\n1 3 2\n"
PLAIN = "x rho p\n" + BODY
NAMED, NUMBERED = "x = c.x, rho = c.rho, p = c.p", "x = c[1], rho = c[2], p = c[3]"


def row(result):
    return f"row = function(c) return {{ {result} }} end"


def write(keys, text=None, grid="nx = 8"):
    if text:
        Path("data").write_text(text)
    Path("case.lua").write_text(
        f"return {{ grid = {{ {grid} }}, time = {{ stop = 1e-6, max_steps = 1 }},\n"
        f"initial = {{ file = 'data', interpolate = true, {keys} }} }}"
    )


def start(rapidity, *fields):
    done = rapidity("run", "case.lua", "--out", "out", "--threads", 1)
    assert "initial.file" not in done.stdout + done.stderr
    with h5py.File("out/snapshot_0000.h5") as file:
        return [file[name][...] for name in fields]


def same(found, wanted):
    return np.allclose(found, wanted, rtol=1e-11, atol=0)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (BODY, row(NUMBERED)),
        ("3\n0.1\n" + BODY, row(NUMBERED)),
        ("# x [cm] rho [g / cc] p\ncm g dyn\n" + BODY, row(NAMED)),
        ("Big X;rho;p\n1,0;3;2\n0,0;1;2\n", row("x = c['big x'], rho = c.RHO, p = c.p")),
        ("x rho p\n1: 0 1 2\n2: 1 3 2\n", row(NAMED)),
        (
            "x,rho,p,kind\n0,1,2,a b\n0.5,9,9,bad\n1,3,2,\n",
            f"row = function(c) if c.kind ~= 'bad' then return {{ {NAMED} }} end end",
        ),
        ("zone  x  rho  p  vx  vy  mean weight\n1: 0 1 2 0 0 ---\n2: 1 3 2 0 0 ---\n", ""),
    ],
)
def test_layouts(rapidity, text, keys):
    write(keys, text)
    x, rho, p = start(rapidity, "x", "rho", "p")
    assert same(rho, 1 + 2 * x)
    assert same(p, 2)


def test_a_row_gives_any_state(rapidity):
    write(row("x = c.x, rho = 1, h = 2, uz = 0.75, tracer = c.x"), PLAIN)
    x, tracer, vz = start(rapidity, "x", "tracer", "vz")
    assert same(tracer, x)
    assert same(vz, 0.6)


@pytest.mark.parametrize(
    "text", [BODY, "radius logRho logP\n" + BODY, "cell radius  cell density  cell pressure\n" + BODY]
)
def test_the_row_that_a_refusal_shows_works(rapidity, text):
    write("", text)
    shown = re.search("row = .* end", rapidity("check", "case.lua", expect=2).stderr)[0]
    for column in "123":
        shown = shown.replace("COLUMN", column, 1)
    write(shown)
    rapidity("check", "case.lua")


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        (PLAIN, row("x = c.x, rho = c.rh, p = 1"), "did you mean 'rho'"),
        (BODY, row(NAMED), "no line names all 3 columns"),
        (BODY, row("x = c[4]"), "from 1 to 3"),
        (PLAIN.replace("0.5 2", "0.5 nan"), row(NAMED), "the text 'nan' (in initial.row, at line 3"),
        (PLAIN + "2 1\n", row(NAMED), "2 values, but other rows have 3"),
        (PLAIN + "0.7 1 1\n", row(NAMED), "out of order"),
        (PLAIN, row("x = 0 / 0, rho = 1, p = 1"), "not finite"),
        (PLAIN, row("x = c.x, rho = -1, p = 1"), "must be positive"),
        (PLAIN, row("rho = 1, p = 1"), "return it from initial.row"),
        (PLAIN, row(NAMED + ", y = c.rho"), "one dimension only"),
        (PLAIN, row(NAMED + ", vx = 0, vr = 0"), "two names"),
        (PLAIN, "row = function(c) end", "nil for every row"),
        (PLAIN, "row = 3", "must be a function"),
        (PLAIN, "outside = 3", "must be a state or a function"),
        (PLAIN, "outside = { rho = 1 }", "initial.outside: "),
        (PLAIN, "group = 'a'", "not an HDF5 file"),
    ],
)
def test_refusals(rapidity, text, keys, words):
    write(keys, text)
    assert words in rapidity("check", "case.lua", expect=2).stderr


@pytest.mark.parametrize(("geometry", "centre"), [("spherical", 2), ("cartesian", 7)])
@pytest.mark.parametrize(
    "outside", ["{ rho = 7, p = 1, tracer = 1 }", "function(x) return { rho = 7, p = x, tracer = 1 } end"]
)
def test_outside(rapidity, geometry, centre, outside):
    write(f"outside = {outside}", "x rho p\n0.3 2 1\n0.4 2 1\n0.5 2 1\n", f"geometry = '{geometry}', nx = 10")
    rho, tracer = start(rapidity, "rho", "tracer")
    assert same(rho, [centre] * 3 + [2] * 2 + [7] * 5)
    assert same(tracer, rho > 3)


def test_the_poles_are_not_outside(rapidity):
    with h5py.File("data", "w") as file:
        file.update(
            r=[0.1, 0.3, 0.5], theta=(np.arange(4) + 0.5) * np.pi / 4, rho=np.ones((4, 3)), p=np.ones((4, 3))
        )
    write("outside = { rho = 7, p = 1 }", grid="geometry = 'spherical', nx = 8, ny = 16")
    assert same(start(rapidity, "rho")[0], [1] * 4 + [7] * 4)


@pytest.mark.parametrize(
    ("keys", "sign"),
    [
        ("", 1),
        (row("rho = c.rho, p = c.p"), 1),
        (row("x = 1 - c.x, y = c.y, z = c.z, rho = c.rho, p = c.p"), -1),
    ],
)
def test_a_group_with_its_coordinates_at_the_root(rapidity, keys, sign):
    line = np.linspace(0, 1, 5)
    z, y, x = np.meshgrid(line[::-1], line, line, indexing="ij")
    with h5py.File("data", "w") as file:
        file.update(
            {"x": line, "y": line, "z": line[::-1], "a/b/rho": 2 + sign * (x - 0.5), "a/b/p": 1 + y + 2 * z}
        )
    write(f"group = '/a/b', {keys}", grid="nx = 8, ny = 8, nz = 8")
    x, rho, p = start(rapidity, "x", "rho", "p")
    assert same(rho, 1.5 + x)
    assert same(p, 1 + x[:, None] + 2 * x[:, None, None])
    assert "'a' holds 'b'" in rapidity("check", "case.lua", "--set", "initial.group=a/c", expect=2).stderr
    assert "initial.group" in rapidity("check", "case.lua", "--set", "initial.group=a", expect=2).stderr


def test_a_table_of_two_dimensions_draws_a_warning(rapidity):
    write(row(NUMBERED), "0 1 1\n" * 4 + "1 1 1\n" * 4)
    done = rapidity("check", "case.lua")
    assert "many rows share a coordinate" in done.stdout + done.stderr


def test_a_resumed_run_needs_no_file(rapidity):
    write(
        row(NAMED + ", tracer = 1, vz = 0.1") + ", outside = function() return { rho = 1, p = 1 } end",
        PLAIN,
        "x = {0, 2}, nx = 8",
    )
    start(rapidity)
    Path("data").unlink()
    rapidity("resume", "out", "--set", "time.stop=0.1", "--set", "time.max_steps=99", "--threads", 1)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("x rho p\n-0.4 100 1\n-0.2************\n" + BODY, "line 3 starts like a row"),
        ("-0.1 100 1 the iron rich inner core region\n" + BODY, "line 1 starts like a row"),
        ("x rho p\n-0.3 9\n-0.2 9\n-0.1 9\n" + BODY, "lines 2 to 4 are ignored"),
        ("1e9 1 1\n2e9 1 1\n3e9 1 1\n", "misses the grid"),
        ("1e-9 1 1\n2e-9 1 1\n3e-9 1 1\n", "misses the grid"),
    ],
)
def test_what_a_table_loses_is_named(rapidity, text, warning):
    write(row(NUMBERED) + ", outside = { rho = 1, p = 1 }", text)
    done = rapidity("check", "case.lua", "--threads", 1)
    assert warning in done.stdout + done.stderr
