"""One contract for every element, and an element that the package has never seen."""

from typing import NamedTuple

import numpy as np
import pytest
from support import read_vtu

from fem_dowel import Element, Model, ModelError, ModelWarning
from fem_dowel import elements as el
from fem_dowel.core.gauge import Gauge
from fem_dowel.core.loads import ElementLoad

LINE, TWIN = [[0, 0], [3, 0]], [[0, 0], [0, 0], [3, 0], [3, 0]]
SPAN = 7.0


class Sample(NamedTuple):
    """``make`` takes rows of nodes; ``free`` is how many ways it moves without force."""

    make: object
    nodes: list
    free: int
    #: The force of its springs when all of it rises by 1.
    bed: float = 0.0
    #: The nodes of its two halves, if splitting it must change nothing.
    halves: list | None = None
    load: object = None
    total: float = 0.0


def beam(make, free, bed=0.0, exact=True):
    halves = [[[0, 0], [1.1, 0]], [[1.1, 0], [3, 0]]] if exact else None
    return Sample(make, LINE, free, bed, halves, load=-2.0, total=-6.0)


def twin(make, free, bed=0.0):
    middle = [[1.1, 0], [1.1, 0]]
    halves = [TWIN[:2] + middle, middle + TWIN[2:]]
    return Sample(make, TWIN, free, bed, halves, load=(-2.0, -1.0), total=-9.0)


def link(nodes):
    return el.Link(Gauge(np.atleast_2d(nodes), ("w",), np.array([[[1.0], [-1.0]]])), 5.0)


SAMPLES = {
    "WinklerBeam": beam(lambda n: el.WinklerBeam(n, 7.0, 4.0, GA=9.0), 0, 12.0),
    "TwoParameterBeam": beam(lambda n: el.TwoParameterBeam(n, 7.0, 4.0, 11.0), 0, 12.0),
    "TimoshenkoBeam": beam(lambda n: el.TimoshenkoBeam(n, 7.0, 9.0), 2),
    "CubicBeam": beam(lambda n: el.CubicBeam(n, 7.0, 4.0, 2.0), 0, 12.0, exact=False),
    "BeddedBeam": beam(lambda n: el.BeddedBeam(n, 700.0, 4.0, GA=1e3), 0, 12.0, exact=False),
    "TwinBeam": twin(lambda n: el.TwinBeam(n, 7.0, 90.0, 4.0), 2),
    "ThreeParameterBeam": twin(lambda n: el.ThreeParameterBeam(n, 7.0, 90.0, 4.0, 2.0), 0, 6.0),
    # With beta = 1, raising the end by 1 and holding it level takes k / beta.
    "SemiInfiniteBeam": Sample(lambda n: el.SemiInfiniteBeam(n, 1.0, 4.0), [[0, 0]], 0, 4.0),
    "Spring": Sample(lambda n: el.Spring([n], 5.0), LINE, 1),
    "Link": Sample(link, LINE, 1),
    "ThinPlate": Sample(
        lambda n: el.ThinPlate(n, 7.0, 0.2), [[0, 0], [3, 0], [3, 2], [0, 2]], 3, 0, None, -2, -12
    ),
    "ThickPlate": Sample(
        lambda n: el.ThickPlate(n, 7.0, 9.0, 0.2),
        [[0, 0], [3, 0], [0, 2], [3, 2]],
        3,
        0,
        None,
        -2,
        -12,
    ),
    "Arch": Sample(lambda n: el.Arch(n, 2.0, 7.0, 50.0, 0.0), LINE, 3),
    # A strip is held at the ends of its span, so its own bending is its bed.
    "RigidStrip": Sample(
        lambda n: el.RigidStrip(n, SPAN, 1, 7.0, 9.0), [[0, 0], [0, 2]], 0, 7 * (np.pi / SPAN) ** 4
    ),
    "FlexibleStrip": Sample(
        lambda n: el.FlexibleStrip(n, SPAN, 1, 3.5, 2.0, 5.0, 9.0),
        [[0, 0], [0, 1], [0, 2]],
        0,
        7 * (np.pi / SPAN) ** 4,
    ),
}
every = pytest.mark.parametrize("sample", SAMPLES.values(), ids=SAMPLES)


def matrix(sample, nodes=None):
    """The element, its coordinates and its stiffness."""
    xyz = np.pad(np.array(nodes or sample.nodes, float), ((0, 0), (0, 1)))[None]
    element = sample.make(np.arange(xyz.shape[1]))
    return element, xyz, element.stiffness(xyz).reshape(len(element.layout()), -1)


def test_every_element_has_a_sample():
    # A cell of splines cannot stand alone, so test_spline_plate.py holds it to the contract.
    classes = {name: getattr(el, name) for name in el.__all__ if name != "SplinePlate"}
    assert SAMPLES.keys() == {name for name, cls in classes.items() if issubclass(cls, Element)}


