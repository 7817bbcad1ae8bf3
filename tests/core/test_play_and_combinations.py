"""What a hand-built model must not get silently wrong, in the core."""

import numpy as np
import pytest
from pytest import approx

import fem_dowel as fd
from fem_dowel.elements import Curl, Link, PlateGrid, ThinPlate, TimoshenkoBeam, WinklerBeam


class Cable(fd.Element):
    """As release 0.1 let it be written: a uniform load, or a (force, share of length) pair."""

    dofs = ("w",)

    def __init__(self, nodes, tension):
        super().__init__(nodes)
        self.tension = tension

    def stiffness(self, xyz):
        return (self.tension / self.lengths(xyz))[:, None, None] * np.array([[1, -1], [-1, 1]])

    def fixed_end_forces(self, xyz, load):
        if isinstance(load, tuple):
            return -load[0] * np.array([[1 - load[1], load[1]]])
        return -load * self.lengths(xyz)[:, None] * [0.5, 0.5]


def cable():
    model = fd.Model()
    model.add_nodes([0.0, 5.0, 10.0])
    model.fix([0, 2], "w")
    return model, model.add(Cable([[0, 1], [1, 2]], tension=100.0))


def loose_dowel():
    model = fd.Model()
    n = model.add_nodes(np.linspace(0, 9, 19))
    model.add(TimoshenkoBeam(np.c_[n[:-1], n[1:]], EI=29e6 * np.pi * 1.5**4 / 64))
    k = 2.25e6 * np.r_[0.25, [0.5] * 17, 0.25]
    return model, model.add(Link(fd.Gauge.at(n), k=k, looseness=0.002)), k


@pytest.mark.parametrize("force", [1e-3, -100.0, 1e7])
def test_a_loose_link_closes_under_any_load(force):
    model = fd.Model()
    model.add(Link(fd.Gauge.at(model.add_nodes([0.0])), k=1e5, looseness=0.002))
    model.load(0, "w", force)
    assert model.solve().displacement(0, "w") == approx(np.sign(force) * 0.002 + force / 1e5)


@pytest.mark.parametrize(("force", "arm"), [(2000, 0), (1, 0.1), (30, 2), (500, 0.0625), (9e4, 1)])
def test_a_dowel_in_a_loose_hole_obeys_its_springs_and_statics(force, arm):
    model, _, k = loose_dowel()
    model.load(0, "w", -force)
    model.load(0, "theta", force * arm)
    w = model.solve().displacement(np.arange(19), "w")
    pushed = -k * np.sign(w) * np.maximum(np.abs(w) - 0.002, 0)
    assert pushed.sum() == approx(force, rel=1e-6)
    assert pushed @ np.linspace(0, 9, 19) == approx(-force * arm, abs=1e-5 * force)
    assert (force, arm) != (2000, 0) or w[0] == approx(-0.003298, abs=5e-7)


def test_a_part_that_floats_in_its_play_says_so():
    model, *_ = loose_dowel()
    model.load(0, "w", -100.0)  # only the first spring bears, so the bar may turn about it
    with pytest.warns(fd.ModelWarning, match="floats in its play"):
        solution = model.solve()
    assert solution.displacement(0, "w") == approx(-0.002 - 100 / 562_500)
    harder = solution.under(fd.Gauge.at([0]).loads(-2000.0))
    assert harder.displacement(0, "w") == approx(-0.003298, abs=5e-7)


def footing():
    model = fd.Model()
    grid = PlateGrid(model, np.linspace(0, 100, 51), [0.0, 1.0])
    return model, grid, model.add(ThinPlate(grid.cells, D=1e9, poisson=0, k=1.0, lift_off=True))


def test_a_linear_query_says_what_it_ignores():
    model, grid, _ = footing()
    with pytest.warns(fd.ModelWarning, match="ignore the gaps, lift-off or yield of ThinPlate"):
        model.assemble().compliance(grid.gauge(10.0, 0.5))


def test_a_combination_with_lift_off_is_one_load():
    model, grid, _ = footing()
    model.apply(grid.gauge(0.0, 0.5, 0.0, 1.0).loads(-0.5), "overturning")
    model.apply(grid.gauge(50.0, 0.5, 0.0, 1.0).loads(-0.1), "weight")
    # The resultant, 1 at x = 10, bears on a triangle 30 long.
    solution = model.solve({"overturning": 1.6, "weight": 2.0})
    assert solution.read(grid.gauge(10.0, 0.5)) == approx(-2 / 45, rel=1e-3)


