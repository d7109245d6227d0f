"""3D runs on several ranks."""

from pathlib import Path

import h5py
import numpy as np
import pytest

SIDES = [f"{axis}_{end}" for axis in "xyz" for end in ("min", "max")]
RUNS = {
    "given": ("param.nozzle=none", "frames.stride=3"),
    "single": ("scheme.precision=single", "frames.slice=y", "frames.slice_at=1"),
    "periodic": ("boundary=periodic", "grid.z_spacing=uniform", "frames.slice=x"),
}


@pytest.fixture
def box(source):
    def words(*settings):
        case = source / "tests/cli/fixtures/box.lua"
        return ("run", case, *(f"--set={item}" for item in ("frames.every=0.1", *settings)), "--threads", "1")

    return words


def datasets(path):
    """All but the case and the settings, which a restart changes."""
    found = {}

    def note(name, item):
        if isinstance(item, h5py.Dataset) and item.dtype.kind != "S":
            found[name] = item[...]

    with h5py.File(path) as file:
        file.visititems(note)
    return found


def assert_same_folders(one, other):
    names = sorted(path.name for path in Path(one).glob("*.h5"))
    assert names == sorted(path.name for path in Path(other).glob("*.h5"))
    for name in names:
        expected, found = datasets(Path(one, name)), datasets(Path(other, name))
        assert expected.keys() == found.keys()
        for key, values in expected.items():
            assert np.isfinite(values).all()
            assert values.tobytes() == found[key].tobytes(), (name, key)
    for name in ("history.csv", "series.xdmf", "frames.xdmf"):
        assert Path(one, name).read_text() == Path(other, name).read_text()


@pytest.mark.parametrize("name", RUNS)
def test_the_same_files_on_any_number_of_ranks(mpirun, rapidity, box, backend, name):
    program, flags = backend
    rapidity(*box(*RUNS[name]), "--backend", "reference", "--out", "alone")
    for ranks in (1, 2, 3, 4):
        mpirun(ranks, program, *box(*RUNS[name]), *flags, "--out", f"on{ranks}")
        assert_same_folders("alone", f"on{ranks}")


@pytest.mark.parametrize("side", SIDES)
def test_a_nozzle_resumes_on_other_ranks(mpirun, rapidity, box, side):
    words = box(f"param.nozzle={side}", "frames.slice=z", "frames.slice_at=0.7")
    rapidity(*words, "--out", "a")
    first, second = (4, 3) if side.endswith("min") else (2, 4)
    mpirun(first, rapidity, *words, "--set=time.max_steps=3", "--out", "b")
    mpirun(second, rapidity, "resume", "b", "--set=time.max_steps=0")
    assert_same_folders("a", "b")


def test_frames_in_slabs(mpirun, rapidity, box):
    words = box("grid.nx=50", "grid.ny=40", "grid.nz=37", "time.stop=0.001")
    rapidity(*words, "--out", "a")
    mpirun(4, rapidity, *words, "--out", "b")
    assert_same_folders("a", "b")


def test_a_frame_that_cannot_be_written_stops_every_rank(mpirun, rapidity, box):
    Path("a/.rapidity.partial").mkdir(parents=True)
    words = box("grid.nx=50", "grid.ny=40", "grid.nz=37", "output.snapshots=false")
    done = mpirun(2, rapidity, *words, "--out", "a", expect=1)
    assert "cannot write a/frame_0000.h5" in done.stderr
