"""Write files whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import count
from pathlib import Path
from typing import NamedTuple, TypeAlias

from .errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]
_PLOT_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


class _Change(NamedTuple):
    """A file as the user named it, and the finished draft to put there; None deletes the file."""

    path: PathLike
    draft: Path | None


_waiting: ContextVar[list[_Change] | None] = ContextVar("waiting", default=None)


class InUse(InputError):
    """Another program holds a file open, so that Windows will not let it be changed."""


def in_use(path: PathLike, kept: Path | None = None) -> InUse:
    """The error that says which file to close, and where its new contents are."""
    reason = "cannot write it; close it in Excel or whichever program has it open"
    return InUse(f"{reason}. The new one is saved as {kept}" if kept else reason, file=str(path))


def writable(path: PathLike) -> Path:
    """The file that a path leads to, refused if it plainly cannot be written."""
    target = Path(os.path.realpath(path))
    try:
        if not target.parent.is_dir():
            raise OSError(0, "its folder does not exist")
        if target.exists() and not target.is_file():
            raise OSError(0, "it is a folder or a device; give a file name")
        if target.exists() and not os.access(target, os.W_OK):
            raise OSError(0, "it is read-only")
    except OSError as error:
        raise _cannot_write(path, error) from None
    return target


def plot_format(path: PathLike) -> str:
    """The format that the name of a plot asks for."""
    suffix = Path(path).suffix.lower().lstrip(".")
    if suffix not in _PLOT_FORMATS:
        raise InputError(f"end a plot's name in .{', .'.join(_PLOT_FORMATS)}", file=str(path))
    return suffix


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a draft path with the same suffix, which replaces ``path`` if the block succeeds."""
    target = writable(path)
    draft = target.parent / f".{uuid.uuid4().hex}{target.suffix}"
    with together() as changes:
        try:
            yield draft
        except BaseException as error:
            _discard(draft)
            if isinstance(error, OSError):
                raise _cannot_write(path, error) from None
            raise
        changes.append(_Change(path, draft))


def remove(path: Path) -> None:
    """Delete a file, once those that are written ``together`` with it are ready."""
    with together() as changes:
        changes.append(_Change(path, None))


@contextmanager
def together() -> Iterator[list[_Change]]:
    """Hold back what is replaced or removed in the block, until the outermost one succeeds."""
    if (changes := _waiting.get()) is not None:
        yield changes
        return
    changes = []
    token = _waiting.set(changes)
    try:
        yield changes
        _make(changes)
    finally:
        _waiting.reset(token)
        for _, draft in changes:
            if draft:
                _discard(draft)


def _make(changes: list[_Change]) -> None:
    """A file that is in use stops none of the others."""
    held: list[InUse] = []
    for path, draft in changes:
        try:
            _put(draft, Path(os.path.realpath(path)))
        except PermissionError:
            held.append(in_use(path, _set_aside(draft, path) if draft else None))
        except OSError as error:
            raise _cannot_write(path, error) from None
    if held:
        for other in held[1:]:
            held[0].add_note(str(other))
        raise held[0]


def _put(draft: Path | None, target: Path) -> None:
    if draft is None:
        target.unlink(missing_ok=True)
        return
    if target.exists():
        shutil.copymode(target, draft)
    draft.replace(target)


def _set_aside(draft: Path, path: PathLike) -> Path | None:
    """Keep a finished draft under the first free name such as "sizes (2).csv"."""
    names = (draft.with_stem(f"{Path(path).stem} ({number})") for number in count(2))
    try:
        return draft.rename(next(name for name in names if not os.path.lexists(name)))
    except OSError:
        return None


def _discard(draft: Path) -> None:
    with suppress(OSError):
        draft.unlink()


def _cannot_write(path: PathLike, error: OSError) -> InputError:
    return InputError(f"cannot write it: {error.strerror or error}", file=str(path))
