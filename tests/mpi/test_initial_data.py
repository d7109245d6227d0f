"""Three-dimensional initial data on several ranks."""

from pathlib import Path

import h5py
import numpy as np
import pytest


@pytest.mark.parametrize(("ranks", "interpolate"), [(4, "false"), (3, "true")])
def test_ranks_read_their_own_cells(mpirun, rapidity, ranks, interpolate):
    cells = {"z": 12, "y": 12, "x": 4}
    lines = {name: (np.arange(count) + 0.5) / count for name, count in cells.items()}
    points = lines if interpolate == "false" else dict.fromkeys(cells, np.linspace(0, 1, 7))
    z, y, x = np.meshgrid(*points.values(), indexing="ij")
    with h5py.File("state.h5", "w") as file:
        file.update(points, rho=1 + x + 2 * y + 3 * z, p=1 + y * z, uz=x - z)
    Path("case.lua").write_text(
        "return { grid = { nx = 4, ny = 12, nz = 12 }, time = { stop = 0.02 },"
        " boundary = { y_max = 'fixed', z_min = 'fixed' },"
        f" initial = {{ file = 'state.h5', interpolate = {interpolate} }} }}"
    )
    words = ("run", "case.lua", "--threads", "1", "--out")
    rapidity(*words, "alone")
    mpirun(ranks, rapidity, *words, "shared")
    z, y, x = np.meshgrid(*lines.values(), indexing="ij")
    with h5py.File("shared/snapshot_0000.h5") as first:
        assert np.abs(first["rho"][...] - (1 + x + 2 * y + 3 * z)).max() <= 1e-12
    with h5py.File("alone/snapshot_0001.h5") as alone, h5py.File("shared/snapshot_0001.h5") as shared:
        for field in ("rho", "p", "vx", "vy", "vz"):
            assert np.array_equal(alone[field], shared[field])
