"""Run a case: its tables are the arguments of the recipe that ``model`` names."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from inspect import signature
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

from fem_dowel import assemblies
from fem_dowel.core.errors import InputError, ModelError
from fem_dowel.core.files import PathLike
from fem_dowel.inputs.table import Table, unknown

from .files import read_case

if TYPE_CHECKING:
    from fem_dowel.assemblies import AnyResult

Case: TypeAlias = PathLike | Mapping[str, Any]
_Table = TypeVar("_Table", bound=Table)

#: The case format that this release reads. A file may state it as ``format = 1``.
FORMAT = 1
MODELS = assemblies.__all__
#: Tables that a study such as ``design`` reads, and a plain run passes over.
STUDY_TABLES = ("design", "equivalent", "tolerances")


def run(case: Case) -> "AnyResult":
    """Analyse a case, by the recipe that its ``model`` names.

    Args:
        case: The path of a case file, or its tables as a dict. In a dict, a quantity is text with
            its unit, or a number or an array in SI base units.

    Returns:
        That recipe's result. Its quantities are attributes in SI base units, and ``print`` shows
        its summary.

    Raises:
        InputError: The case cannot be read, or an input is refused.
        ModelError: The model cannot be solved.

    Example:
        >>> import fem_dowel as fd
        >>> result = fd.run({
        ...     "model": "dowel",
        ...     "dowel": {"diameter": "1.5 in", "length": "18 in"},
        ...     "joint": {"width": "1/8 in"},
        ...     "load": {"shear": "2000 lbf"},
        ...     "foundation": {"support_modulus": "1500 kci"},
        ... })
        >>> round(result.bearing_stress / fd.unit("psi"))
        1881
    """
    with opened(case) as tables:
        result: AnyResult = recipe_of(model_of(tables))(**arguments(tables))
        return result


def arguments(tables: Mapping[str, Any]) -> dict[str, Any]:
    """The tables that a case's recipe takes, once all others are known to be a study's."""
    name = model_of(tables)
    wanted = signature(recipe_of(name)).parameters
    for table in tables.keys() - wanted.keys() - {"model", "format", *STUDY_TABLES}:
        _refuse_table(table, name)
    return {table: tables[table] for table in wanted if table in tables}


def study_table(tables: Mapping[str, Any], kind: type[_Table]) -> _Table:
    """The table of a study, such as ``[design]``; it has its defaults if the case leaves it out."""
    given = tables.get(kind.table, {})
    if not isinstance(given, kind | Mapping):
        raise InputError(f"must be one [{kind.table}] table", kind.table)
    return kind(**given) if isinstance(given, Mapping) else given


def need_model(tables: Mapping[str, Any], model: str, purpose: str) -> None:
    """Refuse a case of another ``model``. The ``purpose`` completes 'must be "joint" to ...'."""
    if model_of(tables) != model:
        raise InputError(f'must be "{model}" to {purpose}', "model")


@contextmanager
def opened(case: Case) -> Iterator[Mapping[str, Any]]:
    """Yield a case's tables. If it is a file, errors raised in the block name it."""
    if isinstance(case, Mapping):
        yield case
        return
    if not isinstance(case, str | os.PathLike):
        raise InputError(f"a case is a path or a dict, not {type(case).__name__}")
    try:
        yield read_case(case)
    except InputError as error:
        raise error.in_file(case) from None
    except ModelError as error:
        error.args = (f"{case}: {error}",)
        raise


def model_of(tables: Mapping[str, Any]) -> str:
    """The name of the model that a case asks for."""
    if str(tables.get("format", FORMAT)) != str(FORMAT):
        raise InputError(f"this release reads format {FORMAT}; upgrade fem-dowel", "format")
    if "model" not in tables:
        raise InputError(f"is missing; at the top, name one of {', '.join(MODELS)}", "model")
    name = str(tables["model"]).strip().lower().replace("-", "_")
    if name not in MODELS:
        raise InputError(unknown("model", str(tables["model"]), MODELS), "model")
    return name


def recipe_of(model: str) -> Callable[..., Any]:
    """The recipe of a model. Only its own family is imported."""
    found: Callable[..., Any] = getattr(assemblies, model)
    return found


@cache
def recipes() -> dict[str, Callable[..., Any]]:
    """Every recipe, by the name of its model."""
    return {name: recipe_of(name) for name in MODELS}


def _refuse_table(table: str, model: str) -> None:
    """A table that the recipe does not take: a misspelling, or left over from another model."""
    users = [name for name, recipe in recipes().items() if table in signature(recipe).parameters]
    if not users:
        known = ["model", *signature(recipe_of(model)).parameters]
        raise InputError(unknown("table or key", str(table), known), str(table))
    raise InputError(f"does not apply to the {model} model, only to {', '.join(users)}", table)