def test_a_combination_takes_factors_and_counts_common_loads_once():
    model, rope = cable()
    model.distribute(rope, -1.0, "dead")
    model.load(1, "w", -4.0, "live")
    model.load(1, "w", -2.0)
    solution = model.solve({"dead": 1.2, "live": 1.6})
    assert solution.reaction([0, 2], "w").sum() == approx(12 + 6.4 + 2)
    with pytest.raises(fd.ModelError, match=r"no load case 'wind'.*'live', 'dead'"):
        model.solve({"dead": 1.2, "wind": 1.0})
    with pytest.raises(fd.ModelError, match="finite"):
        model.solve({"dead": np.nan})


def test_a_load_that_holds_a_place_is_not_scaled_blindly():
    model, rope = cable()
    model.distribute(rope, (-1.0, 0.25), "point")
    assert model.solve({"point": 1}).reaction([0, 2], "w").sum() == approx(2)
    with pytest.raises(fd.ModelError, match="cannot take a factor"):
        model.solve({"point": 1.5})


def test_an_older_element_refuses_a_new_kind_of_load_by_name():
    model, rope = cable()
    model.distribute(rope, Curl(1e-5))
    with pytest.raises(fd.ModelError, match="Cable does not take a Curl"):
        model.solve()


def test_an_edit_acts_or_is_refused():
    model, rope = cable()
    model.load(1, "w", -4.0)
    rope.tension, rope.label = 200.0, "stay"
    assert model.solve().displacement(1, "w") == approx(-0.05)
    for name in ("EI", "k", "nodes"):
        with pytest.raises(fd.ModelError, match=f"WinklerBeam.{name} cannot be changed"):
            setattr(WinklerBeam([0, 1], EI=1.0, k=1.0), name, 2.0)


def test_gauges_combine_by_the_names_of_their_dofs():
    model = fd.Model()
    lines = [0, 50, 100, 100, 150, 200]
    grid = PlateGrid(model, lines, lines)
    model.add(ThinPlate(grid.cells, D=3e8, poisson=0.15, k=200.0))
    bar = model.add_nodes([300.0, 310.0])
    model.add(WinklerBeam(bar, EI=1e6, k=1e3))
    a, b = grid.sides("y", 100, 70)[0], grid.sides("x", 100, 30)[0]
    turn = fd.Gauge.at(bar[0], "theta")
    link = model.add(Link(a - 3 * turn, k=1e4))
    model.apply(grid.gauge(80, 60).loads(-9000.0))
    read = (solution := model.solve()).read
    assert read(a - b) == approx(read(a) - read(b))
    assert read(a + 2 * turn - b) == approx(read(a) + 2 * read(turn) - read(b))
    assert link.forces(solution.state(link)) == approx(1e4 * (read(a) - 3 * read(turn)))


def test_tables_signed_peaks_and_envelopes():
    model = fd.Model()
    model.add_nodes([100.0, 110.0, 120.0])
    spans = model.add(TimoshenkoBeam([[0, 1], [2, 1]], EI=1e3))
    model.fix([0, 1, 2], "w")
    model.distribute(spans, -1.0, "both")
    model.distribute(spans, [-1.0, 0.0], "first")
    solutions = model.solve_cases()
    both = solutions["both"]
    assert both.peak(spans, "moment").value == approx([12.5, 12.5])  # w L^2 / 8
    assert both.peak(spans, "moment", "signed").value == approx([-12.5, -12.5])
    assert both.peak(spans, "moment", "max").value == approx([900 / 128] * 2)
    assert both.peak(spans, "moment", "max").x == approx([3.75, 3.75])
    table = both.table(spans, points=3)
    assert table["x"] == approx([100, 105, 110, 120, 115, 110])
    assert table["element"].tolist() == [0, 0, 0, 1, 1, 1]
    assert {column.shape for column in table.values()} == {(6,)}
    low, high = fd.envelope(solutions, spans, "moment", [10.0])
    assert (low[0, 0], high[0, 0]) == approx((-12.5, -6.25))


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda model: model.apply(fd.Gauge.at(0)), "gauge.loads"),
        (lambda model: model.solve().under(-1.0), "gauge.loads"),
        (lambda model: model.solve(["dead", "live"]), "a combination is a dict"),
        (lambda model: model.add(list(model.elements)), "one set of elements at a time"),
        (lambda model: Link([0, 1], k=1.0), "takes a gauge"),
        (lambda model: WinklerBeam([0, 1], EI=[1.0, 2.0], k=1.0), "EI needs 1 value"),
        (lambda model: ThinPlate([0, 1, 2, 3], 1.0, 0.2, 1.0, lift_off="False"), "True or False"),
    ],
)
def test_an_argument_of_the_wrong_kind_is_named(slip, message):
    model = fd.Model()
    model.add(WinklerBeam(model.add_nodes([0.0, 1.0]), EI=1.0, k=1.0))
    with pytest.raises(fd.ModelError, match=message):
        slip(model)
