"""The base of every typed input."""

from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import cache
from inspect import Parameter
from typing import Any, ClassVar, Literal, Self, get_args, get_origin

import numpy as np
from pydantic import (
    BaseModel,
    ConfigDict,
    PrivateAttr,
    ValidationError,
    ValidationInfo,
    field_validator,
)

from fem_dowel.core.arrays import Value
from fem_dowel.core.errors import InputError
from fem_dowel.physics.branches import anywhere, first_row
from fem_dowel.physics.cautions import caution

from .docstrings import QUANTITIES, key_text, with_arguments
from .measure import Measure, WrongDimension


class Table(BaseModel):
    """An immutable table of a case. Its numbers read back in SI base units.

    Give each as a string with a unit, a pint quantity, or a number or array in SI base units.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", validate_default=True, defer_build=True)

    #: The table's name in a case file.
    table: ClassVar[str]
    _typed: dict[str, Any] = PrivateAttr()

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        """List the keys in the docstring, for ``help`` and the manual."""
        keys = {n: key_text(field, _measures(cls).get(n)) for n, field in cls.model_fields.items()}
        cls.__doc__ = with_arguments(cls.__doc__, QUANTITIES, keys)

    def __init__(self, /, **values: Any) -> None:
        """Read and check the keys. One that is refused raises an ``InputError`` that names it."""
        values = {name: value for name, value in values.items() if value is not None}
        try:
            super().__init__(**{name: self._tidy(name, value) for name, value in values.items()})
        except ValidationError as error:
            # A misspelt key also shows as a missing one, and the spelling is the cause.
            first = min(error.errors(), key=lambda found: found["type"] != "extra_forbidden")
            raise self._explain(first) from None
        # Arrays are kept as our own read-only copies, which later edits cannot reach.
        self._typed = {
            name: getattr(self, name) if isinstance(value, np.ndarray) else _snapshot(value)
            for name, value in values.items()
        }
        broadcast_shape([self])
        self._check()

    @field_validator("*", mode="before")
    @classmethod
    def _read(cls, given: Any, info: ValidationInfo) -> Any:
        measure = None if given is None else _measures(cls).get(info.field_name or "")
        return given if measure is None else measure.read(given)

    def _check(self) -> None:
        """Refuse keys that contradict each other."""

    @property
    def typed(self) -> dict[str, Any]:
        """The keys that were given, with their values as they were given."""
        return dict(self._typed)

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some keys changed.

        Args:
            **changes: The new value of each key, as the table itself takes it. None removes a key.

        Returns:
            A new table of the same class.

        Example:
            >>> import fem_dowel as fd
            >>> fd.Dowel(diameter="32 mm", length="450 mm").replace(diameter="38 mm")
            Dowel(diameter='38 mm', length='450 mm')
        """
        return type(self)(**(self._typed | changes))

    def __repr_args__(self) -> Iterable[tuple[str, Any]]:
        return self._typed.items()

    @classmethod
    def measures(cls) -> Mapping[str, Measure]:
        """The declaration of each numeric field."""
        return _measures(cls)

    def arrays(self) -> dict[str, Value]:
        """The fields that hold one value for each of many designs."""
        values = vars(self)
        return {
            name: values[name]
            for name, measure in self.measures().items()
            if isinstance(values[name], np.ndarray) and not measure.many
        }

    def need(self, name: str, purpose: str) -> Any:
        """The value of an optional key that is needed here."""
        value = getattr(self, name)
        self.refuse(name, f"is missing, and is needed for {purpose}", value is None)
        return value

    def refuse(self, name: str, reason: str, where: Value = True) -> None:
        """Raise an error that names a key, and the first design in which ``where`` holds."""
        if anywhere(where):
            error = InputError(reason, f"{self.table}.{name}", first_row(where))
            error.general = True
            raise error

    def uses_only(self, model: str, *names: str) -> None:
        """Warn of each key that was given but has no effect on a model."""
        for name in self._typed:
            caution(f"{self.table}.{name} has no effect on the {model} model", name not in names)

    def warn_of_unusual(self) -> None:
        """Warn of given values far outside practice, which are mostly slips of units."""
        for name, measure in self.measures().items():
            if measure.usual and name in self._typed:
                value = getattr(self, name)
                unusual = measure.outside(value, measure.usual) & (value != 0)
                caution(
                    "{}.{} is far outside practice, {} to {}: check its unit".format(
                        self.table, name, *measure.usual
                    ),
                    np.any(unusual) if measure.many else unusual,
                )

    @classmethod
    def _tidy(cls, name: str, value: Any) -> Any:
        """Choices may be typed in any case, with spaces or underscores for hyphens."""
        field = cls.model_fields.get(name)
        if field is None or not isinstance(value, str):
            return value
        if any(
            get_origin(one) is Literal for one in (field.annotation, *get_args(field.annotation))
        ):
            return "-".join(value.lower().replace("_", " ").split())
        return value

    @classmethod
    def _explain(cls, found: Mapping[str, Any]) -> InputError:
        name = str(found["loc"][0])
        cause, row = found.get("ctx", {}).get("error"), None
        if found["type"] == "extra_forbidden":
            reason = unknown("key", name, cls.model_fields)
        elif found["type"] == "missing":
            reason = f"is missing. {cls.model_fields[name].description or ''}".strip()
        elif isinstance(cause, InputError):
            reason, row = cause.reason, cause.row
        else:
            reason = f"{found['msg'].replace('Input should', 'must')}, not {found['input']!r:.80}"
        if isinstance(cause, WrongDimension):
            fitting = [n for n, m in cls.measures().items() if m.kind.dimension == cause.dimension]
            for other in get_close_matches(name, fitting, n=1, cutoff=0.0):
                reason += f". That unit suits {cls.table}.{other}"
        return InputError(reason, f"{cls.table}.{name}", row)


def table_class(parameter: Parameter) -> type[Table]:
    """The class in an annotation such as ``Dowel``, ``Dowel | None`` or ``Sequence[Probe]``."""
    found: type[Table] = (get_args(parameter.annotation) or (parameter.annotation,))[0]
    return found


def holds_list(parameter: Parameter) -> bool:
    """Whether a recipe's parameter is a list of tables, such as ``[[loads]]``."""
    return get_origin(parameter.annotation) is Sequence


def unknown(what: str, name: str, known: Iterable[str]) -> str:
    """The message for a name that is not known, offering the nearest that is."""
    names = list(known)
    nearest = get_close_matches(name.lower(), names, n=1)
    cure = f"did you mean {nearest[0]!r}?" if nearest else f"use one of {', '.join(names)}"
    return f"unknown {what} {name!r:.80}; {cure}"


def broadcast_shape(tables: Iterable[Table]) -> tuple[int, ...]:
    """The shape of the array of designs that some tables describe; () for one design."""
    shape: tuple[int, ...] = ()
    for table in tables:
        for name, value in table.arrays().items():
            try:
                shape = np.broadcast_shapes(shape, value.shape)
            except ValueError:
                reason = f"has shape {value.shape}, which does not broadcast with {shape}"
                raise InputError(reason, f"{table.table}.{name}") from None
    return shape


@cache
def _measures(table: type[Table]) -> dict[str, Measure]:
    extras: dict[str, Any] = {n: field.json_schema_extra for n, field in table.model_fields.items()}
    return {name: extra["measure"] for name, extra in extras.items() if extra}


def _snapshot(value: Any) -> Any:
    return list(value) if isinstance(value, list) else value
