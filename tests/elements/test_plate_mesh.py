"""A mesh as people really save it, what is refused, and gauges wherever the nodes fall."""

import meshio
import numpy as np
import pytest
from meshes import KINDS, plated, square
from pytest import approx
from support import DATA

from fem_dowel import Model, ModelError, ModelWarning
from fem_dowel.elements import PlateMesh

MANHOLE = DATA / "outlines" / "manhole.msh"


def deflection(mesh, offset=0.0):
    model, slab, _ = plated(mesh, 1.0, 50.0, 0.2, k=300.0)
    tyre = slab.gauge(0.3 + offset, 0.2 + offset, 0.25, 0.15)
    model.apply(tyre.loads(-1.0))
    return model.solve().read(tyre)[0]


def holed(kind):
    """The unit square, less its middle ninth."""
    return square(kind, 6, keep=lambda x, y: max(abs(x - 0.5), abs(y - 0.5)) > 1 / 6)


def reading(mesh, field):
    """The slab, and a function that reads a gauge when w is this field of x and y."""
    model, slab, _ = plated(mesh, 1.0, 10.0, 0.2)
    model.fix(slab.nodes, "w", field(*model.coordinates.T[:2]))
    return slab, model.solve().read


@pytest.mark.parametrize("kind", KINDS)
def test_gauges_give_the_exact_means_of_what_the_cells_can_hold(kind):
    bend = kind[-1].isdigit()
    slab, read = reading(square(kind, 5, 0.25), lambda x, y: 1 + 2 * x - y + bend * (x**2 + x * y))

    def mean(x, y, dx, dy, along):
        return 1 + 2 * x - y + bend * (x**2 + x * y + (dx**2 + along * dx * dy) / 12)

    rng = np.random.default_rng(3)
    starts, stops = rng.uniform(0, 1, (2, 40, 2))
    starts[:10, 0], stops[5:15, 0] = 0.0, 0.0  # on the edge
    stops[15:20], stops[20:25, 1] = starts[15:20], starts[20:25, 1]  # points, and level lines
    starts[-1], stops[-1] = 0.0, 1.0
    (x, y), (dx, dy) = (starts + stops).T / 2, (stops - starts).T
    assert read(slab.gauge(x, y, abs(dx), abs(dy))) == approx(mean(x, y, dx, dy, 0), abs=1e-9)
    assert read(slab.line(starts, stops)) == approx(mean(x, y, dx, dy, 1), abs=1e-9)


@pytest.mark.parametrize("kind", ["triangle+quad", "triangle6+quad9"])
def test_a_gauge_follows_a_kink_between_cells(kind):
    slab, read = reading(square(kind, 4), lambda x, y: np.abs(x - 0.5))
    mean = (0.1**2 + 0.3**2) / 2 / 0.4
    assert read(slab.gauge(0.6, 0.4, 0.4, 0.33)) == approx(mean, abs=1e-12)
    assert read(slab.line([[0.4, 0.1], [0.4, 0.5]], [[0.8, 0.9], [0.8, 0.5]])) == approx([mean] * 2)


@pytest.mark.parametrize("kind", ["triangle", "triangle6+quad9"])
def test_what_is_off_the_slab_is_refused_by_name_and_its_edge_is_not(kind):
    slab, read = reading(holed(kind), lambda x, y: x + y)
    third = 1 / 3
    touching = slab.gauge([third, 0.5, 1.0], [0.5, third / 2, 1.0], [0, 1, 0], [0.2, third, 0])
    assert read(touching) == approx([third + 0.5, 0.5 + third / 2, 2.0])
    assert read(slab.line([0.33334, 0.4], [0.33334, 0.6])) == approx(0.83334, abs=2e-5)
    for gauge, message in [
        (
            lambda: slab.gauge([0.1, 0.5], 0.5),
            r"gauge 1 at \(0.5, 0.5\) .* it lies over an opening",
        ),
        (lambda: slab.gauge(0.5, 0.5, 1.0, 1.0), "gauge 0 of 1 by 1 .* 11.1 % of it"),
        (lambda: slab.gauge(0.5, 0.04, 0.1, 0.1), "10 % of it .* off the edge"),
        (lambda: slab.gauge(5.0, 0.5, 0.1, 0.1), "not on the slab"),
        (lambda: slab.gauge(1.001, 0.5), "not on the slab"),
        (lambda: slab.line([0, 0.5], [1, 0.45]), r"line 0 from \(0, 0.5\) .* 33.3 % of it"),
        (lambda: slab.gauge(0.1, 0.1, -0.1), "zero or positive"),
        (lambda: slab.gauge(np.nan, 0.1), "finite"),
        (lambda: slab.gauge([], []), "not empty"),
        (lambda: slab.gauge([0.1, 0.2], [0.1, 0.2, 0.3]), "one length"),
        (lambda: slab.line(0.1, 0.2), r"\(x, y\)"),
    ]:
        with pytest.raises(ModelError, match=message):
            gauge()


