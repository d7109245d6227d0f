"""The manual's examples work as printed, and its links lead somewhere."""

import math
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2]
PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def shell(script, **environment):
    path = f"{Path('bin').resolve()}:{os.environ['PATH']}"
    return subprocess.run(
        ["bash", "-c", script],
        env={**os.environ, "PATH": path, **environment},
        capture_output=True,
        text=True,
        check=False,
    )


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_examples(request, rapidity, page):
    program = request.getfixturevalue("rapidity_emulated") if page.name == "gpus.md" else rapidity
    Path("bin").mkdir()
    Path("bin/rapidity").symlink_to(program)
    for language, text in blocks(page):
        if language == "sh" and "./quickstart" not in text:
            done = shell(f"set -e\n{text}")
            assert done.returncode == 0, done.stderr
        elif language == "python":
            for module in re.findall(r"^import (\w+)", text, re.MULTILINE):
                pytest.importorskip(module)
            subprocess.run([sys.executable, "-c", text], check=True)
        elif language == "lua" and not (page.name == "initial-data.md" and text.startswith("initial = {")):
            # Those recipes need other codes' files, with which case/test_initial_recipes.py runs them.
            Path("example.lua").write_text(text, encoding="utf-8")
            rapidity("check", "example.lua")


def test_the_slurm_script_requeues_until_the_run_ends(rapidity):
    (script,) = (text for language, text in blocks(SOURCE / "docs/gpus.md") if language == "bash")
    stand_ins = """
        srun() { shift; "$PROGRAM" "${@/=256/=1}" --set time.stop=20 --wall-time "$LIMIT"; }
        scontrol() { echo "$@" >>requeued; }
    """
    script = stand_ins + script.replace(" --wall-time 1h55m", "")
    for limit, status in (("0.0001s", 75), ("0.0001s", 75), ("1000h", 0)):
        done = shell(script, PROGRAM=str(rapidity), LIMIT=limit, SLURM_JOB_ID="7")
        assert done.returncode == status, done.stderr
    assert Path("requeued").read_text() == "requeue 7\n" * 2


def test_the_collapsar(rapidity):
    package = pytest.importorskip("rapidity")
    pytest.importorskip("xarray")
    pytest.importorskip("matplotlib")
    last = dict(blocks(SOURCE / "docs/example.md"))
    exec(last["python"], {})
    Path("collapsar.lua").write_text(last["lua"], encoding="utf-8")
    for line in last["bash"].splitlines():
        _, command, *words = line.split()
        rapidity(command, *words, *["--set=param.cells=16", "--threads=1"] * (command == "run"))
    assert Path("collapsar.pdf").exists()
    start = package.open("collapsar", cgs=True).isel(time=0)
    hole = math.sin(math.pi / 10) / math.pi - math.cos(math.pi / 10) / 10
    assert 2 * float((start.D * start.volume).sum()) == pytest.approx(1.989e34 * (1 - hole), rel=0.01)
    energy = package.isotropic_energy("collapsar", cgs=True, tracer=True).isel(time=-1)
    assert energy[0] > 100 * energy[-1]
    total = package.energy_above("collapsar", 0, cgs=True).values[:, 0]
    assert total[-1] - total[0] == pytest.approx(3e52, rel=0.15)
    assert package.head_position("collapsar", cgs=True, tracer=True)[-1] > 4e10


def test_links():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            path = page.parent / target if target else page
            assert path.exists(), (page, target)
            if anchor:
                headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
                assert anchor in [
                    re.sub(r"[^\w ]", "", heading.lower()).replace(" ", "-") for heading in headings
                ]


@pytest.mark.parametrize(
    "term", ["boundary condition", "initial condition", "restart", "equation of state", "shock tube", "cgs"]
)
def test_the_fields_words_have_a_heading(term):
    text = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert re.search(f"^#+ .*{term}", text, re.MULTILINE | re.IGNORECASE)
