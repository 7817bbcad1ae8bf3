"""Elements added twice, nodes that hang on a plate's side, and gauges at an opening."""

import numpy as np
import pytest
from pytest import approx
from test_element_contract import SAMPLES, sprung

from fem_dowel import Gauge, Model, ModelError, ModelWarning
from fem_dowel import elements as el
from fem_dowel.elements import Link, PlateGrid, Spring, ThickPlate, ThinPlate


@pytest.mark.parametrize("name", SAMPLES)
def test_any_element_that_is_added_twice_is_warned_of(name):
    model, nodes, _ = sprung(SAMPLES[name])
    model.load(nodes[0], "w", -1.0)
    model.solve()
    model.add(SAMPLES[name].make(nodes))
    with pytest.warns(ModelWarning, match=f"{name}: .* added twice"):
        model.solve()


def beam_and(*others, rows=((0, 1), (1, 2))):
    model = Model()
    model.add_nodes([0.0, 4.0, 9.0])
    for element in (el.WinklerBeam(rows, 7.2e6, 2.25e6), *others):
        model.add(element)
    model.load(0, "w", -1000.0)
    return model


@pytest.mark.parametrize(
    "model",
    [
        beam_and(el.WinklerBeam([1, 2], 7.2e6, 1e6)),
        beam_and(el.TimoshenkoBeam([2, 1], 7.2e6)),
        beam_and(rows=[[0, 1], [1, 2], [0, 1]]),
        beam_and(Spring([[0], [1]], 5.0), Spring([[0], [1]], 7.0)),
        beam_and(*(Link(Gauge.at(0) - Gauge.at(2), 5.0, looseness=1e-5) for _ in range(2))),
    ],
)
def test_a_repeat_may_be_edited_or_turned_or_in_one_set(model):
    with pytest.warns(ModelWarning, match="added twice"):
        model.solve()


def test_what_only_shares_its_nodes_is_no_repeat():
    ends = [el.SemiInfiniteBeam([2], 1.0, 4.0, direction=way) for way in (1, -1)]
    springs = [Spring([[0], [0]], 5.0), Spring([[0], [0]], 5.0, "theta")]
    step, mean = Gauge.at(0) - Gauge.at(2), Gauge.at(0) + Gauge.at(2)
    links = [Link(step, 5.0), Link(mean, 5.0), Link(step, 5.0, looseness=1e-5)]
    assert beam_and(*ends, *springs, *links).solve().displacement(0, "w") < 0

    ring = Model()
    ring.add_nodes([0.0, 2.0])
    ring.add(el.Arch([[0, 1], [1, 0]], np.pi, 1.0, 1e3, 0.0))
    for dof in el.Arch.dofs:
        ring.fix(0, dof)
    ring.load(1, "u", 1.0)
    assert ring.solve().displacement(1, "u") == approx(np.pi / 4 - 2 / np.pi, rel=0.01)


def coarse_and_fine(join):
    model = Model()
    coarse = PlateGrid(model, [0, 24, 48], [0, 24, 48])
    fine = PlateGrid(model, [48, 60, 72], np.arange(0, 49, 12))
    numbers = np.arange(len(model.coordinates))
    if join == "merged":
        numbers[fine.nodes[0, ::2]] = coarse.nodes[-1]
    for cells in (coarse.cells, numbers[fine.cells]):
        model.add(ThinPlate(cells, 3.4e8, 0.15, 200.0))
    for dof in ThinPlate.dofs if join == "tied" else ():
        model.tie(coarse.nodes[-1], fine.nodes[0, ::2], dof)
    if join == "linked":
        model.add(Link(coarse.gauge(48, [6, 30]) - fine.gauge(48, [6, 30]), 1e6))
    model.load(0, "w", -1.0)
    return model, fine.nodes[0, 1]


@pytest.mark.parametrize("join", ["merged", "tied"])
def test_a_fine_mesh_hangs_on_a_coarse_one(join):
    model, node = coarse_and_fine(join)
    with pytest.warns(ModelWarning, match=f"node {node} hangs on the side of element 2"):
        model.solve()


def test_linked_slabs_need_not_match():
    model, node = coarse_and_fine("linked")
    assert model.solve().displacement(node, "w") != 0


