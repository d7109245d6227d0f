"""Starts ranks on this machine alone, however few cores it has."""

import atexit
import os
import subprocess

import pytest

# Each library ignores the settings of the others.
ON_THIS_MACHINE = {
    "RAPIDITY_MPI_SLEEP": "1",
    "HYDRA_LAUNCHER": "fork",
    "HYDRA_RMK": "user",
    "UCX_TLS": "self,sm",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_ras": "^slurm,gridengine",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "^tcp,openib,ofi,uct,usnic",
    "OMPI_MCA_oob_tcp_if_include": "127.0.0.0/8",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    "OMPI_MCA_orte_execute_quiet": "1",
    "HWLOC_COMPONENTS": "-gl,-opencl",
    "OMP_NUM_THREADS": "1",
}


class Launcher:
    def __init__(self, mpiexec):
        self.mpiexec = mpiexec

    def start(self, *groups):
        """Each group is (ranks, program, argument, ...)."""
        command = [self.mpiexec]
        for ranks, *words in groups:
            command += ["-n", ranks, *words, ":"]
        # MPI libraries leave memory behind at their end, in modules that they have already unloaded.
        asan = os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0"
        job = subprocess.Popen(
            [str(word) for word in command[:-1]],
            env={**os.environ, **ON_THIS_MACHINE, "ASAN_OPTIONS": asan},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )
        atexit.register(job.terminate)  # in case a failed test leaves it running
        return job

    @staticmethod
    def finish(job, expect=0):
        stdout, stderr = job.communicate()
        assert job.returncode == expect, f"{job.args}: exit {job.returncode}\n{stdout}\n{stderr}"
        return subprocess.CompletedProcess(job.args, job.returncode, stdout, stderr)

    def __call__(self, ranks, *words, expect=0):
        return self.finish(self.start((ranks, *words)), expect)


@pytest.fixture(scope="session")
def mpirun():
    if not os.environ.get("RAPIDITY_MPIEXEC"):
        pytest.skip("RAPIDITY_MPIEXEC names no launcher: this build has no MPI, or CTest did not run this")
    return Launcher(os.environ["RAPIDITY_MPIEXEC"])


@pytest.fixture(params=["cpu", "cuda"])
def backend(request):
    """The program, and the flags that choose the back end: `cuda` runs on the emulator."""
    program = request.getfixturevalue("rapidity" if request.param == "cpu" else "rapidity_emulated")
    return program, ("--backend", request.param)
