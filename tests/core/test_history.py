"""Models that are followed along a path, and holes that must not be said to collapse."""

import pickle
import warnings
from copy import copy

import numpy as np
import pytest
from pytest import approx

import fem_dowel as fd
from fem_dowel.elements import BeddedBeam, Link, Spring, TimoshenkoBeam

EI = 29e6 * np.pi * 1.5**4 / 64


def bar_in_a_hole(count, length, k, **bed):
    model = fd.Model(checked=False)
    nodes = model.add_nodes(np.linspace(0, length, count + 1))
    bar = model.add(BeddedBeam(np.c_[nodes[:-1], nodes[1:]], EI, k, **bed))
    return model, bar, fd.Gauge.at(nodes[0])


def one_link(**law):
    model = fd.Model()
    jack = fd.Gauge.at(model.add_nodes([0.0]))
    return model, model.add(Link(jack, **law)), jack


def assert_in_equilibrium(solution, bar, force, scale):
    """The bar's own statics: the force at its face, and nothing at its free end."""
    ends = solution.end_forces(bar)
    assert ends[0, 0] == approx(force, abs=1e-6 * scale)
    assert np.abs(ends[:-1, 2:] + ends[1:, :2]).max() < 1e-5 * scale
    assert np.abs(ends[-1, 2:]).max() < 1e-5 * scale


@pytest.mark.filterwarnings("ignore:.*floats in its play")
@pytest.mark.parametrize("seed", range(25))
def test_a_loose_crushing_hole_solves_up_to_collapse_and_unloads(seed):
    random = np.random.default_rng(seed)
    length, limit = random.uniform(4, 9), 10 ** random.uniform(3.3, 4.3)
    hole = {"clearance": 10 ** random.uniform(-3.5, -1.3), "limit": limit}
    count, k = random.integers(12, 60), 10 ** random.uniform(5.3, 6.6)
    collapse = limit * length * (2**0.5 - 1)  # a rigid bar that turns
    for share in (0.0, 10 ** random.uniform(-5, -1), random.uniform(0, 0.8), 0.9, 0.98):
        model, bar, jack = bar_in_a_hole(count, length, k, **hole)
        model.apply(jack.loads(-share * collapse))
        loaded = model.solve()
        assert_in_equilibrium(loaded, bar, -share * collapse, collapse)
        assert_in_equilibrium(loaded.under(jack.loads(0.0)), bar, 0.0, collapse)
    with pytest.raises(fd.ModelError, match="past its collapse load"):
        loaded.under(jack.loads(-random.uniform(1.01, 1.5) * collapse))


def test_a_bar_at_four_fifths_of_collapse():
    """The deflection is that of least energy over polynomials of the eighth degree."""
    model, _, jack = bar_in_a_hole(40, 6.0, 5e5, clearance=0.02, limit=6000.0)
    model.apply(jack.loads(-11930.0))
    assert model.solve().read(jack) == approx(-0.08187, rel=3e-4)


def test_a_tiny_load_just_closes_a_wide_hole():
    model, _, jack = bar_in_a_hole(18, 6.0, 2.25e6, clearance=0.02)
    model.apply(jack.loads(-1.0))
    with pytest.warns(fd.ModelWarning, match="floats in its play"):
        assert -0.0201 < model.solve().read(jack)[0] < -0.02


def test_a_link_slides_and_unloads_elastically_under_either_control():
    model, link, jack = one_link(k=100.0, limit=2.0, looseness=0.01)
    history = model.follow(jack, readings=[0.05, 0.04, 0.02, -0.005, -0.04, 0.0])
    assert history.forces == approx([2, 1, 0, -1.5, -2, 0])
    assert [link.forces(one.state(link))[0] for one in history] == approx(history.forces)
    assert model.follow(jack, forces=[1.5, -0.5]).readings == approx([0.025, -0.015])
    model.apply(jack.loads(1.0))
    assert model.solve().read(jack) == approx(0.02)  # the model remembers nothing


def test_two_links_side_by_side_draw_masings_loop():
    model, _, jack = one_link(k=100.0, limit=1.0)
    model.add(Link(jack, k=20.0, limit=1.0))
    history = model.follow(jack, forces=[1.8, -1.8, 1.8])
    assert history.readings == approx([0.04, -0.04, 0.04])
    loop = slice(np.argmax(history.path_forces), None)
    area = np.trapezoid(history.path_forces[loop], history.path_readings[loop])
    assert area == approx(4 * 1.0 * (0.04 - 0.01), rel=0.01)


