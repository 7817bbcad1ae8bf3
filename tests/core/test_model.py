"""The assembler, and the faults that users of similar libraries report."""

import subprocess
import sys

import numpy as np
import pytest
from scipy.integrate import simpson
from scipy.sparse.linalg import spsolve
from support import case, read_vtu

import fem_dowel as fd
from fem_dowel import Model, ModelError
from fem_dowel.core import solver
from fem_dowel.elements import PlateGrid, Spring, ThinPlate, TimoshenkoBeam, TwinBeam, WinklerBeam

EI, K = 29e6 * np.pi * 1.5**4 / 64, 2.25e6


def bar(load=-1000.0):
    model = Model()
    face, end = model.add_nodes([0.0, 9.0])
    element = model.add(WinklerBeam([face, end], EI, K))
    model.load(face, "w", load)
    return model, element


def chain(model, x, shuffled=False):
    """Nodes along x, and their pairs. Shuffled numbers leave no band, which takes sparse LU."""
    order = np.random.default_rng(1).permutation(len(x)) if shuffled else np.arange(len(x))
    nodes = model.add_nodes(x[order])[np.argsort(order)]
    return nodes, np.column_stack([nodes[:-1], nodes[1:]])


def test_the_bar_and_its_peak_between_nodes():
    model, element = bar()
    solution = model.solve()
    assert solution.displacement(0, "w") == pytest.approx(-4.7005e-4, abs=5e-9)
    peak = solution.peak(element, "moment")
    # Hetenyi's moment in a finite beam with a force at one end, sampled finely.
    beta, x = (K / (4 * EI)) ** 0.25, np.linspace(0, 9, 90_001)
    near, far, whole = beta * x, beta * (9 - x), beta * 9
    moment = np.sinh(whole) * np.sin(near) * np.sinh(far) - np.sin(whole) * np.sinh(near) * np.sin(
        far
    )
    moment *= 1000 / beta / (np.sinh(whole) ** 2 - np.sin(whole) ** 2)
    assert peak.value == pytest.approx(moment.max(), rel=1e-8)
    assert peak.x == pytest.approx(x[moment.argmax()], abs=1e-4)
    assert round(peak.value) == 610


@pytest.mark.parametrize("shuffled", [False, True])
@pytest.mark.parametrize("unit", [1e-3, 1.0, 1e3])
def test_a_mechanism_is_named_though_the_loads_balance(unit, shuffled):
    model = Model()
    nodes, pairs = chain(model, np.linspace(0, 9, 301) * unit, shuffled)
    model.add(TimoshenkoBeam(pairs, EI * unit**2))
    model.load(nodes[[0, 150, 300]], "w", [500, -1000, 500])
    with pytest.raises(ModelError, match=r"mechanism.*DOF '(w|theta)' of node \d+"):
        model.solve()


@pytest.mark.parametrize("shuffled", [False, True])
@pytest.mark.parametrize("unit", [1.0, 1e3])
def test_a_slender_cantilever_solves_in_m_and_in_mm(unit, shuffled):
    model = Model()
    nodes, pairs = chain(model, np.linspace(0, 2, 201) * unit, shuffled)
    model.add(TimoshenkoBeam(pairs, 2e4 * unit**2))
    model.fix(nodes[0], "w")
    model.fix(nodes[0], "theta")
    model.load(nodes[-1], "w", -30.0)
    tip = model.solve().displacement(nodes[-1], "w") / unit
    assert tip == pytest.approx(-30 * 2**3 / (3 * 2e4), rel=1e-6)


@pytest.mark.parametrize("settings", [{}, {"_BATCH": 25}])
def test_a_band_takes_supports_and_ties_alike_whole_and_in_batches(settings, monkeypatch):
    """A guided cantilever whose first element is clamped, and whose last cannot bend."""
    for name, value in settings.items():
        monkeypatch.setattr(solver, name, value)
    model = Model()
    nodes, pairs = chain(model, np.arange(8.0))
    model.add(WinklerBeam(pairs, 5.0, 0.0))
    model.fix(nodes[:2], ["w", "theta"])
    model.fix(nodes[-2:], "theta")
    model.tie(nodes[-2], nodes[-1], "w")
    model.load(nodes[-1], "w", 12.0)
    assert model.solve().displacement(nodes[-1], "w") == pytest.approx(25.0)  # P L^3 / 12 EI


def test_members_of_equal_length_share_their_matrix():
    lengths = np.random.default_rng(0).choice([-2.0, 0.5, 3.0], 500)
    xyz = np.zeros((500, 2, 3))
    xyz[:, 1, 0] = lengths
    pairs = np.arange(1000).reshape(-1, 2)
    shared, separate = (WinklerBeam(pairs, EI, k).stiffness(xyz) for k in (K, np.full(500, K)))
    np.testing.assert_allclose(shared, separate, rtol=1e-12)


