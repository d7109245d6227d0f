"""What the user asked a picture to show, and the words on it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from matplotlib.figure import Figure

from .cuts import Projection
from .data import Array, Snapshot
from .scales import SIGNED, Scale, scale_of

KINDS = ("map", "contour", "schlieren", "troubled", "history")
NAMES = {"rho": "ρ", "lorentz": "Lorentz factor", "temperature": "p / ρ", "enthalpy": "h", "bernoulli": "hW"}
FONT_SIZE = 10  # in points, for which the layouts are made
WIDEST = 12  # inches at that size, unless a width is asked for
COLUMNS = {"g/cm³": "g/cm²", "erg/cm³": "erg/cm²", "g/(cm² s)": "g/(cm s)", "cm/s": "cm²/s", "": "cm"}


@dataclass
class Style:
    fields: list[str]
    kind: str = "map"
    log: bool = False
    limits: dict[str, tuple[float, float]] = field(default_factory=dict)
    zoom: tuple[float, ...] = ()
    lines: list[tuple[str, float]] = field(default_factory=list)
    mirror: bool = False
    transpose: bool = False
    colour_maps: dict[str, str] = field(default_factory=dict)
    aspect: float | None = 1  # the stretch of the vertical; None fills the panel
    scales: dict[str, Scale] = field(default_factory=dict)
    width: float | None = None  # of the page, in inches
    font_size: float = FONT_SIZE
    math: bool = False

    def text(self, text: str) -> str:
        """A user's words, as matplotlib is to get them."""
        return literal(text, self.math)

    def resize(self, figure: Figure, width: float, height: float) -> None:
        """Gives the page this shape, and this size for the usual font unless a width is asked for."""
        chosen = self.width or min(width, WIDEST) * self.font_size / FONT_SIZE
        figure.set_size_inches(chosen, height * chosen / width)

    def scale(self, name: str, arrays: Iterable[Array], centred: bool) -> Scale:
        """A field keeps the scale that it is first given, so that all frames of a movie share it."""
        if name not in self.scales:
            self.scales[name] = scale_of(name, arrays, self.log, self.limits.get(name), centred)
        return self.scales[name]


def literal(text: str, math: bool = False) -> str:
    """Keeps matplotlib from reading a user's text as mathematics, or leaving it out of a legend."""
    return ("\u200b" if text.startswith("_") else "") + (text if math else text.replace("$", r"\$"))


def symbol_of(name: str, snapshot: Snapshot) -> str:
    """A vector's component is named after the geometry's coordinate."""
    return f"${name[0]}_{snapshot.name_of(name[1])}$" if name in SIGNED else NAMES.get(name, name)


def caption(name: str, snapshots: list[Snapshot]) -> str:
    def of(snapshot: Snapshot) -> str:
        symbol, section = symbol_of(name, snapshot), snapshot.section
        unit = snapshot.units.name(name)
        if isinstance(section, Projection):
            symbol = section.caption(name, symbol)
            unit = (
                COLUMNS[unit] if snapshot.units.sizes and section.reduction_of(name) == "integral" else unit
            )
        return f"{symbol} [{unit}]" if unit else symbol

    return ", ".join(dict.fromkeys(map(of, snapshots)))


def listed(texts: Iterable[str]) -> str:
    return ", ".join(filter(None, texts))


def titles(snapshots: list[Snapshot], labels: list[str], whole: bool = False) -> tuple[str, list[str]]:
    """What the runs have in common, and what tells each from the others. `whole` names no planes."""
    times = [snapshot.units.equation("t", snapshot.time) for snapshot in snapshots]
    sections = ["" if whole else str(snapshot.section or "") for snapshot in snapshots]
    if len(snapshots) == 1:
        return listed([labels[0], sections[0], times[0]]), [""]
    shared = [snapshots[0].case] * (len({snapshot.case for snapshot in snapshots}) == 1)
    for texts in (sections, times):
        if len(set(texts)) == 1:
            shared.append(texts[0])
        else:
            labels = [listed(pair) for pair in zip(labels, texts, strict=True)]
    return listed(shared), labels
