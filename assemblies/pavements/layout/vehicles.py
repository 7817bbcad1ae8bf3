"""The load cases: the wheels that act together, and their prints on the slabs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Array, Indices, Mask, Value
from fem_dowel.inputs.loads import Axle, Patch
from fem_dowel.physics.cautions import caution

from .plan import Plan, Rectangles

MAX_CASES = 100


class Prints(NamedTuple):
    """Loaded rectangles at some positions: (positions, wheels, 2) corners, and their pressures.

    What lies off the slabs carries nothing.
    """

    low: Array
    high: Array
    pressure: Array

    @classmethod
    def none(cls) -> "Prints":
        """One position with no wheel at all."""
        return cls(np.empty((1, 0, 2)), np.empty((1, 0, 2)), np.empty((1, 0)))

    @property
    def positions(self) -> int:
        return len(self.pressure)

    def at(self, positions: slice | Indices) -> "Prints":
        """The prints at some of the positions."""
        return Prints(self.low[positions], self.high[positions], self.pressure[positions])

    @property
    def areas(self) -> Rectangles:
        """All that is loaded at any position."""
        loaded = self.pressure != 0
        low, high = self.low[loaded], self.high[loaded]
        return Rectangles((low + high) / 2, high - low)


@dataclass(frozen=True, eq=False)
class Vehicle:
    """The loads and axles of one case. All but the fixed ones move together."""

    case: str | None
    entries: tuple[Patch | Axle, ...]
    #: Each wheel's print and force, and the entry that it belongs to.
    wheels: Rectangles
    forces: Array
    entry_of: Indices

    @cached_property
    def moves(self) -> Mask:
        """Whether each wheel moves with the vehicle."""
        return np.array([not self.entries[entry].fixed for entry in self.entry_of], dtype=bool)

    @property
    def moving_wheels(self) -> Rectangles:
        return Rectangles(self.wheels.centre[self.moves], self.wheels.size[self.moves])

    @property
    def first(self) -> int:
        """The index of the first entry that moves, or else of the first entry."""
        return int(self.entry_of[self.moves.argmax()])

    @property
    def origin(self) -> Array:
        """The centre of that entry, by which a position is named."""
        return np.array([self.entries[self.first].x, self.entries[self.first].y])

    def sideways_room(self, plan: Plan) -> tuple[float, float]:
        """The least and the greatest shift in y that keep every moving tyre on the slabs."""
        wheels = self.moving_wheels
        return min(-wheels.low[:, 1].min(), 0.0), max(plan.y[-1] - wheels.high[:, 1].max(), 0.0)

    def prints(self, shifts: Array) -> Prints:
        """The prints at n positions, with the wheels that move at each of (n, 2) shifts."""
        moved = shifts[:, None] * self.moves[:, None]
        pressure = np.tile(self.forces / self.wheels.size.prod(axis=1), (len(shifts), 1))
        return Prints(self.wheels.low + moved, self.wheels.high + moved, pressure)

    def scaled(self, factors: Value) -> "Vehicle":
        """The same prints, with the forces multiplied by one factor or by one for each wheel."""
        return replace(self, forces=factors * self.forces)

    def on_slabs(self, plan: Plan, shift: Array) -> tuple[Rectangles, Array]:
        """What is left on the slabs of each wheel at one shift, and of its force."""
        prints = self.prints(shift[None])
        low, high = (corner[0].clip(0, plan.extent) for corner in (prints.low, prints.high))
        forces = prints.pressure[0] * (high - low).prod(axis=1)
        return Rectangles((low + high) / 2, high - low), forces


def vehicles(plan: Plan, loads: Sequence[Patch], axles: Sequence[Axle]) -> tuple[Vehicle, ...]:
    """A vehicle for each named case, which also takes the loads that have no name. Without named
    cases, all the loads are one vehicle."""
    entries: list[Patch | Axle] = [*loads, *axles]
    patches = plan.wheels(loads, axles)
    names = [(entry.case or "").strip() or None for entry in entries]
    cases = list(dict.fromkeys(name for name in names if name is not None))
    spellings: dict[str, str] = {}
    for entry, name in zip(entries, names, strict=True):
        if name is not None:
            first = spellings.setdefault("".join(name.casefold().split()), name)
            entry.refuse("case", f"is spelt both {first!r:.60} and {name!r:.60}", first != name)
            entry.refuse("case", f"names over {MAX_CASES} cases", len(spellings) > MAX_CASES)

    def vehicle(case: str | None) -> Vehicle:
        taken = [number for number, name in enumerate(names) if name in (None, case)]
        wheels = [wheel for number in taken for wheel in patches[number]]
        return Vehicle(
            case,
            tuple(entries[number] for number in taken),
            Rectangles.of(wheels),
            np.array([wheel.force for wheel in wheels], dtype=float),
            np.arange(len(taken)).repeat([len(patches[number]) for number in taken]),
        )

    return tuple(map(vehicle, cases)) or (vehicle(None),)


def warn_of_overlap(vehicle: Vehicle, parked: bool) -> None:
    """Warn of wheels that stand in one place, which were probably meant as alternatives."""
    wheels, moves = vehicle.wheels, vehicle.moves
    overlap = wheels.overlaps(wheels) > 1e-6 * wheels.size.prod(axis=1)
    np.fill_diagonal(overlap, False)
    caution(
        "tyres or loads overlap, and their forces add; to try vehicles one at a time, give each "
        "its own `case`",
        (overlap & ((moves[:, None] == moves) | parked)).any(),
    )
