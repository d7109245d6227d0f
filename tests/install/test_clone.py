"""The last commit, cloned, built without MPI and CUDA, installed, and its clone removed."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from installing import check_shipped_cases, need, output_of


def test_installed_from_a_clone(source, cases):
    need("git")
    if not (source / ".git").exists():
        pytest.skip("the source is not a git checkout")
    output_of("git", "clone", "--quiet", "--depth", "1", source.as_uri(), "a clone")
    bare = ["-DRAPIDITY_MPI=OFF", "-DRAPIDITY_CUDA=OFF", "-DRAPIDITY_TESTS=OFF"]
    quick = ["-DCMAKE_BUILD_TYPE=None", "-DRAPIDITY_INSTRUCTION_SETS="]  # a fraction of the time
    output_of("cmake", "-S", "a clone", "-B", "a clone/build", *bare, *quick)
    output_of("cmake", "--build", "a clone/build", "--parallel", "2")
    output_of("cmake", "--install", "a clone/build", "--prefix", Path("prefix").resolve())
    shutil.rmtree("a clone")
    check_shipped_cases("prefix/bin/rapidity", cases)

    # Under a launcher, every rank of such a build would do the whole run.
    launched = {**os.environ, "OMPI_COMM_WORLD_SIZE": "2"}
    command = ["prefix/bin/rapidity", "run", "riemann-1d-1"]
    refused = subprocess.run(command, env=launched, capture_output=True, text=True, check=False)
    assert refused.returncode == 2
    assert "this build has no MPI" in refused.stderr
