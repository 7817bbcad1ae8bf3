"""The worst inside the slabs over all positions and cases: deflection, and stress in each face."""

from collections.abc import Sequence

import numpy as np

from fem_dowel.core.arrays import Array, Indices, Mask
from fem_dowel.physics.cross_section import FACES, Face

from ..solver import FineSlabs, JoinedSlabs, Slab, SlabFields
from .envelopes import TIE, Extreme, Position, first_highest
from .survey import Batch

#: The results, of which the last is the stress that is checked: the greater of the two faces', with
#: each bar's own peak averaged.
SLAB_RESULTS = ("max_deflection", "top_stress", "bottom_stress", "slab_stress")
#: By face and by the slab's index, a map of the most tension at each crossing.
TensionMaps = dict[tuple[Face, int], Array]


class SlabCollector:
    """Collects the extremes of some of the ``SLAB_RESULTS``, slab by slab."""

    needs_every_position = False

    def __init__(self, joined: JoinedSlabs, fine: FineSlabs, names: Sequence[str]) -> None:
        self._joined, self._fine, self._names = joined, fine, names
        self.parts = len(fine.slabs)
        self.found: dict[str, Extreme] = {}

    def collect(self, batch: Batch, wanted: Mask) -> Array:
        values = np.full((*wanted.shape, len(self._names)), -np.inf)
        solved = self._fine.fields(self._joined, batch.prints, batch.equilibrium, wanted)
        for slab, positions, fields in solved:
            self._keep(slab, fields)
            columns = fields.deflection.shape[1]  # one stands for all, in a slab at rest
            for column, name in enumerate(self._names):
                field = _field(fields, name) * self._counts(slab, batch, positions[:columns])
                values[positions, slab.number, column] = highest = field.max(axis=0)
                worst, known = int(first_highest(highest)), self.found.get(name)
                if known is None or highest[worst] - known.value > TIE * abs(highest[worst]):
                    crossing = int(first_highest(field[:, worst]))
                    position = Position(batch.vehicle, batch.shifts[positions[worst]])
                    face = max(FACES, key=lambda face: fields.averaged[face][crossing, worst])
                    what = f"the slab's {face}" if name == "slab_stress" else ""
                    where = position.where(slab.crossings[crossing], what)
                    self.found[name] = Extreme(float(highest[worst]), where, position)
        return values

    def _keep(self, slab: Slab, fields: SlabFields) -> None:
        """Keep more of the fields than their extremes."""

    def _counts(self, slab: Slab, batch: Batch, positions: Indices) -> Mask | bool:
        """(crossings, positions) whether a result counts there."""
        return True


class RepeatedStressCollector(SlabCollector):
    """Collects the stress that passing wheels repeat. A fixed load's own peak does not tire the
    slab. So a crossing is left out while it is nearer to a fixed load than to any wheel that moves,
    unless such a wheel is within l of it. That rule is ours."""

    def __init__(self, joined: JoinedSlabs, fine: FineSlabs) -> None:
        super().__init__(joined, fine, ("slab_stress",))

    def _counts(self, slab: Slab, batch: Batch, positions: Indices) -> Mask | bool:
        centres, moves, crossings = batch.vehicle.wheels.centre, batch.vehicle.moves, slab.crossings
        if moves.all():
            return True
        reach = _to_nearest(crossings, centres[~moves]).clip(min=self._joined.pavement.radius)
        moved = (centres[moves] + shift for shift in batch.shifts[positions])
        return np.column_stack([_to_nearest(crossings, own) <= reach for own in moved])


class MapCollector(SlabCollector):
    """A ``SlabCollector`` that also keeps the envelope of tension at every crossing, which takes
    every position."""

    needs_every_position = True

    def __init__(self, joined: JoinedSlabs, fine: FineSlabs) -> None:
        super().__init__(joined, fine, ("top_stress", "bottom_stress"))
        self.maps: TensionMaps = {}

    def _keep(self, slab: Slab, fields: SlabFields) -> None:
        for face, tension in fields.tension.items():
            known = self.maps.get((face, slab.number), -np.inf)
            self.maps[face, slab.number] = np.maximum(known, slab.as_map(tension.max(axis=1)))


def _to_nearest(points: Array, others: Array) -> Array:
    """The distance from each of (n, 2) points to the nearest of some others."""
    return np.asarray(np.linalg.norm(points[:, None] - others, axis=2).min(axis=1))


def _field(fields: SlabFields, name: str) -> Array:
    if name == "max_deflection":
        return np.abs(fields.deflection)
    if name == "slab_stress":
        return np.asarray(np.maximum(*fields.averaged.values()))
    return fields.tension["top" if name == "top_stress" else "bottom"]
