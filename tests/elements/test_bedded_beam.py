"""Beds that lift, gap and yield, and plastic hinges, against closed forms."""

import pickle
import re

import numpy as np
import pytest
from pytest import approx

from fem_dowel import Gauge, Model, ModelError, ModelWarning
from fem_dowel import elements as el
from fem_dowel.elements import BeddedBeam, Curl, LinearLoad, Link, PointLoad

EI, K = 7.0, 28.0  # beta = 1


def bar(length, count, EI=EI, kind=BeddedBeam, **bed):
    model = Model()
    nodes = model.add_nodes(np.linspace(0, length, count + 1))
    return model, model.add(kind(np.c_[nodes[:-1], nodes[1:]], EI, **bed))


@pytest.mark.parametrize("length", [6.0, -6.0])
@pytest.mark.parametrize(("GA", "count"), [(None, 9), (10.0, 51)])
def test_the_coarsest_mesh_that_is_not_warned_of_is_near_the_exact_beam(GA, count, length):
    tables = []
    for kind in (BeddedBeam, el.WinklerBeam):
        model, beam = bar(length, count, kind=kind, k=K, GA=GA)
        model.load(0, "w", -3.0)
        for load in (PointLoad(-1 / count, 0.05, 0.01), LinearLoad(0.0, 1.0), Curl(0.02)):
            model.distribute(beam, load)
        tables.append(vars(model.solve().along(beam, np.linspace(0, 6 / count, 5))))
    for name, exact in tables[1].items():
        assert tables[0][name] == approx(exact, abs=5e-3 * np.abs(exact).max()), name


