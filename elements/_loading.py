"""The loads on a set of beams, and the exact solution of the kernel's members under them.

A load inside a member gets the solution whose two ends are opposite, y(L) = -y(0). That leaves the
mean over the ends to the nodes alone. For a jump J at a, it is the unloaded solution of mean J / 2
that starts at a, runs off the far end, and comes back in at the near one with its sign changed.
No member is split, so a load may stand as near to an end or to another load as it likes.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import Element
from fem_dowel.core.errors import ModelError

from ._kernel import Member
from ._matrices import apply
from .loads import Curl, LinearLoad, PointLoad, free_curvature


class Layers(NamedTuple):
    """The (m, 1) shares of the kernel's layers in a force, and in a curl."""

    force: Array
    curl: Array


ONE_LAYER = Layers(np.ones((1, 1)), np.ones((1, 1)))


class _Jump(NamedTuple):
    at: Array  #: (n,)
    size: Array  #: (4m, n), of the state on passing towards +x


class Ramp(NamedTuple):
    """A load that varies linearly over part of each member."""

    start: Array  #: (n,)
    stop: Array
    first: Array  #: (2m, n)
    last: Array


@dataclass(eq=False)
class Loading:
    """The checked loads on a set. ``uniform`` is the kernel's (2m, n) pair (p, c)."""

    beam: Element
    lengths: Array
    uniform: Array
    jumps: list[_Jump] = field(default_factory=list)
    ramps: list[Ramp] = field(default_factory=list)

    @classmethod
    def of(cls, beam: Element, xyz: Array, loads: Iterable[object]) -> Self:
        """What ``Model.distribute`` put on a set of one layer, checked and summed."""
        loading = cls(beam, beam.lengths(xyz), np.zeros((2, len(xyz))))
        for load in loads:
            loading.add(load)
        return loading

    def add(self, load: object, layers: Layers = ONE_LAYER) -> None:
        """Check one more load, and share it among the layers."""
        none = np.zeros((len(layers.force), len(self.lengths)))

        def shared(name: str, value: ArrayLike) -> Array:
            return none + layers.force * self.beam.per_element(name, value, signed=True)

        if isinstance(load, PointLoad):
            moment, force = shared("moment", load.moment), shared("force", load.force)
            size = np.concatenate([none, -moment, -force, none])
            self.jumps.append(_Jump(self._place("at", load.at), size))
        elif isinstance(load, LinearLoad):
            if load.stop is None and np.isinf(self.lengths).any():
                raise ModelError(f"{self.beam} has no end, so a LinearLoad on it needs a stop")
            start = self._place("start", load.start)
            stop = self.lengths if load.stop is None else self._place("stop", load.stop)
            self.beam.refuse(start > stop, "a LinearLoad's start must not lie past its stop")
            first, last = shared("first", load.first), shared("last", load.last)
            self.ramps.append(Ramp(start, stop, np.vstack([first, none]), np.vstack([last, none])))
        elif isinstance(load, Curl):
            self.uniform[len(none) :] += layers.curl * free_curvature(self.beam, [load])
        else:
            self.uniform[: len(none)] += shared("load", load)  # type: ignore[arg-type]

    @property
    def breaks(self) -> list[Array]:
        """The (n,) places at which the fields are not smooth."""
        return [jump.at for jump in self.jumps] + [x for ramp in self.ramps for x in ramp[:2]]

    @property
    def spread(self) -> list[Ramp]:
        """The ramps, and any uniform force as one more."""
        if not self.uniform[: len(self.uniform) // 2].any():
            return self.ramps
        whole = Ramp(np.zeros_like(self.lengths), self.lengths, self.uniform, self.uniform)
        return [*self.ramps, whole]

    def _place(self, name: str, given: ArrayLike | None) -> Array:
        """A distance along each member. One that misses an end by rounding is at that end."""
        lengths = self.lengths
        x = self.beam.per_element(name, given, signed=True) + np.zeros(len(lengths))  # type: ignore[arg-type]
        size = np.where(np.isfinite(lengths), lengths, 0.0)
        off = (x < -1e-9 * size) | (x > lengths + 1e-9 * size)
        if off.any():
            place = f"{name} = {x[off][0]:g} is outside its length, 0 to {lengths[off][0]:g}"
            self.beam.refuse(off, f"a load is off the member: {place}")
        return np.where(x < 1e-12 * size, 0.0, np.where(x > lengths - 1e-12 * size, lengths, x))


def passed(x: Array, at: Array, length: Array) -> NDArray[np.bool_]:
    """Where x is past a load. The load's own place is, unless the member ends there."""
    return np.where(at < length, x >= at, x > at)


def clamped_forces(member: Member, span: Array, loading: Loading) -> Array:
    """The (4m, n) fixed-end forces."""
    forces = member.fixed_end_forces(span, loading.uniform)
    if loading.breaks:
        before_all = np.full((1, len(span)), -np.finfo(float).tiny)
        w, moment, force, turn = np.split(_inner_loads(member, span, loading, before_all)[:, 0], 4)
        forces -= np.sign(span) * np.concatenate([force, moment, force, moment])
        forces -= apply(member.stiffness(span), np.concatenate([w, -turn, -w, turn]))
    return forces


def solution(
    member: Member, span: Array, loading: Loading, ends: Array, forces: Array, x: Array
) -> tuple[Array, Array, Array, Array]:
    """w, theta, M and S, each (m, n, p), from the (4m, n) ends, at (n, p) distances."""
    m, sign = len(member.k), np.sign(span)
    w, theta = ends.reshape(2, 2, m, 1, -1).mean(axis=0)
    S, M = np.diff(forces.reshape(2, 2, m, 1, -1), axis=0)[0] * sign / 2
    mean, behind = np.concatenate([w, M, S, -theta]), sign * x.T
    state = member.carry(behind, span - behind, mean, loading.uniform[:, None])
    if loading.breaks:
        state += _inner_loads(member, span, loading, x.T)
    w, M, S, turn = np.split(state.swapaxes(1, 2), 4)
    return w, -turn, M, S


def _inner_loads(member: Member, span: Array, loading: Loading, x: Array) -> Array:
    """The (4m, p, n) state with opposite ends under the jumps and ramps, at (p, n) distances."""
    sign, length = np.sign(span), np.abs(span)

    state = np.zeros((4 * len(member.k), *x.shape))
    jumps = [_Jump(at, sign * size) for at, size in loading.jumps]
    for start, stop, first, last in loading.ramps:
        # It has a solution of its own between its ends, and two jumps join that to the rest.
        width = sign * (stop - start)
        gradient = np.divide(last - first, width, out=np.zeros_like(first), where=width != 0)
        behind = sign * (np.vstack([start, x.clip(start, stop)]) - start)
        middle = (first + last)[:, None] / 2
        mean = np.zeros((len(state), 1, 1))
        own = member.carry(behind, width - behind, mean, middle, gradient[:, None])
        state += own[:, 1:] * (passed(x, start, length) & ~passed(x, stop, length))
        jumps += [_Jump(start, -own[:, 0]), _Jump(stop, -own[:, 0])]

    at = np.stack([jump.at for jump in jumps])[:, None]
    means = np.stack([jump.size for jump in jumps], axis=1)[:, :, None] / 2
    past, near = passed(x, at, length), sign * np.abs(x - at)
    behind, ahead = np.where(past, near, span - near), np.where(past, span - near, near)
    carried = member.carry(behind, ahead, means)
    return np.asarray(state + np.where(past, carried, -carried).sum(axis=1))
