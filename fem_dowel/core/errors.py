"""The errors and warnings that fem-dowel raises."""

import inspect
import warnings
from typing import Any


class FemDowelError(ValueError):
    """The base of every error that names a fault in what the user gave. It is a ``ValueError``.

    Example:
        >>> import fem_dowel as fd
        >>> try:
        ...     fd.Model().solve()
        ... except fd.FemDowelError as error:
        ...     print(error)
        the model has no elements
    """


class ModelError(FemDowelError):
    """A model cannot be solved: a mechanism, bad geometry, or an iteration that did not settle.

    Example:
        >>> import fem_dowel as fd
        >>> try:
        ...     fd.elements.Spring([0], k=float("nan"))
        ... except fd.ModelError as error:
        ...     print(error)
        Spring 0 on nodes [0]: k must be zero or positive, not nan
    """


class Mechanism(ModelError):
    """Some part of a model moves without resistance. ``dof`` says in words which."""

    def __init__(self, message: str, dof: str = "") -> None:
        super().__init__(message)
        self.dof = dof


class Collapse(ModelError):
    """The loads are more than the contacts can carry, so that there is no equilibrium."""


class InputError(FemDowelError):
    """An input is refused. The arguments are its attributes too.

    Args:
        reason: What is wrong, in words.
        key: The input's dotted name, or None.
        row: In an array of designs, the index of the first bad one, from 0; or None.
        file: The file that it was read from, or None.

    Example:
        >>> import fem_dowel as fd
        >>> try:
        ...     fd.Dowel(diameter=["25 mm", "-32 mm"])
        ... except fd.InputError as error:
        ...     print(error.key, error.row, error.reason)
        dowel.diameter 1 must be positive, but is -32 mm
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
    """A formula is used outside its range, or an input lies far outside practice.

    Example:
        To stop a script at the first of them:

        >>> import warnings
        >>> import fem_dowel as fd
        >>> warnings.simplefilter("error", fd.RangeWarning)
    """


class ModelWarning(RangeWarning):
    """A hand-built model solves, but is probably not what was meant. It is a ``RangeWarning``.

    Example:
        >>> import warnings
        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> node = model.add_nodes([0.0])
        >>> spring = model.add(fd.elements.Spring(node, k=4.0))
        >>> again = model.add(fd.elements.Spring(node, k=4.0))
        >>> with warnings.catch_warnings(record=True, action="always") as caught:
        ...     solution = model.solve()
        >>> print(str(caught[0].message).partition(",")[0])
        Spring: it is added twice: a Spring acts alike on node 0
    """


def doubt(message: str) -> None:
    """Warn of a model, at the user's own line."""
    warnings.warn(message, ModelWarning, stacklevel=user_level())


def user_level() -> int:
    """The stack level of the first caller outside this package."""
    frame, level = inspect.currentframe(), 0
    while frame and frame.f_globals.get("__name__", "").startswith(("fem_dowel", "contextlib")):
        frame, level = frame.f_back, level + 1
    return level