def test_the_boundary_is_the_outline_and_the_opening():
    model = Model()
    model.add_nodes([7.0, 8.0])
    slab = PlateMesh(model, holed("quad8"))
    off_centre = np.abs(model.coordinates[slab.boundary, :2] - 0.5).max(axis=1)
    assert np.sort(off_centre) == approx([1 / 6] * 16 + [0.5] * 48)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.vtu", {}),
        ("a.VTK", {"binary": False}),
        ("a.msh", {"file_format": "gmsh22", "binary": False}),
        ("a.msh", {"file_format": "ansys"}),
        ("a.inp", {}),
        ("a.mesh", {}),
        ("a.stl", {}),
        ("a.obj", {}),
    ],
)
def test_a_file_gives_what_its_mesh_gives(name, options, tmp_path, capsys):
    mesh = square("triangle", 4, 0.2, lambda points: np.pad(points, ((0, 0), (0, 1))))
    mesh.write(tmp_path / name, **options)
    capsys.readouterr()
    assert deflection(tmp_path / name) == approx(deflection(mesh), rel=1e-6)
    assert capsys.readouterr() == ("", "")


def test_a_file_that_notepad_saved_is_read(tmp_path):
    (tmp_path / "a.msh").write_text(MANHOLE.read_text(), encoding="utf-8-sig", newline="\r\n")
    saved, clean = (PlateMesh(Model(), path).cells[0] for path in (tmp_path / "a.msh", MANHOLE))
    assert saved.tolist() == clean.tolist()


def test_what_a_mesher_leaves_behind_changes_nothing():
    clean = square("triangle+quad", 4, 0.2)
    triangles, quads = (block.data + 2 for block in clean.cells)
    points = np.vstack([[[9, 9, 9], [np.nan] * 3], np.pad(clean.points, ((0, 0), (0, 1)))])
    points += [5e5, 5e5, 12.0]
    points[::2, 2] += 1e-9
    cells = [
        ("vertex", [[0]]),
        ("line", [[0, 5]]),
        ("triangle", triangles[:5]),
        ("quad", np.vstack([quads, triangles[5:9, [0, 1, 2, 2]], triangles[9:, [0, 0, 1, 2]]])),
        ("triangle", triangles[:3, ::-1]),
    ]
    assert deflection(meshio.Mesh(points, cells), 5e5) == approx(deflection(clean), rel=1e-7)


def test_a_quadratic_triangle_may_be_written_as_a_quadrilateral():
    clean = square("triangle6", 3)
    collapsed = meshio.Mesh(
        clean.points, {"quad8": clean.cells[0].data[:, [0, 1, 2, 2, 3, 4, 2, 5]]}
    )
    assert deflection(collapsed) == approx(deflection(clean))


def moved(kind, to):
    """A mesh whose middle point is somewhere else."""
    mesh = square(kind, 2, shape=lambda points: np.pad(points, ((0, 0), (0, 1))))
    mesh.points[(mesh.points[:, :2] == 0.5).all(axis=1)] = to
    return mesh


def two(other):
    """A mesh of the unit square and another, which share no points."""
    one = square("quad", 2)
    cells = [one.cells[0], (other.cells[0].type, other.cells[0].data + len(one.points))]
    return meshio.Mesh(np.vstack([one.points, other.points]), cells)


@pytest.mark.parametrize(
    ("mesh", "message"),
    [
        (moved("triangle", [0.5, 0.5, 0.01]), "not flat"),
        (square("quad", 2, shape=lambda points: np.insert(points, 1, 0, axis=1)), "not flat"),
        (moved("triangle", [1.2, 0.4, 0]), "folded"),
        (moved("triangle", [1.0, 0.5, 0]), "no area"),
        (moved("quad", [0.1, 0.1, 0]), "folded"),
        (moved("triangle6", [0.7, 0.7, 0]), "folded"),
        (moved("quad", [np.inf, 0, 0]), "not finite"),
        (two(square("triangle", 2, shape=lambda points: 0.2 * points + 0.13)), "overlap"),
        (two(square("quad", 2)), "overlap"),
        (meshio.Mesh(np.eye(4, 3), {"tetra": [[0, 1, 2, 3]]}), "'tetra'"),
        (meshio.Mesh(np.eye(3), {"line": [[0, 1]]}), "no triangles"),
        (meshio.Mesh(np.eye(3, 2), {"triangle": [[1, 2, 3]]}), "3 of its 3 points"),
        (np.eye(3), "a file's path or a meshio.Mesh"),
        ("missing.msh", "missing.msh: there is no such file"),
    ],
)
def test_a_bad_mesh_is_refused_and_adds_nothing(mesh, message):
    model = Model()
    with pytest.raises(ModelError, match=message):
        PlateMesh(model, mesh)
    assert not len(model.coordinates)


@pytest.mark.parametrize(
    ("name", "size"), [("a.msh", 9), ("a.msh", 9000), ("a.vtu", 99), ("a.x", 9)]
)
def test_a_damaged_file_is_named(name, size, tmp_path, capsys):
    (tmp_path / name).write_bytes(MANHOLE.read_bytes()[:size])
    with pytest.raises(ModelError, match=f"{name}: meshio cannot read"):
        PlateMesh(Model(), tmp_path / name)
    assert capsys.readouterr() == ("", "")


def test_an_empty_file_is_named(tmp_path):
    (tmp_path / "a.msh").touch()
    with pytest.raises(ModelError, match="the file is empty"):
        PlateMesh(Model(), tmp_path / "a.msh")


@pytest.mark.parametrize("count", [2, 3])
def test_surfaces_that_were_not_merged_are_warned_of(count):
    with pytest.warns(ModelWarning, match=r"touch at \(1, "):
        PlateMesh(Model(), two(square("triangle", count, shape=lambda p: p + np.array([1, 0]))))
    PlateMesh(Model(), two(square("triangle", count, shape=lambda p: p + np.array([1.01, 0]))))