def test_the_pattern_picks_the_solver_and_both_agree(monkeypatch):
    used, answers = [], []
    for name in ("_banded", "_sparse"):
        own = getattr(solver, name)
        monkeypatch.setattr(solver, name, lambda *a, n=name, f=own: used.append(n) or f(*a))
    for shuffled in (False, True):
        model = Model()
        nodes, pairs = chain(model, np.linspace(0, 90, 501), shuffled)
        model.add(WinklerBeam(pairs, EI, K))
        model.load(nodes[::50], "w", -1000.0)
        answers.append(model.solve().displacement(nodes, "w"))
    assert used == ["_banded", "_sparse"]
    np.testing.assert_allclose(*answers, atol=1e-13)


def test_many_cases_share_one_factorisation(factorisations):
    model = Model()
    grid = PlateGrid(model, np.linspace(0, 9, 14), np.linspace(0, 5, 11))
    model.add(ThinPlate(grid.cells, 7.0, 0.2, 1.0))
    model.load(grid.nodes[3, 3], "w", 0.5)
    for number in range(9):
        model.load(grid.nodes[number, 0], "w", -1.0, case=number)
    solutions = model.solve_cases()
    assert len(factorisations) == 1
    forces = np.zeros(4 * grid.nodes.size)
    forces[4 * grid.nodes[[3, 8], [3, 0]]] = 0.5, -1.0
    expected = spsolve(model.assemble().stiffness, forces)[4 * grid.nodes]
    np.testing.assert_allclose(solutions[8].displacement(grid.nodes, "w"), expected, atol=1e-10)


def test_bad_geometry_is_named():
    model = Model()
    with pytest.raises(ModelError, match="node 1 has a coordinate that is not finite"):
        model.add_nodes([0.0, np.nan])
    nodes = model.add_nodes([0.0, 1.0, 1.0])
    model.add(WinklerBeam([nodes[:2], nodes[1:]], EI, K))
    with pytest.raises(ModelError, match=r"WinklerBeam 1 on nodes \[1, 2\]: it has zero length"):
        model.solve()

    model, _ = bar()
    model.load(model.add_nodes([20.0]), "w", -1.0)
    with pytest.raises(ModelError, match="no element uses DOF 'w' of node 2"):
        model.solve()
    with pytest.raises(ModelError, match="node 7 is not among"):
        model.add(Spring([7], 1.0))
    with pytest.raises(ModelError, match="EI must be positive"):
        WinklerBeam([0, 1], -1.0, K)


@pytest.mark.parametrize("other", [0, 1])
def test_a_dof_fixed_at_two_values_is_refused(other):
    model, _ = bar()
    model.tie(0, 1, "w")
    model.fix(0, "w", 0.1)
    model.fix(other, "w", 0.2)
    with pytest.raises(ModelError, match="at two values"):
        model.solve()


def test_a_prescribed_displacement_and_a_hinge():
    model = Model()
    left, before, after, right = model.add_nodes([0.0, 2.0, 2.0, 5.0])
    beams = model.add(TimoshenkoBeam([[left, before], [after, right]], EI=6.0))
    model.tie(before, after, "w")
    model.fix([left, right], "theta")
    model.fix([left, right], "w", [0.0, -0.35])
    solution = model.solve()
    shear = 0.35 * 3 * 6 / (2**3 + 3**3)  # two cantilevers in series
    np.testing.assert_allclose(solution.reaction([left, right], "w"), [shear, -shear])
    np.testing.assert_allclose(solution.along(beams, [[2.0], [0.0]]).moment, 0, atol=1e-14)


@pytest.mark.parametrize("order", [1, -1])
def test_signs_do_not_depend_on_the_order_of_nodes(order, tmp_path):
    model = Model()
    nodes = model.add_nodes([0.0, 4.0])
    span = model.add(TimoshenkoBeam(nodes[::order], EI=5.0))
    model.fix(nodes, "w")
    model.distribute(span, -3.0)
    solution = model.solve()
    left, middle, _ = zip(*vars(solution.along(span, [0, 2, 4][::order])).values(), strict=True)
    assert middle[1:4] == pytest.approx((-5 * 3 * 4**4 / (384 * 5), 0, 3 * 4**2 / 8))
    assert (left[2] < 0, left[4]) == (True, pytest.approx(6.0))
    solution.write(tmp_path / "span.vtu")
    fields = read_vtu(tmp_path / "span.vtu")[1]
    assert (fields["displacement"][:, 2].min(), fields["moment"].max()) == pytest.approx((-2, 6))
    curves = {
        a.get_ylabel(): np.vstack(a.collections[0].get_segments()) for a in solution.plot().axes
    }
    assert curves["deflection (up)"][:, 1].min() == pytest.approx(-2)
    assert curves["moment"][:, 1].max() == pytest.approx(6)


@pytest.mark.parametrize("load", [1000.0, -1000.0])
def test_foundation_and_spring_cancel_the_load(load):
    model, element = bar(load)
    spring = model.add(Spring([0], 1e6))
    solution, x = model.solve(), np.linspace(0, 9, 401)
    foundation = simpson(solution.along(element, x).reaction, x=x)
    assert foundation - solution.end_forces(spring)[0] == pytest.approx(-load, rel=1e-8)
    assert np.sign(foundation) == -np.sign(load)


