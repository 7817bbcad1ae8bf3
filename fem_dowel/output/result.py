"""The base of every result: named quantities, checks, warnings, a figure and a mesh."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from inspect import getdoc
from pathlib import Path
from textwrap import shorten
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fem_dowel.core.arrays import Array, Value, frozen
from fem_dowel.core.errors import InputError, ModelError
from fem_dowel.core.files import PathLike, replacing, together
from fem_dowel.core.mesh import Mesh
from fem_dowel.core.threads import single_threaded
from fem_dowel.inputs.measure import prevailing_units
from fem_dowel.physics.cautions import gathering
from fem_dowel.physics.units import LENGTH, NUMBER, Kind, Units

from .listing import (
    Check,
    Grid,
    Listing,
    Row,
    RunInfo,
    as_text,
    governing,
    printable,
    utilisation_text,
)
from .paraview import Colours, Scene
from .verdict import Verdict
from .working import Working

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: How many of its main results a ``repr`` shows.
_IN_A_REPR = 3


class Quantity:
    """A reported number or list, in SI base units: computed when first read, then kept.

    Its docstring is its formula and source in the report. None means that it does not apply.
    """

    def __init__(self, compute: Callable[[Any], Value], kind: Kind, derived: bool) -> None:
        self.compute, self.kind, self.derived = single_threaded(compute), kind, derived
        self.name = compute.__name__
        self.__doc__ = " ".join((getdoc(compute) or "").split())

    def __get__(self, result: "Result | None", owner: object = None) -> Value:
        if result is None:
            return self
        with gathering():  # the recipe has already warned of its formulas' ranges
            value = self.compute(result)
        if value is not None:
            value = result._shaped(value)
            if not np.isfinite(value).all():
                raise ModelError(f"{self.name} is not finite; check the sizes of the inputs")
        vars(result)[self.name] = value
        return value


def quantity(kind: Kind, derived: bool = False) -> Callable[[Callable[[Any], Value]], Quantity]:
    """Declare a method of a result as a reported quantity; ``derived`` if it restates inputs."""
    return lambda compute: Quantity(compute, kind, derived)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """An immutable answer. Its quantities are attributes in SI base units."""

    run: RunInfo = field(default=RunInfo(), kw_only=True)

    #: What the model leaves out, for the report.
    limits: ClassVar[tuple[str, ...]] = ()
    #: The few quantities that lead a summary and a ``repr``, most telling first. By default all do.
    _main: ClassVar[tuple[str, ...]] = ()
    #: The kind of each field of the mesh; others are plain numbers.
    _mesh_kinds: ClassVar[Mapping[str, Kind]] = {}
    #: The most telling fields of the mesh, which ParaView shows first.
    _mesh_colours: ClassVar[Colours] = Colours()
    #: The name and kind of what stands for time in ``_series``.
    _series_time: ClassVar[tuple[str, Kind]] = ("x", LENGTH)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Where inputs or formulas were outside their range."""
        return self.run.warnings

    @property
    def units(self) -> Units:
        """The system that most inputs were typed in; SI if they were plain numbers."""
        return prevailing_units([table.typed for table in self.run.tables()])

    @property
    def checks(self) -> tuple[Check, ...]:
        """Each demand against its limit."""
        return tuple(
            check._replace(demand=self._shaped(check.demand), limit=self._shaped(check.limit))
            for check in self._checks()
        )

    @property
    def governing(self) -> Value:
        """The name of the check with the highest utilisation; None if there are no checks."""
        if not (checks := self.checks):
            return None
        worst = np.argmax([check.utilisation for check in checks], axis=0)
        return np.array([check.name for check in checks], dtype=object)[worst]

    @property
    def outcome(self) -> Value:
        """One of "pass", "qualified" and "fail"; None if nothing was checked.

        For an array of designs it is an array.
        """
        outcome = self._verdict(self.units).outcome
        if outcome is None or not self.run.shape:
            return outcome
        return np.where(self.utilisation > 1, "fail", "pass").astype(object)

    @quantity(NUMBER)
    def utilisation(self) -> Value:
        """The highest ratio of demand to limit among the checks; above 1 fails."""
        checks = self.checks
        return (
            np.max([np.ravel(c.utilisation) for c in checks], axis=0).squeeze() if checks else None
        )

    @classmethod
    def quantities(cls) -> dict[str, Quantity]:
        """The declarations of the reported quantities, those of this very class first."""
        names = [name for owner in cls.__mro__ for name in vars(owner)]
        return {n: found for n in names if isinstance(found := getattr(cls, n, None), Quantity)}

    def to_dict(self, units: Units | None = None) -> dict[str, Any]:
        """The result as plain numbers and text: what ``--json`` prints.

        Args:
            units: "us" or "si"; by default the system that most inputs were typed in.

        Returns:
            A dict of the ``results`` in those units, the name of each one's unit, and any checks,
            warnings and notes.

        Example:
            >>> import fem_dowel as fd
            >>> dowel = fd.Dowel(diameter="1.5 in", embedment="9 in")
            >>> result = fd.assemblies.cantilever(
            ...     dowel, joint={"width": "0.25 in"}, load={"shear": "2 kip"},
            ...     foundation={"support_modulus": "1500 kci"},
            ... )
            >>> result.to_dict("si")["units"]["bearing_stress"]
            'MPa'
        """
        units = units or self.units
        rows = list(self._rows())
        document: dict[str, Any] = {
            "model": self.run.name,
            "results": {r.name: np.asarray(r.kind.convert(r.value, units)).tolist() for r in rows},
            "units": {row.name: row.kind.unit(units) for row in rows},
            "warnings": list(self.warnings),
            "notes": list(self._notes(units)),
        }
        if checks := self.checks:
            document["checks"] = {check.name: check.to_dict(units) for check in checks}
            document["governing"] = np.asarray(self.governing).tolist()
            document["outcome"] = np.asarray(self.outcome).tolist()
            document["qualifiers"] = self._verdict(units).reasons
        if opening := self._opening(units):
            document["verdict"] = " ".join(opening)
            document["not_checked"] = list(self._verdict(units).omissions)
        return document

    def _listing(self, units: Units | None = None) -> Listing:
        """Everything that a summary or a report shows."""
        units = units or self.units
        shown = (tuple(self._rows()), self.checks, self._grids(units), self._notes(units))
        verdict = self._opening(units), self._verdict(units).outcome
        return Listing(self.run.name, self.run.title, units, *shown, *verdict, self._main)

    def summary(self, units: Units | None = None) -> str:
        """The short text that ``fem-dowel run`` prints, as ``print(result)`` does.

        Args:
            units: "us" or "si"; by default the system that most inputs were typed in.

        Returns:
            The text, with a unit beside each number.

        Example:
            >>> import fem_dowel as fd
            >>> dowel = fd.Dowel(diameter="1.5 in", embedment="9 in")
            >>> result = fd.assemblies.cantilever(
            ...     dowel, joint={"width": "0.25 in"}, load={"shear": "2 kip"},
            ...     foundation={"support_modulus": "1500 kci"},
            ... )
            >>> "MPa" in result.summary("si")
            True
        """
        return as_text(self._listing(units), self.warnings)

    @single_threaded
    def plot(self, path: PathLike | None = None, units: Units | None = None) -> "Figure":
        """Draw the result.

        Args:
            path: A file to save the figure in, such as a .png, .svg or .pdf.
            units: "us" or "si"; by default the system that most inputs were typed in.

        Returns:
            The matplotlib ``Figure``, to change or to save.

        Example:
            >>> import fem_dowel as fd
            >>> dowel = fd.Dowel(diameter="1.5 in", embedment="9 in")
            >>> result = fd.assemblies.cantilever(
            ...     dowel, joint={"width": "0.25 in"}, load={"shear": "2 kip"},
            ...     foundation={"support_modulus": "1500 kci"},
            ... )
            >>> figure = result.plot(units="si")
        """
        from fem_dowel.core.figure import save

        self._need_one_design("plot")
        return save(self._figure(units or self.units), path)

    @single_threaded
    def write(self, path: PathLike, units: Units | None = None, *, script: bool = False) -> None:
        """Save a VTU file for ParaView.

        Args:
            path: The file, whose name ends in .vtu.
            units: "us" or "si"; by default the system that most inputs were typed in.
            script: Also save PATH.py, a ParaView script that shows it deflected.

        Example:
            >>> import fem_dowel as fd
            >>> dowel = fd.Dowel(diameter="1.5 in", embedment="9 in")
            >>> result = fd.assemblies.cantilever(
            ...     dowel, joint={"width": "0.25 in"}, load={"shear": "2 kip"},
            ...     foundation={"support_modulus": "1500 kci"},
            ... )
            >>> result.write("dowel.vtu", script=True)
        """
        self._need_one_design("VTU file")
        scene = self._scene(units)
        with together():
            scene.write(path, self._mesh())
            if script:
                scene.write_script(path)

    @single_threaded
    def write_series(
        self, path: PathLike, units: Units | None = None, *, script: bool = False
    ) -> None:
        """Save a time series for ParaView: a joint's moving load, or a curve's loading.

        Args:
            path: The file, whose name ends in .pvd.
            units: "us" or "si"; by default the system that most inputs were typed in.
            script: Also save a ParaView script that shows it deflected.

        Example:
            >>> import fem_dowel as fd
            >>> curve = fd.assemblies.cantilever(
            ...     fd.Dowel(diameter="1.25 in", embedment="9 in", yield_strength="60 ksi"),
            ...     joint={"width": "3/8 in"}, load={"shear": "2 kip"},
            ...     foundation={"support_modulus": "1500 kci", "bearing_strength": "12 ksi"},
            ... ).curve()
            >>> curve.write_series("loading.pvd")
        """
        scene = self._scene(units)
        with together():
            scene.write_series(path, *self._series())
            if script:
                scene.write_script(path)

    @single_threaded
    def report(self, path: PathLike, units: Units | None = None) -> None:
        """Save a calculation report: one self-contained HTML file, ready to print.

        Args:
            path: The file, whose name ends in .html.
            units: "us" or "si"; by default the system that most inputs were typed in.

        Example:
            >>> import fem_dowel as fd
            >>> dowel = fd.Dowel(diameter="1.5 in", embedment="9 in")
            >>> result = fd.assemblies.cantilever(
            ...     dowel, joint={"width": "0.25 in"}, load={"shear": "2 kip"},
            ...     foundation={"support_modulus": "1500 kci"},
            ... )
            >>> result.report("dowel.html")
        """
        from .report import report

        self._need_one_design("report")
        if Path(path).suffix.lower() == ".pdf":
            reason = "a report is HTML: end the name in .html, and print it to PDF from a browser"
            raise InputError(reason, file=str(path))
        units = units or self.units
        listing = self._listing(units)
        checks = tuple(check.shown_by(self._working(check)) for check in listing.checks)
        page = report(listing._replace(checks=checks), self.run, self.limits, self._figures(units))
        with replacing(path) as draft:
            draft.write_text(page, encoding="utf-8")

    def _scene(self, units: Units | None) -> Scene:
        kinds = {"displacement": LENGTH, **self._mesh_kinds}
        title = self.run.title or self.run.name
        return Scene(title, units or self.units, kinds, self._mesh_colours, self._series_time)

    def _shaped(self, value: Value) -> Value:
        """A float, or a read-only array: in the shape of the designs if there may be many."""
        array, shape = np.array(value), self.run.shape
        if shape is not None:
            array = np.broadcast_to(array.ravel(), int(np.prod(shape))).reshape(shape)
        return frozen(array) if array.ndim else array.item()

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        """Its title, its outcome and its first few results, on one line."""
        listing = self._listing()
        title = shorten(printable(listing.title), 50, placeholder="...")
        parts = []
        if self.run.shape:
            parts.append(f"{np.prod(self.run.shape)} designs")
        if listing.checks:
            worst = np.max(governing(listing.checks).utilisation)
            parts.append(f"{listing.outcome} at utilisation {utilisation_text(worst)}")
        for row in listing.sections()[0][:_IN_A_REPR]:
            parts.append(f"{row.name} = {listing.show(row.value, row.kind, ', ', longest=3)}")
        return f"<{type(self).__name__}{f' {title!r}' * bool(title)}: {'; '.join(parts)}>"

    def _repr_html_(self) -> str:
        from .report import table

        return table(self._listing(), self.warnings)

    def _rows(self) -> Iterator[Row]:
        for name, declared in self.quantities().items():
            if (value := getattr(self, name)) is not None:
                yield Row(name, value, declared.kind, declared.derived, self.source_of(name))

    def _need_one_design(self, output: str) -> None:
        if self.run.shape:
            raise InputError(f"a {output} shows one design, but the inputs hold arrays")

    def source_of(self, name: str) -> str:
        """The formula and source of a quantity. Override where they depend on the inputs."""
        return self.quantities()[name].__doc__ or ""

    def _checks(self) -> Iterator[Check]:
        return iter(())

    def _working(self, check: Check) -> Working | None:
        """The working of one of ``checks``. Override it for checks that do not carry their own,
        as none should that a sweep makes for an array of designs."""
        return check.working

    def _unchecked(self) -> Mapping[str, str]:
        """What a verdict leaves out, each with the keys that would bring it in, if any can."""
        return {}

    def _verdict(self, units: Units) -> Verdict:
        """Override it to add qualifiers or remarks."""
        return Verdict(units, self.checks, self._unchecked())

    def _opening(self, units: Units) -> tuple[str, ...]:
        """The lines that open a summary; none for a result that gives no verdict."""
        return self._verdict(units).lines()

    def _grids(self, units: Units) -> tuple[Grid, ...]:
        """Tables to show under the numbers."""
        return ()

    def _notes(self, units: Units) -> tuple[str, ...]:
        """Lines of plain text to show under the numbers."""
        return ()

    def _figure(self, units: Units) -> "Figure":
        raise InputError(f"a {self.run.name} result has no plot")

    def _figures(self, units: Units) -> list["Figure"]:
        """The figures of the report."""
        return [self._figure(units)]

    def _mesh(self) -> Mesh:
        """What ParaView shows, in SI base units."""
        raise InputError(f"a {self.run.name} result has no VTU file")

    def _series(self) -> tuple[Array, Iterator[Mesh]]:
        """Distinct values of ``_series_time`` in SI base units, and the mesh at each."""
        raise InputError("a time series needs a joint model with a [moving] table")
