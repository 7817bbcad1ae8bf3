"""Back-calculate the support modulus from one record of load and deflection."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import InputError

from .channels import despiked, division
from .elastic import Search, first_loading
from .gauges import across_joint, compare, deflection_of, joined_up
from .line import Line, with_hidden_errors
from .loadings import Loading, find_loadings
from .model import SpecimenModel
from .readings import Readings

#: An interval on the modulus wider than this share of it, each way, draws a warning.
_LOOSE = 0.03
#: A drop of this share of the peak load ends a loading.
_DROP = 0.04


@dataclass(frozen=True, eq=False)
class Record:
    """One record and its fit. ``load`` is the machine's, and both series rise in ``loading``."""

    source: Readings
    load: Array
    deflection: Array
    #: The loading that was fitted.
    loading: Loading
    line: Line
    stiffness: float
    support_modulus: float
    bearing_stress: float
    #: None for a single measurement.
    interval: tuple[float, float] | None
    notes: tuple[str, ...]

    @property
    def load_range(self) -> tuple[float, float]:
        used = self.load[self.line.used]
        return (float(used.min()) if self.interval else 0.0), float(used.max())

    @cached_property
    def peak_load(self) -> float:
        return float(np.abs(despiked(self.load, "mirror")).max())

    @property
    def rest(self) -> float:
        """The deflection at no load: the first reading, less what its load gives on the line."""
        return float(self.deflection[0] - self.line.slope * self.load[0])

    @property
    def residuals(self) -> Array:
        """Each reading's deflection beyond the line."""
        return self.deflection - self.line.offset - self.line.slope * self.load

    @property
    def scatter(self) -> float:
        return float(np.sqrt(np.mean(self.residuals[self.line.used] ** 2)))

    @property
    def r_squared(self) -> float:
        return float(1 - self.scatter**2 / self.deflection[self.line.used].var())


def fit_record(
    specimen: SpecimenModel, source: Readings, load_range: tuple[float, float] | None
) -> Record:
    """Find the line, invert the specimen's model at its slope, and warn of what is doubtful."""
    if source.series["load"].size == 1:
        if load_range is not None:
            raise InputError("applies to a record, not to one measurement", "--range")
        return _one_measurement(specimen, source)

    channels = joined_up(source)
    loadings = find_loadings(despiked(channels.load, "mirror"), _DROP)
    loading = first_loading(loadings, load_range)
    deflection = deflection_of(source, channels, loading, specimen.units)
    dial = division(deflection)
    search = Search(specimen, source, channels.load, deflection, dial)
    if load_range is None:
        loading, line = search.elastic(loadings)
    else:
        line = search.within(loading, load_range)
    load, deflection = loading.sign * channels.load, loading.sign * deflection
    line = with_hidden_errors(line, load, deflection, dial, channels.splices)

    rise = line.slope * np.ptp(load[line.used])
    if line.slope <= line.margin or rise <= 1e-9 * np.abs(deflection[line.used]).max():
        raise InputError(
            "the deflection does not rise clearly with the load; check that --deflection names a "
            "working gauge, or choose --range"
        )
    if len(line.strays):
        source.caution(f"spikes are left out of the fit: {source.place(line.strays)}")
    notes = channels.notes
    if loading != loadings[0]:
        start = source.place(loading.rows[:1])
        notes += (f"The fitted loading starts at {start}, after a smaller cycle.",)

    modulus, interval = specimen.modulus_of(line.slope), _interval(specimen, line)
    source.caution(
        f"the modulus is uncertain by more than {_LOOSE:.0%}: the record is noisy, coarse or "
        "curved, or depends little on the concrete. Look at the plot, and choose --range",
        interval[1] > (1 + _LOOSE) * modulus,
    )
    stress = specimen.bearing_stress(modulus, float(load[line.used].max()), source.caution)
    found = (1 / (specimen.joints * line.slope), modulus, stress, interval)
    return Record(source, load, deflection, loading, line, *found, notes)


def _one_measurement(specimen: SpecimenModel, source: Readings) -> Record:
    load, deflection = np.abs(source.series["load"][0]), np.abs(across_joint(source.series))
    if load[0] == 0 or deflection[0] == 0:
        raise InputError("one measurement needs a load and a deflection that are not zero")
    rises = {role: gauges[:, 0] for role, gauges in source.series.items() if role != "load"}
    compare(source, rises, specimen.units)
    line = Line(float(deflection[0] / load[0]), 0.0, np.zeros(1, np.intp))
    note = (
        "One measurement gives a secant from zero, with the gauge zeroed under the block's own "
        "weight. Any slack is in it, and lowers the modulus."
    )
    modulus = specimen.modulus_of(line.slope)
    stress = specimen.bearing_stress(modulus, float(load[0]), source.caution)
    found = (1 / (specimen.joints * line.slope), modulus, stress, None)
    return Record(source, load, deflection, Loading(0, 0, 1, 0.0, load[0]), line, *found, (note,))


def _interval(specimen: SpecimenModel, line: Line) -> tuple[float, float]:
    low = specimen.modulus_of(line.slope + line.margin)
    try:
        return low, specimen.modulus_of(line.slope - line.margin)
    except InputError:
        raise InputError(
            "within its scatter, the test is as stiff as the bar across the opening allows, so it "
            "sets no upper limit on the modulus. Use a wider --range, a finer gauge or a narrower "
            "opening"
        ) from None
