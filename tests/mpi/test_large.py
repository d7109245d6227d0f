import os

import pytest


def test_messages_past_two_gibibytes(mpirun, build):
    if os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") < 12 * 2**30:
        pytest.skip("this takes 4 GiB, too much of this machine's memory")
    done = mpirun(2, build / "tests/mpi/team_checks", "large")
    assert done.stderr.count("[  PASSED  ]") == 2
