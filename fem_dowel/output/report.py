"""A result as HTML: the calculation report, and the table that Jupyter shows."""

import base64
import io
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from textwrap import shorten
from typing import TYPE_CHECKING, Any

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined

import fem_dowel
from fem_dowel.inputs.checks import Checks
from fem_dowel.inputs.measure import systems_of
from fem_dowel.inputs.table import Table
from fem_dowel.physics.units import NUMBER

from .listing import Grid, Listing, RunInfo, printable
from .sources import cited_in

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent / "templates"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
#: A list of up to so many input tables shows each as a table of its own.
_SHOWN_APART = 4


def report(
    listing: Listing, run: RunInfo, limits: Sequence[str], figures: Sequence["Figure"]
) -> str:
    """One page that needs no network: its figures and style are inside it.

    A figure's label, if it has one, is its caption.
    """
    listing = listing._replace(title=printable(listing.title))
    cited = [*listing.opening, *listing.notes, *run.warnings, *limits]
    cited += [row.source for row in listing.rows] + [check.source for check in listing.checks]
    cited += [check.working.source for check in listing.checks if check.working]
    criteria = next((table for table in run.tables() if isinstance(table, Checks)), Checks())
    factored = any("FS" in check.source for check in listing.checks)
    return _TEMPLATES.get_template("report.html").render(
        listing=listing,
        inputs=list(_inputs(listing, run)),
        long_lists=list(_long_lists(listing, run)),
        warnings=run.warnings,
        safety_factor=listing.show(criteria.safety_factor, NUMBER) if factored else None,
        limits=limits,
        works=cited_in(" ".join(cited)),
        footer=_css_text(f"{listing.name}: {shorten(listing.title, 70)}".removesuffix(": ")),
        figures=[(_png(figure), figure.get_label()) for figure in figures],
        version=fem_dowel.__version__,
        today=date.today().isoformat(),
    )


def table(listing: Listing, warnings: Sequence[str]) -> str:
    """The summary as tables, for Jupyter."""
    listing = listing._replace(title=printable(listing.title))
    return _TEMPLATES.get_template("table.html").render(listing=listing, warnings=warnings)


def _inputs(listing: Listing, run: RunInfo) -> Iterator[tuple[str, list[tuple[str, str, bool]]]]:
    """Each table's heading, and its (key, value, whether it is a default)."""
    for name, given in run.inputs.items():
        if isinstance(given, Table):
            yield name, list(_keys(listing, given))
        elif len(given) <= _SHOWN_APART:
            for number, entry in enumerate(given, start=1):
                yield f"{name} {number}", list(_keys(listing, entry))


def _long_lists(listing: Listing, run: RunInfo) -> Iterator[Grid]:
    """A row for each entry of a long list of tables, such as [[bars]], or of an inner list."""
    lists = {
        name: given
        for name, given in run.inputs.items()
        if not isinstance(given, Table) and len(given) > _SHOWN_APART
    }
    for table in run.tables():
        lists |= {f"{table.table}.{name}": inner for name, inner in _inner_lists(table).items()}
    for name, given in lists.items():
        entries = [{key: text for key, text, _ in _keys(listing, entry)} for entry in given]
        keys = list(dict.fromkeys(key for entry in entries for key in entry))
        rows = [
            [str(number), *(entry.get(key, "") for key in keys)]
            for number, entry in enumerate(entries, start=1)
        ]
        yield Grid(name, ["entry", *keys], rows)


def _inner_lists(given: Table) -> dict[str, Sequence[Table]]:
    """Its lists of tables, such as [[traffic.spectrum]]."""
    values = {name: getattr(given, name) for name in type(given).model_fields}
    return {
        name: value
        for name, value in values.items()
        if isinstance(value, tuple) and value and isinstance(value[0], Table)
    }


def _keys(listing: Listing, given: Table) -> Iterator[tuple[str, str, bool]]:
    typed, measures, inner = given.typed, given.measures(), _inner_lists(given)
    for name, field in type(given).model_fields.items():
        value = typed.get(name, field.default)
        if value is None or name in inner or not (text := _as_typed(value)):
            continue
        if name in measures and (kind := measures[name].kind) is not NUMBER:
            converted = listing.show(getattr(given, name), kind, "; ")
            items = value if isinstance(value, list | tuple) else [value]
            if not all(isinstance(item, str) or hasattr(item, "units") for item in items):
                text = converted  # a bare number is in SI base units, which no reader would guess
            elif set(systems_of(value)) - {listing.units}:
                text = f"{text} ({converted})" if name in typed else converted
        yield name, text, name not in typed


def _as_typed(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name} = {_as_typed(item)}" for name, item in value.items())
    if isinstance(value, np.ndarray):
        return _as_typed(value.tolist())
    if isinstance(value, list | tuple):
        return "; ".join(map(_as_typed, value))
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return str(value).lower() if isinstance(value, bool | np.bool_) else str(value)


def _css_text(text: str) -> str:
    """Users' text for a string in a style sheet, where HTML's escapes do not apply."""
    return "".join(f"\\{ord(letter):06x}" for letter in text)


def _png(figure: "Figure") -> str:
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=150, metadata={"Software": None})
    return base64.b64encode(image.getvalue()).decode()
