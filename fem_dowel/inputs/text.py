"""Read users' files as they were saved."""

import codecs
from collections.abc import Iterable
from pathlib import Path

from fem_dowel.core.errors import InputError
from fem_dowel.core.files import PathLike

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
#: Those of Windows, then DOS and the old Mac; in a tie, the earlier is the likelier.
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1254": "Turkish",
    "cp1253": "Greek",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gbk": "simplified Chinese",
    "cp949": "Korean",
    "cp950": "traditional Chinese",
    "cp850": "DOS",
    "mac_roman": "old Mac",
}
#: The code pages with two bytes to a letter.
EAST_ASIAN = ("cp932", "gbk", "cp949", "cp950")


def read_bytes(path: PathLike, megabytes: int) -> bytes:
    """A file's contents, refused at once if it is larger than the limit."""
    limit = megabytes * 1_000_000
    try:
        with Path(path).open("rb") as file:
            # A pipe or a device reports no size, so the read is bounded too.
            data = None if Path(path).stat().st_size > limit else file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", file=str(path)) from None
    if data is None or len(data) > limit:
        raise InputError(f"is larger than the limit of {megabytes} MB", file=str(path))
    return data


def unicode_encoding(data: bytes) -> str | None:
    """The Unicode encoding of some text, by its mark or its bytes; None for a legacy code page."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2:
            return encoding
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def code_pages(data: bytes, expect: Iterable[str]) -> list[str]:
    """The legacy code pages that some text may be in, likeliest first.

    A few accented letters are too little to be sure, so words to ``expect`` count most.
    """
    from charset_normalizer.md import mess_ratio

    sample = b"\n".join(line for line in data[:100_000].splitlines()[:-1] if not line.isascii())
    words, ranks = [word.casefold() for word in expect if not word.isascii()], {}
    for page in CODE_PAGES:
        try:
            text = (sample or data[:100_000]).decode(page)
        except UnicodeDecodeError:
            continue
        found = sum(word.casefold() in text.casefold() for word in words)
        ranks[page] = (-found, mess_ratio(text[:2000], maximum_threshold=10) // 0.2)
    return sorted(ranks, key=ranks.__getitem__)


def decode(data: bytes, encoding: str) -> str:
    """Text with plain line ends, and without marks or padding at either end."""
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r:.40}; try utf-8 or cp1252") from None
    except ValueError:
        raise InputError(f"cannot be read as {encoding} text; save it as UTF-8") from None
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x00\x1a")
