"""What CMake makes of toolkits, libraries and flags that this machine does not have."""

import subprocess
from pathlib import Path

import pytest


def cmake(*arguments):
    return subprocess.run(["cmake", *arguments], capture_output=True, text=True, check=False)


def script(source, module, text):
    Path("script.cmake").write_text(f'include("{source}/cmake/{module}.cmake")\n{text}\n')
    return cmake("-P", "script.cmake")


@pytest.mark.parametrize(
    ("listed", "default", "oldest"),
    [
        ("52 70 72 75 80 90", "70-real;75-real;80-real;90-real;90-virtual", "70"),
        ("75 100 120 121", "75-real;100-real;120-real;120-virtual", "75"),
    ],
)
def test_architectures_follow_the_toolkit(source, listed, default, oldest):
    nvcc = Path("nvcc")
    nvcc.write_text(f"#!/bin/sh\nprintf 'sm_%s\\n' {listed}\n")
    nvcc.chmod(0o755)
    calls = "rapidity_default_architectures(a ./nvcc)\nrapidity_oldest_architecture(b ./nvcc)"
    assert (
        script(source, "CudaArchitectures", calls + '\nmessage("${a} ${b}")').stderr
        == f"{default} {oldest}\n"
    )


@pytest.mark.parametrize(("status", "kind"), [(0, "native"), (9, "oldest")])
def test_a_build_for_this_machine_takes_one_kind_of_gpu(source, monkeypatch, status, kind):
    Path("nvidia-smi").write_text(f"#!/bin/sh\nexit {status}\n")
    Path("nvidia-smi").chmod(0o755)
    monkeypatch.setenv("PATH", str(Path.cwd()), prepend=":")
    calls = 'set(RAPIDITY_THIS_MACHINE ON)\nrapidity_default_architectures(a nvcc)\nmessage("${a}")'
    assert script(source, "CudaArchitectures", calls).stderr == f"{kind}\n"
    assert 'RAPIDITY_THIS_MACHINE = "ON"' in (source / "pyproject.toml").read_text()


def test_native_has_ptx(source):
    call = 'rapidity_native_architectures(a "70-real;86-real;90-virtual")\nmessage("${a}")'
    assert script(source, "CudaArchitectures", call).stderr == "70;86;90-virtual\n"


def test_native_without_a_gpu_is_refused(source):
    done = script(source, "CudaArchitectures", 'rapidity_native_architectures(a "No CUDA devices found.")')
    assert done.returncode != 0
    assert "no GPU was found" in done.stderr


@pytest.mark.parametrize(
    "setting", ["C_FLAGS=-fno-honor-nans", "CUDA_FLAGS=--use_fast_math", "EXE_LINKER_FLAGS_RELEASE=-Ofast"]
)
def test_fast_math_flags_are_refused(source, setting):
    done = cmake("-DCMAKE_BUILD_TYPE=Release", f"-DCMAKE_{setting}", "-P", source / "cmake/NoFastMath.cmake")
    assert done.returncode != 0
    assert "cannot be built with fast math" in done.stderr


def test_the_header_says_whether_hdf5_is_parallel(source):
    """As with HDF5 2, the package does not set HDF5_IS_PARALLEL. One build folder sees both kinds."""
    Path("FindHDF5.cmake").write_text(
        "set(HDF5_INCLUDE_DIRS ${CMAKE_SOURCE_DIR})\nset(HDF5_IS_PARALLEL OFF)\n"
    )
    Path("FindMPI.cmake").write_text("set(MPI_C_FOUND ON)\n")
    Path("CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.25)
        project(Trial C)
        set(CMAKE_MODULE_PATH ${{CMAKE_SOURCE_DIR}})
        add_library(MPI::MPI_C INTERFACE IMPORTED)
        include("{source}/cmake/Dependencies.cmake")
        message(STATUS "has MPI: ${{RAPIDITY_HAS_MPI}}")
    """)
    for header, expected in [("#define H5_HAVE_PARALLEL 1", "ON"), ("/* #undef H5_HAVE_PARALLEL */", "OFF")]:
        Path("H5pubconf.h").write_text(header + "\n")
        done = cmake("-S", ".", "-B", "build")
        if "Could NOT find" in done.stderr or "Could not find" in done.stderr:
            pytest.skip("CMake finds Lua, cJSON or OpenMP only with options on this machine")
        assert f"has MPI: {expected}" in done.stdout, done.stderr