@every
def test_symmetric_and_definite_but_for_rigid_movement(sample):
    *_, K = matrix(sample)
    np.testing.assert_allclose(K, K.T, atol=1e-12 * K.max())
    values = np.linalg.eigvalsh(K) / K.max()
    assert np.all(np.abs(values[: sample.free]) < 1e-12)
    assert values[sample.free] > 1e-6


@every
def test_equilibrium(sample):
    """By reciprocity, end forces balance the bed's: so rising with a matching load takes none."""
    element, xyz, K = matrix(sample)
    up = np.array([name == "w" for _, name in element.layout()], float)
    if sample.load is None:
        assert up @ K @ up == pytest.approx(sample.bed, abs=1e-10)
        return
    forces = element.fixed_end_forces(xyz, sample.load).ravel()
    if not sample.bed:
        np.testing.assert_allclose(K @ up, 0, atol=1e-10)
        assert up @ forces == pytest.approx(-sample.total)
        return
    per_length = sample.bed / 3
    lifting = (0.0, per_length) if isinstance(sample.load, tuple) else per_length
    np.testing.assert_allclose(K @ up + element.fixed_end_forces(xyz, lifting)[0], 0, atol=1e-10)


@pytest.mark.parametrize("name", [name for name, sample in SAMPLES.items() if sample.halves])
def test_splitting_a_member_changes_nothing(name):
    sample = SAMPLES[name]
    element, xyz, K = matrix(sample)
    size, half = len(K), len(K) // 2
    both, forces = np.zeros((3 * half, 3 * half)), np.zeros(3 * half)
    for start, nodes in zip((0, half), sample.halves, strict=True):
        piece, at, own = matrix(sample, nodes)
        both[start : start + size, start : start + size] += own
        forces[start : start + size] += piece.fixed_end_forces(at, sample.load)[0]
    ends, middle = np.r_[:half, size : 3 * half], np.r_[half:size]
    carried = both[np.ix_(ends, middle)] @ np.linalg.inv(both[np.ix_(middle, middle)])
    condensed = both[np.ix_(ends, ends)] - carried @ both[np.ix_(middle, ends)]
    np.testing.assert_allclose(condensed, K, atol=1e-11 * K.max())
    whole = element.fixed_end_forces(xyz, sample.load)[0]
    np.testing.assert_allclose(forces[ends] - carried @ forces[middle], whole, atol=1e-11)


def sprung(sample, mirrored=False):
    """A model of the one element, on springs."""
    model = Model()
    nodes = model.add_nodes(np.multiply(sample.nodes, [-1 if mirrored else 1, 1]))
    element = model.add(sample.make(nodes))
    for dof in element.dofs:
        model.add(el.Spring(nodes[:, None], 50.0, dof))
    return model, nodes, element


class Wind(ElementLoad):
    def scaled(self, factor):
        return self


LOADS = [el.PointLoad(-3.0, 1.0, 2.0), el.LinearLoad(1.0, -4.0, 0.5, 2.0), el.Curl(0.1)]
BEAMS = [name for name in SAMPLES if name.endswith("Beam")]


@pytest.mark.parametrize("load", [*LOADS, Wind()], ids=lambda load: type(load).__name__)
@pytest.mark.parametrize("name", SAMPLES)
def test_a_kind_of_load_acts_as_itself_or_is_refused_by_name(name, load):
    element, xyz, _ = matrix(SAMPLES[name])
    curl = isinstance(load, el.Curl)
    if isinstance(load, Wind) or not (
        name in [*BEAMS, "Arch"] or (curl and name.endswith("Plate"))
    ):
        with pytest.raises(ModelError, match=f"{name} .*not (take a|this) {type(load).__name__}"):
            element.fixed_end_forces(xyz, load)
    elif curl and name != "SemiInfiniteBeam":
        # A curl is no force: clamps hold a uniform member straight by moments alone.
        forces = element.fixed_end_forces(xyz, load)[0]
        up = np.array([dof == "w" for _, dof in element.layout()])
        assert forces[up] == pytest.approx(0, abs=1e-12)
        assert np.abs(forces).max() > 0.1
    else:
        doubled = element.fixed_end_forces(xyz, load.scaled(2.0))
        assert doubled == pytest.approx(2 * element.fixed_end_forces(xyz, load))


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("name", [*BEAMS, "Arch"])
def test_fields_meet_the_end_forces_and_the_nodes(name, way):
    sample = SAMPLES[name]
    model, nodes, element = sprung(sample, mirrored=way < 0)
    model.load(nodes[0], "w", -1.0)
    model.load(nodes[-1], "theta", 2.0)
    for load in [*LOADS, sample.load or 1.0]:
        model.distribute(element, load)
    solution = model.solve()
    state, layers = solution.state(element), ["", "concrete_"][: 1 + (len(nodes) == 4)]
    forces, moved = (v.reshape(len(nodes), -1) for v in (state.end_forces, state.displacements))
    for node in nodes:
        end, layer = divmod(node, len(layers))
        fields = vars(solution.along(element, element.lengths(state.xyz)[0] if end else 0.0))
        side = (-1 if end else 1) * (way if name in BEAMS and len(nodes) > 1 else 1)
        w, theta, moment, shear = (
            fields[layers[layer] + f] for f in ("deflection", "rotation", "moment", "shear")
        )
        assert (-side * moment, theta) == pytest.approx((forces[node, -1], moved[node, -1]))
        if name in BEAMS:
            assert (side * shear, w) == pytest.approx((forces[node, 0], moved[node, 0]))
        else:
            assert np.hypot(shear, fields["tension"]) == pytest.approx(np.hypot(*forces[node, :2]))


