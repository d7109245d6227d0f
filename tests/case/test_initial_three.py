"""Initial data on 3D grids, and with a third velocity."""

import itertools
from pathlib import Path

import h5py
import numpy as np
import pytest

AS_IT_IS = "{ file = 'state.h5' }"
RESAMPLED = "{ file = 'state.h5', interpolate = true }"
FROM_RUN = "{ file = 'first/snapshot_0000.h5', interpolate = true }"
BOX = "nx = 6, ny = 5, nz = 4"
VELOCITY = ("vx", "vy", "vz")


def cube(cells):
    return f"x = {{-1, 1}}, y = {{-1, 1}}, z = {{-1, 1}}, nx = {cells}, ny = {cells}, nz = {cells}"


def write_case(grid, initial, more=""):
    Path("case.lua").write_text(
        f"return {{ grid = {{ {grid} }}, time = {{ stop = 1e-3, max_steps = 1 }},"
        f" initial = {initial}, {more} }}"
    )


def start(rapidity, grid, initial=RESAMPLED, out="out", more=""):
    write_case(grid, initial, more)
    done = rapidity("run", "case.lua", "--out", out, "--threads", 1)
    with h5py.File(f"{out}/snapshot_0000.h5") as file:
        found = {name: file[name][...] for name in (*"xyz", "rho", "p", *VELOCITY) if name in file}
    axes = [name for name in "zyx" if name in found]
    found.update(zip(axes, np.meshgrid(*(found[name] for name in axes), indexing="ij"), strict=True))
    lorentz = 1 / np.sqrt(1 - sum(found.get(name, 0) ** 2 for name in VELOCITY))
    four = {"u" + name[1]: lorentz * found[name] for name in VELOCITY if name in found}
    return found | four | {"said": done.stdout + done.stderr}


def refusal(rapidity, grid, initial=RESAMPLED):
    write_case(grid, initial)
    return rapidity("check", "case.lua", "--threads", 1, expect=2).stderr


def write(**fields):
    with h5py.File("state.h5", "w") as file:
        file.update(fields)


def check(found, tolerance=1e-12, **expected):
    for name, values in expected.items():
        assert np.abs(found[name] - values).max() <= tolerance, name


def centres(cells, low=0, high=1):
    return low + (high - low) * (np.arange(cells) + 0.5) / cells


def linear(x, y, z):
    """Interpolation gives these exactly."""
    return {"rho": 9 + x + 2 * y + 3 * z, "p": 2 + x * y * z, "ux": y - z, "uy": 0.5 * x, "uz": x - 2 * z}


def write_linear(x, y, z):
    layers, rows, columns = np.meshgrid(z, y, x, indexing="ij")
    write(x=x, y=y, z=z, **linear(columns, rows, layers))


def check_linear(found):
    check(found, **linear(found["x"], found["y"], found["z"]))
    assert "initial.file" not in found["said"]


def check_symmetries(found, swaps=((0, 1),)):
    """The three mirrors, and exchanges of two axes, to the bit."""
    scalars, vector = [found["rho"], found["p"]], [found[name] for name in VELOCITY]
    for axis in range(3):
        for field, sign in zip(
            scalars + vector, [1, 1, *(-1 if n == axis else 1 for n in range(3))], strict=True
        ):
            assert np.array_equal(field, sign * np.flip(field, 2 - axis))
    for a, b in swaps:
        images = [vector[{a: b, b: a}.get(n, n)] for n in range(3)]
        for field, image in zip(scalars + vector, scalars + images, strict=True):
            assert np.array_equal(field, np.swapaxes(image, 2 - a, 2 - b))


def test_cell_for_cell_has_the_bits_of_a_function(rapidity):
    grid = "nx = 8, ny = 4, nz = 4"
    write_linear(centres(8), centres(4), centres(4))
    state = "rho = 9 + x + 2 * y + 3 * z, p = 2 + x * y * z, ux = y - z, uy = 0.5 * x, uz = x - 2 * z"
    wanted = start(rapidity, grid, f"function(x, y, z) return {{ {state} }} end", "first")
    found = start(rapidity, grid, AS_IT_IS)
    check(found, 0, **{name: wanted[name] for name in ("rho", "p", *VELOCITY)})


