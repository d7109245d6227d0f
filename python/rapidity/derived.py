"""The fields that follow from the stored ones, for NumPy and dask arrays alike."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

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
        ("bernoulli", ("E", "p", "D"), lambda E, p, D: (E + p) / D),
        ("bernoulli", ("enthalpy", "lorentz"), lambda enthalpy, lorentz: enthalpy * lorentz),
        ("enthalpy", ("bernoulli", "lorentz"), lambda bernoulli, lorentz: bernoulli / lorentz),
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


def heat_of(settings: Mapping[str, str]) -> Callable[[Any], Any]:
    """h - 1 of the run's gas, from the temperature."""
    heat, gamma = ENTHALPIES[settings["gas.eos"]], float(Fraction(settings["gas.gamma"]))
    return lambda temperature: heat(temperature, gamma)


def enthalpy_formulas(settings: Mapping[str, str]) -> list[Formula]:
    if settings["gas.eos"] not in ENTHALPIES:
        return []
    heat = heat_of(settings)
    return [("enthalpy", ("temperature",), lambda temperature: 1 + heat(temperature))]


def conserved_formulas(settings: Mapping[str, str]) -> list[Formula]:
    """For frames, which may hold no conserved variables. All but D depend on the run's gas."""
    mass: Formula = ("D", ("rho", "lorentz"), lambda rho, lorentz: rho * lorentz)
    difference: Formula = ("tau", ("E", "D"), lambda E, D: E - D)
    if settings["gas.eos"] not in ENTHALPIES:
        return [mass, difference]
    heat = heat_of(settings)

    def momentum(D: Any, temperature: Any, u: Any) -> Any:
        return D * (1 + heat(temperature)) * u

    def tau(D: Any, temperature: Any, lorentz: Any, speed: Any, p: Any) -> Any:
        """D (h W - 1) - p, with W - 1 = (W v)^2 / (W + 1)."""
        return D * (heat(temperature) * lorentz + (lorentz * speed) ** 2 / (lorentz + 1)) - p

    def energy(D: Any, temperature: Any, lorentz: Any, p: Any) -> Any:
        return D * (1 + heat(temperature)) * lorentz - p

    return [
        mass,
        *((f"m{axis}", ("D", "temperature", f"u{axis}"), momentum) for axis in components_of(settings)),
        ("E", ("D", "temperature", "lorentz", "p"), energy),
        ("tau", ("D", "temperature", "lorentz", "speed", "p"), tau),
        difference,
        *enthalpy_formulas(settings),
    ]


def derive(
    group: Any,
    name: str,
    part: tuple[int | slice, ...],
    formulas: list[Formula],
    sought: tuple[str, ...] = (),
) -> NDArray[Any] | None:
    """A part of a field, read from an HDF5 group or worked out from what it holds."""
    for place in (name, f"conserved/{name}"):
        if place in group:
            values = np.asarray(group[place][part])
            return values.astype(float, copy=False) if values.dtype.kind == "f" else values
    for result, sources, formula in formulas:
        if result == name and name not in sought:
            known = [derive(group, source, part, formulas, (*sought, name)) for source in sources]
            if all(values is not None for values in known):
                with np.errstate(divide="ignore", invalid="ignore"):
                    return np.asarray(formula(*known))
    return None
