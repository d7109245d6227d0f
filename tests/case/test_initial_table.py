"""Initial data from text tables, as programs and spreadsheets save them."""

from pathlib import Path

import h5py
import numpy as np
import pytest

PLAIN = "r rho p vx\n0.0 1.5 2.0 -0.25\n0.5 2.5 2.0 -0.25\n1.0 3.5 2.0 -0.25\n"
HEADER, *ROWS = PLAIN.splitlines(keepends=True)
BODY = "".join(ROWS)
COMMAS = PLAIN.replace(" ", ",")
SEMICOLONS = PLAIN.replace(" ", ";").replace(".", ",")
FORMS = {
    "spaces": PLAIN.replace(" ", "   "),
    "tabs": PLAIN.replace(" ", "\t"),
    "commas": COMMAS,
    "commas and spaces": PLAIN.replace(" ", ", "),
    "bars": PLAIN.replace(" ", " | "),
    "semicolons": SEMICOLONS,
    "decimal commas": PLAIN.replace(".", ","),
    "quotes": "".join('"' + line.replace(";", '","') + '"\n' for line in SEMICOLONS.splitlines()),
    "spreadsheet": "sep=;\nModel 7;;;;\n;;;;\n" + SEMICOLONS.replace("\n", ";\r\n") + ";;;;\r\n",
    "savetxt": "# " + HEADER + BODY.replace(" ", ","),
    "title": "The rho and p of a star\n\n" + PLAIN,
    "numbers above": "zones time\n3 0.5\n" + PLAIN,
    "capitals": PLAIN.upper(),
    "long names": "Radius,Density,Pressure,v\n" + BODY.replace(" ", ","),
    "brackets elsewhere": "A star (log10)\nr rho p vx T [log K]\n---\n" + BODY.replace("\n", " 0 # (a)\n"),
    "falling": HEADER + "".join(reversed(ROWS)),
    "pandas": "," + "0,".join(COMMAS.splitlines(keepends=True)),
    "words": PLAIN.replace("\n", " shell\n"),
    "comments": PLAIN.replace("5\n", "5 # note\n\n# more\n").rstrip(),
    "fortran": PLAIN.replace("2.0", "0.2D+01"),
    "typeset": PLAIN.replace("-", "\N{MINUS SIGN}").replace(" ", "\N{NO-BREAK SPACE}"),
    "old mac": PLAIN.replace("\n", "\r"),
}


def write(content, interpolate="true"):
    Path("star.csv").write_bytes(content)
    Path("case.lua").write_text(
        "return { grid = { nx = 8 }, time = { stop = 0.01, max_steps = 1 },"
        f" initial = {{ file = 'star.csv', interpolate = {interpolate} }} }}"
    )


def start(rapidity, warning=None):
    done = rapidity("run", "case.lua", "--out", "out", "--threads", 1)
    said = done.stdout + done.stderr
    assert warning in said if warning else "initial.file" not in said
    with h5py.File("out/snapshot_0000.h5") as file:
        return [file[name][...] for name in ("x", "rho", "p", "vx")]


@pytest.mark.parametrize(
    "content",
    [pytest.param(text.encode(), id=name) for name, text in FORMS.items()]
    + [
        pytest.param(("\N{LATIN CAPITAL LETTER E WITH ACUTE}toile\n" + PLAIN).encode(name), id=name)
        for name in ("utf-8-sig", "utf-16", "utf-32", "cp1252")
    ]
    + [pytest.param(PLAIN.encode("utf-16-be"), id="utf-16-be")],
)
def test_forms(rapidity, content):
    write(content)
    x, *found = start(rapidity)
    assert np.allclose(found, [1.5 + 2 * x, 2 + 0 * x, -0.25 + 0 * x], rtol=1e-12, atol=0)


@pytest.mark.parametrize(
    ("header", "warning"),
    [
        ("Radius [1e9 cm],Density (g/cm^3),p,v\n", "in 'Radius [1e9 cm]', 'Density (g/cm^3)' are ignored"),
        ("r rho p [dyn / cm^2] vx\n", "in 'p [dyn / cm^2]' are"),
        ("r\t\trho\t\tp\tvx[c]\n", "in 'vx[c]' are"),
        ("r\trho\t[g/cc]\tp\tvx\n", "in 'rho [g/cc]' are"),
        ('"r (log spaced)";"rho";"p";"vx"\n', "in 'r (log spaced)' are"),
        (HEADER + "cm g/cm3 dyn c\n", "line 2, 'cm g/cm3 dyn c', is ignored"),
        (HEADER + "[cm] [g/cc] [dyn] [c]\n", "line 2, '[cm] [g/cc] [dyn] [c]', is ignored"),
        (HEADER + "# (cm) (log10)\n", "line 2, '# (cm) (log10)', is ignored"),
    ],
)
def test_units_are_named_and_not_converted(rapidity, header, warning):
    write((header + BODY).encode())
    x, *found = start(rapidity, warning)
    assert np.allclose(found, [1.5 + 2 * x, 2 + 0 * x, -0.25 + 0 * x], rtol=1e-12, atol=0)