@pytest.mark.parametrize(("kind", "tolerance"), [("snapshot", 1e-12), ("frame", 1e-5)])
def test_a_run_starts_from_another(rapidity, kind, tolerance):
    write_linear(centres(6), centres(5), centres(4))
    start(rapidity, BOX, AS_IT_IS, "first", "frames = { every = 1 }")
    found = start(rapidity, BOX, f"{{ file = 'first/{kind}_0000.h5' }}")
    check(found, tolerance, **linear(found["x"], found["y"], found["z"]))
    assert "initial.file" not in found["said"]


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
@pytest.mark.parametrize("shown_by", ["labels", "scales", "meshes"])
def test_dimensions_in_any_order(rapidity, order, shown_by):
    lines = {"z": centres(18)[::-1], "y": centres(4), "x": centres(4)[::-1]}
    meshes = dict(zip(lines, np.meshgrid(*lines.values(), indexing="ij"), strict=True))
    with h5py.File("state.h5", "w") as file:
        for name, line in lines.items():
            file[name] = meshes[name].transpose(order) if shown_by == "meshes" else line
        for name, values in linear(**meshes).items():
            field = file.create_dataset(name, data=values.transpose(order), compression="gzip")
            for dimension, axis in zip(field.dims, order, strict=True):
                if shown_by == "labels":
                    dimension.label = "zyx"[axis]
                elif shown_by == "scales":
                    dimension.attach_scale(file["zyx"[axis]])
    check_linear(start(rapidity, "nx = 4, ny = 4, nz = 18", AS_IT_IS))


@pytest.mark.parametrize("points", [(3, 4, 2), (9, 7, 23), (300, 250, 3)])
def test_onto_another_grid(rapidity, points):
    """The last has more than one brick to a plane."""
    write_linear(
        np.linspace(0, 1, points[0]), np.linspace(1, 0, points[1]), np.linspace(0, 1, points[2]) ** 2
    )
    check_linear(start(rapidity, BOX, more="boundary = { y_min = 'fixed', z_max = 'fixed' }"))


def test_data_wrap_round_along_z(rapidity):
    write(z=centres(3), rho=[1, 2, 4], p=np.ones(3))
    found = start(rapidity, BOX, more="boundary = { z_min = 'periodic', z_max = 'periodic' }")
    check(found, rho=np.interp(found["z"], centres(3), [1, 2, 4], period=1))


@pytest.mark.parametrize("cells", [6, 7])
def test_a_cube_keeps_its_symmetries(rapidity, cells):
    line = np.array([-1, -0.7, -0.1, 0.1, 0.7, 1])
    z, y, x = np.meshgrid(line, line, line, indexing="ij")
    bump = np.exp(-(x * x + y * y) - 2 * z * z)
    write(x=line, y=line, z=line, rho=1 + bump, p=bump, vx=x * bump, vy=y * bump, vz=z * bump)
    check_symmetries(start(rapidity, cube(cells)))


@pytest.mark.parametrize("cells", [6, 7])
@pytest.mark.parametrize("source", ["table", "snapshot"])
def test_a_star(rapidity, source, cells):
    if source == "table":
        r = centres(10, 0, 2)
        np.savetxt("star.txt", np.c_[r, 3 - r, 1 + 0 * r, 0.7 * r], header="r rho p ur")
    else:
        star = "function(r) return { rho = 3 - r, p = 1, ux = 0.7 * r } end"
        start(rapidity, "geometry = 'spherical', x = {0, 2}, nx = 10", star, "first")
    initial = FROM_RUN if source == "snapshot" else RESAMPLED.replace("state.h5", "star.txt")
    found = start(rapidity, cube(cells), initial)
    x, y, z = (found[name] for name in "xyz")
    radius = np.sqrt(x * x + y * y + z * z)
    check(found, rho=3 - np.maximum(radius, 0.1), ux=0.7 * x, uy=0.7 * y, uz=0.7 * z)
    check_symmetries(found, [(0, 1), (1, 2)])
    assert "initial.file" not in found["said"]


