"""The inputs of a case by their dotted names, such as ``dowel.diameter`` and ``loads.2.x``."""

from collections.abc import Iterator, Mapping
from inspect import signature, unwrap
from typing import Any, NamedTuple

import numpy as np

from fem_dowel.cases.run import model_of, recipes
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.measure import Measure
from fem_dowel.inputs.table import Table, holds_list, table_class, unknown
from fem_dowel.spreadsheets import folded


class Key(NamedTuple):
    """One input. ``entry`` counts in a list of tables and ``item`` in a list of values, from 1."""

    table: str
    entry: int | None
    field: str
    item: int | None
    measure: Measure | None

    def __str__(self) -> str:
        return ".".join(str(part) for part in self[:4] if part is not None)

    @property
    def takes_list(self) -> bool:
        return self.item is None and self.measure is not None and self.measure.many

    def put(self, tables: dict[str, Any], value: Any) -> None:
        """Set this key in a case; None removes it. One value for a list goes to every item."""
        table = tables.setdefault(self.table, {})
        table = table if self.entry is None else table[self.entry - 1]
        if self.item is not None:
            table[self.field][self.item - 1] = value
        elif self.takes_list and isinstance(value, str) and ";" in value:
            table[self.field] = value.split(";")
        elif value is not None and isinstance(table.get(self.field), list):
            table[self.field] = [value] * len(table[self.field])
        else:
            table[self.field] = value


class Keys:
    """A case as plain dicts and lists, and the keys that its model takes."""

    def __init__(self, case: Mapping[str, Any]) -> None:
        self.model = model_of(case)
        self.case = {name: _plain(given) for name, given in case.items() if given is not None}
        self._keys = {str(key): key for key in self._all()}

    def find(self, name: str) -> Key:
        """The key of a name. Its table, and the number of a lone entry, may be left out."""
        if found := self.matching(name):
            if len(found) > 1:
                raise InputError(f"may be any of {', '.join(map(str, found))}; name one", name)
            return found[0]
        raise InputError(unknown("key", name, self._keys), name)

    def matching(self, name: str) -> list[Key]:
        """Every key that a name may mean."""
        wanted, keys = _spelling(name), list(self._keys.values())
        short = list(filter(self._has_short_name, keys))
        shortenings: list[dict[str, Any]] = [{}, {"entry": None}, {"entry": None, "table": None}]
        for left_out, among in zip(shortenings, (keys, keys, short), strict=True):
            if found := [k for k in among if _spelling(str(k._replace(**left_out))) == wanted]:
                return found
        return []

    def _has_short_name(self, key: Key) -> bool:
        """A standard, or an absent base or traffic, must not make "thickness" or "load factor"
        ambiguous, and a column headed "case" is a label."""
        absent = key.table in ("base", "traffic") and key.table not in self.case
        return not (key.table == "equivalent" or absent or key.field == "case")

    def names(self) -> list[str]:
        """The full and the short name of each key."""
        return [*self._keys, *(key.field for key in self._keys.values())]

    def _all(self) -> Iterator[Key]:
        for name, parameter in signature(unwrap(recipes()[self.model])).parameters.items():
            if name in ("title", "history"):  # only a curve follows a history
                continue
            given = self.case.get(name, [] if holds_list(parameter) else {})
            if holds_list(parameter) and isinstance(given, dict):
                given = self.case[name] = [given]
            entries = enumerate(given, 1) if isinstance(given, list) else [(None, given)]
            for entry, table in entries:
                if not isinstance(table, dict):
                    raise InputError(f"must be a table, not {table!r:.60}", name)
                yield from _keys_of(name, entry, table, table_class(parameter))


def _keys_of(name: str, entry: int | None, given: Any, kind: type[Table]) -> Iterator[Key]:
    for field in kind.model_fields:
        key = Key(name, entry, field, None, kind.measures().get(field))
        yield key
        if key.measure and isinstance(values := given.get(field), list):
            if not key.measure.many:
                raise InputError("must be one value in a sweep's case; vary it instead", str(key))
            yield from (key._replace(item=item + 1) for item in range(len(values)))


def _spelling(name: str) -> str:
    return folded(name.replace(".", " "))


def _plain(given: Any) -> Any:
    if isinstance(given, Table | Mapping):
        typed = given.typed if isinstance(given, Table) else given
        return {name: _plain(value) for name, value in typed.items()}
    if isinstance(given, list | tuple) or getattr(given, "ndim", 0) > 0:
        return [_plain(item) for item in given]
    return given.item() if isinstance(given, np.generic) else given
