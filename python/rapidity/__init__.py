"""Special relativistic hydrodynamics: run a case, open its output, or step NumPy arrays."""

import importlib
from typing import TYPE_CHECKING

from .errors import BadInput, DeviceError, Error, Interrupted, StepFailed

if TYPE_CHECKING:
    from .dataset import open
    from .diagnostics import energy_above, head_position, isotropic_energy
    from .overrides import Lua
    from .runs import Result, resume, run
    from .solver import Solver
else:
    # Loaded on first use: the command line needs none of them, and only the readers need xarray.
    _MODULES = {
        "open": "dataset",
        "Lua": "overrides",
        "Result": "runs",
        "run": "runs",
        "resume": "runs",
        "Solver": "solver",
        "energy_above": "diagnostics",
        "head_position": "diagnostics",
        "isotropic_energy": "diagnostics",
    }

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f".{_MODULES[name]}", __name__), name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "BadInput",
    "DeviceError",
    "Error",
    "Interrupted",
    "Lua",
    "Result",
    "Solver",
    "StepFailed",
    "energy_above",
    "head_position",
    "isotropic_energy",
    "open",
    "resume",
    "run",
]
