"""Snapshots, frames, restarts and comparisons in 3D, and with a third velocity."""

import json
import resource
from pathlib import Path

import h5py
import numpy as np
import pytest

PRIMITIVES = ("rho", "vx", "vy", "vz", "p", "tracer")
ALL_FIELDS = f"frames.fields={','.join(PRIMITIVES)},lorentz,speed,ux,uy,uz"
# Its frames have more cells than a slab, and it stops after one step.
LARGE = ("grid.nx=50", "grid.ny=40", "grid.nz=37", "time.stop=0.001", "frames.every=1")


def sets(*settings):
    return [f"--set={setting}" for setting in settings]


def centres(file):
    return np.meshgrid(file["z"], file["y"], file["x"], indexing="ij")[::-1]


def assert_frame_shows(frame, snapshot):
    """Each cell of the frame has the values of the snapshot's cell with the same centre."""
    cells = np.ix_(*(np.flatnonzero(np.isin(snapshot[axis], frame[axis])) for axis in "zyx"))
    for name in PRIMITIVES:
        assert np.array_equal(frame[name], snapshot[name][...][cells].astype("f4"))


def test_the_layout_of_a_snapshot(rapidity, box):
    rapidity("run", *box, "--out", "a")
    with h5py.File("a/snapshot_0000.h5") as file:
        x, y, z = centres(file)
        assert file["rho"][...] == pytest.approx(1 + x + 2 * y + 3 * z, rel=1e-13)
        assert file["vz"][...] == pytest.approx(0.3 * x, rel=1e-13)
        for name in (*PRIMITIVES, "troubled", "conserved/mz"):
            assert [dimension[0].name for dimension in file[name].dims] == ["/z", "/y", "/x"]
        share = np.linspace(0, 1, 15)
        assert file["grid/z_edges"][...] == pytest.approx(1.5 * share * (3 + share) / 4)
        assert file["grid/z_mapping"].shape == (29,)
        shapes = [file[f"resume/{axis}_max/mz"].shape for axis in "xyz"]
        assert shapes == [(3, 14, 13), (3, 14, 7), (3, 13, 7)]
    history = np.genfromtxt("a/history.csv", delimiter=",", names=True)
    assert history.dtype.names[-1] == "mz"
    with h5py.File("a/snapshot_0002.h5") as file:
        volumes = np.einsum("k,j,i->kji", *(file[f"grid/{axis}_volumes"] for axis in "zyx"))
        assert history["mz"][-1] == pytest.approx((volumes * file["conserved/mz"]).sum(), rel=1e-13)
        assert file["troubled"][...].max() >= 16


@pytest.mark.parametrize("precision", ["double", "single"])
def test_a_restart_gives_the_same_bits(rapidity, box, precision):
    words = ("run", *box, *sets(f"scheme.precision={precision}"))
    rapidity(*words, "--out", "a")
    rapidity(*words, "--set=time.max_steps=3", "--out", "b")
    for key in ("grid.nz=15", "grid.z={0, 2}", "grid.z_spacing=function(s) return s * (4 + s) / 5 end"):
        assert "cannot change" in rapidity("resume", "b", *sets(key), expect=2).stderr
    rapidity("resume", "b", "--set=time.max_steps=0", "--threads", "1")
    rapidity("compare", "a", "b")
    assert Path("a/history.csv").read_text() == Path("b/history.csv").read_text()


@pytest.mark.parametrize("name", ["vz", "conserved/mz", "z", "grid/z_mapping", "resume/z_max/mz"])
def test_a_changed_value_is_damage(rapidity, box, name):
    rapidity("run", *box, "--set=time.max_steps=1", "--out", "a")
    with h5py.File("a/snapshot_0001.h5", "r+") as file:
        file[name][-1] += 1e-9
    assert f"{name} does not match" in rapidity("resume", "a", expect=2).stderr


def test_a_third_velocity_in_one_dimension(rapidity):
    Path("shear.lua").write_text(
        """local function gas(x) return { rho = 1, p = 1, vz = 0.5 * x } end
        return { grid = { x = { 0, 1 }, nx = 16 }, time = { stop = 0.1 }, frames = { every = 0.1 },
          boundary = "fixed", initial = gas, exact = gas }"""
    )
    whole = json.loads(rapidity("run", "shear.lua", "--out", "a", "--json").stdout)
    assert 0 <= whole["errors"]["vz"]["linf"] < 1e-3
    with h5py.File("a/snapshot_0001.h5") as file, h5py.File("a/frame_0001.h5") as frame:
        assert np.array_equal(file["exact/vz"], 0.5 * file["x"][...])
        assert np.array_equal(frame["vz"], file["vz"][...].astype("f4"))
        assert "z_edges" not in file["grid"]
    rapidity("resume", "a/snapshot_0000.h5", "--out", "b")
    rapidity("compare", "a", "b")
    rapidity(
        "run",
        "shear.lua",
        *sets("initial={rho=1, p=1}", "exact=function() return {rho=1, p=1} end"),
        "--out",
        "c",
    )
    with h5py.File("c/snapshot_0001.h5") as file:
        assert "vz" not in file
        assert "mz" not in file["conserved"]
    report = json.loads(rapidity("compare", "a", "c", "--json", expect=1).stdout)
    assert report["fields"]["vz"]["l1"] == pytest.approx(0.25, rel=1e-3)
    assert not report["b"]["altered"]


