"""Slips in how elements are joined are warned of, their cures work, and sound models pass."""

import numpy as np
import pytest
from pytest import approx

from fem_dowel import Gauge, Model, ModelWarning
from fem_dowel import elements as el
from fem_dowel.elements import Arch, Link, Spring, TimoshenkoBeam, WinklerBeam


def doubts(model):
    with pytest.warns(ModelWarning) as caught:
        model.solve()
    return "\n".join(str(warning.message) for warning in caught)


def plate_and(extension):
    """A clamped span of 150: a thin plate for 100, and something of the same EI for 50."""
    model = Model()
    grid = el.PlateGrid(model, np.linspace(0, 100, 11), [0.0, 10.0])
    model.add(el.ThinPlate(grid.cells, D=1e6, poisson=0.0))
    edge, far = grid.nodes[-1], model.add_nodes([[150, 0], [150, 10]])
    for dof in model.add(extension(np.c_[edge, far])).dofs:
        model.fix(far, dof)
    for along, across in (("w", "wy"), ("wx", "wxy")):
        model.fix(grid.nodes[0], along)
        model.fix(grid.nodes, across)
    model.load(edge, "w", -0.5)
    return model, edge


@pytest.mark.parametrize(
    "extension", [lambda n: TimoshenkoBeam(n, 5e6), lambda n: Arch(n, 0.0, 5e6, 1e9, 0.0)]
)
def test_a_member_on_a_thin_plate(extension):
    model, edge = plate_and(extension)
    assert "tie(nodes, nodes, 'theta', 'wx')" in doubts(model)
    model.tie(edge, edge, "theta", "wx")
    assert model.solve().displacement(edge, "w") == approx(-1 / 810)

    model, edge = plate_and(extension)
    model.add(Link(Gauge.at(edge, "theta") - Gauge.at(edge, "wx"), k=1e12))
    assert model.solve().displacement(edge, "w") == approx(-1 / 810)


def test_a_thick_plate_on_a_thin_one():
    model, edge = plate_and(lambda n: el.ThickPlate(n.ravel(), 1e6, 1e9, 0.0))
    assert "'theta', 'wx'" in doubts(model)
    model.tie(edge, edge, "theta", "wx")
    assert "'theta_y', 'wy'" in doubts(model)
    model.tie(edge, edge, "theta_y", "wy")
    model.solve()


def test_a_beam_on_a_thick_plate():
    model = Model()
    nodes = model.add_nodes([[0, 0], [1, 0], [0, 1], [1, 1]])
    model.add(el.ThickPlate(nodes, 1.0, 10.0, 0.2, k=1.0))
    model.add(TimoshenkoBeam([0, 1], 1.0))
    assert "carries no twist" in doubts(model)
    model.add(Spring([[0, 1]], 0.8, "theta_y"))
    model.solve()


def portal(girder, height=100):
    model = Model()
    model.add_nodes([[0, 0, 0], [0, 0, 100], [100, 0, 100], [100, 0, 0], [-50, 0, height]])
    model.add(Arch([[0, 1], [3, 2]], angle=0.0, EI=1e6, EA=1e12, k=0.0))
    model.add(girder)
    for dof in Arch.dofs:
        model.fix([0, 3], dof)
    model.load(1, "u", 1.0)
    return model


def test_a_girder_without_an_axial_dof():
    model = portal(TimoshenkoBeam([1, 2], 1e6))
    assert "carries no axial force" in doubts(model)
    model.tie(1, 2, "u")
    for cured in (model, portal(Arch([1, 2], 0.0, 1e6, 1e12, 0.0))):
        assert cured.solve().displacement([1, 2], "u") == approx(1 / 16.8, rel=1e-6)


@pytest.mark.parametrize(("angle", "z"), [(0.0, 0.0), (np.pi, -1.0), (-np.pi, 1.0)])
def test_a_node_on_an_arc(angle, z):
    for height in (z, z + 0.1):
        model = Model()
        model.add_nodes([[0, 0, 0], [2, 0, 0], [1, 0, height]])
        model.add(Arch([0, 1], angle, 1.0, 1.0, 0.0))
        model.add(Spring([2], 1.0))
        for dof in Arch.dofs:
            model.fix(0, dof)
        model.load(2, "w", 1.0)
        if height == z:
            assert "node 2 lies inside element 0" in doubts(model)
        else:
            model.solve()


def span(*places):
    model = Model()
    nodes = model.add_nodes([0.0, *places, 100.0])
    beam = model.add(TimoshenkoBeam(np.c_[nodes[:-1], nodes[1:]], EI=1e6))
    model.fix(nodes[[0, -1]], "w")
    model.distribute(beam, -1.0)
    return model, nodes, beam