@pytest.mark.parametrize("name", ["v/c", "\N{GREEK SMALL LETTER BETA}", "Gamma", "v_ej", "radial velocity"])
def test_unused_columns_are_named_if_the_gas_is_at_rest(rapidity, name):
    write(f",r,rho,p,{name},zero,kind,,w\n0,0,1,1,0,0,core,0,0\n1,1,1,1,0.3,0,shell,1,0.3c\n".encode())
    assert not start(rapidity, f"not used: '{name}', 'column 8', 'w'.")[3].any()


def test_only_a_component_that_can_exist_is_missed(rapidity):
    write(b"r rho p vx T\n0 1 1 0 5\n1 1 1 0 5\n")
    start(rapidity, "vy is taken as zero")
    done = rapidity("check", "case.lua", "--set", "grid.geometry=spherical")
    assert "initial.file" not in done.stdout + done.stderr


def wide(columns, header="r rho p{}"):
    names = "".join(f" c{n}" for n in range(columns - 3))
    return header.format(names) + "".join(f"\n{r}" + " 1" * (columns - 1) for r in (0, 1))


def test_the_widest_table(rapidity):
    write(wide(512).encode())
    start(rapidity, " more. If a velocity")


def test_a_repeated_radius_is_a_jump(rapidity):
    write(b"r rho p\n0 5 1\n0.5 5 1\n0.5 1 1\n1 1 1\n")
    assert np.allclose(start(rapidity)[1], [5] * 4 + [1] * 4, rtol=1e-12)


def test_another_file_on_the_command_line_is_interpolated_too(rapidity):
    write(PLAIN.encode())
    Path("star.csv").rename("other.csv")
    rapidity("check", "case.lua", "--set", "initial.file=other.csv")


def test_a_row_for_each_cell(rapidity):
    write(b"rho p\n" + b"".join(b"%d 1\n" % n for n in range(1, 9)), "false")
    assert np.allclose(start(rapidity)[1], range(1, 9), rtol=1e-12)
    write(PLAIN.encode(), "false")
    assert "interpolate = true" in rapidity("check", "case.lua", expect=2).stderr


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (BODY, "names the columns"),
        (PLAIN.replace("rho", "n"), "'r n p vx'"),
        (PLAIN.replace("r rho", "m rho"), "holds 'm', 'rho', 'p', 'vx'"),
        (PLAIN.replace("vx", "P"), "two columns"),
        (HEADER, "no rows"),
        (HEADER + "0 nan nan nan\n" + BODY, "line 2 has 'nan' for 'rho'"),
        (COMMAS.replace("2.5", ""), "line 3 has '' for 'rho'"),
        (COMMAS.replace("0.0", "#DIV/0!"), "line 2 has '#DIV/0!' for 'r'"),
        (COMMAS.replace("1.0", "#N/A"), "line 4 has '#N/A' for 'r'"),
        (COMMAS.replace("-0.25", "(0.25)"), "line 2 has '(0.25)' for 'vx'"),
        (PLAIN + "2.0 1.0\n", "line 5 has 2 values"),
        (COMMAS.replace(".", ","), "semicolons"),
        (SEMICOLONS.replace("2,5", "2.500"), "thousands"),
        (PLAIN + ROWS[1], "row 4"),
        (PLAIN.replace("2.5", "-0.001"), "at r = 0.5 it has rho = -0.001"),
        (PLAIN.replace("-0.25", "3e9"), "speed of light"),
        (PLAIN.replace("rho", "rho (log10)"), "'rho (log10)'. Logarithms"),
        (COMMAS.replace("rho", "[ln] rho"), "'[ln] rho'. Logarithms"),
        (COMMAS.replace("p", "p[dex]"), "'p[dex]'. Logarithms"),
        (PLAIN.replace("rho", "log(rho)"), "'r log(rho) p vx'. Logarithms"),
        pytest.param(
            "1 2\nmodel zones\n7 3\n\n1 2 3 4\nzone    logR    logRho    logP\n" + BODY,
            "line 6 has 'zone logR logRho logP'. Logarithms",
            id="MESA",
        ),
        pytest.param(
            "grid  outer velocity  cell density  cell pressure  angular velocity\n1: 0 1 1 0\n",
            "write one word for each column",
            id="KEPLER",
        ),
        pytest.param(
            "# i x1v rho press vel1 vel2 vel3\n2 0 1 1 0.5 0 0\n",
            "four-velocity if the run was relativistic. Also name the coordinate",
            id="Athena++",
        ),
        pytest.param(wide(513), "513 columns, but the limit is 512", id="wide"),
        pytest.param(wide(513, "r{} rho p"), "513 columns, but the limit is 512", id="wide, p last"),
    ],
)
def test_refusals(rapidity, text, words):
    write(text.encode())
    assert words in rapidity("check", "case.lua", expect=2).stderr


@pytest.mark.parametrize("units", ["# cm g/cm^3 dyn/cm^2 c", "# cm log10 log10 c"])
def test_a_row_of_units_in_a_comment_draws_a_warning(rapidity, units):
    write(f"# {HEADER}{units}\n{BODY}".encode())
    start(rapidity, f"line 2, '{units}', is ignored")
