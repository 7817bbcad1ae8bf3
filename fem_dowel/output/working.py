"""The working of a check, as data: what a checker needs to repeat it on a pocket calculator.

A working is shown in N and mm, or in lbf and in. Every formula therefore holds in any consistent
units, and an empirical constant that has a unit is a term of its own.
"""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.physics.units import FORCE, LENGTH, PERCENT, STRESS, Kind, Units, unit

_SYMBOL = re.compile(r"\b[A-Za-z][\w']*")
_FUNCTIONS = {"sqrt": math.sqrt, "min": min, "max": max, "abs": abs, "pi": math.pi}


class Term(NamedTuple):
    """One line of a working. Make it with ``known`` or with ``worked``."""

    symbol: str
    #: Its value in SI base units.
    value: float
    kind: Kind
    meaning: str
    #: Its formula, in the symbols of ``terms``; empty for an input, or for a result of the
    #: analysis.
    formula: str = ""
    terms: tuple["Term", ...] = ()

    def number(self, units: Units) -> str:
        """The value in consistent units. Six figures keep the rounding out of later lines."""
        size = 1.0 if self.kind is PERCENT else unit(self.unit(units))
        return np.format_float_positional(self.value / size + 0.0, 6, fractional=False, trim="-")

    def unit(self, units: Units) -> str:
        """The consistent unit: a product of powers of lbf and in, or of N and mm."""
        if self.kind is PERCENT or self.kind.dimension == STRESS.dimension:
            return self.kind.unit(units)
        powers = zip((FORCE.unit(units), LENGTH.unit(units)), self.kind.dimension, strict=False)
        above: list[str] = []
        below: list[str] = []
        for name, power in powers:
            if power:
                (above if power > 0 else below).append(name + f"^{abs(power)}" * (abs(power) > 1))
        return "/".join(["*".join(above) or "1" * bool(below), *below])

    def with_numbers(self, units: Units) -> str:
        """The formula, with the value of each term in place of its symbol."""
        return _substituted(self.formula, {term.symbol: term.number(units) for term in self.terms})

    def lines(self) -> Iterator["Term"]:
        """All that this term rests on, and then the term itself."""
        for term in self.terms:
            yield from term.lines()
        yield self

    def after(self, cause: "Term") -> "Term":
        """This term, led by a term that it depends on through the analysis and by no formula."""
        return self._replace(terms=(cause, *self.terms))

    def marked(self, suffix: str, prefix: str) -> "Term":
        """This term with a ``suffix`` on every symbol and a ``prefix`` to every meaning, so that it
        can stand beside the same working of another design."""
        symbols = {term.symbol: term.symbol + suffix for term in self.terms}
        return self._replace(
            symbol=self.symbol + suffix,
            meaning=prefix + self.meaning,
            formula=_substituted(self.formula, symbols),
            terms=tuple(term.marked(suffix, prefix) for term in self.terms),
        )


class Working(NamedTuple):
    """How a check's demand and its limit follow from the inputs and from the analysis."""

    demand: Term
    limit: Term
    #: Whole sentences that name the rule's source, as ``sources.WORKS`` cites it, or say that the
    #: limit was given or is our own.
    source: str

    def lines(self) -> list[Term]:
        """Each term once, after those that it rests on."""
        return list(dict.fromkeys((*self.demand.lines(), *self.limit.lines())))


def known(symbol: str, value: Value, kind: Kind, meaning: str) -> Term:
    """An input, a constant or a result of the analysis, with its ``value`` in SI base units."""
    return Term(symbol, float(np.asarray(value).item()), kind, meaning)


def worked(symbol: str, kind: Kind, meaning: str, formula: str, *terms: Term) -> Term:
    """A term whose value follows from other ``terms`` by a ``formula`` in their symbols.

    The formula may hold numbers, + - * / ^, brackets, pi, sqrt, abs, min and max.

    >>> d = known("d", 0.032, LENGTH, "diameter")
    >>> r = worked("r", LENGTH, "radius", "d / 2", d)
    >>> r.with_numbers("si"), r.number("si"), r.unit("si")
    ('32 / 2', '16', 'mm')
    """
    arithmetic = _substituted(formula, {term.symbol: repr(term.value) for term in terms})
    # The formulas are written in the source: no text of a user's comes here.
    value = eval(arithmetic.replace("^", "**"), {"__builtins__": {}}, _FUNCTIONS)
    used = tuple(term for term in terms if term.symbol in _SYMBOL.findall(formula))
    return Term(symbol, float(value), kind, meaning, formula, used)


def _substituted(formula: str, numbers: dict[str, str]) -> str:
    def number(symbol: re.Match[str]) -> str:
        text = numbers.get(symbol[0], symbol[0])
        return f"({text})" if text.startswith("-") else text

    return _SYMBOL.sub(number, formula)
