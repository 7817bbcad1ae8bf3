"""One diamond as a thick plate on springs: its mesh, and its response to a unit shear."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.model import Model
from fem_dowel.core.solution import Solution
from fem_dowel.elements import ThickPlate
from fem_dowel.physics.stress import dominant

#: Elements are cubic, and these are the shares of an even line load on the nodes of a side.
_SIDE_SHARES = np.array([1, 3, 3, 1]) / 8
_ORDER = len(_SIDE_SHARES) - 1
#: Mesh lines closer than this part of the half diagonal are one line.
_SAME_LINE = 1e-5


class Plate(NamedTuple):
    """One design. x = 0 is the middle of the joint, and y = 0 the diagonal that crosses it."""

    half_diagonal: float
    height: float
    offset: float
    #: Half the joint's width.
    arm: float
    D: float
    GA: float
    poisson: float
    support_modulus: float


class Surface(NamedTuple):
    """(elements, i, j) fields of the middle surface, with i along x and j along y.

    Signs are those of a bar's ``DowelProfile``. ``movement`` is downward against the concrete, and
    zero over the joint. ``bending_stress`` is the larger principal stress of the bottom face.
    """

    x: Array
    y: Array
    deflection: Array
    rotation_x: Array
    rotation_y: Array
    movement: Array
    bending_stress: Array

    def times(self, shear: float) -> "Surface":
        """The fields under ``shear`` times the load."""
        return Surface(self.x, self.y, *(shear * field for field in self[2:]))

    def with_other_side(self) -> "Surface":
        """Add the mirror image in y = 0."""
        other = self._replace(y=-self.y, rotation_y=-self.rotation_y)
        return Surface(*(np.vstack([a, b[:, :, ::-1]]) for a, b in zip(self, other, strict=True)))

    def with_other_half(self, step: float) -> "Surface":
        """Add the half after the joint, which the same shear bends the other way."""
        other = self.times(-1.0)._replace(
            x=-self.x, deflection=step - self.deflection, rotation_x=self.rotation_x
        )
        return Surface(*(np.vstack([a, b[:, ::-1]]) for a, b in zip(self, other, strict=True)))


class Response(NamedTuple):
    """A step between the slabs, and peak magnitudes, under a unit shear."""

    step: float
    face_movement: float
    movement: float
    bending_stress: float


class Solved(NamedTuple):
    """The side y >= 0 of a diamond. ``surface`` is under a unit shear on the whole of it."""

    model: Model
    surface: Surface
    response: Response
    #: Gives the model's solution under a shear.
    under: Callable[[float], Solution]


def solve(plate: Plate, edge_loaded: bool, fineness: float = 1.0) -> Solved:
    """Solve the whole diamond between two slabs, or the half before the joint under a line load.

    ``fineness`` divides the size of the elements.
    """
    a = plate.half_diagonal
    arm = plate.arm if plate.arm > _SAME_LINE * a else 0.0
    model = Model(checked=False)
    grid = _add_grid(model, plate._replace(arm=arm), edge_loaded, fineness)
    windows = sliding_window_view(grid, (_ORDER + 1, _ORDER + 1))[::_ORDER, ::_ORDER]
    nodes = windows.reshape(-1, (_ORDER + 1) ** 2)
    xyz = model.coordinates[nodes]
    middle = xyz[..., 0].mean(axis=1)
    before, after = middle < -arm, middle > arm
    k = plate.support_modulus * (before | after)
    element = model.add(ThickPlate(nodes, plate.D, plate.GA, plate.poisson, k))
    model.fix(grid[:, 0], "theta_y")

    def loaded(case: str, size: float) -> Solution:
        if edge_loaded:
            sides = windows[-1, :, -1]
            lengths = np.ptp(model.coordinates[sides, 1], axis=1, keepdims=True)
            model.load(sides, "w", -size / (2 * a) * lengths * _SIDE_SHARES, case)
        else:
            # To move the ground under springs down is to press on the plate with k times as much.
            model.distribute(element, -size * k * after, case)
        return model.solve(case)

    state = loaded("unit", 1.0).state(element)
    fields = element.surface(state, 7)
    down = -fields["deflection"]
    if edge_loaded:
        carried, step = 1.0, 2 * float(down.max())
    else:
        # The reaction of the slab before the joint, on both sides of y = 0.
        carried = 2 * float(np.vdot(element.fixed_end_forces(xyz, k * before), state.displacements))
        step = 1 / carried

    movement = (before | after)[:, None, None] * (down - after[:, None, None])
    moment = dominant(fields["moment_x"], fields["moment_y"], fields["moment_xy"])
    x, y, *rotations = (fields[name] for name in ("x", "y", "rotation_x", "rotation_y"))
    surface = Surface(
        x, y, down, rotations[0], rotations[1], movement, 6 * moment / plate.height**2
    )
    surface = surface.times(1 / carried)
    at_face = np.abs(np.abs(x) - arm) < 1e-3 * _SAME_LINE * a
    peaks = (surface.movement[at_face], surface.movement, surface.bending_stress)
    response = Response(step, *(np.abs(values).max() for values in peaks))
    return Solved(model, surface, response, lambda shear: loaded("shear", shear / carried))


def _add_grid(model: Model, plate: Plate, edge_loaded: bool, fineness: float) -> Indices:
    """(along x, along y) nodes on lines that follow the faces and fan out from the tips.

    Elements are smallest at the faces and the side corner, and along the free edge, where the
    twisting moment of a thick plate falls to zero within about one thickness.
    """
    a, corner, arm = plate.half_diagonal, plate.offset, plate.arm
    lines = {-arm, 0.0} if edge_loaded else {-arm, arm}
    if min(abs(corner - line) for line in lines) > _SAME_LINE * a:
        lines.add(corner)
    tips = {corner - a} if edge_loaded else {corner - a, corner + a}
    bending_length = (plate.D / plate.support_modulus) ** 0.25
    smallest = min(plate.height / 2, bending_length / 2, a / 16)
    x = _graded(sorted(lines | tips), sorted(lines), smallest, fineness)
    across = _graded([0.0, a], [a], smallest, fineness) / a
    half_width = np.interp(x, x[::_ORDER], a - np.abs(x[::_ORDER] - corner))

    points = np.stack(np.broadcast_arrays(x[:, None], half_width[:, None] * across), axis=-1)
    own = np.ones(points.shape[:2], dtype=bool)
    own[[0] if edge_loaded else [0, -1], 1:] = False  # a tip is one node
    return np.asarray(model.add_nodes(points[own])[own.cumsum() - 1]).reshape(own.shape)


def _graded(stops: list[float], fine_at: list[float], smallest: float, fineness: float) -> Array:
    """Nodes of elements that end on every stop, and grow with their distance from ``fine_at``."""
    ends = [np.array(stops[:1])]
    for start, stop in pairwise(stops):
        x = start + (stop - start) * (1 - np.cos(np.linspace(0, np.pi, 401))) / 2
        distance = np.abs((x[1:] + x[:-1])[:, None] / 2 - fine_at).min(axis=1)
        count = np.r_[0, np.cumsum(np.diff(x) / (smallest + 0.5 * distance))] * fineness
        ends.append(np.interp(np.linspace(0, count[-1], 1 + int(np.ceil(count[-1]))), count, x)[1:])
    lines = np.concatenate(ends)
    return np.append(np.linspace(lines[:-1], lines[1:], _ORDER, endpoint=False).T, lines[-1])
