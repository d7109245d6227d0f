"""What the user asked a picture to show, and the words on it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from .cuts import Projection
from .data import Array, Snapshot
from .scales import SIGNED, Scale, scale_of

KINDS = ("map", "contour", "schlieren", "troubled", "history")
NAMES = {"rho": "ρ", "lorentz": "Lorentz factor", "temperature": "p / ρ"}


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

    def scale(self, name: str, arrays: Iterable[Array], centred: bool) -> Scale:
        """A field keeps the scale that it is first given, so that all frames of a movie share it."""
        if name not in self.scales:
            self.scales[name] = scale_of(name, arrays, self.log, self.limits.get(name), centred)
        return self.scales[name]


def literal(text: str) -> str:
    """Keeps matplotlib from reading a user's text as mathematics, or leaving it out of a legend."""
    return ("\u200b" if text.startswith("_") else "") + text.replace("$", r"\$")


def symbol_of(name: str, snapshot: Snapshot) -> str:
    """A vector's component is named after the geometry's coordinate."""
    return f"${name[0]}_{snapshot.name_of(name[1])}$" if name in SIGNED else NAMES.get(name, name)


def caption(name: str, snapshots: list[Snapshot]) -> str:
    def of(snapshot: Snapshot) -> str:
        symbol, section = symbol_of(name, snapshot), snapshot.section
        return section.caption(name, symbol) if isinstance(section, Projection) else symbol

    return ", ".join(dict.fromkeys(map(of, snapshots)))


def listed(texts: Iterable[str]) -> str:
    return ", ".join(filter(None, texts))


def titles(snapshots: list[Snapshot], labels: list[str]) -> tuple[str, list[str]]:
    """What the runs have in common, and what tells each from the others."""
    times = [f"t = {snapshot.time:g}" for snapshot in snapshots]
    sections = [str(snapshot.section or "") for snapshot in snapshots]
    if len(snapshots) == 1:
        return listed([labels[0], sections[0], times[0]]), [""]
    shared = [snapshots[0].case] * (len({snapshot.case for snapshot in snapshots}) == 1)
    for texts in (sections, times):
        if len(set(texts)) == 1:
            shared.append(texts[0])
        else:
            labels = [listed(pair) for pair in zip(labels, texts, strict=True)]
    return listed(shared), labels
