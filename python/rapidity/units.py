"""The units that a case declares, and the size of each quantity's code unit in cgs."""

from dataclasses import dataclass
from typing import Any

from .errors import BadInput

# The powers of length, time and density, by the name of the cgs unit. All other quantities are pure numbers.
POWERS = {
    "cm": (1, 0, 0),
    "cm²": (2, 0, 0),
    "cm³": (3, 0, 0),
    "s": (0, 1, 0),
    "cm/s": (1, -1, 0),
    "g/cm³": (0, 0, 1),
    "g/(cm² s)": (1, -1, 1),
    "erg/cm³": (2, -2, 1),
    "erg": (5, -2, 1),
}
CGS = {
    **dict.fromkeys(("x", "y", "z", "r", "r sin θ", "r cos θ", "head"), "cm"),
    **dict.fromkeys(("time", "t", "dt"), "s"),
    **dict.fromkeys(("vx", "vy", "vz", "speed"), "cm/s"),
    **dict.fromkeys(("rho", "D"), "g/cm³"),
    **dict.fromkeys(("mx", "my", "mz"), "g/(cm² s)"),
    **dict.fromkeys(("p", "E", "tau"), "erg/cm³"),
    "energy": "erg",
    "length": "cm",
    "area": "cm²",
    "volume": "cm³",
}


def declared_units(file: Any) -> dict[str, float]:
    """In cm, s and g/cm³; empty if the case of this open snapshot or frame declares none."""
    names = ("length", "time", "density") if "units" in file else ()
    return {name: float(file["units"].attrs[name]) for name in names}


@dataclass(frozen=True)
class Units:
    """Those in which values are shown: cgs, or by default the code's own."""

    sizes: tuple[float, ...] = ()

    @staticmethod
    def of(file: Any, path: object, cgs: bool) -> "Units":
        if cgs and "units" not in file:
            raise BadInput(
                f"{path} has no units to convert to cgs; "
                "a case declares them with units { length = CM, density = G_PER_CM3 }"
            )
        return Units(tuple(declared_units(file).values()) if cgs else ())

    def name(self, quantity: str) -> str:
        """Empty for a pure number, and in code units."""
        return CGS.get(quantity.removeprefix("exact_"), "") if self.sizes else ""

    def convert(self, quantity: str, values: Any) -> Any:
        """To double precision, whose range cgs needs."""
        if not (unit := self.name(quantity)):
            return values
        length, time, density = (size**power for size, power in zip(self.sizes, POWERS[unit], strict=True))
        return (values.astype(float) if hasattr(values, "astype") else values) * (length * time * density)

    def label(self, quantity: str, text: str = "") -> str:
        return (text or quantity) + (f" [{unit}]" if (unit := self.name(quantity)) else "")

    def equation(self, quantity: str, value: float, digits: int = 6) -> str:
        """Of a value that is converted already."""
        return f"{quantity} = {value:.{digits}g} {self.name(quantity)}".rstrip()
