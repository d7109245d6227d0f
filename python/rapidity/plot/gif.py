"""Writes a GIF whose 256 colours are spread evenly over those of its pictures, so that it has no bands."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from PIL import Image

from .data import Array

COLOURS = 256
AT_ONCE = 4096  # colours that are compared with the palette


def distinct(picture: Array) -> tuple[Array, Array]:
    """The colours of an RGBA picture, the most common first, and each pixel's place among them."""
    packed = np.ascontiguousarray(picture).view(np.uint32).ravel()
    values, places, counts = np.unique(packed, return_inverse=True, return_counts=True)
    order = np.argsort(-counts)
    return values[order].view(np.uint8).reshape(-1, 4)[:, :3].astype(float), np.argsort(order)[places]


def palette_of(picture: Array) -> Array:
    """Each next colour is the one that is served worst so far, however few pixels have it."""
    colours, _ = distinct(picture)
    errors, chosen = np.full(len(colours), np.inf), []
    for _ in range(COLOURS):
        chosen.append(colours[errors.argmax()])
        errors = np.minimum(errors, ((colours - chosen[-1]) ** 2).sum(axis=1))
    return np.array(chosen)


def indexed(picture: Array, palette: Array) -> Image.Image:
    colours, places = distinct(picture)
    batches = np.split(colours, range(AT_ONCE, len(colours), AT_ONCE))
    nearest = np.concatenate(
        [((palette**2).sum(axis=1) - 2 * batch @ palette.T).argmin(axis=1) for batch in batches]
    )
    image = Image.fromarray(nearest.astype(np.uint8)[places].reshape(picture.shape[:2]))
    image.putpalette(palette.astype(np.uint8).tobytes())
    return image


def write_gif(out: Path, sample: Array, pictures: Iterable[Array], rate: int) -> None:
    """The sample's colour bars hold the colours of all times. One palette keeps the movie from flickering."""
    palette = palette_of(sample)
    first, *rest = (indexed(picture, palette) for picture in pictures)
    first.save(out, save_all=True, append_images=rest, duration=1000 // rate, loop=0)
