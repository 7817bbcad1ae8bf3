"""A dowel that crushes its hole and hinges along ten legs of slip, in lbf and in.

Each contender draws the loops. Its error is the largest in shear anywhere along them, as a share of
the greatest shear, against OpenSees with a fine mesh and short steps. OpenSees races at our
accuracy, and runs at lesser ones too, to show what those save.
"""

import os
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np

import fem_dowel as fd
from fem_dowel.core.arrays import Array
from fem_dowel.physics.cautions import gathering
from fem_dowel.physics.collapse import hinge_load

from .table import against, cost, heading, row

DIAMETER, EMBEDMENT, OPENING = 1.25, 8.8125, 0.375
E, POISSON, SHEAR_FACTOR, YIELD = 29e6, 0.29, 1.125, 60e3
SUPPORT, BEARING = 1.5e6, 15e3
SLIPS = (0.04, -0.04, 0.02, 0.08, 0.04, 0.0, -0.04, -0.08, 0.0, 0.04)
#: fem-dowel chooses its own mesh and steps, and comes within this.
TOLERANCE = 0.003


def ours(repeat: int = 1) -> Array:
    """(2, n) slips and shears."""
    inch, lbf = fd.unit("in"), fd.unit("lbf")
    psi = lbf / inch**2
    steel = {"modulus": E * psi, "poisson": POISSON, "yield_strength": YIELD * psi}
    size = {"diameter": DIAMETER * inch, "embedment": EMBEDMENT * inch}
    with gathering():
        curve = fd.assemblies.dowel(
            fd.Dowel(**size, **steel, shear_factor=SHEAR_FACTOR),
            joint=fd.Joint(width=OPENING * inch),
            load=fd.Load(shear=0.0),
            foundation=fd.Foundation(
                support_modulus=SUPPORT * psi / inch, bearing_strength=BEARING * psi
            ),
        ).curve(fd.LoadHistory(slips=np.array(SLIPS) * inch, repeat=repeat))
    return np.array([curve.relative_deflection / inch, curve.shear / lbf])


class Settings(NamedTuple):
    """How OpenSees is to model the dowel and step through the history."""

    elements: int
    #: The nodes are even in a, from 0 to this, with their depth in proportion to sinh(a).
    grading: float
    #: Whether the nearest node is moved to where the hinge of a collapse lies, as ours is.
    node_at_hinge: bool
    #: A hinge's stiffness in EI / h, for which the beams are stiffened to make up.
    hinge: float
    #: Of slip. A step that does not converge is halved.
    step: float
    #: The change of displacement at which an iteration ends.
    tolerance: float = 1e-6


FINE = Settings(240, 2.9, False, 6, 0.0002, 1e-7)
#: The quickest of about 7,000 settings that come within 0.26, 0.3, 0.5 and 1 %.
TUNED = (
    Settings(38, 2.1, False, 3, 0.0025),
    Settings(23, 2.7, False, 10, 0.002),
    Settings(19, 2.5, True, 10, 0.00334),
    Settings(12, 2.7, True, 10, 0.0067),
)


def opensees(settings: Settings) -> Array:
    """(2, n) slips and shears, from one half of the dowel."""
    import openseespy.opensees as ops

    _build(settings)
    ops.system("BandSPD")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormDispIncr", settings.tolerance, 25)
    ops.algorithm("KrylovNewton")
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    path = [(0.0, 0.0)]

    def advance(slip: float) -> None:
        ops.integrator("LoadControl", slip)
        if not ops.analyze(1):
            path.append((ops.getTime(), ops.eleForce(10, 2)))
        elif abs(slip) < settings.step / 1000:
            raise RuntimeError("OpenSees did not converge")
        else:
            advance(slip / 2)
            advance(slip / 2)

    for leg in np.diff([0.0, *SLIPS]).tolist():
        count = int(np.ceil(abs(leg) / settings.step - 1e-9))
        for _ in range(count):
            advance(leg / count)
    return np.transpose(path)