@pytest.mark.parametrize("cells", [6, 7])
def test_an_r_z_snapshot(rapidity, cells):
    state = "function(r, z) return { rho = 3 - r, p = 1 + math.abs(z), ux = 0.7 * r, uy = -0.4 * z } end"
    start(rapidity, "geometry = 'cylindrical', x = {0, 2}, y = {-1, 1}, nx = 10, ny = 11", state, "first")
    found = start(rapidity, cube(cells), FROM_RUN)
    x, y, z = (found[name] for name in "xyz")
    check(found, rho=3 - np.maximum(np.hypot(x, y), 0.1), p=1 + abs(z), ux=0.7 * x, uy=0.7 * y, uz=-0.4 * z)
    check_symmetries(found)


@pytest.mark.parametrize("cells", [6, 7])
def test_an_r_theta_snapshot(rapidity, cells):
    state = (
        "function(r, theta) local from_pole = math.min(theta, math.pi - theta) return"
        " { rho = 3 - r, p = 1 + theta, ux = 0.7 * r, uy = 0.2 * from_pole } end"
    )
    start(rapidity, "geometry = 'spherical', x = {0, 2}, nx = 10, ny = 9", state, "first")
    found = start(rapidity, cube(cells), FROM_RUN)
    x, y, z = (found[name] for name in "xyz")
    off_centre = np.hypot(np.hypot(x, y), z) > 1e-9
    theta, phi = np.where(off_centre, np.arctan2(np.hypot(x, y), z), np.pi / 2), np.arctan2(y, x)
    polar = 0.2 * np.minimum(theta, np.pi - theta) * off_centre
    check(
        found,
        p=1 + np.clip(theta, np.pi / 18, 17 * np.pi / 18),
        ux=0.7 * x + polar * np.cos(theta) * np.cos(phi),
        uy=0.7 * y + polar * np.cos(theta) * np.sin(phi),
        uz=0.7 * z - polar * np.sin(theta),
    )


@pytest.mark.parametrize("cells", [6, 7])
def test_r_theta_data_keep_their_symmetries(rapidity, cells):
    r, north = centres(10, 0, 2), np.outer(np.sqrt([1, 2, 3, 5]), np.exp(-centres(10)))
    even, odd = np.r_[north, north[::-1]], np.r_[north, -north[::-1]]
    write(r=r, theta=centres(8, 0, np.pi), rho=even, p=even**2, ur=even, utheta=odd)
    check_symmetries(start(rapidity, cube(cells)))


@pytest.mark.parametrize("axes", ["x", "y", "z", "xy", "xz"])
def test_cartesian_data_are_extruded(rapidity, axes):
    line = np.linspace(0, 1, 3)
    meshes = dict.fromkeys("xyz", 0.5 + np.zeros((3,) * len(axes))) | dict(
        zip(axes, np.meshgrid(*[line] * len(axes)), strict=True)
    )
    write(**dict.fromkeys(axes, line), **linear(**meshes))
    found = start(rapidity, BOX)
    check(found, **linear(*(found[name] if name in axes else 0.5 for name in "xyz")))


@pytest.mark.parametrize("axis", ["x", "y", "z"])
def test_a_sliced_frame_is_extruded(rapidity, axis):
    write_linear(*[centres(5, -1, 1)] * 3)
    start(rapidity, cube(5), AS_IT_IS, "first", f"frames = {{ every = 1, slice = '{axis}', slice_at = 0.4 }}")
    found = start(rapidity, cube(4), FROM_RUN.replace("snapshot", "frame"))
    wanted = linear(*(0.4 if name == axis else found[name] for name in "xyz"))
    check(found, 1e-5, **wanted)


def test_the_profile_of_a_jet(rapidity):
    r = np.linspace(0, 2, 5)
    write(r=r, rho=1 + r, p=1 + 0 * r, ur=0.1 * r, uz=2 - r)
    found = start(rapidity, cube(5), RESAMPLED.replace("}", ", geometry = 'cylindrical' }"))
    radius = np.hypot(found["x"], found["y"])
    check(found, rho=1 + radius, ux=0.1 * found["x"], uy=0.1 * found["y"], uz=2 - radius)


