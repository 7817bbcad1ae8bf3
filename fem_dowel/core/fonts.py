"""Installed fonts for the letters that matplotlib's own lacks, such as Chinese or Thai."""

import logging
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache

from matplotlib import font_manager

#: Stands for a letter that no installed font has.
_BOX = "□"


def families_for(text: str) -> tuple[str, ...]:
    """The font families that some text needs beside the usual one."""
    return _cover(_lacking(text))[0]


def without_missing(text: str) -> str:
    """Text with a box for each letter that no installed font has, which is logged once."""
    missing = _cover(_lacking(text))[1]
    # Accents, and marks that only join letters or choose their form, need no box of their own.
    boxed = "".join(sorted(c for c in missing if unicodedata.category(c) not in ("Cf", "Mn")))
    if boxed:
        _tell_of(boxed)
    return text.translate({ord(letter): _BOX * (letter in boxed) for letter in missing})


@cache
def _tell_of(letters: str) -> None:
    reason = "Warning: no installed font has the letters %.40s, so the plot shows boxes for them."
    logging.getLogger(__name__).warning(reason, letters)


@contextmanager
def any_weight() -> Iterator[None]:
    """Let a font that has no bold stand in for one, without a line in matplotlib's log."""

    def keep(record: logging.LogRecord) -> bool:
        return "font weight" not in record.getMessage()

    log = logging.getLogger(font_manager.__name__)
    log.addFilter(keep)
    try:
        yield
    finally:
        log.removeFilter(keep)


def _lacking(text: str) -> frozenset[str]:
    """The letters that the usual font lacks, in its plain or its bold face."""
    if text.isascii():
        return frozenset()
    letters = frozenset(text) - {"\n"}
    faces = (font_manager.FontProperties(weight=weight) for weight in ("normal", "bold"))
    with any_weight():
        plain, bold = (_found_in(font_manager.findfont(face), letters) for face in faces)
    return letters - (plain & bold)


@lru_cache(maxsize=256)
def _cover(letters: frozenset[str]) -> tuple[tuple[str, ...], frozenset[str]]:
    """Families that have some letters, the one with most first; and the letters that none has."""
    if not letters:
        return (), letters
    found = {family: _found_in(file, letters) for family, file in _installed().items()}
    families = []
    while letters & frozenset().union(*found.values()):
        families.append(max(found, key=lambda family: len(found[family] & letters)))
        letters -= found[families[-1]]
    return tuple(families), letters


@cache
def _installed() -> dict[str, str]:
    """The file of each family's plainest face; sans-serif families come first, to match."""
    manager = font_manager.fontManager
    # Matplotlib lists the fonts once and for all, so it misses any that were installed since.
    for file in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(file)
    # A collection holds several families, and its file opens at the first.
    fonts = {font.fname: font for font in reversed(manager.ttflist)}.values()
    families: dict[str, str] = {}
    for font in sorted(fonts, key=lambda f: ("Sans" not in f.name, f.name, f.weight != 400)):
        # A font of last resort claims every letter, and draws a box for it.
        if font.style == "normal" and "lastresort" not in font.name.lower().replace(" ", ""):
            families.setdefault(font.name, font.fname)
    return families


def _found_in(file: str, letters: frozenset[str]) -> frozenset[str]:
    try:
        font = font_manager.get_font(file)
    except (OSError, RuntimeError):  # removed since it was listed, or damaged
        return frozenset()
    return frozenset(letter for letter in letters if font.get_char_index(ord(letter)))
