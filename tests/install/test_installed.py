"""`cmake --install`, into a folder that is then moved."""

import re
import shlex
from pathlib import Path

import pytest
from installing import check_shipped_cases, need, output_of


@pytest.fixture(scope="module")
def prefix(build, tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    output_of("cmake", "--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


@pytest.fixture(scope="module")
def library(prefix):
    (found,) = prefix.rglob("librapidity.so")
    return found


def test_shipped_cases_and_plot_tool_are_found(prefix, cases):
    check_shipped_cases(prefix / "bin/rapidity", cases)
    pytest.importorskip("h5py")
    pytest.importorskip("matplotlib")
    output_of(prefix / "bin/rapidity", "plot", "out/riemann-2d-1", "--out", "rho.png")
    assert Path("rho.png").read_bytes().startswith(b"\x89PNG")


def test_the_emulator_is_not_installed(prefix):
    assert [program.name for program in (prefix / "bin").iterdir()] == ["rapidity"]


def test_exactly_the_declared_functions_are_exported(prefix, library):
    exported = {line.split()[-1] for line in output_of("nm", "-D", "--defined-only", library).splitlines()}
    headers = "".join(header.read_text() for header in (prefix / "include/rapidity").iterdir())
    declared = set(re.findall(r"^RAP_API [^(]*?(\w+)\(", headers, re.MULTILINE))
    assert "rap_solver_create" in declared
    assert all(name.startswith("rap_") for name in exported)
    assert exported == declared


@pytest.mark.parametrize("compiler", ["cc -xc -std=c11", "c++ -xc++ -std=c++11"])
def test_each_header_stands_alone(prefix, compiler):
    need(compiler.split()[0])
    headers = sorted((prefix / "include/rapidity").iterdir())
    strict = ["-fsyntax-only", "-Wall", "-Wextra", "-Wpedantic", "-Werror"]
    output_of(*compiler.split(), *strict, "-I", prefix / "include", *headers)
    reached = output_of(
        *compiler.split(), "-M", "-I", prefix / "include", prefix / "include/rapidity/rapidity.h"
    )
    assert [header.name for header in headers if f"rapidity/{header.name}" not in reached] == []


def check_example(printed):
    """A wave of amplitude 0.2 on 100 cells is back in place, to the error of a fifth-order scheme."""
    time, error = re.fullmatch(r"time (\S+), L1 error (\S+)\n", printed).groups()
    assert float(time) == 2
    assert 0 < float(error) < 1e-5


def test_example_builds_with_cmake(prefix):
    example = prefix / "share/doc/rapidity/examples"
    output_of("cmake", "-S", example, "-B", "example", f"-DCMAKE_PREFIX_PATH={prefix}")
    output_of("cmake", "--build", "example")
    check_example(output_of("example/wave"))


def test_example_builds_with_pkg_config(source, library):
    need("pkg-config")
    folder = str(library.parent)
    flags = output_of("pkg-config", "--cflags", "--libs", "rapidity", PKG_CONFIG_PATH=f"{folder}/pkgconfig")
    output_of("cc", source / "examples/wave.c", *shlex.split(flags), "-lm", "-o", "wave")
    check_example(output_of("./wave", LD_LIBRARY_PATH=folder))


def test_man_page_names_every_command_and_flag(prefix):
    program = prefix / "bin/rapidity"
    page = (prefix / "share/man/man1/rapidity.1").read_text().replace("\\-", "-")
    commands = re.findall(r"^  ([a-z]+)  ", output_of(program, "--help"), re.MULTILINE)
    assert {"run", "resume", "plot"} <= set(commands)
    for command in commands:
        assert re.search(rf"^\.B\w* {command}\b", page, re.MULTILINE), command
        if command not in ("plot", "paper", "bench"):  # the page sends their readers to --help
            flags = re.findall(r"--[a-z][a-z-]+", output_of(program, command, "--help"))
            assert [flag for flag in flags if flag not in page] == []


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("re", ["resume"]),
        ("run shock-bub", ["shock-bubble-1", "shock-bubble-2"]),
        ("run min", ["mine.lua"]),
        ("run mine.lua --wa", ["--wall-time"]),
        ("run mine.lua --backend c", ["cuda", "cpu"]),
        ("bench th", ["threshold"]),
        ("resume shock", []),
    ],
)
def test_bash_completion(prefix, line, offered):
    Path("mine.lua").touch()
    script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _rapidity "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}" """
    completion = prefix / "share/bash-completion/completions/rapidity"
    assert (
        output_of("bash", "-c", script, completion, prefix / "bin/rapidity", *line.split()).split() == offered
    )
