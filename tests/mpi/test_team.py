import pytest


@pytest.mark.parametrize("ranks", [2, 3])
def test_collective_calls(mpirun, build, ranks):
    done = mpirun(ranks, build / "tests/mpi/team_checks")
    assert done.stderr.count("[  PASSED  ]") == ranks