def _build(settings: Settings) -> None:
    """A pair of gap springs and a hinge at each node of a mesh that crowds towards the face.

    Newton's method does not survive a mechanism, so each node has a very weak spring, and the
    hinges harden by 1 % of the plastic moment per radian. The jack is a stiff spring under a load.
    """
    import openseespy.opensees as ops

    x = np.sinh(np.linspace(0, settings.grading, settings.elements + 1))
    x *= EMBEDMENT / x[-1]
    plastic, crushing = YIELD * DIAMETER**3 / 6, BEARING * DIAMETER
    if settings.node_at_hinge:
        depth = hinge_load(crushing, plastic, OPENING / 2) / crushing
        x[np.abs(x - depth).argmin()] = depth
    shares = np.diff([0.0, *(x[1:] + x[:-1]) / 2, EMBEDMENT])
    area, inertia = np.pi * DIAMETER**2 / 4, np.pi * DIAMETER**4 / 64
    stiffer = inertia * settings.hinge / (settings.hinge - 1)
    jack, weak, rigid = 1, 2, 1e12
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    ops.uniaxialMaterial("Elastic", jack, rigid)
    ops.uniaxialMaterial("Elastic", weak, 1.0)
    for node, held in ((jack, (1, 0, 0)), (2, (1, 1, 1))):
        ops.node(node, -OPENING / 2, 0.0)
        ops.fix(node, *held)
    ops.element("zeroLength", jack, 2, jack, "-mat", jack, "-dir", 2)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(jack, 0.0, rigid / 2, 0.0)  # so that time is the slip

    for i, (place, share) in enumerate(zip(x.tolist(), shares.tolist(), strict=True)):
        before, after, ground = 10 * i + 10, 10 * i + 11, 10 * i + 12
        for node, held in ((before, (1, 0, 0)), (ground, (1, 1, 1))):
            ops.node(node, place, 0.0)
            ops.fix(node, *held)
        k, limit = SUPPORT * DIAMETER * share, crushing * share
        ops.uniaxialMaterial("ElasticPPGap", before, k, limit, 0.0, 0.0, "damage")
        ops.uniaxialMaterial("ElasticPPGap", after, k, -limit, -1e-12, 0.0, "damage")
        bed = ("-mat", before, after, weak, "-dir", 2, 2, 2)
        ops.element("zeroLength", ground, ground, before, *bed)
        if i:
            ops.element("elasticBeamColumn", before, after - 10, before, area, E, stiffer, 1)
        else:
            section = (E, E / (2 + 2 * POISSON), area, inertia, area / SHEAR_FACTOR)
            ops.element("ElasticTimoshenkoBeam", before, jack, before, *section, 1)
        if i < settings.elements:
            ops.node(after, place, 0.0)
            ops.fix(after, 1, 0, 0)
            ops.equalDOF(before, after, 2)
            hinge = settings.hinge * E * inertia / (x[i + 1] - place)
            ops.uniaxialMaterial("Steel01", ground, plastic, hinge, 0.01 * plastic / hinge)
            ops.element("zeroLength", after, before, after, "-mat", ground, "-dir", 3)


def error(path: Array, exact: Array) -> float:
    """Two paths are compared where they have slipped equally far in all."""
    travelled, wanted = (np.cumsum(np.abs(np.diff(p[0], prepend=0.0))) for p in (path, exact))
    return float(np.abs(np.interp(wanted, travelled, path[1]) - exact[1]).max() / exact[1].max())


def report() -> None:
    if find_spec("openseespy"):
        _race()
    else:
        print("\nThe race of load histories needs openseespy.")
    heading("load history", "ms", "MB", "time grows", "memory grows")
    jobs = partial(ours, repeat=10), partial(ours, repeat=100)
    small, large = ((_seconds(job), _megabytes(job)) for job in jobs)
    row("100 points", *cost(*small), "", "")
    row("1,000 points", *cost(*large), *(f"{times:.1f}" for times in np.divide(large, small)))


def _race() -> None:
    jobs: dict[str, Callable[[], Array]] = {"fem-dowel": ours}
    jobs |= {f"OpenSees, {one.elements} elements": partial(opensees, one) for one in TUNED}
    # They take turns, so that a busy spell of the machine does not fall on one of them alone.
    least = np.min([[_seconds(job) for job in jobs.values()] for _ in range(20)], axis=0)
    exact = opensees(FINE)
    if not (off := error(ours(), exact)) <= TOLERANCE:
        raise SystemExit(f"our loops are out by {off:.2%}")
    heading("a dowel's loops", "steps", "ms", "error", "its time / ours", "target")
    for (name, job), seconds in zip(jobs.items(), least, strict=True):
        path, ratio = job(), seconds / least[0]
        off = error(path, exact)
        target = against(1, ratio >= 1) if off <= TOLERANCE else "less accurate"
        compared = ("", "") if job is ours else (f"{ratio:.2f}", target)
        row(name, str(path.shape[1] - 1), f"{1e3 * seconds:.0f}", f"{off:.2%}", *compared)


def _seconds(job: Callable[[], Array]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def _megabytes(job: Callable[[], Array]) -> float:
    """The peak of what Python and numpy allocate."""
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6
