"""The suite of the back ends, with its grids shared among ranks."""

import pytest


@pytest.mark.parametrize(
    "pattern", ["*fallback*", "*retry*", "*tracer*", "*every_kernel*", "*safeguards*", "*at_once*"]
)
@pytest.mark.parametrize(("suite", "name"), [("backends_suite", "cpu"), ("backends_suite_emulated", "cuda")])
def test_the_fallback_and_the_retry_beside_borders(mpirun, build, suite, name, pattern):
    if not (build / "tests/backends" / suite).exists():
        pytest.skip("this build has no emulator")
    assert mpirun(3, build / "tests/backends" / suite, name, pattern).stderr.count("[  PASSED  ]") == 3


def test_halos_that_travel_while_inner_tiles_advance(mpirun, build):
    if not (build / "tests/backends/backends_suite_emulated").exists():
        pytest.skip("this build has no emulator")
    done = mpirun(3, build / "tests/backends/backends_suite_emulated", "cuda", "*meanwhile*")
    assert done.stderr.count("[  PASSED  ]") == 3


def test_halos_straight_from_device_memory(mpirun, build):
    if not (build / "tests/backends/backends_suite_direct").exists():
        pytest.skip("this build has no emulator")
    assert (
        mpirun(2, build / "tests/backends/backends_suite_direct", "cuda", "*kind_of_side*").stderr.count(
            "[  PASSED  ]"
        )
        == 2
    )


@pytest.mark.parametrize(
    ("suite", "name", "pattern"),
    [("backends_suite", "cpu", "*gravity*"), ("backends_suite_emulated", "cuda", "*inlets_cold*")],
)
def test_pencils_and_sources(mpirun, build, suite, name, pattern):
    if not (build / "tests/backends" / suite).exists():
        pytest.skip("this build has no emulator")
    assert mpirun(4, build / "tests/backends" / suite, name, pattern).stderr.count("[  PASSED  ]") == 4
