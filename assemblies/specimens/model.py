"""The finite-element models of the specimens (Lorenz 2014, chapter 4)."""

from typing import NamedTuple

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.core.element import Element
from fem_dowel.core.model import Model
from fem_dowel.core.solution import Solution
from fem_dowel.elements import Spring, ThreeParameterBeam, WinklerBeam
from fem_dowel.inputs.joint import Subgrade
from fem_dowel.physics.cautions import ROUNDING
from fem_dowel.physics.sections import Rectangle

from .._recipe import nodes_along
from ..dowels.model import Bar, Segment, join


class SolvedSpecimen(NamedTuple):
    """A solved model, and the handles by which its result reads it."""

    model: Model
    solution: Solution
    segments: tuple[Segment, ...]
    #: The movement that the test measures, downward.
    step: Value
    #: The loaded block beyond the dowel's end, unless there is none or it is a mere stub.
    beyond: Element | None = None


def solve_cantilever(
    bar: Bar, count: int, arm: Value, embedment: Value, shear: Value
) -> SolvedSpecimen:
    """A dowel that stands out of a fixed block, loaded at the end of its arm."""
    model = Model(checked=False)
    tip, face, end = nodes_along(model, count, -arm, 0.0, embedment)
    segments = (*bar.span(model, tip, face), bar.embed(model, face, end))
    model.load(tip, "w", -shear)
    solution = model.solve()
    return SolvedSpecimen(model, solution, segments, -solution.displacement(tip, "w"))


def face_deflections(bar: Bar, embedment: Value, *arms: Value) -> list[Value]:
    """The deflection at a fixed block's face, under a unit shear at each arm."""
    model = Model(checked=False)
    face, end = nodes_along(model, len(embedment), 0.0, embedment)
    bar.embed(model, face, end)
    for case, arm in enumerate(arms):
        model.load(face, "w", -1.0, case)
        model.load(face, "theta", arm, case)
    return [solution.displacement(face, "w") for solution in model.solve_cases().values()]


def solve_shear_test(
    bar: Bar,
    count: int,
    opening: Value,
    block: Rectangle,
    length: Value,
    subgrade: Subgrade | None,
    shear: Value,
    symmetric: bool,
) -> SolvedSpecimen:
    """A fixed end block, the dowel across the joint, and a loaded block that bends round it.

    A ``symmetric`` block, as in T253, cannot turn at its far end; the Iosipescu frame holds all of
    it level.
    """
    concrete, arm = bar.concrete, opening / 2
    before, after = bar.dowel.embedments(opening)
    model = Model(checked=False)
    x = (-arm - before, -arm, arm, arm, arm + after, arm + after, arm + length)
    start, fixed_face, face, block_face, end, block_at_end, block_end = nodes_along(
        model, count, *x
    )
    EIc, weight = concrete.Ec * block.inertia, concrete.unit_weight * block.area + np.zeros(count)
    bed = 0.0 if subgrade is None else subgrade.ks(concrete) * block.width
    nodes = np.column_stack([face, block_face, end, block_at_end])
    twin = model.add(ThreeParameterBeam(nodes, EIc=EIc, ks=bed, **bar.springs))
    segments = (
        bar.embed(model, fixed_face, start),
        *bar.span(model, fixed_face, face),
        Segment(twin, arm + np.zeros(count), arm + after + np.zeros(count), embedded=True),
    )
    # A stub of block is so stiff as a beam that rounding would swamp the dowel. It is condensed
    # onto the dowel's end instead, with its weight, its support and its bending.
    stub = np.maximum(length - after, ROUNDING * after) + np.zeros(count)
    reaches = stub > block.height / 50
    beyond = join(model, block_at_end, block_end, reaches, WinklerBeam, EIc, bed)
    if not reaches.all():
        for dof, stiffness in (("w", bed * stub), ("theta", EIc / stub)):
            model.add(Spring(block_at_end[~reaches, None], stiffness[~reaches], dof))

    level = block_end[reaches] if symmetric else [block_face, block_at_end, block_end]
    model.fix(level, "theta")
    model.load(block_face, "w", -shear)
    model.distribute(twin, (0.0, -weight))
    if beyond is not None:
        model.distribute(beyond, -weight[reaches])
    model.load(block_at_end, "w", np.where(reaches, 0.0, -weight * stub))
    solution = model.solve()

    step = -solution.displacement(block_face, "w")
    return SolvedSpecimen(model, solution, segments, step, beyond)
