"""Solve a chunk of designs, so that each row gets what a run of it alone would give."""

from contextlib import nullcontext
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import numpy as np

import fem_dowel
from fem_dowel.cases.run import recipes, run
from fem_dowel.core.arrays import Indices, Value
from fem_dowel.core.errors import FemDowelError, InputError
from fem_dowel.inputs.dowel import SIZES
from fem_dowel.physics.branches import Unlike, alike, anywhere
from fem_dowel.physics.cautions import gathering
from fem_dowel.physics.units import Units
from fem_dowel.spreadsheets.writing import heading

from .designs import Input
from .keys import Key

ROW, OUTCOME, ERROR, WARNINGS = "row", "outcome", "error", "warnings"
QUALIFIERS = "qualifiers"
#: Between the warnings, or the qualifiers, of one row.
BETWEEN = " | "
_ALTERNATIVES = {
    "foundation": {"rule", "support_modulus", "contact_modulus"},
    "dowel": {"length", "embedment"},
}


@dataclass(frozen=True)
class Study:
    """What every chunk of a sweep shares. It is all that a worker needs."""

    case: dict[str, Any]
    model: str
    units: Units
    results: tuple[str, ...]
    version: str = fem_dowel.__version__

    def chunk_size(self, inputs: list[Input]) -> int:
        """Enough rows to be quick as arrays, and few enough to take a second or so."""
        measures = (column.key.measure for column in inputs if column.key and column.key.measure)
        if not vars(recipes()[self.model])["arrays"] or any(m.many for m in measures):
            return 1
        shapes = [self.case.get("dowel", {}).get("shape")]
        shapes += [s for c in inputs if c.name == "dowel.shape" for s in np.unique(c.texts)]
        return 32 if "diamond" in map(_word, shapes) else 4096  # each diamond has its own mesh

    def solve(self, start: int, inputs: list[Input]) -> dict[str, Value]:
        """The columns of the results for some rows, by heading."""
        if self.version != fem_dowel.__version__:
            raise InputError(f"a worker has fem-dowel {fem_dowel.__version__}, not {self.version}")
        count = len(inputs[0].numbers)
        found: dict[str, Value] = {}
        groups = [np.arange(count)]
        while groups:
            rows = groups.pop()
            try:
                cells = self._solve_alike([column.take(rows) for column in inputs if column.key])
            except Unlike as unlike:
                groups += _parted(rows, unlike.where)
                continue
            except Exception as error:  # whatever goes wrong in one row, the rest go on
                if len(rows) > 1 and not (isinstance(error, InputError) and error.general):
                    groups += _parted(rows)
                    continue
                ours = isinstance(error, FemDowelError)
                cells = {ERROR: " ".join((str(error) if ours else repr(error)).split())}
            for name, value in cells.items():
                if name not in found:
                    text = np.asarray(value).dtype.kind in "OU"
                    found[name] = np.full(count, "", object) if text else np.full(count, np.nan)
                found[name][rows] = value
        remarks = {name: found.pop(name, np.full(count, "")) for name in (ERROR, WARNINGS)}
        given = dict(column.shown(self.units) for column in inputs)
        taken = {ROW, ERROR, WARNINGS, *found}
        given = {f"{name} (given)" if name in taken else name: v for name, v in given.items()}
        return {ROW: np.arange(count) + start + 1, **given, **found, **remarks}

    def _solve_alike(self, inputs: list[Input]) -> dict[str, Value]:
        count = len(inputs[0].numbers)
        cells: dict[str, Value] = {}
        # One row cannot be parted, though a joint solves its own bars as an array of designs.
        with alike() if count > 1 else nullcontext(), gathering():
            result = run(self._case(inputs))
            declared = result.quantities()
            for name in self.results or sorted(declared, key=lambda name: declared[name].derived):
                if name not in declared or (value := getattr(result, name)) is None:
                    continue
                kind = declared[name].kind
                value = np.asarray(kind.convert(value, self.units), dtype=float)
                if count > 1 or value.ndim == 0:
                    cells[heading(name, kind, self.units)] = value
                else:
                    for number, item in enumerate(value.ravel(), start=1):
                        cells[heading(f"{name}.{number}", kind, self.units)] = item
                if name == "utilisation":
                    cells["governing"] = result.governing
                    cells[OUTCOME] = result.outcome
                    cells[QUALIFIERS] = BETWEEN.join(result._verdict(self.units).reasons)
        return cells | {WARNINGS: BETWEEN.join(result.warnings)}

    def _case(self, inputs: list[Input]) -> dict[str, Any]:
        """The case with these rows' values. An empty cell keeps the case's; "none" removes it."""
        values: dict[Key, Any] = {}
        for column in inputs:
            assert column.key is not None
            texts, numbers, kind = column.texts, column.numbers, column.kind
            anywhere(texts != texts[0])  # parts the rows whose texts differ
            if anywhere(np.isnan(numbers)):
                if text := str(texts[0]).strip():
                    values[column.key] = None if _word(text) == "none" else text
            elif len(numbers) > 1:
                values[column.key] = numbers
            else:  # as text, so that a message quotes it in the user's units
                number = kind.convert(numbers[0], self.units)
                values[column.key] = f"{number:.15g} {kind.unit(self.units)}".strip()
        case = deepcopy(self.case)
        for key, value in values.items():
            for rival in _rivals(key, value):
                case.get(key.table, {}).pop(rival, None)
        for key in sorted(values, key=lambda key: key.item is not None):  # an item after its list
            key.put(case, values[key])
        return case


def _parted(rows: Indices, where: Value = ()) -> list[Indices]:
    """Two groups: by a condition if it has one value for each row, or else halves."""
    if len(where) == len(rows):
        return [rows[where], rows[~where]]
    return [rows[len(rows) // 2 :], rows[: len(rows) // 2]]


def _rivals(key: Key, value: Any) -> set[str]:
    """The keys of the case that a swept one stands in for, such as the sizes of another shape."""
    if str(key) == "dowel.shape":
        shape = _word(value or "round")
        sizes = {size for names in SIZES.values() for size in names} - set(SIZES.get(shape, ()))
        return sizes | _ALTERNATIVES["dowel"] if shape == "diamond" else sizes
    alternatives = _ALTERNATIVES.get(key.table, set())
    return alternatives if key.field in alternatives and value is not None else set()


def _word(text: object) -> str:
    return str(text).strip().lower()
