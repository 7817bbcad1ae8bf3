"""The ``Args`` of tables and recipes, drawn from the keys' own declarations."""

import re
import textwrap
from collections.abc import Mapping
from inspect import cleandoc
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from .measure import Measure

QUANTITIES = """\
Give a quantity as text with any unit of the kind shown, as a pint quantity, or as a number or
an array in SI base units (m, N, Pa, radians, kelvin). It reads back in those; but a key that
is shown in % is in percent."""


def what_it_takes(field: FieldInfo, measure: Measure | None) -> str:
    """A key's usual units, its limits or its choices, such as "in, mm"."""
    if measure is not None:
        units = ", ".join(dict.fromkeys((measure.kind.us, measure.kind.si))) or "a number"
        takes = " to ".join(measure.limits) if measure.limits else units
        return takes + "; or a list" * measure.many
    for annotation in (field.annotation, *get_args(field.annotation)):
        if get_origin(annotation) is Literal:
            return ", ".join(get_args(annotation))
    others: dict[Any, str] = {bool: "true, false", str | None: "a name"}
    return others.get(field.annotation, "a list")


def key_text(field: FieldInfo, measure: Measure | None) -> str:
    """A key's meaning, what it takes, and its default."""
    meaning = re.sub("`+", "``", field.description or "")
    takes = "True, False" if field.annotation is bool else what_it_takes(field, measure)
    if field.is_required():
        return f"{meaning} [{takes}; required]"
    omitted = field.default is None or field.default == ()
    return f"{meaning} [{takes}{'' if omitted else f'; default {field.default}'}]"


def with_arguments(docstring: str | None, preface: str, arguments: Mapping[str, str]) -> str:
    """A docstring with a paragraph and an ``Args`` section after its opening prose."""
    prose, *sections = re.split(r"\n\n(?=\w+:\n)", cleandoc(docstring or ""))
    entries = (
        textwrap.fill(f"{name}: {text}", 96, initial_indent=" " * 4, subsequent_indent=" " * 8)
        for name, text in arguments.items()
    )
    return "\n\n".join([prose, preface, "\n".join(["Args:", *entries]), *sections])
