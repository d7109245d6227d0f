"""Where the panels of 2D pictures and their colour bars lie on the page.

Lengths are in inches at the usual font size. None depends on the values, so a movie stands still.
"""

from dataclasses import dataclass

import numpy as np

from ..errors import BadInput
from .plane import Box
from .style import FONT_SIZE, WIDEST, Style

LONGEST_SIDE = 10
SHORTEST_SIDE = 0.1
NARROWEST = 0.8  # to which a panel is shrunk
SHORTEST_BAR = 2
BAR_WIDTH = 0.15
BAR_GAP = 0.12
PANEL_GAP = 0.3  # between panels that share their bars
TICKS_WIDTH = 0.95  # of the numbers and the name beside an axis
TICKS_HEIGHT = 0.55  # and below one
TITLE_HEIGHT = 0.35
OFFSET_HEIGHT = 0.2  # of the power of ten above an axis in cgs


@dataclass(frozen=True)
class Panels:
    """What a page must hold: a panel for each run and group of fields."""

    shape: float  # a panel's height over its width
    runs: int
    paired: list[bool]  # for each group, whether it has two bars
    titled: bool
    alike: bool  # the runs show the same part of the plane

    @property
    def columns(self) -> int:
        count = self.runs * len(self.paired)
        if self.shape < 0.45:
            return 1
        if self.runs > 1 and len(self.paired) > 1:
            return self.runs
        return 2 if count == 4 and self.shape < 1.5 else min(count, 4 if self.shape > 1.5 else 3)


@dataclass(frozen=True)
class Block:
    """The bars of a panel, or of a row of panels that share them."""

    bars: list[tuple[str, Box]]  # the side of the ticks; left, bottom, width and height from the corner
    margins: tuple[float, float, float]  # left, right and below

    @staticmethod
    def of(width: float, height: float, style: Style, two_bars: bool) -> "Block":
        left, below, beside = TICKS_WIDTH, TICKS_HEIGHT + 0.1, BAR_GAP + BAR_WIDTH + TICKS_WIDTH
        if height < min(width, SHORTEST_BAR * (1.5 if two_bars and style.transpose else 1)):
            starts, length = ((0.03, 0.53), 0.44) if two_bars else ((0.2,), 0.6)
            drop = below + BAR_WIDTH
            bars = [("bottom", (start * width, -drop, length * width, BAR_WIDTH)) for start in starts]
            return Block(bars, (left, 0.3, drop + below))
        bars = [("right", (width + BAR_GAP, 0, BAR_WIDTH, height))]
        if two_bars and style.transpose:
            bars = [
                ("right", (width + BAR_GAP, start * height, BAR_WIDTH, 0.48 * height)) for start in (0.52, 0)
            ]
        elif two_bars:
            bars.insert(0, ("left", (-left - BAR_WIDTH, 0, BAR_WIDTH, height)))
            left += beside
        return Block(bars, (left, beside, below))


class Page:
    """Rows of panels of one width. With `shared`, each row is one block."""

    def __init__(self, panels: Panels, style: Style, width: float, columns: int, shared: bool) -> None:
        self.panel, self.columns = (width, width * panels.shape), columns
        self.joined = columns if shared else 1
        span = self.joined * (width + PANEL_GAP) - PANEL_GAP
        self.blocks = [Block.of(span, self.panel[1], style, paired) for paired in panels.paired]
        self.left, right, self.below = np.max([block.margins for block in self.blocks], axis=0)
        self.pitch = (
            width + (PANEL_GAP if shared else self.left + right),
            self.below + self.panel[1] + TITLE_HEIGHT * panels.titled,
        )
        self.rows = -(-panels.runs * len(panels.paired) // columns)
        inner = (columns - 1) * self.pitch[0] + width
        self.width, self.middle = self.left + inner + right, self.left + inner / 2
        self.height = self.rows * self.pitch[1] + TITLE_HEIGHT

    def corner(self, number: int) -> Box:
        row, column = divmod(number, self.columns)
        return (self.left + column * self.pitch[0], self.below + (self.rows - 1 - row) * self.pitch[1], 0, 0)


def arrange(panels: Panels, style: Style) -> Page:
    """To fit its width, a page first shares its bars and shrinks its panels, and then takes fewer columns."""
    widest = min(LONGEST_SIDE, LONGEST_SIDE / panels.shape)
    natural = min(widest, 4.5 / panels.shape**0.6)
    page = Page(panels, style, natural, panels.columns, shared=False)
    room = style.width * FONT_SIZE / style.font_size if style.width else WIDEST
    if not style.width and page.width <= room:
        return page
    largest = min(room, max(room, LONGEST_SIDE) / panels.shape) if style.width else natural
    for columns in range(panels.columns, 0, -1):
        for width in np.linspace(largest, min(natural, NARROWEST), 400):
            page = Page(panels, style, width, columns, shared=panels.alike and columns == panels.runs > 1)
            if page.width <= room:
                return page
    needed = page.width * style.font_size / FONT_SIZE + 0.05
    raise BadInput(
        f"with its labels this picture needs a --width of {needed:.1f} inches, or a smaller --font-size"
    )
