"""The emulator's header refuses what that of CUDA 11.8 refuses."""

import re
import shutil
import subprocess

import pytest

# A call that CUDA accepts, and one like it that CUDA does not.
CALLS = [
    (
        "cudaLaunchKernel<void(int)>(kernel, 1, 1, nullptr, 0, nullptr)",
        "cudaLaunchKernel(kernel, 1, 1, nullptr, 0, nullptr)",
    ),
    ("cudaGraphLaunch(cudaGraphExec_t(), nullptr)", "cudaGraphLaunch(cudaGraph_t(), nullptr)"),
    ("atomicAdd(new unsigned long long, 1)", "atomicAdd(new unsigned long, 1)"),
    ("atomicAdd(new int, 1)", "atomicAdd(new long long, 1)"),
    ("atomicMax(new long long, 1)", "atomicMax(new long, 1)"),
    ("__shfl_sync(1, 1.0, 0)", "__shfl_sync(1, new int, 0)"),
    ("__ballot_sync(1, 1)", "__ballot_sync(1, 1, 1)"),
    ("__syncthreads()", "__syncthreads(1)"),
    ("__syncthreads_or(1)", "__syncthreads_or(1, 1)"),
]


def test_only_the_calls_that_cuda_refuses_are_errors(source):
    if not shutil.which("g++"):
        pytest.skip("there is no g++")
    lines = ["#include <cuda_runtime.h>", "void kernel(int);", "void calls() {"]
    for number, (good, bad) in enumerate(CALLS):
        lines += [f'#line 1 "good{number}"', f"{good};", f'#line 1 "bad{number}"', f"{bad};"]
    command = ["g++", "-std=c++17", "-fsyntax-only", "-I", source / "tests/emulator/include", "-xc++", "-"]
    done = subprocess.run(
        command, input="\n".join([*lines, "}"]), capture_output=True, text=True, check=False
    )
    refused = set(re.findall(r"^(\w+):\S+ error: ", done.stderr, re.MULTILINE))
    assert refused == {f"bad{number}" for number in range(len(CALLS))}, done.stderr
