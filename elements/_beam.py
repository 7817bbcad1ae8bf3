"""What beams share: they run along x, and the exact ones rest on one kernel."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.core.arrays import Array
from fem_dowel.core.element import State

from ._joins import AlongX
from ._kernel import Member
from ._loading import Loading, clamped_forces, solution


class Beam(AlongX):
    """A member along x, either way, with deflection ``w`` (up) and rotation ``theta``.

    Its fields keep their signs whichever way its nodes run: ``deflection`` up, ``rotation``
    counter-clockwise, ``moment`` sagging, ``shear`` the upward force on the part to the right of
    the cut, and ``reaction`` the upward force of the springs per length.

    ``Model.distribute`` takes a force per length, a ``PointLoad``, a ``LinearLoad`` or a ``Curl``.
    """

    dofs: tuple[str, ...] = ("w", "theta")
    node_counts: tuple[int, ...] = (2,)
    _member: Member

    def span(self, xyz: Array) -> Array:
        """(n,) lengths, negative where the nodes run towards -x."""
        # As (3, n), because numpy is slow along a short last axis.
        run = np.subtract(xyz[:, xyz.shape[1] // 2].T, xyz[:, 0].T, order="C")
        span, aside = run[0], run[1:]
        if np.count_nonzero(span) < len(span) or np.count_nonzero(aside):
            self.refuse(np.abs(aside).max(axis=0) > 1e-9 * np.abs(span), "it must run along x")
            self.refuse(span == 0, "it has zero length")
        return np.asarray(span)

    def lengths(self, xyz: Array) -> Array:
        return np.abs(self.span(xyz))

    def direction(self, xyz: Array) -> Array:
        return np.sign(self.span(xyz))[:, None] * [1.0, 0.0, 0.0]

    def loading(self, xyz: Array, loads: Iterable[Any]) -> Loading:
        """What ``Model.distribute`` put on the set, checked and summed."""
        return Loading.of(self, xyz, loads)

    def stations(self, xyz: Array, count: int) -> Array:
        return graded_stations(self.lengths(xyz), self._member.rate, count)

    def stretches(self, state: State, count: int) -> list[Array]:
        loading = self.loading(state.xyz, state.loads)
        return smooth_stretches(loading, self._member.rate, self.stations(state.xyz, count))

    def shear_flexibility(self, GA: ArrayLike | None) -> Array:
        """1/GA, which is zero without shear strain."""
        return np.zeros(1) if GA is None else 1 / self.per_element("GA", GA)


class ExactBeam(Beam):
    """One beam with any of the terms of the kernel's energy."""

    def __init__(
        self, nodes: ArrayLike, EI: ArrayLike, k: ArrayLike, kb: ArrayLike, GA: ArrayLike | None
    ) -> None:
        super().__init__(nodes)
        self._member = Member(
            bending=1 / self.per_element("EI", EI)[None, None],
            shear=self.shear_flexibility(GA)[None],
            k=self.per_element("k", k, zero=True)[None],
            kb=self.per_element("kb", kb, zero=True)[None],
        )

    def stiffness(self, xyz: Array) -> Array:
        return self._member.stiffness(self.span(xyz)).transpose(2, 0, 1)

    def fixed_end_forces(self, xyz: Array, load: Any) -> Array:
        return clamped_forces(self._member, self.span(xyz), self.loading(xyz, [load])).T

    def fields(self, state: State, x: Array) -> Mapping[str, Array]:
        return self._fields(self.span(state.xyz), self.loading(state.xyz, state.loads), state, x)

    def _fields(self, span: Array, loading: Loading, state: State, x: Array) -> dict[str, Array]:
        found = solution(self._member, span, loading, state.displacements.T, state.end_forces.T, x)
        w, theta, moment, force = (layers[0] for layers in found)
        return beam_fields(w, theta, moment, -force, -self._member.k.T * w)


def beam_fields(
    deflection: Array, rotation: Array, moment: Array, shear: Array, reaction: Array
) -> dict[str, Array]:
    """The fields that every beam gives."""
    return {
        "deflection": deflection,
        "rotation": rotation,
        "moment": moment,
        "shear": shear,
        "reaction": reaction,
    }


def graded_stations(lengths: Array, rate: Array, count: int) -> Array:
    """Stations that crowd towards the ends of a long member, where its solution varies."""
    grading = np.arcsinh(np.maximum(rate * lengths / 2, 1e-3))[:, None]
    even = np.linspace(-1.0, 1.0, count)
    from_end = np.sinh(grading * (1 - np.abs(even))) / np.sinh(grading) / 2
    return np.asarray(lengths[:, None] * np.where(even < 0, from_end, 1 - from_end))


def smooth_stretches(loading: Loading, rate: Array, stations: Array) -> list[Array]:
    """Stations between the places where loads act, start or stop, as many as the whole has."""
    if not loading.breaks:
        return [stations]
    places = np.sort([np.zeros(len(stations)), *loading.breaks, loading.lengths], axis=0)
    stretches = []
    for start, stop in pairwise(places):
        if np.isinf(stop).any():
            stretches.append(start[:, None] + stations)
        elif (stop > start).any():
            x = start[:, None] + graded_stations(stop - start, rate, stations.shape[1])
            # It ends a hair short of a load, so that both sides of the jump are seen.
            last = np.where(stop < loading.lengths, np.nextafter(stop, start), stop)
            stretches.append(np.minimum(x, last[:, None]))
    return stretches