def test_a_quadratic_cell_hangs_on_a_linear_one():
    model = Model()
    model.add_nodes([[0, 0], [2, 0], [0, 2], [2, 2], [2, 1], [1, 2], [1, 1]])
    model.add(ThickPlate([0, 1, 2], 1.0, 10.0, 0.2, 1.0))
    model.add(ThickPlate([1, 3, 2, 4, 5, 6], 1.0, 10.0, 0.2, 1.0))
    with pytest.warns(ModelWarning, match="node 6 hangs .* between nodes 1 and 2"):
        model.solve()


def test_a_finer_rib_hangs_on_an_inner_side():
    model = Model()
    grid = PlateGrid(model, [0, 2], [0, 1, 2])
    model.add(ThinPlate(grid.cells, 1.0, 0.2, 1.0))
    (start, end), (middle,) = grid.nodes[:, 1], model.add_nodes([[1, 1]])
    model.add(el.TimoshenkoBeam([[start, middle], [middle, end]], 1.0))
    model.tie([start, end], [start, end], "theta", "wx")
    with pytest.warns(ModelWarning, match=f"node {middle} hangs"):
        model.solve()
    model.add(Link(Gauge.at(middle) - grid.gauge(1, 1), 1e3))
    model.solve()


def slab(keep, x=tuple(range(0, 101, 10)), y=tuple(range(0, 101, 10))):
    """Plates in some of a grid's cells, bent to w = x^2 y, and the solution."""
    model = Model()
    model.add_nodes([-5.0])
    grid = PlateGrid(model, x, y)
    cells = grid.cells[keep(*model.coordinates[grid.cells].mean(axis=1).T[:2])]
    model.add(ThinPlate(cells, 3e8, 0.15, 200.0))
    x, y, _ = model.coordinates[cells].T
    for dof, values in zip(ThinPlate.dofs, (x**2 * y, 2 * x * y, x**2, 2 * x), strict=True):
        model.fix(cells.T, dof, values)
    return grid, model.solve()


@pytest.mark.parametrize("top", [100, 150])
def test_a_gauge_on_the_edge_of_a_notch_reads_the_plate(top):
    grid, solution = slab(lambda x, y: (x < 50) | (y < 30), y=range(0, top + 1, 10))
    x, y = np.array([[50, 50, 50, 75, 50, 45], [60, 64, 30, 30, 33, 64]])
    length, width = np.array([[0, 0, 0, 0, 0, 10], [0, 0, 0, 0, 20, 20]])
    assert solution.read(grid.gauge(x, y, length, width)) == approx((x**2 + length**2 / 12) * y)
    assert solution.read(grid.gauge(x, y, length, width, derivative=(2, 0))) == approx(2 * y)


@pytest.mark.parametrize(
    "gauge", [(45, 70, 8, 8), (45, 70), (38, 70, 8, 8), (45, 30, 0, 8), (45, 70, 30, 0)]
)
def test_a_gauge_over_a_trench_is_refused(gauge):
    grid, _ = slab(lambda x, y: ~((x == 45) & (y > 30)))
    with pytest.raises(ModelError, match=rf"\({gauge[0]}, {gauge[1]}\) reaches over an opening"):
        grid.gauge(*gauge)


def test_a_dowel_at_a_notch_in_a_joint_is_refused():
    grid, solution = slab(lambda x, y: ~((x == 15) & (y == 45)), x=[0, 10, 10, 20, 30])
    for side in grid.sides("y", 10, at=[40, 35], width=[0, 10]):
        assert solution.read(side) == approx([4000, 3500])
    with pytest.raises(ModelError, match=r"\(10, 45\) reaches over an opening"):
        grid.sides("y", 10, at=45, width=2)


def test_a_gauge_may_come_before_its_slabs_plates():
    model = Model()
    grid = PlateGrid(model, [0, 1, 1, 2], [0, 1])
    model.add(ThinPlate(grid.cells[0], 1.0, 0.2, 4.0))
    tyre = grid.gauge(1.5, 0.5, 1.0, 1.0)
    model.add(ThinPlate(grid.cells[1], 1.0, 0.2, 4.0))
    model.apply(tyre.loads(-2.0))
    assert model.solve().read(tyre) == approx(-0.5)


def test_a_gauge_that_came_before_a_trench_is_refused_when_it_is_used():
    model = Model()
    grid = PlateGrid(model, [0, 1, 2, 3], [0, 1])
    tyre = grid.gauge(1.5, 0.5, 0.8, 0.8)
    model.add(ThinPlate(grid.cells[::2], 1.0, 0.2, 4.0))
    for use in (lambda: tyre.loads(-1.0), lambda: model.solve().read(tyre)):
        with pytest.raises(ModelError, match="over an opening"):
            use()