@pytest.mark.parametrize("length", [6.0, 20.0])
def test_a_weightless_beam_on_a_bed_that_only_pushes(length):
    """It bears over pi / beta, as a free beam of that length does (Hetenyi)."""
    count = 2 * int(length)
    model, beam = bar(length, count, k=K, lift_off=True)
    model.load(count // 2, "w", -10.0)
    solution = model.solve()
    coth = 1 / np.tanh(np.pi / 2)
    assert solution.displacement(count // 2, "w") == approx(-5 / K * coth, rel=1e-3)
    assert solution.peak(beam, "moment").value.max() == approx(2.5 * coth, rel=1e-3)
    table = solution.table(beam, 201)
    assert np.ptp(table["x"][table["reaction"] > 0]) == approx(np.pi, abs=0.01)
    assert table["reaction"].min() == 0


@pytest.mark.parametrize("force", [1.0, 1.5, 2.0])
def test_a_long_pile_in_a_plastic_bed(force):
    """It yields to a depth 2 H / r - 1 / beta, and is a semi-infinite elastic beam below that."""
    model, beam = bar(30.0, 60, k=K, limit=1.0)
    model.load(0, "w", force)
    solution, depth = model.solve(), 2 * force - 1
    shear, moment = force - depth, force * depth - depth**2 / 2
    slope = 2 / K * (shear + 2 * moment)
    bending = (force * depth**3 / 3 - depth**4 / 8) / EI
    assert solution.displacement(0, "w") == approx(1 / K + slope * depth + bending, rel=2e-3)
    assert solution.peak(beam, "moment").value.max() == approx(force**2 / 2, rel=1e-3)


@pytest.mark.parametrize("clearance", [0.0, 0.05])
@pytest.mark.parametrize("stiffness", [7.0, 7e3])
def test_a_short_pile_collapses_at_its_rigid_plastic_load(stiffness, clearance):
    collapse = (np.sqrt(2) - 1) * 2.0 * 5.0
    model, beam = bar(5.0, 20, stiffness, k=K, limit=2.0, clearance=clearance)
    model.load(0, "w", collapse, "collapse")
    solution = model.solve({"collapse": 0.99})
    assert solution.peak(beam, "moment").value.max() == approx((0.99 * collapse) ** 2 / 4, rel=1e-3)
    assert solution.peak(beam, "reaction").value.max() == approx(2.0)
    for factor in (1.002, 1.5, 100.0):
        with pytest.raises(ModelError, match="past its collapse load"):
            model.solve({"collapse": factor})


CURVE = [(0.1, 4.0), (0.3, 6.0), (0.4, 6.0), (0.5, 9.0)]


@pytest.mark.parametrize(
    ("bed", "load", "deflection"),
    [
        ({"curve": CURVE}, 2.0, 0.05),
        ({"curve": [(0, 0), *CURVE]}, -5.0, -0.2),
        ({"curve": CURVE, "clearance": 0.2}, 7.5, 0.65),
        ({"curve": CURVE, "clearance": 0.2, "lift_off": True, "limit": 8.0}, -7.5, -0.65),
        ({"curve": [(0.1, 0.0), (0.2, 4.0)]}, 1.0, 0.125),
        ({"curve": [[(1.0, 2.0)]] * 2 + [[(2.0, 4.0)]] * 2}, 1.0, 0.5),
        ({"k": K, "clearance": 0.01, "limit": 3.0}, -2.8, -0.11),
        ({"curve": CURVE}, 9.1, None),
        ({"curve": CURVE, "limit": 5.0}, 5.1, None),
        ({"curve": CURVE, "limit": 7.0}, -7.1, None),
        ({"k": K, "lift_off": True}, 0.1, None),
    ],
)
def test_an_even_load_reads_off_the_beds_curve(bed, load, deflection):
    model, beam = bar(2.0, 4, **bed)
    model.distribute(beam, load)
    if deflection is None:
        with pytest.raises(ModelError, match="off its supports or are past its collapse load"):
            model.solve()
        return
    solution, beam = pickle.loads(pickle.dumps((model.solve(), beam)))
    assert solution.table(beam)["deflection"] == approx(deflection)
    assert solution.table(beam)["reaction"] == approx(-load)


@pytest.mark.parametrize(
    ("bed", "message"),
    [
        ({}, "either k or a curve"),
        ({"k": 1.0, "curve": CURVE}, "either k or a curve"),
        ({"curve": [(1, 2), (2, 1)]}, "no softening"),
        ({"curve": [(2, 1), (1, 2)]}, "y rising"),
        ({"curve": [(0, 1), (1, 2)]}, "y rising"),
        ({"curve": [[0, 1, 2], [0, 1, 2]]}, r"rows of \(y, p\)"),
        ({"curve": [(1, np.nan)]}, "finite"),
        ({"k": 1.0, "limit": -1.0}, "limit must be"),
        ({"k": 1.0, "lift_off": [True, False]}, "True or False"),
    ],
)
def test_a_bad_bed_is_refused(bed, message):
    with pytest.raises(ModelError, match=message):
        bar(2.0, 4, **bed)


def test_too_few_elements_are_warned_of_with_the_number_that_serves():
    model, _ = bar(10.0, 1, k=K, lift_off=True)
    with pytest.warns(ModelWarning, match="too long to follow its bed") as caught:
        model.assemble()
    count = int(re.search(r"into (\d+)", str(caught[0].message))[1])
    bar(10.0, count, k=K, lift_off=True)[0].assemble()


@pytest.mark.parametrize("count", [1, 2, 4, 16])
@pytest.mark.parametrize("at", [0.02, 0.05, 0.1, 0.2])
def test_a_stiff_footing_is_right_or_warned_of(count, at):
    model, beam = bar(1.0, count, 1e4, k=K, lift_off=True)
    model.load(0, "w", -1.0)
    model.load(0, "theta", -at)
    try:
        solution = model.solve()
    except ModelWarning as warning:
        assert "bears or reverses over too little" in str(warning)
        assert at * count < 0.15
    else:
        assert solution.peak(beam, "reaction").value.max() == approx(2 / (3 * at), rel=0.02)


def hinged_dowel(count=30, plastic_moment=2e4, **bed):
    """Half of a 1.5 in dowel, with a hinge at every node, in inches and pounds."""
    model, EI = Model(), 7.2e6
    x = np.linspace(0, 9, count + 1)
    ends = model.add_nodes(np.c_[x[:-1], x[1:]].ravel()).reshape(-1, 2)
    model.add(BeddedBeam(ends, EI, 2.25e6, **bed))
    before, after = ends[:-1, 1], ends[1:, 0]
    model.tie(before, after, "w")
    kink = Gauge.at(after, "theta") - Gauge.at(before, "theta")
    return model, model.add(Link(kink, k=1e4 * EI / x[1], limit=plastic_moment))


@pytest.mark.parametrize("clearance", [0.0, 0.003])
def test_a_dowel_that_hinges_is_followed_to_collapse(clearance):
    model, hinges = hinged_dowel(limit=1.8e4, clearance=clearance)
    collapse = np.sqrt(2 * 2e4 * 1.8e4)
    model.load(0, "w", 0.02 * collapse)
    solution, slips = model.solve(), []
    for share in np.linspace(0.04, 0.999, 25):
        solution = solution.under(Gauge.at(0).loads(share * collapse))
        slips.append(solution.displacement(0, "w"))
    assert (np.diff(slips) > 0).all()
    assert np.abs(hinges.forces(solution.state(hinges))).max() == approx(2e4)
    with pytest.raises(ModelError, match="past its collapse load"):
        solution.under(Gauge.at(0).loads(1.005 * collapse))


def test_a_hinge_sheds_moment_until_a_second_forms():
    """A propped cantilever hinges at 16 Mp / 3 L, and collapses at 6 Mp / L."""
    model = Model()
    root, left, right, tip = model.add_nodes([0.0, 5.0, 5.0, 10.0])
    model.add(el.TimoshenkoBeam([[root, left], [right, tip]], EI))
    model.fix([root, tip], "w")
    model.tie(left, right, "w")
    model.add(Link(Gauge.at(root, "theta"), k=1e6, limit=10.0))
    kink = model.add(Link(Gauge.at(right, "theta") - Gauge.at(left, "theta"), k=1e6, limit=10.0))
    model.load(left, "w", -1.0, "load")
    assert kink.forces(model.solve({"load": 5.9}).state(kink)) == approx(5.9 * 10 / 4 - 5)
    with pytest.raises(ModelError, match="past its collapse load"):
        model.solve({"load": 6.01})


def test_many_stiff_hinges_settle_from_cold_and_collapse_is_found_soon(factorisations):
    model, _ = hinged_dowel(60, 5e3, limit=6e4)
    model.load(0, "w", np.sqrt(2 * 5e3 * 6e4), "collapse")
    assert model.solve({"collapse": 0.99}).displacement(0, "w") > 0
    with pytest.raises(ModelError, match="past its collapse load"):
        model.solve({"collapse": 1.03})
    assert len(factorisations) < 200


def test_an_unloaded_dowel_in_a_hole_that_can_yield_floats():
    model, _ = hinged_dowel(limit=1.8e4, clearance=0.003)
    with pytest.warns(ModelWarning, match="floats in its play"):
        assert model.solve().displacement(0, "w") == 0
