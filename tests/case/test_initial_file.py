"""Initial data from HDF5 files, as h5py and xarray write them."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

NY, NX = 6, 10
RHO = 1 + np.arange(NY * NX).reshape(NY, NX) % 7
ONES = np.ones((NY, NX))


def write_case(grid=f"nx = {NX}, ny = {NY}", more=""):
    Path("in").mkdir(exist_ok=True)
    Path("in/case.lua").write_text(
        f"return {{ grid = {{ {grid} }}, time = {{ stop = 0.01, max_steps = 1 }},"
        f" initial = {{ file = 'state.h5' }}, {more} }}"
    )


def write_state(options=None, **fields):
    with h5py.File("in/state.h5", "w") as file:
        for name, values in fields.items():
            file.create_dataset(name, data=values, **(options or {}))


def snapshot_of_run(rapidity, number=0):
    rapidity("run", "in/case.lua", "--out", "out", "--force", "--quiet", "--threads", 1)
    with h5py.File(f"out/snapshot_{number:04}.h5") as file:
        return {name: file[name][...] for name in ("rho", "p", "vx", "vy", "tracer") if name in file}


def assert_fields(found, **expected):
    for name, values in expected.items():
        assert np.allclose(found[name], values, rtol=1e-11, atol=1e-14), name


def refusal(rapidity):
    message = rapidity("check", "in/case.lua", expect=2).stderr
    assert "HDF5-DIAG" not in message
    return message


@pytest.fixture(autouse=True)
def _a_case(_work_in_an_empty_folder):
    write_case()


@pytest.mark.parametrize(
    ("dtype", "options"),
    [
        ("f8", {}),
        (">f4", {}),
        ("u1", {}),
        ("i8", {"compression": "gzip", "shuffle": True, "fletcher32": True, "chunks": (4, 3)}),
        ("f8", {"compression": "lzf"}),
    ],
)
def test_types_and_compression(rapidity, dtype, options):
    write_state(options, rho=RHO.astype(dtype), p=(2 * ONES).astype(dtype))
    found = snapshot_of_run(rapidity)
    assert_fields(found, rho=RHO, p=2, vx=0, vy=0)
    assert "tracer" not in found


def test_four_velocity_tracer_and_letter_case(rapidity):
    write_state(Rho=RHO, P=ONES, uy=0.75 * ONES, tracer=RHO > 3, temperature=ONES)
    assert_fields(snapshot_of_run(rapidity), rho=RHO, vx=0, vy=0.6, tracer=RHO > 3)


@pytest.mark.parametrize("shape", [(300, 301), (70001,)])
def test_grids_of_several_bands(rapidity, shape):
    write_case(f"nx = {shape[-1]}, ny = {shape[0] if len(shape) == 2 else 0}")
    rho = 1 + np.random.default_rng(1).integers(0, 50, shape) / 64
    write_state({"compression": "lzf"}, rho=rho, p=np.ones(shape))
    assert_fields(snapshot_of_run(rapidity), rho=rho)


def test_fixed_sides_keep_the_nearest_cell(rapidity):
    write_case(more="boundary = 'fixed'")
    write_state(rho=3 * ONES, p=ONES, vx=0.5 * ONES)
    assert_fields(snapshot_of_run(rapidity, 1), rho=3, p=1, vx=0.5)


def test_a_snapshot_starts_a_new_run(rapidity):
    write_state(rho=RHO, p=RHO[::-1], vx=0.1 * ONES)
    last = snapshot_of_run(rapidity, 1)
    shutil.copy("out/snapshot_0001.h5", "in/state.h5")
    assert_fields(snapshot_of_run(rapidity), **last)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"rho": RHO.T, "p": ONES}, ["(10, 6)", "(6, 10)", "transpose"]),
        ({"rho": RHO, "p": ONES[0]}, ["'p'", "(10)", "(6, 10)"]),
        ({"rho": RHO, "pressure": ONES}, ["no dataset 'p'"]),
        ({"rho": RHO + 0j, "p": ONES}, ["real numbers"]),
        ({"rho": RHO, "p": ONES, "vel_x": ONES}, ["'vel_x' would be ignored"]),
        ({"rho": RHO, "p": ONES, "vx": ONES, "uy": ONES}, ["not both"]),
        ({"rho": RHO, "p": ONES * np.nan}, ["case.lua", "nan"]),
    ],
)
def test_wrong_contents_are_refused(rapidity, fields, words):
    write_state(**fields)
    message = refusal(rapidity)
    assert all(word in message for word in words), message


def test_other_files_are_refused(rapidity):
    assert "state.h5" in refusal(rapidity)
    write_state(rho=RHO, p=ONES)
    Path("in/state.h5").write_bytes(Path("in/state.h5").read_bytes()[:1000])
    assert "damaged" in refusal(rapidity)
    Path("in/state.h5").write_text("1 2 3\n")
    assert "cannot be read as an HDF5" in refusal(rapidity)


def test_xarray(rapidity):
    xarray = pytest.importorskip("xarray")
    pytest.importorskip("h5netcdf")
    write_case(f"nx = {NY}, ny = {NY}")
    rho = RHO[:, :NY] / 4
    axis = (np.arange(NY) + 0.5) / NY
    data = xarray.Dataset({"rho": (("y", "x"), rho), "p": (("y", "x"), rho.T)}, {"x": axis, "y": axis})
    packed = {"dtype": "int16", "scale_factor": 0.25, "add_offset": 1.0, "_FillValue": -99, "zlib": True}
    data.to_netcdf("in/state.h5", engine="h5netcdf", encoding={"rho": packed})
    assert_fields(snapshot_of_run(rapidity), rho=rho, p=rho.T)
    data.transpose("x", "y").to_netcdf("in/state.h5", engine="h5netcdf")
    assert "(x, y)" in refusal(rapidity)
    data.sortby("y", ascending=False).to_netcdf("in/state.h5", engine="h5netcdf")
    assert "'y' falls" in refusal(rapidity)