def test_frames_of_a_velocity_that_the_problem_lacks_are_refused(rapidity):
    done = rapidity("run", "riemann-1d-1", *sets("frames.every=0.1", "frames.fields=uz"), expect=2)
    assert "no third velocity" in done.stderr


@pytest.mark.parametrize(
    ("settings", "shape"),
    [(("frames.every=0.2", "frames.stride=3"), (5, 5, 3)), (LARGE, (37, 40, 50))],
    ids=["thinned", "in slabs"],
)
def test_whole_frames(rapidity, box, settings, shape):
    words = (*box, *sets(*settings, ALL_FIELDS))
    summary = json.loads(rapidity("run", *words, "--out", "a", "--json").stdout)
    with h5py.File("a/frame_0001.h5") as frame, h5py.File(summary["snapshot"]) as snapshot:
        assert frame["rho"].shape == shape
        assert_frame_shows(frame, snapshot)
        speed = np.sqrt(sum(frame[f"v{axis}"][...].astype("f8") ** 2 for axis in "xyz"))
        lorentz = 1 / np.sqrt(1 - speed**2)
        expected = {"speed": speed, "lorentz": lorentz, **{f"u{a}": lorentz * frame[f"v{a}"] for a in "xyz"}}
        for name, values in expected.items():
            assert np.allclose(frame[name], values, rtol=1e-6, atol=1e-30)
    forecast = json.loads(rapidity("check", *words, "--json").stdout)["disk"]
    for path, key in (
        (Path("a/frame_0001.h5"), "frame_bytes"),
        (Path(summary["snapshot"]), "snapshot_bytes"),
    ):
        assert path.stat().st_size <= forecast[key]


@pytest.mark.parametrize("axis", ["x", "y", "z"])
@pytest.mark.parametrize("position", [-5, 0.62, 5])
def test_a_slice_is_the_nearest_layer(rapidity, box, axis, position):
    settings = ("frames.every=0.2", "frames.stride=2", f"frames.slice={axis}", f"frames.slice_at={position}")
    rapidity("run", *box, *sets(*settings), "--out", "a")
    with h5py.File("a/frame_0001.h5") as frame, h5py.File("a/snapshot_0002.h5") as snapshot:
        assert frame["rho"].shape == tuple({"x": 4, "y": 7, "z": 7, axis: 1}[name] for name in "zyx")
        assert (frame["frame"].attrs["slice"], frame["frame"].attrs["slice_at"]) == (axis, position)
        edges = snapshot[f"grid/{axis}_edges"][...]
        layer = np.searchsorted(edges[1:-1], position)
        assert np.array_equal(frame[f"grid/{axis}_edges"], edges[layer : layer + 2])
        assert list(frame[axis]) == [snapshot[axis][layer]]
        assert_frame_shows(frame, snapshot)


def test_a_series_lists_the_frames_with_the_newest_slice(rapidity, box):
    rapidity("run", *box, *sets("frames.every=0.1", "time.stop=0.1"), "--out", "a")
    rapidity("resume", "a", *sets("frames.slice=y", "time.stop=0.2"))
    rapidity("resume", "a", *sets("frames.slice_at=1", "time.stop=0.3"))
    listed = Path("a/frames.xdmf").read_text()
    assert [number for number in range(4) if f"frame_{number:04}" in listed] == [2, 3]


def test_no_room_for_a_frame_in_slabs(rapidity, box):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    done = rapidity("run", *box, *sets(*LARGE), "--out", "a", expect=1, preexec_fn=limit_files)
    assert "cannot write a/frame_0000.h5" in done.stderr
    assert not list(Path("a").glob("*.h5"))


def test_compare_names_the_cell(rapidity, box):
    for folder in "ab":
        rapidity("run", *box, "--set=time.max_steps=1", "--out", folder)
    with h5py.File("b/snapshot_0001.h5", "r+") as file:
        file["vz"][11, 5, 2] = np.nan
    done = rapidity("compare", "a", "b", expect=1)
    assert "vz at cell (2, 5, 11)" in done.stderr
    assert "(2, 5, 11)" in done.stdout
    rapidity("compare", "a", "b", "--tolerance", "1", expect=1)


def test_compare_interpolates_along_every_axis(rapidity, box):
    """The initial density is linear."""
    others = {"a": (), "b": ("grid.nx=15", "grid.ny=20", "grid.nz=31"), "c": ("grid.z={0, 2}",)}
    for folder, settings in others.items():
        rapidity("run", *box, *sets("time.max_steps=1", *settings), "--out", folder)
    a, b, c = (f"{folder}/snapshot_0000.h5" for folder in others)
    assert "7 x 13 x 14 cells" in rapidity("compare", a, b, expect=2).stderr
    assert "domains differ" in rapidity("compare", a, c, "--interpolate", expect=2).stderr
    fields = json.loads(rapidity("compare", a, b, "--interpolate", "--json", expect=1).stdout)["fields"]
    assert max(fields[name]["linf"] for name in PRIMITIVES) < 1e-12 < fields["D"]["linf"]