def test_a_prop_that_the_beam_passes_over():
    model, *_ = span(20.0)
    model.add(Spring(model.add_nodes([50.0]), 1e9))
    found = doubts(model)
    assert "node 3 lies inside element 1, on nodes [1, 2]" in found
    assert "holds nothing" in found
    model, nodes, beam = span(50.0)
    model.add(Spring([nodes[1]], 1e9))
    assert model.solve().peak(beam, "moment").value == approx(312.5)


def test_a_member_that_ends_inside_another():
    model, nodes, _ = span()
    model.add(TimoshenkoBeam([*model.add_nodes([60.0]), nodes[1]], 1e6))
    assert "node 2 lies inside element 0" in doubts(model)


def test_a_rib_that_skips_a_plates_nodes():
    model = Model()
    grid = el.PlateGrid(model, [0, 1, 2], [0, 1])
    model.add(el.ThinPlate(grid.cells, 1.0, 0.2, k=1.0))
    ends = grid.nodes[[0, 2], 1]
    model.add(TimoshenkoBeam(ends, 1.0))
    model.tie(ends, ends, "theta", "wx")
    assert f"node {grid.nodes[1, 1]} lies inside" in doubts(model)


@pytest.mark.parametrize(
    "springs",
    [
        [Spring([[0], [1]], 2e4, "rotation")],
        [Spring([0], 2e4, "rotation"), Spring([0], 1e4, "rotation")],
        [Link(Gauge.at(0, "rotation"), 2e4)],
        [Link(Gauge.at(0, "theta") - Gauge.at(0, "rotation"), 2e4)],
    ],
)
def test_a_spring_on_a_dof_that_nothing_else_has(springs):
    model, *_ = span()
    for spring in springs:
        model.add(spring)
    assert "'rotation' at node 0. Name one of that node's DOFs, ['w', 'theta']" in doubts(model)


@pytest.mark.parametrize("places", [(), (30.0, 60.0)])
def test_one_spring_across_a_member(places):
    model, nodes, beam = span(*places)
    model.add(Spring(nodes[[0, -1]], 2e4, "theta"))
    assert f"give a column, [[0], [{nodes[-1]}]]" in doubts(model)
    for rows, moment in ((nodes[[0, -1], None], -1250 / 3), (nodes[None, [0, -1]], -5000 / 9)):
        model, _, beam = span(*places)
        model.add(Spring(rows, 2e4, "theta"))
        assert model.solve().along(beam, 0.0).moment[0] == approx(moment)


def test_a_dowel_and_its_concrete_may_lie_in_one_place():
    model = Model()
    dowel, concrete = model.add_nodes([0.0, 1.0, 2.0, 9.0]), model.add_nodes([0.5, 2.0, 9.0])
    model.add(TimoshenkoBeam([dowel[:2], dowel[1:3]], 1.0))
    model.add(WinklerBeam(concrete[:2], 50.0, 1.0))
    model.add(el.TwinBeam([dowel[2], concrete[1], dowel[3], concrete[2]], 1.0, 50.0, 9.0))
    model.add(Spring([dowel[3], concrete[2]], 5.0))
    model.add(Spring([dowel[0], concrete[0]], 5.0))
    model.load(dowel[0], "w", -1.0)
    assert model.solve().displacement(dowel[0], "w") < 0


def test_copies_of_different_lengths_may_share_an_origin():
    model, lengths = Model(), np.linspace(3.0, 9.0, 2000)
    tip, face, end, ground = (
        model.add_nodes(x) for x in (-lengths / 9, 0 * lengths, *[lengths] * 2)
    )
    model.add(TimoshenkoBeam(np.c_[tip, face], 1.0))
    model.add(WinklerBeam(np.c_[face, end], 1.0, 4.0))
    model.add(Spring(np.c_[end, ground], 1.0))
    model.fix(ground, "w")
    model.load(tip, "w", -1.0)
    assert (model.solve().displacement(tip, "w") < 0).all()


def test_a_dowel_may_lie_over_the_nodes_of_a_plate_that_it_is_linked_to():
    model = Model()
    grid = el.PlateGrid(model, [0, 1, 2, 3], [0, 1])
    model.add(el.ThinPlate(grid.cells, 1.0, 0.2, k=1.0))
    bar = model.add_nodes([0.5, 2.5])
    model.add(TimoshenkoBeam(bar, 1.0))
    model.add(Link(Gauge.at(bar) - grid.gauge([0.5, 2.5], 0.0), 10.0))
    model.load(bar, "w", -1.0)
    assert (model.solve().displacement(bar, "w") < 0).all()
