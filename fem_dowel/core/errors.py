"""The errors and warnings that fem-dowel raises."""

import inspect
import warnings
from typing import Any


class FemDowelError(ValueError):
    """Base of every error that names a fault in what the user gave."""


class ModelError(FemDowelError):
    """A model cannot be solved: a mechanism, bad geometry, or an iteration that did not settle."""


class Mechanism(ModelError):
    """Some part of a model moves without resistance. ``dof`` says in words which."""

    def __init__(self, message: str, dof: str = "") -> None:
        super().__init__(message)
        self.dof = dof


class Collapse(ModelError):
    """The loads are more than the contacts can carry, so that there is no equilibrium."""


class InputError(FemDowelError):
    """An input is refused.

    ``key`` is its dotted name, ``row`` the index of the first bad design in an array of designs,
    and ``file`` where it was read. Each may be None.
    """

    #: The reason quotes no one design, so it serves for every design that is refused.
    general = False

    def __init__(
        self, reason: str, key: str | None = None, row: int | None = None, file: str | None = None
    ) -> None:
        self.reason, self.key, self.row, self.file = reason, key, row, file
        place = key if row is None else f"{key or 'design'}, row {row}"
        super().__init__(": ".join(part for part in (file, place, reason) if part))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.reason, self.key, self.row, self.file)

    def in_file(self, file: object) -> "InputError":
        """The same error, naming the file unless it already names one."""
        error = InputError(self.reason, self.key, self.row, self.file or str(file))
        for note in getattr(self, "__notes__", ()):
            error.add_note(note)
        return error


class RangeWarning(UserWarning):
    """A formula is used outside its range, or an input lies far outside practice."""


class ModelWarning(RangeWarning):
    """A hand-built model solves, but is probably not what was meant."""


def doubt(message: str) -> None:
    """Warn of a model, at the user's own line."""
    warnings.warn(message, ModelWarning, stacklevel=user_level())


def user_level() -> int:
    """The stack level of the first caller outside this package."""
    frame, level = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").startswith(("fem_dowel", "contextlib")):
        frame, level = frame.f_back, level + 1
    return level