def test_a_link_on_a_curve_goes_back_along_it_and_one_way_links_keep_their_gaps():
    model, _, jack = one_link(curve=[(0.01, 1.0), (0.03, 5.0)])
    assert model.follow(jack, readings=[0.1, 0.02, -0.005]).forces == approx([5, 3, -0.5])
    model, _, jack = one_link(k=100.0, limit=2.0, one_way=True)
    assert model.follow(jack, readings=[-0.05, 0.1, -0.02, -0.04]).forces == approx([-2, 0, 0, -1])


def test_each_side_of_a_bed_keeps_its_own_gap_and_rejoins_its_curve():
    """A bar that is moved bodily feels the law of one spring."""
    model = fd.Model()
    ends = model.add_nodes([0.0, 1.0])
    curve = [(0.01, 2.0), (0.05, 4.0)]
    bar = model.add(BeddedBeam(ends, EI=1e9, curve=curve, clearance=0.01))
    model.fix(ends, "theta")
    model.tie(ends[0], ends[1], "w")
    history = model.follow(fd.Gauge.at(ends[0]), readings=[0.04, 0.03, 0.02, -0.015, 0.035, 0.05])
    assert history.forces == approx([3, 1, 0, -1, 2, 3.5], abs=1e-5)
    hole = history[3].along(bar, 0.3)
    assert (hole.gap_above, hole.gap_below, hole.reaction) == approx((0.025, 0.01, 1.0), abs=1e-5)


def test_a_history_that_only_rises_gives_what_solve_gives():
    model, bar, jack = bar_in_a_hole(24, 9.0, 2e6, clearance=0.002, limit=2e4)
    history = model.follow(jack, forces=[-5000.0, -20000.0])
    by_reading = model.follow(jack, readings=history.readings)
    model.apply(jack.loads(-20000.0))
    assert history.readings[-1] == approx(model.solve().read(jack)[0], rel=1e-3)
    assert by_reading.forces == approx([-5000, -20000], rel=1e-3)
    assert_in_equilibrium(by_reading[-1], bar, by_reading.forces[-1], 2e4)


@pytest.mark.parametrize("seed", range(4))
def test_the_answer_does_not_depend_on_the_steps_or_the_control(seed):
    random = np.random.default_rng(seed)
    hole = {"clearance": 0.004 * (seed % 2), "limit": random.uniform(5e3, 2e4)}
    model, _, jack = bar_in_a_hole(16, 7.0, 1.5e6, **hole)
    path = random.uniform(0.01, 0.04, 4) * [1, -1, 1, -1]
    few = model.follow(jack, readings=path)
    finer = np.interp(np.arange(1, 161) / 40, np.arange(5), [0, *path])
    many = model.follow(jack, readings=finer).forces[39::40]
    assert few.forces == approx(many, abs=2e-3 * np.abs(many).max())
    with warnings.catch_warnings(action="ignore"):
        assert model.follow(jack, forces=few.forces).readings == approx(path, abs=2e-4)


def test_the_models_own_loads_act_throughout_and_supports_balance_the_jack():
    model = fd.Model()
    root, tip = model.add_nodes([0.0, 2.0])
    beam = model.add(TimoshenkoBeam([root, tip], EI=8.0))
    model.fix(root, "w")
    model.fix(root, "theta")
    model.distribute(beam, -4.0)
    history = model.follow(fd.Gauge.at(tip), readings=[0.0])
    assert (history.path_readings[0], history.forces[0]) == approx((-1.0, 3.0))  # 3 w L / 8
    assert history[0].reaction(root, "w") == approx(5.0)
    assert pickle.loads(pickle.dumps(history)).forces == history.forces


def test_a_model_that_only_the_jack_holds():
    model = fd.Model()
    nodes = model.add_nodes([0.0, 1.0])
    model.add(Spring([nodes], 10.0))
    model.load(nodes[1], "w", -3.0)
    history = model.follow(fd.Gauge.at(nodes[0]), readings=[1.0])
    assert (history.forces[0], history[0].displacement(nodes[1], "w")) == approx((3.0, 0.7))


def test_it_says_where_it_stopped():
    model, _, jack = one_link(k=100.0, limit=2.0)
    message = r"point 2 \(force -3\), at a force of -(2|1\.999\d*) .* past its collapse load"
    with pytest.raises(fd.ModelError, match=message):
        model.follow(jack, forces=[1.0, -3.0])


class Softening(fd.Element):
    """A spring that loses stiffness with the distance that it has travelled."""

    dofs, travel, at = ("w",), 0.0, 0.0

    def stiffness(self, xyz):
        return np.full((1, 1), np.exp(-self.travel))

    def after_step(self, xyz, displacements):
        worn = copy(self)
        worn.at = displacements.item()
        worn.travel = self.travel + abs(worn.at - self.at)
        return worn


