"""What the benchmarks report; how fast they are is not tested."""

import json
from pathlib import Path

import pytest

SMALL = ("riemann-2d-4", "--set", "grid.nx=24", "--set", "grid.ny=24", "--repeats", "2")
CPU = ("--backend", "cpu", "--threads", "1")


def test_schemes_prints_a_table_and_keeps_every_report(rapidity):
    for number in (1, 2):
        table = rapidity("bench", "schemes", *SMALL, *CPU).stdout
        report = json.loads(Path(f"out/bench-schemes-{number}.json").read_text())
    assert "0.449" in table
    assert report["hardware"]["cores"] >= 1
    assert [(row["scheme"], row["published_cost"]) for row in report["rows"]] == [
        ("char", 1),
        ("h1", 0.5382),
        ("h2", 0.4494),
        ("h3", 0.9817),
    ]
    for row in report["rows"]:
        assert min(row["seconds_repeats"]) <= row["seconds"] <= max(row["seconds_repeats"])
        assert 0 <= row["difference"] < 0.01


def test_a_higher_threshold_flags_fewer_faces(rapidity):
    report = json.loads(
        rapidity("bench", "threshold", "riemann-1d-1", *CPU, "--repeats", "1", "--json").stdout
    )
    rows = [row for row in report["rows"] if row["scheme"] == "h2"]
    assert (rows[0]["threshold"], rows[-1]["threshold"]) == (1, 100)
    shares = [row["troubled_fraction"] for row in rows]
    assert shares == sorted(shares, reverse=True)
    assert [row["error"] for row in rows] == pytest.approx([2.05e-2] * len(rows), rel=0.02)


def test_divergence_counts_alike_everywhere_and_times_no_emulator(rapidity, rapidity_emulated):
    words = ("bench", "divergence", *SMALL, "--cells", "40", "--steps", "3")
    cpu = json.loads(rapidity(*words, *CPU, "--json").stdout)
    table = rapidity_emulated(*words, "--backend", "cuda", "--out", "gpu.json").stdout
    emulated = json.loads(Path("gpu.json").read_text())
    assert (cpu["warps"], cpu["pattern_warps"]) == (emulated["warps"], emulated["pattern_warps"])
    assert [cpu["pattern_warps"][n]["troubled_fraction"] for n in (0, -1)] == [0, 1]
    decided = {row["pattern"] for row in cpu["pattern_times"] if abs(row["ratio"] - 1) > 0.03}  # not a tie
    assert {row["pattern"] for row in cpu["break_even"]} == decided
    assert all(row["compact"] > 0 and row["branch"] > 0 for row in cpu["pattern_times"] + cpu["runs"])
    assert "Timed" not in table
    assert emulated["break_even"] == []
    rows = emulated["kernels"] + emulated["runs"] + emulated["pattern_times"]
    assert {(row["compact"], row["branch"], row["fused"]) for row in rows} == {(None, None, None)}
    assert {row["update"] for row in emulated["kernels"] + emulated["pattern_times"]} == {None}


def test_scaling(rapidity):
    words = ("bench", "scaling", "--cells", "16,32", "--backend", "cpu", "--threads", "3", "--json")
    rows = json.loads(rapidity(*words).stdout)["rows"]
    assert [(row["cells"], row["threads"]) for row in rows] == [
        (n * n, t) for n in (16, 32) for t in (1, 2, 3)
    ]
