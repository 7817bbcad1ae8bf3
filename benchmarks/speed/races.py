"""The work that is timed, and the ratio that each race must reach."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import fem_dowel as fd
from fem_dowel.cases.files import examples
from fem_dowel.core.arrays import Value
from fem_dowel.physics.cautions import gathering

from . import beams, outlines, slabs

#: A call that can be sent to another process.
Job = Callable[[], Value]

OURS = "fem-dowel"


class Race(NamedTuple):
    """``target`` is the least ratio of the fastest peer's time to ours."""

    work: str
    target: float
    tolerance: float
    exact: Job
    jobs: Mapping[str, Job]


def _dowel(beam: beams.Beam, elements: int, grading: float = 1.0) -> Job:
    return partial(beam, beams.EI, beams.K, beams.mesh(elements, grading) * beams.LENGTH)


def _chain(beam: beams.Beam, elements: int) -> float:
    return beam(beams.EI, beams.K, beams.mesh(elements) * elements * beams.LINK)


def _slab(work: str, target: float, positions: int) -> Race:
    jobs = {OURS: partial(slabs.ours, positions), "skfem": partial(slabs.scikit_fem, positions)}
    return Race(work, target, 1e-3, partial(slabs.exact, positions), jobs)


def _outline(work: str, kind: str) -> Race:
    jobs = {OURS: partial(outlines.ours, kind), "skfem": partial(outlines.scikit_fem, kind)}
    return Race(work, 1, 1e-3, outlines.exact, jobs)


#: By the name of the module that each contender needs.
DOWEL = {
    OURS: _dowel(beams.ours, 1),
    "calfem": _dowel(beams.calfem, 14),
    "skfem": _dowel(beams.scikit_fem, 9, 1.7),
    "ebbef2p": _dowel(beams.ebbef2p, 14),
    "openseespy": _dowel(beams.opensees, 200, 1.7),
}
# A peer that loses to CALFEM on one dowel loses on many. The chain would need CALFEM's sparse
# assembly, a Python loop over entries; and OpenSees's nodal springs miss the tolerance on it.
RACES = [
    Race("one dowel", 0.5, 1e-4, partial(beams.exact, beams.LENGTH), DOWEL),
    Race(
        "10,000 cantilevers",
        50,
        1e-4,
        partial(beams.exact_cantilevers, 10_000),
        {
            OURS: partial(beams.our_cantilevers, 10_000),
            "calfem": partial(beams.calfem_cantilevers, 10_000),
        },
    ),
    Race(
        "chain of 100,000",
        4,
        1e-4,
        partial(beams.exact, 100_000 * beams.LINK),
        {
            OURS: partial(_chain, beams.ours, 100_000),
            "skfem": partial(_chain, beams.scikit_fem, 100_000),
            "ebbef2p": partial(_chain, beams.ebbef2p, 100_000),
        },
    ),
    _slab("slab, one load", 10, 1),
    _slab("slab, 200 positions", 5, 200),
    _outline("thick slab, 20,000 linear quadrilaterals", "quad"),
    _outline("thick slab, 20,000 quadratic triangles", "triangle6"),
]
#: Our jobs at ten times the size, and their answers, each with the race that it grows from.
TENFOLD: list[tuple[Race, str, Job, Job]] = [
    (
        RACES[1],
        "100,000 cantilevers",
        partial(beams.our_cantilevers, 100_000),
        partial(beams.exact_cantilevers, 100_000),
    ),
    (RACES[2], "chain of 1,000,000", partial(_chain, beams.ours, 1_000_000), RACES[2].exact),
    (
        RACES[3],
        "slab 10 times as long",
        partial(slabs.ours, 1, length=10 * slabs.LENGTH),
        partial(slabs.exact, 1, length=2.2 * slabs.LENGTH),  # its ends are no longer felt
    ),
    (
        RACES[3],
        "slab with 10 times the cells",
        partial(slabs.ours, 1, size=slabs.SIZE / 10**0.5),
        RACES[3].exact,
    ),
    (RACES[4], "slab, 2,000 positions", partial(slabs.ours, 2000), partial(slabs.exact, 2000)),
]


def _example(name: str) -> None:
    with gathering():
        fd.run(examples()[name]).to_dict()


def _curve() -> None:
    with gathering():
        fd.run(examples()["curve"]).curve().to_dict()


#: Whole cases, with every result computed.
CASES: dict[str, Job] = {
    "t253 example": partial(_example, "t253"),
    "curve example, to collapse": _curve,
    "diamond example": partial(_example, "diamond"),
    "deck example": partial(_example, "deck"),
}