def test_a_users_element_wears_and_the_steps_shrink_to_suit():
    model = fd.Model()
    spring = model.add(Softening(model.add_nodes([0.0])))
    history = model.follow(fd.Gauge.at(0), readings=[0.1, -0.1, 0.1])
    assert history.forces == approx(0.1 * np.exp([-0.1, -0.3, -0.5]) * [1, -1, 1], rel=2e-3)
    assert spring.travel == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda model, jack: model.follow(jack), "either forces or readings"),
        (lambda model, jack: model.follow(jack, forces=[1], readings=[1]), "either forces or"),
        (lambda model, jack: model.follow(jack, forces=[]), "one or more finite"),
        (lambda model, jack: model.follow(jack, readings=[np.nan]), "one or more finite"),
        (lambda model, jack: model.follow(fd.Gauge.at([0, 0]), forces=[1]), "one reading"),
        (lambda model, jack: model.fix(0, "w") or model.follow(jack, readings=[1]), "cannot move"),
        (lambda model, jack: Link(jack), "either k or a curve"),
    ],
)
def test_bad_paths_are_refused(call, message):
    model, _, jack = one_link(k=1.0)
    with pytest.raises(fd.ModelError, match=message):
        call(model, jack)


def test_a_history_goes_on_after_another_under_the_other_control():
    model, link, jack = one_link(k=100.0, limit=2.0)
    first = model.follow(jack, readings=[0.05])
    for _ in range(2):  # going on does not change the first
        second = model.follow(jack, forces=[0.0, -1.0], after=first)
        assert second.readings == approx([0.03, 0.02])
    assert (link.slid, second[0].acting(link).slid) == (0.0, approx([0.03]))
    other, _, its_jack = one_link(k=100.0, limit=2.0)
    for wrong, gauge, after in (
        (other, its_jack, first),
        (model, 2 * jack, first),
        (model, jack, 1),
    ):
        with pytest.raises(fd.ModelError, match="after must be"):
            wrong.follow(gauge, forces=[0.0], after=after)


def test_the_path_shows_an_s_shaped_stretch_whose_middle_lies_on_its_chord():
    """Whatever the stretch's place among the steps, straight lines through them draw it."""
    for start in np.linspace(0.0, 0.5, 11):
        curve = [
            (start + 0.1, start + 0.1),
            (start + 0.4, start + 0.13),
            (start + 0.5, start + 0.5),
        ]
        curve += [(2.0, 2.0)]
        model, _, jack = one_link(curve=curve)
        history = model.follow(jack, readings=[1.5])
        readings = np.linspace(0, 1.5, 3001)
        drawn = np.interp(readings, history.path_readings, history.path_forces)
        for reading, force in curve[:3]:  # each corner is within 0.8 % of the drawn line
            assert np.hypot(readings - reading, drawn - force).min() < 0.008 * 1.5


@pytest.mark.parametrize("k", [0.0, 3.0, 3e6])
def test_a_path_within_the_play_takes_few_steps(k):
    """There is no force to scale the tolerances by, and the tangent is rounding error."""
    model, _, jack = bar_in_a_hole(12, 6.0, 2e6, clearance=0.02)
    model.add(Spring([[0]], k, "theta"))
    history = model.follow(jack, readings=[0.01, -0.01])
    assert not history.path_forces.any()
    assert len(history.path_forces) < 50


@pytest.mark.parametrize("control", ["readings", "forces"])
def test_straight_lines_through_the_steps_give_the_response_of_a_steep_curve(control):
    curve = np.array([(0.0, 0.0), (0.013, 1.0), (0.4, 1.3), (0.43, 3.0), (1.1, 3.2), (2.0, 3.3)])
    model, _, jack = one_link(curve=curve)
    given, wanted = curve[:-1].T if control == "readings" else curve[:-1, ::-1].T
    history = model.follow(jack, **{control: given[-1:]})
    path = (history.path_readings, history.path_forces)[:: 1 if control == "readings" else -1]
    assert np.interp(given, *path) == approx(wanted, abs=0.003 * wanted[-1])


def test_one_number_serves_as_a_users_initial_forces():
    class Preloaded(fd.Element):
        dofs = ("w",)

        def stiffness(self, xyz):
            return np.full((1, 1), 4.0)

        def initial_forces(self, xyz):
            return 2.0

    model = fd.Model()
    model.add(Preloaded(model.add_nodes([0.0])))
    assert model.solve().displacement(0, "w") == approx(-0.5)
    assert model.follow(fd.Gauge.at(0), readings=[1.0]).forces == approx([6.0])
