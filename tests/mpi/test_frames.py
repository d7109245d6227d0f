"""Frames and pruning on several ranks."""

from pathlib import Path

import h5py
import numpy as np
import pytest


@pytest.mark.parametrize(("name", "stride"), [("engine", 3), ("engine", 16), ("strong-blast", 7)])
def test_frames_do_not_depend_on_the_ranks(mpirun, rapidity, source, name, stride):
    """With a stride of 16, one of the three ranks holds no cell of the frame."""
    case = source / "tests/cli/fixtures/engine.lua" if name == "engine" else name
    settings = ["grid.nx=24", "time.stop=0.2", "output.keep=1", "frames.every=0.1", f"frames.stride={stride}"]
    words = ("run", case, *(f"--set={setting}" for setting in settings), "--threads", "1", "--out")
    rapidity(*words, "a")
    mpirun(3, rapidity, *words, "b")
    assert len(list(Path("b").glob("snapshot_*"))) == 1
    assert Path("a/frames.xdmf").read_text() == Path("b/frames.xdmf").read_text()
    with h5py.File("a/frame_0002.h5") as alone, h5py.File("b/frame_0002.h5") as shared:
        for field in ("x", "rho", "vx", "vy", "p"):
            assert np.array_equal(alone[field], shared[field])
