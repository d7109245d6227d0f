"""The physics refuses to compile under fast math or any of its parts."""

import shutil
import subprocess

import pytest

PARTS = [
    "-ffast-math",
    "-Ofast",
    "-ffinite-math-only",
    "-funsafe-math-optimizations",
    "-freciprocal-math",
    "-fno-signed-zeros",
    "-ffast-math -fno-finite-math-only",
]


@pytest.fixture(params=["gcc", "clang"])
def compile_physics(request, source):
    if not shutil.which(request.param):
        pytest.skip(f"there is no {request.param}")

    def run(flags):
        command = [request.param, *flags.split(), "-ffp-contract=off", "-fno-math-errno", "-fsyntax-only"]
        command += ["-I", source / "src", "-xc", "-"]
        text = '#include "physics/real.h"\n'
        return subprocess.run(command, input=text, capture_output=True, text=True, check=False)

    return run


def test_exact_math_compiles(compile_physics):
    done = compile_physics("-O3 -Wall -Werror")
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("flags", PARTS)
def test_fast_math_is_an_error(compile_physics, flags):
    done = compile_physics(flags)
    assert done.returncode != 0
    assert "cannot be built with fast math" in done.stderr
