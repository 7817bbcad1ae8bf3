"""The spacing at which one dowel does the work of another (Walker & Holland 1998, Appendix D)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fem_dowel.assemblies import dowels
from fem_dowel.cases.run import Case, need_model, opened, run
from fem_dowel.core.arrays import Value
from fem_dowel.core.errors import InputError
from fem_dowel.inputs.equivalent import Equivalent
from fem_dowel.inputs.table import broadcast_shape
from fem_dowel.output.listing import Grid, RunInfo
from fem_dowel.output.result import Result, quantity
from fem_dowel.physics.cautions import recording_warnings
from fem_dowel.physics.units import LENGTH, STRESS, Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The result that each criterion compares.
_CRITERIA = {
    "deflection": ("relative_deflection", LENGTH),
    "bearing": ("bearing_stress_uniform", STRESS),
    "bending": ("bending_stress", STRESS),
    "shear": ("shear_stress", STRESS),
}


def equivalent(case: Case) -> "EquivalentResult":
    """Space the dowel of a ``dowel`` case to match the one in its ``equivalent`` table.

    Both stand in the case's joint, on its foundation, under its shear.

    Args:
        case: The path of a case file, or its tables as a dict. In a dict, a quantity is text with
            its unit, or a number or an array in SI base units.

    Returns:
        The equivalent ``spacing``, in m, and the name of the ``governing`` criterion.

    Example:
        >>> import fem_dowel as fd
        >>> spaced = fd.equivalent({
        ...     "model": "dowel",
        ...     "dowel": {"diameter": "1.25 in", "length": "18 in"},
        ...     "equivalent": {"diameter": "1 in", "length": "18 in", "spacing": "12 in"},
        ...     "joint": {"width": "1/8 in"},
        ...     "load": {"shear": "2000 lbf"},
        ...     "foundation": {"support_modulus": "1500 kci"},
        ... })
        >>> round(spaced.spacing / fd.unit("in"), 1)
        17.8
    """
    with opened(case) as tables, recording_warnings() as warnings:
        need_model(tables, "dowel", "find an equivalent spacing")
        given = tables.get("equivalent")
        if not isinstance(given, Mapping):
            raise InputError(
                "must be a table of the reference dowel's keys and its spacing; "
                "`fem-dowel example diamond` prints one",
                "equivalent",
            )
        against = Equivalent(**{str(name): value for name, value in given.items()})
        candidate: Any = run(tables)
        inputs = {**candidate.run.inputs, "equivalent": against}
        shape = broadcast_shape(RunInfo(inputs=inputs).tables())
        load = inputs["load"]
        load.refuse("shear", "must not be zero; any other value gives the same", load.shear == 0)
        cure = "leave it out: with tension in the bar, stress is not in proportion to the shear"
        load.refuse("tension", cure, load.tension != 0)
        for dowel in (inputs["dowel"], against):
            dowel.refuse("angle", cure, dowel.inclined)
        held = inputs.get("foundation")
        foundation = None if held is None else held.carried_over(inputs["dowel"].section.width)
        reference: Any = run({**tables, "dowel": against, "foundation": foundation})
    made = RunInfo("equivalent", candidate.run.title, inputs, tuple(warnings), shape)
    return EquivalentResult(candidate, reference, against, run=made)


def matching_spacing(spacing: Value, reference: Value, candidate: Value) -> Value:
    """The spacing that gives a candidate the reference's value; both values are at equal shear.

    A dowel's share of the joint's shear is in proportion to its spacing.
    """
    return spacing * reference / candidate


@dataclass(frozen=True, eq=False, repr=False)
class EquivalentResult(Result):
    """Spacings of a dowel. ``candidate`` and ``reference`` are the two ``dowel`` results."""

    candidate: dowels.DowelResult
    reference: dowels.DowelResult
    _against: Equivalent

    limits: ClassVar[tuple[str, ...]] = (
        "Each dowel takes a share of the shear in proportion to its spacing. Under a wheel or a "
        "post the share also depends on the slab: analyse the joint to confirm a layout.",
        "Stresses are compared as they are, whatever the strength of each dowel's material.",
        "Concrete and dowels are linear elastic, with no looseness.",
    )

    @quantity(LENGTH)
    def spacing(self) -> Value:
        """The least of the four spacings, and at most equivalent.max_spacing. It is not rounded."""
        return np.min(list(self._spacings().values()), axis=0)

    @quantity(LENGTH)
    def spacing_by_deflection(self) -> Value:
        """The reference's spacing, times its relative deflection over the dowel's."""
        return self._spacings()["deflection"]

    @quantity(LENGTH)
    def spacing_by_bearing(self) -> Value:
        """Likewise by uniform bearing stress, with no factor for a curved bar."""
        return self._spacings()["bearing"]

    @quantity(LENGTH)
    def spacing_by_bending(self) -> Value:
        """Likewise by bending stress."""
        return self._spacings()["bending"]

    @quantity(LENGTH)
    def spacing_by_shear(self) -> Value:
        """Likewise by mean shear stress."""
        return self._spacings()["shear"]

    @property
    def governing(self) -> Value:
        """What sets the spacing: "deflection", "bearing", "bending", "shear" or "max_spacing"."""
        spacings = self._spacings()
        return np.array(list(spacings), dtype=object)[np.argmin(list(spacings.values()), axis=0)]

    def to_dict(self, units: Units | None = None) -> dict[str, Any]:
        return super().to_dict(units) | {"governing": np.asarray(self.governing).tolist()}

    def _value(self, result: dowels.DowelResult, criterion: str) -> Value:
        value = getattr(result, _CRITERIA[criterion][0])
        if criterion == "deflection" and self._against.without_slope:
            shortened = result.relative_deflection_without_slope
            value = value if shortened is None else shortened
        return np.abs(value)

    def _matching(self, criterion: str) -> Value:
        values = (self._value(result, criterion) for result in (self.reference, self.candidate))
        return matching_spacing(self._against.spacing, *values)

    def _spacings(self) -> dict[str, Value]:
        spacings = {criterion: self._matching(criterion) for criterion in _CRITERIA}
        spacings["max_spacing"] = self._against.max_spacing
        return {n: np.broadcast_to(value, self.run.shape or ()) for n, value in spacings.items()}

    def _grids(self, units: Units) -> tuple[Grid, ...]:
        if self.run.shape:
            return ()
        both = (self.candidate, self.reference)
        rows = [
            (name, *(kind.show(self._value(one, name), units) for one in both))
            for name, (_, kind) in _CRITERIA.items()
        ]
        return (Grid("At equal shear", ("criterion", "dowel", "reference"), rows),)

    def _notes(self, units: Units) -> tuple[str, ...]:
        governs = " or ".join(sorted(set(np.ravel(self.governing))))
        notes = [f"The spacing is set by {governs}."]
        if self._against.without_slope:
            notes += ["A bar's deflection leaves out its slope at the joint faces."]
        if self.candidate.dowel.shape == "diamond" and not self.candidate.dowel.edge_loaded:
            notes += [
                "Walker & Holland's Table 2 spaces diamonds more closely than this model of the "
                "whole plate does; dowel.edge_loaded = true comes nearer to it."
            ]
        return tuple(notes)

    def _figure(self, units: Units) -> "Figure":
        from fem_dowel.core.figure import new_figure

        figure = new_figure(self.run.title or self.run.name, height=3.2)
        panel = figure.subplots()
        spacings = {name: LENGTH.convert(s, units) for name, s in self._spacings().items()}
        colours = ["C0" if name == self.governing else "0.75" for name in spacings]
        labels = [name.replace("_", " ") for name in spacings]
        bars = panel.barh(labels, list(spacings.values()), color=colours)
        panel.bar_label(bars, fmt="%.4g", padding=3)
        reference = LENGTH.convert(self._against.spacing, units)
        panel.axvline(reference, color="0.35", linestyle="--", label="Spacing of the reference")
        panel.set_xlabel(f"Equivalent spacing ({LENGTH.unit(units)}); the least governs")
        panel.margins(x=0.1)
        panel.invert_yaxis()
        figure.legend(loc="outside lower right", frameon=False)
        return figure
