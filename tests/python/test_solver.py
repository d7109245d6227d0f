"""rapidity.Solver: NumPy arrays through the C library."""

import signal

import h5py
import numpy as np
import pytest
import rapidity
from rapidity import binding, native

PERIODIC = {"boundary": "periodic"}


def wave(x, y, time=0):
    return {"rho": 1 + 0.2 * np.sin(2 * np.pi * (x - 0.5 * time + 2 * y)), "vx": 0.5, "p": 1}


def test_a_wave_converges_at_fifth_order():
    errors = []
    for cells in (40, 80):
        solver = rapidity.Solver(wave, {**PERIODIC, "grid.nx": cells, "time.step": "convergence"}, threads=1)
        solver.advance(0.3)
        assert solver.time == 0.3
        errors.append(abs(solver["rho"] - wave(solver.x, 0, 0.3)["rho"]).max())
    assert errors[0] < 1e-4
    assert np.log2(errors[0] / errors[1]) > 4.7


def test_arrays_of_any_layout_are_copied():
    rho = np.arange(1, 25, dtype=">f4").reshape(6, 4).T[::-1]
    solver = rapidity.Solver({"rho": rho, "p": [2] * 6, "ux": 2, "uy": -2, "tracer": rho > 7})
    expected = {"rho": rho.copy(), "tracer": rho > 7, "lorentz": 3, "uy": -2, "volume": 1 / 24}
    expected["temperature"] = 2 / rho.astype(float)
    rho[...] = 0
    assert solver.shape == (4, 6)
    for name, values in expected.items():
        assert np.allclose(solver[name], values, rtol=1e-12, atol=0), name
    assert solver.progress["D"] == pytest.approx(3 * 12.5, rel=1e-13)
    solver.step()
    assert (solver.steps, solver.time) == (1, solver.progress["dt"])


@pytest.fixture(params=["cpu", "reference", "cuda"])
def backend(request, build, monkeypatch):
    if request.param == "cuda":
        emulated = build / "tests/python/binding.so"
        if not emulated.exists():
            pytest.skip("this build has no CUDA emulator")
        monkeypatch.setattr(native, "binding", lambda: emulated)
    binding.library.cache_clear()
    yield request.param
    binding.library.cache_clear()


def test_the_bits_of_a_run_on_every_back_end(backend, cases):
    engine = rapidity.Lua('function(x, y, t) return t < 0.05 and { rho = 1, ux = 2, p = 1 } or "reflect" end')
    settings = {
        "grid": {"nx": 12, "ny": 8},
        "boundary": {"x_min": engine, "x_max": "fixed", "y_max": {"rho": 3, "p": 1}},
        "initial": {"left": {"rho": 1, "p": 10}, "right": {"rho": 2, "p": 1}},
        "time.stop": 0.1,
    }
    case = cases / "riemann-1d-1.lua"
    result = rapidity.run(case, settings, "run", backend="cpu", threads=1)

    def tube(x, y):
        return {"rho": np.where(x < 0.5, 1, 2), "p": np.where(x < 0.5, 10, 1)}

    for initial in (tube, None):
        with rapidity.Solver(initial, settings, case=case, backend=backend, threads=2) as solver:
            solver.advance(0.1)
            assert (solver.backend, solver.steps) == (backend, result.summary["steps"])
            with h5py.File("run/snapshot_0001.h5") as file:
                for name in ("rho", "vx", "vy", "p"):
                    assert np.array_equal(solver[name], file[name]), name


ONES = np.ones(8)


@pytest.mark.parametrize(
    ("initial", "options", "message"),
    [
        ({"rho": ONES}, {}, "needs rho and p"),
        ({"rho": ONES, "p": 1, "vw": 0}, {}, "vw"),
        ({"rho": ONES, "p": 1, "vz": 0}, {"set": {"grid.geometry": "spherical"}}, "no third velocity"),
        ({"rho": ONES, "p": 1, "vx": 0.8, "vz": 0.8}, {}, "initial state"),
        ({"rho": ONES, "p": np.ones(9)}, {}, "do not agree"),
        ({"rho": np.ones((4, 4, 4, 4)), "p": 1}, {}, "has the shape"),
        ({"rho": ONES, "p": 1}, {"case": "riemann-1d-1"}, "has the shape"),
        ({"rho": ONES * 1j, "p": 1}, {}, "real numbers"),
        ({"rho": np.ma.masked_equal(ONES, 1), "p": 1}, {}, "masked"),
        ({"rho": ONES, "p": np.nan}, {}, "initial state"),
        ({"rho": ONES, "p": 1, "vx": 1}, {}, "initial state"),
        ({"rho": 1, "p": 1}, {}, "grid.nx"),
        ({"rho": ONES, "p": 1}, {"set": {"gas.gama": 1.5}}, "gas.gamma"),
        ({"rho": ONES, "p": 1}, {"backend": "gpu"}, "cuda"),
        (None, {"case": "nothing"}, "no case file"),
        ("riemann-1d-1", {}, "case=NAME"),
    ],
)
def test_bad_input(initial, options, message):
    with pytest.raises(rapidity.BadInput, match=message):
        rapidity.Solver(initial, **options)


def test_a_gpu_that_is_not_there():
    with pytest.raises(rapidity.DeviceError):
        rapidity.Solver({"rho": ONES, "p": 1}, {"gpu.device": 999}, backend="cuda")


def test_misuse():
    with rapidity.Solver({"rho": ONES, "p": 1}) as solver:
        for until in (-1, np.nan, np.inf):
            with pytest.raises(rapidity.BadInput, match="cannot"):
                solver.advance(until)
        with pytest.raises(rapidity.BadInput, match="the fields are rho"):
            solver["density"]
    with pytest.raises(rapidity.BadInput, match="closed"):
        solver.step()


def test_a_failed_step_keeps_the_last_good_state():
    apart = {"rho": 1, "p": 1e-6, "ux": np.repeat([-100, 100], 20)}
    solver = rapidity.Solver(apart, {"scheme": {"name": "comp", "fallback": False, "safeguards": False}})
    with pytest.raises(rapidity.StepFailed):
        solver.advance(1)
    assert (solver["p"] > 0).all()


def test_ctrl_c_stops_between_steps():
    solver, twin = (rapidity.Solver(wave, {**PERIODIC, "grid.nx": 400}, threads=1) for _ in range(2))
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
        solver.advance(1e12)
    signal.signal(signal.SIGVTALRM, before)
    until = solver.time + 0.1
    solver.advance(until)
    twin.advance(until)
    assert np.array_equal(solver["rho"], twin["rho"])