@every
def test_a_spring_on_a_dof_that_it_lacks_is_warned_of(sample):
    model, nodes, _ = sprung(sample)
    model.add(el.Spring(nodes[:1], 1.0, "rotation"))
    model.load(nodes, "w", -1.0)
    with pytest.warns(ModelWarning, match="holds nothing"):
        model.solve()


@pytest.mark.parametrize("name", sorted(SAMPLES.keys() - {"Spring", "Link"}))
def test_tables_and_peaks_agree_with_each_other_and_the_nodes(name):
    model, nodes, element = sprung(SAMPLES[name])
    model.load(nodes[0], "w", -1.0)
    solution = model.solve()
    table = solution.table(element, 201)
    assert len({column.shape for column in table.values()}) == 1
    peak = solution.peak(element, "deflection").value
    assert peak == pytest.approx(np.abs(table["deflection"]).max(), rel=1e-3)
    if len(nodes) == 2:
        ends = np.column_stack([table[axis] for axis in "xyz"])[[0, -1]]
        assert ends == pytest.approx(solution.state(element).xyz[0], abs=1e-12)
    assert name == "Arch" or table["deflection"][0] == pytest.approx(solution.displacement(0, "w"))


@every
def test_solves_plots_and_exports_in_a_bare_model(sample, tmp_path):
    model, nodes, _ = sprung(sample)
    model.load(nodes, "w", -1.0)
    solution = model.solve()
    solution.write(tmp_path / "a.vtu")
    assert read_vtu(tmp_path / "a.vtu")[1]["displacement"][:, 2].min() < 0
    assert solution.plot().axes


class Cable(Element):
    """A string under tension, with a DOF name of its own."""

    dofs = ("sag",)

    def __init__(self, nodes, tension):
        super().__init__(nodes)
        self.tension = self.per_element("tension", tension)

    def stiffness(self, xyz):
        return (self.tension / self.lengths(xyz))[:, None, None] * np.array([[1, -1], [-1, 1]])

    def fixed_end_forces(self, xyz, load):
        return -load * self.lengths(xyz)[:, None] * [0.5, 0.5]

    def fields(self, state, x):
        length, (first, second) = self.lengths(state.xyz)[:, None], state.displacements.T[..., None]
        hanging = sum(state.loads) * x * (length - x) / (2 * self.tension)
        sag = first + (second - first) * x / length + hanging
        return {"deflection": sag, "gap<0 & wet $5 $": 2 * sag}


def test_an_outside_element_reaches_the_plot_and_the_vtu(tmp_path):
    model = Model()
    nodes = model.add_nodes([0.0, 3.0, 10.0])
    cable = model.add(Cable([nodes[:2], nodes[1:]], tension=100.0))
    model.fix(nodes[[0, 2]], "sag")
    model.distribute(cable, -8.0)
    solution = model.solve()
    peak = solution.peak(cable, "deflection")
    assert (peak.value[1], peak.x[1]) == pytest.approx((8 * 10**2 / (8 * 100), 2.0))

    solution.write(tmp_path / "cable.vtu")
    points, fields, _ = read_vtu(tmp_path / "cable.vtu")
    parabola = -8 * points[:, 0] * (10 - points[:, 0]) / 200
    np.testing.assert_allclose(fields["displacement"][:, 2], parabola, atol=1e-12)
    np.testing.assert_allclose(fields["gap<0 & wet $5 $"], 2 * parabola, atol=1e-12)
    panels = solution.plot(tmp_path / "cable.png").axes
    drawn = np.concatenate(panels[0].collections[0].get_segments())
    assert drawn[:, 1].min() == pytest.approx(-1.0, rel=1e-3)
    assert "wet" in panels[1].get_ylabel()


def test_a_slip_in_an_outside_element_is_named():
    class Lopsided(Cable):
        def stiffness(self, xyz):
            return np.array([[2.0, -1.0], [0.0, 2.0]])

    model = Model()
    model.add(Lopsided(model.add_nodes([0.0, 1.0]), 1.0))
    with pytest.raises(ModelError, match=r"Lopsided\.stiffness is not symmetric"):
        model.solve()
