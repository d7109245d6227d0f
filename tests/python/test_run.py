"""rapidity.run: values arrive as they were given, and failures become exceptions."""

import json
import os
import signal
import sys
from pathlib import Path

import dask  # noqa: F401
import numpy as np
import pytest
import rapidity
import xarray  # noqa: F401

SMALL = {"grid.nx": 20}
ENDLESS = {**SMALL, "time.stop": 1e12, "boundary": "reflect"}


def test_values_keep_their_type_and_bits():
    settings = {
        "grid.nx": np.int64(20),
        "grid.x": np.array([-0.1, 1 / 3]),
        "grid.x_spacing": rapidity.Lua("function(s) return sinh(s) / sinh(1) end"),
        "initial": {"rho": 2, "p": 1e-3},
        "scheme.fallback": np.False_,
        "scheme.name": "sharp",
        "time.cfl": None,
    }
    result = rapidity.run("riemann-1d-1", set=settings, threads=1)
    assert result.folder == Path("out/riemann-1d-1").absolute()
    assert result.summary == json.loads(Path(result, "summary.json").read_text())
    assert result.summary["cells"] == 20
    data = rapidity.open(result)
    assert data.x_edges.values[[0, -1]].tolist() == [-0.1, 1 / 3]
    shown = [data.attrs[key] for key in ("grid.x_spacing", "scheme.fallback", "scheme.name")]
    assert shown == ["mapped", "false", "sharp"]
    assert np.allclose(data.rho, 2, rtol=1e-13, atol=0)


def test_text_stays_text():
    text = " \"..error('x') -- $(touch made) \\n\n“θ” − 0,5 ]] "
    Path("--help").write_text(f"""
        assert(param("note", "") == string.char({", ".join(map(str, text.encode()))}))
        return {{ grid = {{ nx = 8 }}, time = {{ stop = 0.1 }}, initial = {{ rho = 1, p = 1 }} }}""")
    out = "--force; $(touch made) 'θ'"
    assert rapidity.run("--help", set={"param.note": text}, out=out).summary["status"] == "finished"
    assert set(os.listdir()) == {"--help", out}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"grid.nw": 3}, "unknown key 'grid.nw'"),
        ({"grid.nx": "10 + 10"}, "grid.nx"),
        ({"time.stop": float("nan")}, "time.stop"),
        ({"time.stop": float("inf")}, "time.stop"),
        ({"grid.nx=3": 4}, "'=' in its key"),
        ({"initial": print}, "rapidity.Lua"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(rapidity.BadInput, match=message):
        rapidity.run("riemann-1d-1", set=settings)


def test_another_run_is_replaced_only_by_force():
    rapidity.run("riemann-1d-1", set=SMALL, out="tube")
    with pytest.raises(rapidity.BadInput, match="force"):
        rapidity.run("riemann-1d-1", set=SMALL, out="tube")
    assert rapidity.run("riemann-1d-1", set={"grid.nx": 24}, out="tube", force=True).summary["cells"] == 24


def test_wall_time():
    with pytest.raises(rapidity.Interrupted, match="rapidity resume tube"):
        rapidity.run("riemann-1d-1", set=ENDLESS, out="tube", wall_time=0.001)


def test_ctrl_c_leaves_a_run_that_can_be_restarted(monkeypatch):
    class Impatient:
        def write(self, text):
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt) as caught:
        patch.setattr(sys, "stderr", Impatient())
        rapidity.run("riemann-1d-1", set=ENDLESS, out="tube", threads=1, quiet=False)
    signal.signal(signal.SIGINT, before)
    assert "rapidity resume tube" in caught.value.__notes__[0]
    assert json.loads(Path("tube/summary.json").read_text())["status"] == "interrupted"
