"""Conservation, rest and the order of accuracy on curved and stretched grids."""

import numpy as np
import pytest

WAVY = "function(s) return s + 0.06 * sin(2 * pi * s) end"
GRIDS = {
    "sphere": 'geometry = "spherical", nx = 200',
    "cylinder": 'geometry = "cylindrical", nx = 200',
    "log shell": 'geometry = "spherical", x = {0.05, 1}, nx = 200, x_spacing = "log"',
    "mapped plane": f"nx = 32, ny = 24, x_spacing = {WAVY}, y_spacing = {WAVY}",
    "r-z": 'geometry = "cylindrical", nx = 40, ny = 32',
    "mapped r-z": f'geometry = "cylindrical", nx = 32, ny = 24, x_spacing = {WAVY}, y_spacing = {WAVY}',
    "r-theta": 'geometry = "spherical", nx = 20, ny = 12',
    "log r-theta": 'geometry = "spherical", x = {0.2, 1}, nx = 32, ny = 32, x_spacing = "log"',
    "wedge": f'geometry = "spherical", x = {{0.2, 1}}, y = {{0.4, pi / 2}}, nx = 32, '
    f"ny = 24, y_spacing = {WAVY}",
}


def closed(grid, initial, stop):
    return f"""return {{
      grid = {{ {GRIDS[grid]} }}, boundary = "reflect", time = {{ stop = {stop} }}, initial = {initial},
    }}"""


BLAST = """function(x, y)
  local hot = x > 0.4 and x < 0.6 and y < 0.7
  return { rho = hot and 1 or 0.1, p = hot and 100 or 1e-4, tracer = hot and 1 or 0 }
end"""


def drift(history, values):
    return np.abs(values - values[0]).max() / history["E"][0]


@pytest.mark.parametrize("grid", GRIDS)
def test_a_blast_between_walls_keeps_its_totals(solve, figure, grid):
    history = solve(closed(grid, BLAST, 1.5)).history()
    totals = (history["D"], history["E"] - history["D"], history["tracer"])
    assert figure("drift", np.max([drift(history, values) for values in totals])) < 1e-12
    assert history["tracer"][0] > 0


@pytest.mark.parametrize("grid", ["r-z", "mapped r-z"])
def test_r_z_keeps_the_momentum_along_z(solve, figure, grid):
    periodic = ("boundary={x_max='reflect', y_min='periodic', y_max='periodic'}",)
    moving = BLAST.replace("tracer =", "vy = hot and 0.9 or 0, tracer =")
    history = solve(closed(grid, moving, 1.5), *periodic).history()
    assert history["my"][0] > 0.5 * history["E"][0]
    assert figure("drift", drift(history, history["my"])) < 1e-12


@pytest.mark.parametrize("grid", GRIDS)
def test_gas_at_rest_stays_at_rest_to_the_bit(solve, grid):
    first, last = solve(closed(grid, "{ rho = 0.7, p = 0.3 }", 0.2)).snapshots()
    for field in ("rho", "p"):
        assert np.array_equal(first[field], last[field])
    assert not last["vx"].any()
    assert not last["vy"].any()


def order(cells, errors):
    return -np.polyfit(np.log(cells), np.log(errors), 1)[0]


def expansion_error(result, settings):
    """The mean error of rho by volume, away from the outflow sides."""
    x, rho = result["x"], result["rho"]
    y = result["y"][:, None] if rho.ndim == 2 else 0
    counted = (x < 0.5) & ((y < 0.5) | ("param.polar=true" in settings))
    if "param.polar=true" in settings:
        x, y = x * np.sin(y), x * np.cos(y) - 0.1
    exact = (2.5**2 - x**2 - y**2) ** (-1 if "param.shape=cylinder" in settings else -1.5)
    return np.average(np.abs(rho - exact), weights=result.volumes() * counted)


EXPANSIONS = {
    "sphere": (),
    "cylinder": ("param.shape=cylinder",),
    "log": ("param.spacing=log",),
    "r-z": ("param.dimensions=2",),
    "r-theta": ("param.polar=true",),
}


