"""What a script or a notebook meets: reprs, properties, sums of gauges, and tables for pandas."""

import copy
import pickle
import warnings
from inspect import signature

import numpy as np
import pytest
from pytest import approx
from support import ROOT

import fem_dowel as fd
from fem_dowel import elements as el

#: For each class of element: its first argument, and a value for every other.
_BEAM = {"EI": 2.0, "GA": 3.0}
_STRIP = {"span": 9.0, "harmonic": 2.0}
_PLATE = {"D": 2.0, "poisson": 0.2, "k": 3.0}
_LAW = {"k": None, "limit": 4.0, "curve": [[1.0, 5.0]]}
MADE = {
    el.Arch: ([0, 1], {"angle": -1.0, "EI": 2.0, "EA": 3.0, "k": 4.0}),
    el.BeddedBeam: ([0, 1], {**_BEAM, **_LAW, "lift_off": True, "clearance": 0.1}),
    el.CubicBeam: ([0, 1], {"EI": 2.0, "k": 3.0, "kb": 4.0}),
    el.FlexibleStrip: ([0, 1, 2], {**_STRIP, "Dx": 2, "Dxy": 3, "Dy": 4, "Sy": 5, "D1": 0.1}),
    el.Link: (fd.Gauge.at(0), {**_LAW, "looseness": 0.1, "one_way": True}),
    el.RigidStrip: ([0, 1], {**_STRIP, "EI": 2.0, "GJ": 3.0, "warping": True}),
    el.SemiInfiniteBeam: ([0], {**_BEAM, "k": 4.0, "kb": 5.0, "direction": -1}),
    el.SplinePlate: (el.SplineGrid(fd.Model(), [0, 1], [0, 1]), _PLATE),
    el.Spring: ([0], {"k": 2.0, "dof": "u"}),
    el.ThickPlate: ([0, 1, 2], {**_PLATE, "GA": 4.0, "lift_off": True}),
    el.ThinPlate: ([0, 1, 2, 3], {**_PLATE, "lift_off": True}),
    el.ThreeParameterBeam: ([0, 1, 2, 3], {**_BEAM, "EIc": 4, "k": 5, "ks": 6, "kb": 7}),
    el.TimoshenkoBeam: ([0, 1], _BEAM),
    el.TwinBeam: ([0, 1, 2, 3], {**_BEAM, "EIc": 4.0, "k": 5.0, "kb": 7.0}),
    el.TwoParameterBeam: ([0, 1], {**_BEAM, "k": 4.0, "kb": 5.0}),
    el.WinklerBeam: ([0, 1], {**_BEAM, "k": 4.0}),
}
CLASSES = [kind for name in el.__all__ if issubclass(kind := getattr(el, name), fd.Element)]


def cantilevers():
    """Two spans of 2, with EI = 8, under 3 at the tip."""
    model = fd.Model()
    nodes = model.add_nodes([0.0, 2.0, 4.0])
    beams = model.add(el.TimoshenkoBeam([nodes[:2], nodes[1:]], EI=8.0))
    model.fix(nodes[0], ["w", "theta"])
    model.load(nodes[2], "w", -3.0)
    return model, nodes, beams


@pytest.mark.parametrize("kind", CLASSES, ids=lambda kind: kind.__name__)
def test_every_argument_reads_back_and_cannot_be_changed(kind):
    first, given = MADE[kind]
    element = pickle.loads(pickle.dumps(kind(first, **given)))
    assert list(element.properties) == [n for n in signature(kind).parameters if n != "nodes"]
    for name, value in given.items():
        assert np.array_equal(element.properties[name], value)
        assert name == "direction" or np.array_equal(getattr(element, name), value)
        with pytest.raises(fd.ModelError, match="cannot be changed"):
            setattr(element, name, value)
    with pytest.raises(TypeError):
        element.properties["k"] = 1.0
    assert repr(element).startswith(f"<{kind.__name__} ")
    assert len(repr(element)) < 160


def test_a_property_is_a_copy_which_no_load_overwrites():
    k = np.array([1.0, 2.0])
    beams = el.WinklerBeam([[0, 1], [1, 2]], EI=5, k=k)
    k[:] = 0.0
    beams.per_element("k", 7.0)
    assert (beams.k.tolist(), beams.EI, beams.GA) == ([1.0, 2.0], 5.0, None)
    with pytest.raises(ValueError, match="read-only"):
        beams.k[0] = 3.0
    with pytest.raises(AttributeError, match="'kb'"):
        beams.kb  # noqa: B018
    assert repr(beams) == "<WinklerBeam of 2 elements: EI=5, k=1 to 2>"


def test_reprs():
    model, nodes, _ = cantilevers()
    assert repr(fd.Model()) == "<Model of 0 nodes: no elements>"
    assert repr(model.solve()) == "<Solution of 3 nodes and 6 DOFs: 2 TimoshenkoBeam>"
    spring = model.add(el.Spring([nodes[2]], 1.5e6))
    model.load(nodes[1], "w", -1.0, "live")
    assert repr(model) == "<Model of 3 nodes: 2 TimoshenkoBeam, 1 Spring; 1 load case>"
    assert repr(spring) == "<Spring on nodes [2]: k=1.5e+06>"
    step = fd.Gauge.at(2) - fd.Gauge.at(1, "theta")
    assert repr(step) == "<Gauge of 1 reading: w, theta at nodes [1, 2]>"
    assert repr(fd.Gauge.at(range(2000))) == "<Gauge of 2,000 readings: w at 2,000 nodes>"


