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
        return {name: file[name][...] for name in ("rho", "p", "vx", "vy", "vz", "tracer") if name in file}


def assert_fields(found, **expected):
    for name, values in expected.items():
        assert np.allclose(found[name], values, rtol=1e-11, atol=1e-14), name


def refusal(rapidity):
    message = rapidity("check", "in/case.lua", expect=2).stderr
    assert "HDF5-DIAG" not in message
    return message


def warnings(rapidity):
    done = rapidity("check", "in/case.lua")
    return done.stdout + done.stderr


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
        ({"rho": RHO, "pressure": ONES}, ["no dataset 'p'", "holds 'pressure', 'rho'"]),
        ({"rho": [RHO, RHO], "p": ONES}, ["(2, 6, 10)", "one slice"]),
        ({"rho": RHO[:3], "p": ONES[:3]}, ["interpolate = true"]),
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
    assert_fields(snapshot_of_run(rapidity), rho=rho, p=rho.T)
    data.sortby("y", ascending=False).to_netcdf("in/state.h5", engine="h5netcdf")
    assert_fields(snapshot_of_run(rapidity), rho=rho, p=rho.T)
    write_case(f"nx = {NY}, ny = {NY}, geometry = 'cylindrical'")
    bare = xarray.Dataset({"rho": (("r", "z"), rho.T), "p": (("z", "r"), rho.T)})
    for named in (bare, bare.assign_coords(r=axis, z=axis)):
        named.to_netcdf("in/state.h5", engine="h5netcdf")
        assert_fields(snapshot_of_run(rapidity), rho=rho, p=rho.T)
        assert "initial.file" not in warnings(rapidity)


def test_labels_and_meshes_show_the_order_of_dimensions(rapidity):
    write_case(f"nx = {NY}, ny = {NY}, geometry = 'cylindrical'")
    rho = RHO[:, :NY]
    r, z = (np.mgrid[0:NY, 0:NY] + 0.5) / NY
    write_state(rho=rho.T, p=rho, r=r, z=z)
    assert_fields(snapshot_of_run(rapidity), rho=rho, p=rho.T)
    write_state(rho=rho.T, p=rho)
    with h5py.File("in/state.h5", "a") as file:
        file["rho"].dims[0].label = "R"
    assert_fields(snapshot_of_run(rapidity), rho=rho, p=rho)


def test_namesakes_of_coordinates_and_velocities_change_nothing(rapidity):
    write_case(f"nx = {NY}, ny = {NY}, geometry = 'spherical'")
    rho = RHO[:, :NY]
    r, theta = np.meshgrid(np.linspace(0, 1, NY), np.linspace(0, np.pi, NY))
    write_state(rho=rho, p=rho, x=r * np.sin(theta), z=r * np.cos(theta), urad=rho, uth=rho)
    assert_fields(snapshot_of_run(rapidity), rho=rho, vx=0, vy=0)
    write_case(f"nx = {NX}")
    rho = 1.0 + np.arange(NX)
    write_state(rho=rho, p=ONES[0], theta=1 / rho)
    assert_fields(snapshot_of_run(rapidity), rho=rho)


def test_unused_datasets_are_named_if_a_velocity_is_missing(rapidity):
    write_state(
        rho=RHO, p=ONES, lorentz=2 * ONES, beta=[ONES, ONES], time=3, zero=0 * ONES, **{"gas/v": ONES}
    )
    said = warnings(rapidity)
    assert "vx and vy are taken as zero" in said
    assert "not used: 'beta', 'gas', 'lorentz'." in said
    write_state(rho=RHO, p=ONES, v_pol=0.1 * ONES, vx=0.6 * ONES)
    assert "vy is taken as zero" in warnings(rapidity)
    write_state(rho=RHO, p=ONES, lorentz=1.25 * ONES, vx=0.6 * ONES, vy=0 * ONES)
    assert "initial.file" not in warnings(rapidity)


@pytest.mark.parametrize(
    ("ny", "fields", "words"),
    [
        (NY, "rho,p", "vx and vy are taken as zero. Start from a snapshot"),
        (NY, "rho,p,ux,speed", "not used: 'speed'. Start from a snapshot"),
        (NY, "auto", None),
        (0, "auto", None),
    ],
)
def test_a_frame_without_a_velocity(rapidity, ny, fields, words):
    write_case(f"nx = {NX}, ny = {ny}", f"frames = {{ every = 1, fields = '{fields}' }}")
    ones = ONES if ny else ONES[0]
    write_state(rho=ones, p=ones, vx=0.1 * ones)
    snapshot_of_run(rapidity)
    shutil.copy("out/frame_0000.h5", "in/state.h5")
    said = warnings(rapidity)
    assert words in said if words else "initial.file" not in said


def test_a_leading_dimension_of_one(rapidity):
    write_state({"compression": "gzip"}, rho=RHO[None], p=ONES[None, None])
    assert_fields(snapshot_of_run(rapidity), rho=RHO, p=1)


@pytest.mark.parametrize(
    ("x", "warns"),
    [
        (np.geomspace(0.01, 1, NX), True),
        (np.linspace(0.1, 1.9, NX), True),
        (np.zeros(NX), True),
        (np.linspace(0, 1, NX), False),
        (np.linspace(0, 1, NX + 1), False),
    ],
)
def test_coordinates_off_the_grid_are_named(rapidity, x, warns):
    write_state(rho=RHO, p=ONES, x=x)
    assert ("its coordinate 'x'" in warnings(rapidity)) == warns
    assert_fields(snapshot_of_run(rapidity), rho=RHO)


def test_vz_is_read_or_named(rapidity):
    write_state(rho=RHO, p=ONES, vx=0.1 * ONES, vz=0 * ONES)
    assert "'vz'" not in warnings(rapidity)
    write_state(rho=RHO, p=ONES, vx=0.1 * ONES, vz=0.2 * ONES)
    assert_fields(snapshot_of_run(rapidity), vx=0.1, vz=0.2)
    write_case(f"nx = {NX}, ny = {NY}, geometry = 'cylindrical'")
    assert_fields(snapshot_of_run(rapidity), vx=0.1, vy=0.2)
    write_state(rho=RHO, p=ONES, v_r=0.1 * ONES, vz=0.2 * ONES, vphi=0.3 * ONES)
    assert_fields(snapshot_of_run(rapidity), vx=0.1, vy=0.2)
    assert "'vphi' is ignored" in warnings(rapidity)
    write_state(rho=RHO, p=ONES, vphi=0.3 * ONES)
    assert "'vphi' is ignored" in warnings(rapidity)


def test_other_formats_come_with_a_conversion(rapidity):
    for save, word in [(np.save, "numpy.load('rho.npy')"), (np.savez, "state.npz")]:
        with Path("in/state.h5").open("wb") as file:
            save(file, RHO)
        assert word in refusal(rapidity)
    for start, word in [(b"MATLAB 5.0 MAT-file", "loadmat"), (b"CDF\1", "nccopy"), (b"CDF\2", "nccopy")]:
        Path("in/state.h5").write_bytes(start + bytes(200))
        assert word in refusal(rapidity)
