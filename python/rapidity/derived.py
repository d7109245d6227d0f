"""The fields that follow from the stored ones, for NumPy and dask arrays alike."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

Formula = tuple[str, tuple[str, ...], Callable[..., Any]]


def components_of(settings: Mapping[str, str]) -> str:
    """The directions in which a run's gas moves."""
    return "xyz" if settings.get("vz") == "true" else "xy"


def primitive_formulas(components: str) -> list[Formula]:
    """Each with the fields that it needs; the first form that can be used is the most precise.

    The Lorentz factor from the three-velocity loses a factor of its own square in precision.
    """
    vs, us = (tuple(vector + axis for axis in components) for vector in "vu")
    pairs = list(zip(vs, us, strict=True))
    return [
        ("speed", vs, lambda *v: reduce(np.hypot, v)),
        ("lorentz", ("D", "rho"), lambda D, rho: D / rho),
        ("lorentz", us, lambda *u: sum((part**2 for part in u), 1) ** 0.5),
        ("lorentz", ("speed",), lambda speed: (1 - speed**2) ** -0.5),
        *((u, ("lorentz", v), lambda lorentz, v: lorentz * v) for v, u in pairs),
        *((v, (u, "lorentz"), lambda u, lorentz: u / lorentz) for v, u in pairs),
        ("temperature", ("p", "rho"), lambda p, rho: p / rho),
        ("p", ("rho", "temperature"), lambda rho, temperature: rho * temperature),
        ("rho", ("p", "temperature"), lambda p, temperature: p / temperature),
    ]


def cell_volumes(factors: list[Any]) -> Any:
    """From one factor for each axis of the fields."""
    return reduce(lambda volumes, factor: volumes[..., None] * factor, factors)


# The specific enthalpy of each gas in src/physics/gases, from the temperature and the adiabatic index.
# It is h - 1, which keeps the digits of cold gas.
ENTHALPIES: dict[str, Callable[[Any, float], Any]] = {
    "ideal": lambda theta, gamma: gamma / (gamma - 1) * theta,
    "taub-mathews": lambda theta, _: 2.5 * theta + 2.25 * theta**2 / (1 + (2.25 * theta**2 + 1) ** 0.5),
    "ryu": lambda theta, _: theta * (12 * theta + 5) / (3 * theta + 2),
}


def conserved_formulas(settings: Mapping[str, str]) -> list[Formula]:
    """For frames, which hold no conserved variables. All but D depend on the run's gas."""
    mass: Formula = ("D", ("rho", "lorentz"), lambda rho, lorentz: rho * lorentz)
    if settings["gas.eos"] not in ENTHALPIES:
        return [mass]
    heat, gamma = ENTHALPIES[settings["gas.eos"]], float(Fraction(settings["gas.gamma"]))

    def momentum(D: Any, temperature: Any, u: Any) -> Any:
        return D * (1 + heat(temperature, gamma)) * u

    def tau(D: Any, temperature: Any, lorentz: Any, speed: Any, p: Any) -> Any:
        """D (h W - 1) - p, with W - 1 = (W v)^2 / (W + 1)."""
        return D * (heat(temperature, gamma) * lorentz + (lorentz * speed) ** 2 / (lorentz + 1)) - p

    def energy(D: Any, temperature: Any, lorentz: Any, p: Any) -> Any:
        return D * (1 + heat(temperature, gamma)) * lorentz - p

    return [
        mass,
        *((f"m{axis}", ("D", "temperature", f"u{axis}"), momentum) for axis in components_of(settings)),
        ("E", ("D", "temperature", "lorentz", "p"), energy),
        ("tau", ("D", "temperature", "lorentz", "speed", "p"), tau),
    ]