def test_a_pickled_solution_lists_its_elements():
    model, _, beams = cantilevers()
    model.distribute(beams, -1.0)
    solution = pickle.loads(pickle.dumps(model.solve()))
    (own,) = solution.elements
    assert own.EI == 8.0
    assert solution.along(own, 1.0).moment.ravel() == approx([-9 - 4.5, -3 - 0.5])
    with pytest.raises(fd.ModelError, match=r"solution\.elements"):
        solution.along(beams, 0.0)


def test_several_dofs_take_a_value_each():
    model = fd.Model()
    ends = model.add_nodes([0.0, 2.0])
    model.add(el.TimoshenkoBeam(ends, EI=8.0))
    twin = copy.deepcopy(model)
    model.fix(ends[0], ("w", "theta"), [0.5, 0.1])
    assert model.solve().displacement(ends[1], "w") == approx(0.7)
    twin.fix(ends, ["w", "theta"], [[1.0, 2.0], [3.0, 4.0]])
    assert twin.solve().displacement(ends, "theta") == approx([2.0, 4.0])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0, 1], ["w", "theta"], [0.5, 0.1]), r"in the shape \(2, 2\)"),
        ((0, "w", "theta"), r"one list, such as \['w', 'theta'\]"),
        ((0, []), "or a list of names"),
        ((0, 1), "or a list of names"),
    ],
)
def test_what_fix_could_misread_is_refused(arguments, message):
    with pytest.raises(fd.ModelError, match=message):
        cantilevers()[0].fix(*arguments)


def test_gauges_are_indexed_and_summed_as_their_readings_are():
    model, nodes, _ = cantilevers()
    solution = model.solve()
    gauge = fd.Gauge.at(nodes) * [1, 2, 3] + fd.Gauge.at(nodes[::-1], "theta")
    readings = solution.read(gauge)
    assert len(gauge) == 3
    for index in (1, -1, np.intp(2), slice(1, None), [2, 0], np.array([True, False, True])):
        assert solution.read(gauge[index]) == approx(np.ravel(readings[index]))
    for total in (gauge.sum(), sum(gauge), sum([gauge[0], gauge[1:].sum()])):
        assert solution.read(total) == approx([readings.sum()])
    assert solution.read(sum([gauge, gauge, gauge]) / 2) == approx(1.5 * readings)
    both = (solution.under(g.loads(2.0)).read(gauge) for g in (gauge, gauge.sum()))
    assert next(both) == approx(next(both))
    assert solution.read(np.sum([gauge, gauge])) == approx(2 * readings)
    with pytest.raises(fd.ModelError, match="whole numbers"):
        model.fix(gauge, "w")
    with pytest.raises(IndexError):
        gauge[3]
    with pytest.raises(fd.ModelError, match="adds to another gauge"):
        1 + gauge


def named_arrays():
    model, _, beams = cantilevers()
    solution = model.solve()
    bar = fd.assemblies.cantilever(
        {"diameter": "1.5 in", "embedment": "9 in"},
        {"strength": "4000 psi", "thickness": "12 in"},
        joint={"width": "0.25 in"},
        load={"shear": "2 kip"},
    )
    stresses, beam = bar.bearing(), bar.segments[-1].element
    return [
        bar.profile(5),
        stresses.around(["0 deg", "45 deg"]),
        stresses.below(["1 in", "2 in"]),
        solution.peak(beams, "moment"),
        fd.envelope([solution], beams, "moment", 1.0),
        bar.solution.along(beam, [0.0, 0.1]),
    ]


def test_named_arrays_are_columns_to_pandas_and_still_unpack():
    pandas = pytest.importorskip("pandas")
    for found in named_arrays():
        names, first = list(vars(found)), found[0]
        assert all(a is getattr(found, name) for a, name in zip(found, names, strict=True))
        assert np.array(found).shape == (len(names), *first.shape)
        assert np.array_equal(pickle.loads(pickle.dumps(found)), found)
        with pytest.raises(TypeError, match="read-only"):
            found[names[0]] = 0.0
        if first.ndim > 1:
            with pytest.raises(ValueError, match="1-dimensional"):
                pandas.DataFrame(found)
            continue
        frame = pandas.DataFrame(found)
        assert list(frame.columns) == names
        assert frame.to_numpy().T.tolist() == np.array(found).tolist()


def add_cable(model, nodes, tension):
    """As a notebook's cell, which defines its class again each time it is run."""

    class Cable(fd.Element):
        dofs = ("w",)

        def __init__(self, nodes, tension):
            super().__init__(nodes)
            self.tension = tension

        def stiffness(self, xyz):
            return self.tension * np.array([[1.0, -1.0], [-1.0, 1.0]])

    return model.add(Cable(nodes, tension))


def test_an_element_of_ones_own_that_is_added_twice_is_warned_of():
    model, nodes, _ = cantilevers()
    assert repr(add_cable(model, nodes[:2], 5.0)) == "<Cable on nodes [0, 1]: tension=5>"
    add_cable(model, nodes[1:], 5.0)
    with warnings.catch_warnings(action="error"):
        model.solve()
    add_cable(model, nodes[1:], 6.0)
    with pytest.warns(fd.ModelWarning, match="Cable: it is added twice"):
        model.solve()


def test_a_profile_keeps_the_methods_of_a_named_tuple():
    profile = fd.run(ROOT / "examples" / "cantilever.toml").profile(5)
    assert list(profile._asdict()) == list(profile._fields) == list(profile.table())
    assert np.array_equal(profile._replace(x=2 * profile.x).x, 2 * profile.x)
