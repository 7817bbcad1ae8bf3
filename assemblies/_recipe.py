"""What every recipe does round its own work: take tables, flatten designs, gather warnings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import wraps
from inspect import Parameter, getdoc, signature, unwrap
from math import prod
from typing import Any, ParamSpec, TypeVar

import numpy as np

from fem_dowel.core.arrays import Indices, Value
from fem_dowel.core.errors import FemDowelError, InputError
from fem_dowel.core.model import Model
from fem_dowel.core.threads import single_threaded
from fem_dowel.inputs.docstrings import with_arguments
from fem_dowel.inputs.table import Table, broadcast_shape, holds_list, table_class
from fem_dowel.output.listing import RunInfo
from fem_dowel.output.result import Result
from fem_dowel.physics.cautions import recording_warnings

_P = ParamSpec("_P")
_R = TypeVar("_R", bound=Result)
_T = TypeVar("_T", bound=Table)

#: Designs in one call. ``sweep`` runs more, in chunks.
MAX_DESIGNS = 2_000_000

_TABLES = """\
Each table is an instance of the class shown, or a dict of its keys. The help of that class gives
the keys and their units."""
_ARRAYS = " Keys that are arrays give a result for each design."


def recipe(*, arrays: bool) -> Callable[[Callable[_P, _R]], Callable[_P, _R]]:
    """Make a function a recipe. Its parameters are the tables of its case file, and ``title``.

    A table may then be given as a dict. With ``arrays``, the function sees each array input
    broadcast and flattened to one value per design, and its result takes their shape back.
    """

    def decorate(build: Callable[_P, _R]) -> Callable[_P, _R]:
        parameters = signature(build)

        @single_threaded
        @wraps(build)
        def call(*args: _P.args, **kwargs: _P.kwargs) -> _R:
            run = read_inputs(build, parameters.bind_partial(*args, **kwargs).arguments)
            inputs = run.inputs
            shape = shape_of_designs(run, arrays)
            with recording_warnings() as warnings:
                flat: dict[str, Any] = {n: _flat(found, shape) for n, found in inputs.items()}
                for table in RunInfo(inputs=flat).tables():
                    table.warn_of_unusual()
                try:
                    result = build(**flat)  # type: ignore[call-arg]
                except FemDowelError as error:
                    for warning in warnings:  # a slip of units is the usual cause
                        error.add_note(warning)
                    raise
            run = run._replace(warnings=tuple(warnings), shape=shape if arrays else None)
            return replace(result, run=run)

        vars(call)["arrays"] = arrays  # for sweep
        _document(call, arrays)
        return call

    return decorate


def _document(call: Callable[..., Result], arrays: bool) -> None:
    """Give a recipe the signature that its caller sees, and list its tables in its docstring.

    ``signature(unwrap(call))`` still holds the classes of the tables.
    """
    declared, shown, arguments = signature(call), [], {}
    for name, parameter in declared.parameters.items():
        if name == "title":
            shown.append(parameter)
            arguments["title (str)"] = "The heading of its summary, plot and report."
            continue
        kind, many = table_class(parameter), holds_list(parameter)
        takes = f"Sequence[{kind.__name__} | dict]" if many else f"{kind.__name__} | dict"
        shown.append(parameter.replace(annotation=takes + " | None" * (parameter.default is None)))
        about = (getdoc(kind) or "").split("\n\n")[0].replace("\n", " ")
        arguments[f"{name} ({'list of ' * many}{kind.__name__})"] = about
    vars(call)["__signature__"] = declared.replace(parameters=shown)
    call.__doc__ = with_arguments(call.__doc__, _TABLES + _ARRAYS * arrays, arguments)


def read_inputs(build: Callable[..., Result], given: Mapping[str, Any]) -> RunInfo:
    """The arguments of a recipe, by name, as its title and its typed tables."""
    title = given.get("title", "")
    if not isinstance(title, str):
        raise InputError("must be text", "title")
    inputs = {
        name: found
        for name, parameter in signature(unwrap(build)).parameters.items()
        if name != "title" and (found := _tables(parameter, given.get(name))) is not None
    }
    return RunInfo(build.__name__, title, inputs)


def designs(*tables: Table | None) -> int:
    """How many designs the tables of a recipe hold."""
    return prod(broadcast_shape(table for table in tables if table is not None))


def nodes_along(model: Model, count: int, *x: Value) -> Indices:
    """Add a node at each x for each design, and return them as (len(x), count).

    Numbering design by design keeps the band of the matrix narrow.
    """
    places = np.empty((count, len(x)))
    for column, value in enumerate(x):
        places[:, column] = value
    return model.add_nodes(places.ravel()).reshape(places.shape).T


def _tables(parameter: Parameter, given: Any) -> Table | Sequence[Table] | None:
    """One argument as typed input. A missing table counts as empty, so its key is named."""
    if given is None and parameter.default is not Parameter.empty:
        return None
    kind = table_class(parameter)
    if not holds_list(parameter):
        return as_table(kind, {} if given is None else given)
    items = given if isinstance(given, list | tuple) else [] if given is None else [given]
    found = []
    for number, item in enumerate(items, start=1):
        try:
            found.append(as_table(kind, item))
        except InputError as error:
            raise InputError(f"{error.reason} (entry {number})", error.key, error.row) from None
    return tuple(found)


def as_table(kind: type[_T], given: Any) -> _T:
    """A table of this kind, or a dict of its keys, as that table."""
    if isinstance(given, kind):
        return given
    if not isinstance(given, Mapping):
        reason = f"must be one [{kind.table}] table or {kind.__name__}, not {given!r:.60}"
        raise InputError(reason, kind.table)
    return kind(**{str(name): value for name, value in given.items()})


def shape_of_designs(run: RunInfo, arrays: bool) -> tuple[int, ...]:
    """Of the array of designs in a run's tables, which only a recipe with ``arrays`` takes."""
    for table in run.tables():
        for name in table.arrays():
            table.refuse(name, f"must be one value in a {run.name} model; use sweep", not arrays)
    shape = broadcast_shape(run.tables())
    if prod(shape) > MAX_DESIGNS:
        raise InputError(f"the arrays broadcast to over {MAX_DESIGNS:,} designs; use sweep")
    return shape


def _flat(given: Table | Sequence[Table], shape: tuple[int, ...]) -> Table | Sequence[Table]:
    if not shape or not isinstance(given, Table):
        return given
    flat = {name: np.broadcast_to(value, shape).ravel() for name, value in given.arrays().items()}
    return given.model_copy(update=flat)