def test_each_face_reports_its_own_pressure():
    model = Model()
    a, b, c = model.add_nodes([-9.0, 0.0, 9.0])
    bars = model.add(WinklerBeam([[b, a], [b, c]], EI, [K, K / 2]))
    model.load(b, "w", -1000.0)
    solution = model.solve()
    pressures = solution.along(bars, [0.0]).reaction[:, 0]
    np.testing.assert_allclose(pressures, -solution.displacement(b, "w") * np.array([K, K / 2]))


def test_coincident_nodes_stay_separate():
    model = Model()
    nodes = model.add_nodes([0.0, 0.0, 9.0, 9.0])
    model.add(TwinBeam(nodes, EI, 1e6 * EI, K))
    model.fix(nodes[[1, 3]], "w")
    model.load(nodes[0], "w", -1000.0)
    assert model.solve().displacement(nodes[0], "w") == pytest.approx(-4.7005e-4, rel=1e-4)
    closed = fd.run(case("joint_corner", joint={"width": "0 in"}, mesh={"size": "18 in"}))
    assert 75 < closed.load_transfer_efficiency < 90


def test_queries_at_the_ends():
    model, element = bar()
    solution = model.solve()
    found = solution.along(element, [0, 9, 8.999999999999984]).deflection
    np.testing.assert_allclose(found, solution.displacement([0, 1, 1], "w"), rtol=1e-10)
    with pytest.raises(ModelError, match=r"x = 9\.1 is outside"):
        solution.along(element, 9.1)


def test_a_result_does_not_go_stale():
    model, element = bar()
    first = model.solve()
    model.load(0, "w", -1000.0)
    model.distribute(element, -K * 1e-3)
    second = model.solve()
    assert first.along(element, 0.0).deflection == pytest.approx(-4.7005e-4, rel=1e-4)
    assert second.along(element, 0.0).deflection == pytest.approx(-9.401e-4 - 1e-3, rel=1e-4)


def test_beams_and_slabs_export_together(tmp_path):
    model, _ = bar()
    grid = PlateGrid(model, [20.0, 30.0, 40.0], [0.0, 10.0])
    model.distribute(model.add(ThinPlate(grid.cells, 1e6, 0.2, 100.0)), -2.0)
    solution = model.solve()
    solution.write(tmp_path / "gap & wet $5.vtu")
    solution.plot(tmp_path / "both.svg", title="gap<0 & wet $5 or $6")
    points, fields, _ = read_vtu(tmp_path / "gap & wet $5.vtu")
    np.testing.assert_allclose(fields["displacement"][points[:, 0] >= 20, 2], -0.02)
    assert fields["displacement"][0, 2] == pytest.approx(-4.7005e-4, rel=1e-4)


def test_matplotlib_loads_only_for_a_plot(tmp_path):
    script = f"""
import sys, fem_dowel as fd
from fem_dowel.cases.files import examples
result = fd.run(examples()["t253"])
result.summary()
assert "matplotlib" not in sys.modules
result.plot({str(tmp_path / "a.png")!r})
assert "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)
    assert (tmp_path / "a.png").stat().st_size > 10_000


def test_fields_without_a_deflection_are_still_drawn(tmp_path):
    class Rod(fd.Element):
        dofs = ("u",)

        def stiffness(self, xyz):
            return np.array([[5.0, -5.0], [-5.0, 5.0]])

        def fields(self, state, x):
            return {"force": state.end_forces[:, 1:] + 0 * x}

    model = fd.Model()
    ends = model.add_nodes([0.0, 4.0])
    model.add(Rod(ends))
    model.fix(ends[0], "u")
    model.load(ends[1], "u", 10.0)
    model.solve().write(tmp_path / "rod.vtu")
    points, fields, _ = read_vtu(tmp_path / "rod.vtu")
    np.testing.assert_allclose(fields["force"], 10.0)
    np.testing.assert_allclose(fields["displacement"], points / 2)


def test_compliance_is_the_deflection_under_each_load_in_turn():
    model = fd.Model()
    grid = fd.elements.PlateGrid(model, np.linspace(0, 9, 7), np.linspace(0, 6, 5))
    model.add(fd.elements.ThinPlate(grid.cells, D=5.0, poisson=0.2, k=1.0))
    places = [0.0, 2.2, 7.0]
    for x in places:
        model.apply(grid.gauge(x, 1.0).loads(1.0), case=x)
    each = [solved.read(grid.gauge(x, 1.0))[0] for x, solved in model.solve_cases().items()]
    np.testing.assert_allclose(model.assemble().compliance(grid.gauge(places, 1.0)), each)


def test_an_exactly_singular_sparse_matrix_names_its_dof():
    model = Model()
    hub, *rim = model.add_nodes(np.arange(200.0))
    loose = model.add_nodes([0.0, 1.0])
    model.add(fd.elements.Spring([[hub, node] for node in rim], 1.0, "w"))  # too wide for a band
    model.add(fd.elements.Spring(loose, 1.0, "w"))
    model.fix(rim[0], "w")
    with pytest.raises(ModelError, match=r"'w' of node 20[01] moves freely"):
        model.solve()
