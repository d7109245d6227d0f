"""The surroundings that Slurm 22.05 gives a command, made without Slurm."""

import json
import os
import pty
import shlex
import subprocess
from pathlib import Path

import pytest

STEP = {"SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "0"}
SHELL = {**STEP, "SLURM_PTY_PORT": "36275"}
PLUGINS = [{}, {"PMI_SIZE": "4", "PMI_RANK": "0"}, {"PMIX_RANK": "0", "PMIX_NAMESPACE": "slurm.pmix.1.0"}]
RUN = ("run", "riemann-1d-1", "--set", "time.max_steps=2", "--threads", "1", "--json")


def task(words, environment, *, terminal=False, name="task", start="", shell=("sh", "./{}")):
    """Runs the words from a shell that stands for a task of Slurm's. It reads a script, or else a pipe."""
    script = f"export SLURM_TASK_PID=$$\n{start} {shlex.join(map(str, words))}\nexit $?\n"
    Path(name).write_text(script)
    screen, keyboard = pty.openpty()
    done = subprocess.run(
        [
            *("setsid", "--wait", *(["--ctty"] if terminal else [])),
            *("sh", "-c", 'cat "$0" | "$@"', name),
            *(word.format(name) for word in shell),
        ],
        env={**os.environ, **environment},
        stdin=keyboard,
        capture_output=True,
        text=True,
        check=False,
    )
    os.close(keyboard)
    os.close(screen)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("plugin", PLUGINS)
@pytest.mark.parametrize(
    "place",
    [
        {"terminal": True, "shell": ["sh"]},
        {
            "terminal": True,
            "shell": ["/bin/bash", "--norc", "--rcfile", "none", "-u"],
            "start": "setsid --wait",
        },
        {"name": "slurm_script"},
    ],
    ids=["shell", "detached", "batch"],
)
def test_a_plain_run_is_alone_in_a_shell_and_in_a_script_sent_from_it(rapidity, plugin, place):
    assert json.loads(task((rapidity, *RUN), {**SHELL, **plugin}, **place))["ranks"] == 1


@pytest.mark.parametrize(
    "place",
    [
        {},
        {"terminal": True, "start": "exec"},
        {"terminal": True},
        {"terminal": True, "shell": ["sh", "-ec", ". ./{}"]},
    ],
    ids=["nested", "direct", "script", "command"],
)
def test_the_tasks_of_srun_are_ranks_even_with_the_variables_of_a_shell(rapidity, place):
    assert task((rapidity, "--version"), SHELL, **place).startswith("rapidity")
    assert task((rapidity, "--version"), {**SHELL, "SLURM_PROCID": "1"}, **place) == ""


def test_mpirun_starts_ranks_from_such_a_shell(mpirun, rapidity):
    inherited = [f"{name}={value}" for name, value in SHELL.items()]
    assert json.loads(mpirun(2, "env", *inherited, rapidity, *RUN).stdout)["ranks"] == 2


@pytest.mark.parametrize("words", [("--help",), ("--version",), ("run", "--help"), ("cases",), ("devices",)])
def test_commands_without_a_grid_start_no_mpi(rapidity, words):
    """Starting it would fail, since the other three ranks do not exist."""
    alone, launched = rapidity(*words, expect=None), rapidity(*words, env=STEP, expect=None)
    assert (launched.returncode, launched.stdout, launched.stderr) == (
        alone.returncode,
        alone.stdout,
        alone.stderr,
    )


def test_check_sizes_up_the_slabs_without_mpi(rapidity):
    check = ("check", "riemann-1d-1", "--backend", "cpu", "--threads", "1", "--json", "--set")
    whole, shared = (json.loads(rapidity(*check, "grid.nx=40000", env=env).stdout) for env in ({}, STEP))
    assert (shared["ranks"], shared["cells"]) == (4, 40000)
    assert shared["bytes"] < whole["bytes"] / 2
    assert rapidity(*check, "grid.nx=40000", env={**STEP, "SLURM_PROCID": "1"}).stdout == ""
    assert "4 ranks are too many" in rapidity(*check, "grid.nx=8", env=STEP, expect=2).stderr
