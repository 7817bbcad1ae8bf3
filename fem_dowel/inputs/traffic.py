"""The traffic of a pavement's whole life: its loads, their paths, and the weather they meet."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from pydantic import Field

from fem_dowel.core.arrays import Value
from fem_dowel.core.errors import InputError
from fem_dowel.physics.units import FORCE, LENGTH, NUMBER

from .measure import key
from .slabs import Temperature
from .table import Table

#: The most forces in a whole spectrum, and the most temperatures.
MAX_FORCES, MAX_TEMPERATURES = 10_000, 24
#: Shares may miss 100 % by this much, as three of 33 % do.
_ROUNDING = 0.0101


class SpectrumEntry(Table):
    """How often the moving loads of one case pass, at each of some total forces.

    Example:
        >>> import fem_dowel as fd
        >>> fd.SpectrumEntry(forces=["80 kN", "100 kN"], repetitions=[2e6, 1e5]).forces
        array([ 80000., 100000.])
    """

    table = "traffic.spectrum"

    case: str | None = Field(
        default=None,
        description="The `case` of the loads and axles; it may be left out if there is only one.",
        coerce_numbers_to_str=True,
    )
    forces: Value = key(
        FORCE,
        "Totals of the case's moving loads, on the same tyre prints; its own total if omitted.",
        usual=("1 kN", "10000 kN"),
        many=True,
    )
    repetitions: Value = key(
        NUMBER,
        "The passes at each force, over the whole life.",
        ...,
        sign="not negative",
        limits=("0", "1e12"),
        many=True,
    )

    def _check(self) -> None:
        counts = np.size(self.repetitions)
        if self.forces is None:
            self.refuse("repetitions", "must be one count, unless forces are given", counts != 1)
        else:
            forces = np.size(self.forces)
            reason = f"has {counts} values; give one for each of the {forces} forces"
            self.refuse("repetitions", reason, counts != forces)


class TrafficTemperature(Temperature):
    """A temperature that a share of the traffic meets, in place of `[temperature]`.

    Example:
        >>> import fem_dowel as fd
        >>> fd.TrafficTemperature(share="30 %", difference="-8 K").share
        0.3
    """

    table = "traffic.temperatures"

    share: Value = key(
        NUMBER,
        'The share of the traffic that meets it, as 0.3 or "30 %".',
        ...,
        sign="not negative",
        limits=("0", "1"),
    )


_LISTS: dict[str, type[Table]] = {"spectrum": SpectrumEntry, "temperatures": TrafficTemperature}


class Traffic(Table):
    """The traffic of the whole life. It turns on the checks ``fatigue`` and ``erosion``.

    Example:
        >>> import fem_dowel as fd
        >>> fd.Traffic(deviation="250 mm", spectrum=[{"repetitions": 2e6}]).deviation
        0.25
    """

    table = "traffic"

    deviation: Value = key(
        LENGTH,
        "The standard deviation of the paths, which are normally distributed about each case's own "
        "y.",
        ...,
        sign="not negative",
        usual=("10 mm", "3 m"),
    )
    load_factor: Value = key(
        NUMBER, "A factor on every force of the spectrum.", 1.0, limits=("0.1", "10")
    )
    shoulder: bool = Field(
        default=False, description="For PCA's procedure: the road has a tied concrete shoulder."
    )
    spectrum: tuple[SpectrumEntry, ...] = Field(
        default=(), description="Tables of `[[traffic.spectrum]]`; or give `--spectrum FILE`."
    )
    temperatures: tuple[TrafficTemperature, ...] = Field(
        default=(),
        description="Tables of `[[traffic.temperatures]]`; if omitted, all the traffic meets "
        "`[temperature]`.",
    )

    def _check(self) -> None:
        missing = "is missing: give [[traffic.spectrum]], or --spectrum FILE"
        self.refuse("spectrum", missing, not self.spectrum)
        counts = np.concatenate([np.ravel(entry.repetitions) for entry in self.spectrum])
        self.refuse("spectrum", f"has over {MAX_FORCES:,} forces", len(counts) > MAX_FORCES)
        self.refuse("spectrum", "has no repetitions at all", not counts.any())
        many = len(self.temperatures) > MAX_TEMPERATURES
        self.refuse("temperatures", f"has over {MAX_TEMPERATURES} entries", many)
        for entry in self.temperatures:
            for name in entry.arrays():
                entry.refuse(name, "must be one value; give each temperature its own table")
        if self.temperatures:
            total = sum(entry.share for entry in self.temperatures)
            reason = f"must add up to 100 %, but the shares add up to {100 * total:.4g} %"
            self.temperatures[0].refuse("share", reason, abs(total - 1) > _ROUNDING)

    def warn_of_unusual(self) -> None:
        super().warn_of_unusual()
        for entry in (*self.spectrum, *self.temperatures):
            entry.warn_of_unusual()

    @classmethod
    def _tidy(cls, name: str, value: Any) -> Any:
        """Read the lists of tables here, so that an error names its own key and its entry."""
        if name not in _LISTS:
            return super()._tidy(name, value)
        kind, entries = _LISTS[name], []
        for number, given in enumerate(value if isinstance(value, list | tuple) else [value], 1):
            if not isinstance(given, kind | Mapping):
                raise InputError(f"must be [[{kind.table}]] tables, not {given!r:.60}", kind.table)
            try:
                entries.append(kind(**given) if isinstance(given, Mapping) else given)
            except InputError as error:
                raise InputError(f"{error.reason} (entry {number})", error.key) from None
        return tuple(entries)