@pytest.mark.parametrize(
    ("grid", "scheme"),
    [(grid, "h2") for grid in EXPANSIONS]
    + [(grid, scheme) for grid in ("sphere", "cylinder") for scheme in ("char", "comp", "h1", "h3")],
)
def test_free_expansion_converges_at_fourth_order_by_volume(solve, figure, grid, scheme):
    cells = (16, 32, 64) if grid.startswith("r-") else (32, 64, 128)
    settings = (*EXPANSIONS[grid], f"scheme.name={scheme}")
    errors = [
        expansion_error(solve("free-expansion", f"param.cells={n}", *settings), settings) for n in cells
    ]
    figure("error on the finest grid", errors[-1])
    assert figure("order", order(cells, errors)) >= (4 if scheme == "h2" else 3.95)


@pytest.mark.parametrize("shape", ["sphere", "cylinder"])
def test_free_expansion_converges_also_at_the_axis(converge, figure, shape):
    orders = converge("free-expansion", "32,64", f"param.shape={shape}")[-1]["orders"]
    found = figure("orders of rho, vx, p", [orders[field]["linf"] for field in ("rho", "vx", "p")])
    assert np.min(found) > 3.5


STREAM = """
local function stream(r, theta) return { rho = 1, vx = 0.5 * cos(theta), vy = -0.5 * sin(theta), p = 1 } end
local cells = param("cells", 16)
return {
  grid = { geometry = "spherical", x = {1, 3}, nx = cells, ny = 2 * cells, x_spacing = "log" },
  boundary = { x_min = stream, x_max = stream },
  time = { stop = 1 },
  initial = stream,
}"""


def test_a_uniform_stream_stays_uniform_on_r_theta(solve, figure):
    cells = (8, 16, 32)
    runs = [solve(STREAM, f"param.cells={n}") for n in cells]
    errors = [np.average(np.abs(run["rho"] - 1), weights=run.volumes()) for run in runs]
    assert figure("order", order(cells, errors)) > 3.9
    assert figure("largest error", np.abs(runs[-1]["rho"] - 1).max()) < 1e-5


OFF_CENTRE = """
local cells = param("cells", 128)
return {
  grid = {
    geometry = "spherical", x = {0.3, 2}, y = {0, pi / 4}, nx = cells, ny = cells // 2, x_spacing = "log",
  },
  boundary = "reflect",
  time = { stop = 0.45 },
  initial = function(r, theta)
    local distance = hypot(r * sin(theta), r * cos(theta) - 1)
    return { rho = 1, p = 0.01 + 5 * (1 - tanh((distance - 0.2) / 0.02)) }
  end,
}"""


def added_energy(result):
    """Each cell's E - D, above that of the ambient gas."""
    mass, _, _, energy = result.conserved()
    return (energy - mass - 1.5 * 0.01) * result.volumes()


def test_a_blast_off_the_centre_of_r_theta_stays_round(solve, figure):
    result = solve(OFF_CENTRE)
    line = solve(
        OFF_CENTRE,
        "grid={geometry='spherical', nx=1000}",
        "initial=function(r) return {rho=1, p=0.01 + 5 * (1 - tanh((r - 0.2) / 0.02))} end",
    )
    r, theta = result["x"], result["y"][:, None]
    across, along = r * np.sin(theta), r * np.cos(theta) - 1
    distance, direction = np.hypot(across, along), np.arctan2(across, along)
    # The mean distance of the blast's energy from its centre, in six sectors.
    energy = added_energy(result)
    sector = (direction // (np.pi / 6)).astype(int).ravel()
    radii = np.bincount(sector, (energy * distance).ravel()) / np.bincount(sector, energy.ravel())
    expected = np.average(line["x"], weights=added_energy(line))
    # The momentum along z is no variable of r-theta, so it is kept only to the truncation error.
    _, radial, polar, _ = result.conserved()
    momentum = ((radial * np.cos(theta) - polar * np.sin(theta)) * result.volumes()).sum()
    assert figure("largest relative error of a radius", np.abs(radii / expected - 1).max()) <= 0.015
    assert result.imbalance() < 1e-12
    assert figure("momentum over energy", abs(momentum) / energy.sum()) < 5e-3