def test_what_is_lacking_is_named(rapidity):
    ones = np.ones((3, 3, 3))
    write(x=centres(3), y=centres(3), z=centres(3, 0, 0.3), rho=ones, p=ones, vx=0 * ones, w=0.1 * ones)
    said = start(rapidity, BOX)["said"]
    assert "its 'z' covers 0.05 to 0.25, but the grid needs 0.125 to 0.875" in said
    assert "vy and vz are taken as zero, and the file has data that are not used: 'w'" in said


def test_a_star_that_is_too_small_is_named(rapidity):
    write(r=np.linspace(0, 1, 11), rho=np.ones(11), p=np.ones(11))
    assert "its 'r' covers 0 to 1, but the grid needs 0 to 1.38564" in start(rapidity, cube(5))["said"]


@pytest.mark.parametrize(("grid", "shape"), [("nx = 6", (6,)), ("nx = 6, ny = 5", (5, 6))])
@pytest.mark.parametrize("name", ["vz", "V_Z", "uz"])
def test_a_third_velocity_turns_itself_on(rapidity, grid, shape, name):
    write(rho=np.ones(shape), p=np.ones(shape), **{name: np.full(shape, 0.6)})
    check(start(rapidity, grid, AS_IT_IS), **{name[0].lower() + "z": 0.6})


@pytest.mark.parametrize("vz", [0, 0.3])
def test_a_third_velocity_in_a_table(rapidity, vz):
    Path("state.txt").write_text(f"x rho p vx vy vz\n0 1 1 0.1 0.2 {vz}\n1 1 1 0.1 0.2 {vz}\n")
    found = start(rapidity, "nx = 6", RESAMPLED.replace("h5", "txt"))
    assert ("vz" in found) == (vz != 0)
    check({"vz": 0} | found, vx=0.1, vy=0.2, vz=vz)


@pytest.mark.parametrize("geometry", ["cylindrical", "spherical"])
def test_a_curved_grid_refuses_a_third_velocity(rapidity, geometry):
    grid, ones = f"geometry = '{geometry}', nx = 6, ny = 5", np.ones((5, 6))
    write(rho=ones, p=ones, vx=0 * ones, vy=0.1 * ones, vz=0 * ones)
    assert "vz" not in start(rapidity, grid, AS_IT_IS)
    write(rho=ones, p=ones, vx=0 * ones, vy=0.1 * ones, vz=0.2 * ones)
    assert "its third velocity 'vz' is not zero" in refusal(rapidity, grid, AS_IT_IS)


ONES = np.ones((4, 5, 6))
SOLID = {"x": centres(6), "y": centres(5), "z": centres(4), "rho": ONES, "p": ONES}


@pytest.mark.parametrize(
    ("changes", "initial", "words"),
    [
        ({"rho": ONES.T}, AS_IT_IS, "the grid needs (nz, ny, nx) = (4, 5, 6); transpose it"),
        ({"rho": ONES[0]}, AS_IT_IS, "add interpolate = true"),
        ({"p": ONES[:3]}, RESAMPLED, "'p' has the shape (3, 5, 6), but 'rho' has (nz, ny, nx) = (4, 5, 6)"),
        ({"rho": [ONES, ONES]}, RESAMPLED, "save one slice of it, as (nz, ny, nx)"),
        ({"z": None}, RESAMPLED, "needs the values of a coordinate 'z'"),
        ({"z": centres(7)}, RESAMPLED, "'z' does not have a value for each cell of (nz, ny, nx)"),
        ({"y": None, "theta": centres(5)}, RESAMPLED, "data of three dimensions must be Cartesian"),
        ({"vx": 0.1 * ONES, "uz": ONES}, RESAMPLED, "not both"),
        (
            {"vx": 0.8 * ONES, "vz": 0.8 * ONES},
            RESAMPLED,
            "z = 0.125 it has rho = 1, p = 1 and the speed 1.13",
        ),
        ({"uz": np.nan * ONES}, RESAMPLED, "the speed must be below 1"),
    ],
)
def test_refusals(rapidity, changes, initial, words):
    write(**{name: values for name, values in (SOLID | changes).items() if values is not None})
    assert words in refusal(rapidity, BOX, initial)
