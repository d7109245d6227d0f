"""Full disks, folders that are taken, and snapshots that are not what they should be."""

import os
import resource
import shutil
import subprocess
from pathlib import Path

import h5py
import pytest


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_force_removes_only_our_own_files(rapidity, jet):
    rapidity("run", *jet, "--out", "a")
    theirs = {"notes.txt": b"1", "snapshot_0001.h5.bak": b"2", "snapshot_1.h5": b"3"}
    for name, text in theirs.items():
        Path("a", name).write_bytes(text)
    before = contents("a")
    assert "--force" in rapidity("run", "riemann-1d-1", "--out", "a", expect=2).stderr
    rapidity("run", "riemann-1d-1", "--out", "a", "--force", "--set", "gas.gamma=9", expect=2)
    assert contents("a") == before
    rapidity("run", "riemann-1d-1", "--out", "a", "--force")
    ours = {"snapshot_0000.h5", "snapshot_0001.h5", "series.xdmf", "history.csv", "summary.json"}
    assert set(contents("a")) == ours | set(theirs)


def test_no_room_is_one_message_and_earlier_files_stay_whole(rapidity, jet):
    rapidity("run", *jet, "--set", "time.stop=2", "--out", "a")
    before = contents("a")

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    done = rapidity("resume", "a", "--set", "time.stop=6", "--quiet", expect=1, preexec_fn=limit_files)
    assert len(done.stderr.splitlines()) == 1
    assert "cannot write a/snapshot_0002.h5" in done.stderr
    assert {name: text for name, text in contents("a").items() if name.endswith(".h5")} == {
        name: text for name, text in before.items() if name.endswith(".h5")
    }
    rapidity("resume", "a", "--set", "time.stop=6")
    rapidity("run", *jet, "--out", "b")
    assert contents("a")["history.csv"] == contents("b")["history.csv"]


def test_a_file_is_no_folder(rapidity):
    Path("a").touch()
    assert "a is a file" in rapidity("run", "riemann-1d-1", "--out", "a/b", expect=2).stderr


def test_an_unwritable_folder_is_one_message(rapidity):
    # Root may write anywhere, unless it gives that right up.
    plain = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] if os.geteuid() == 0 else ["env"]
    if not shutil.which(plain[0]) or subprocess.run([*plain, "true"], check=False).returncode:
        pytest.skip("root may write in any folder, and cannot give that up here")
    Path("a").mkdir(0o500)
    done = subprocess.run(
        [*plain, rapidity, "run", "riemann-1d-1", "--out", "a"], capture_output=True, text=True, check=False
    )
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1
    assert "Permission denied" in line


def cut_short(path):
    path.write_bytes(path.read_bytes()[:-5000])


def change_a_value(path):
    with h5py.File(path, "r+") as file:
        file["conserved/E"][3, 3] *= 1.0000001


def change_a_header(path):
    data = bytearray(path.read_bytes())
    data[data.index(b"OHDR") + 40] ^= 1
    path.write_bytes(data)


def make_foreign(path):
    with h5py.File(path, "w") as file:
        file["rho"] = [1.0]


def make_newer(path):
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (cut_short, "damaged"),
        (change_a_value, "damaged"),
        (change_a_header, "damaged"),
        (lambda path: path.write_bytes(b""), "empty"),
        (lambda path: path.write_text("step,time"), "not a Rapidity snapshot"),
        (make_foreign, "not a Rapidity snapshot"),
        (make_newer, "newer"),
    ],
)
def test_a_bad_snapshot_is_named_as_such(rapidity, source, spoil, words):
    spoil(Path(shutil.copy(source / "tests/cli/fixtures/format-1.h5", "bad.h5")))
    leaky = {"ASAN_OPTIONS": "detect_leaks=0"}  # HDF5 itself leaks a header that fails its checksum
    (line,) = rapidity("resume", "bad.h5", "--out", "a", expect=2, env=leaky).stderr.splitlines()
    assert words in line
    assert not Path("a").exists()


def test_force_spares_the_runs_own_initial_state(rapidity):
    rapidity("run", "riemann-1d-1", "--out", "a")
    before = contents("a")
    again = ("run", "riemann-1d-1", "--set", 'initial={file="a/snapshot_0001.h5"}', "--force")
    assert "initial state" in rapidity(*again, "--out", "a", expect=2).stderr
    assert contents("a") == before
    rapidity(*again, "--out", "b")


def test_resuming_a_copy_keeps_the_earlier_snapshots(rapidity, jet):
    rapidity("run", *jet, "--out", "a")
    before = contents("a")
    shutil.copy("a/snapshot_0002.h5", "a/best.h5")
    changed = ("resume", "a/best.h5", "--set", "scheme.name=char")
    assert "snapshot_0003.h5" in rapidity(*changed, expect=2).stderr
    rapidity(*changed, "--force")
    kept = [name for name in sorted(before) if name.endswith(".h5") and contents("a")[name] == before[name]]
    assert kept == ["snapshot_0000.h5", "snapshot_0001.h5", "snapshot_0002.h5"]


def test_a_report_replaces_only_a_report(rapidity):
    words = ("bench", "schemes", "riemann-1d-1", "--steps", "1", "--out")
    Path("mine.lua").write_text("return {}")
    assert "not a benchmark's report" in rapidity(*words, "mine.lua", expect=2).stderr
    assert Path("mine.lua").read_text() == "return {}"
    for _ in range(2):
        rapidity(*words, "report.json")
    assert Path("report.json").read_text().count('"bench"') == 1
