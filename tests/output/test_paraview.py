"""Files for ParaView as VTK reads them, and their script: run only where ParaView is installed."""

import ast
import os
import shutil
import subprocess
from dataclasses import dataclass
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from support import ROOT
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

import fem_dowel as fd
from fem_dowel.core.mesh import Mesh, vectors
from fem_dowel.output.listing import RunInfo
from fem_dowel.output.result import Result
from fem_dowel.physics.units import FORCE, LENGTH, STRESS

pytestmark = pytest.mark.usefixtures("quiet")
EXAMPLES = ROOT / "examples"
AWKWARD = "Prüfung \"\"\" ''' \\N $\\bad$ {0} | # SETTINGS\nraise SystemExit(9)"


@dataclass(frozen=True, eq=False, repr=False)
class Steps(Result):
    """Three cubes, one of each part, under n kN with a stress of n MPa for n up to ``count``."""

    count: int
    _mesh_kinds = {"deflection": LENGTH, "bearing_stress": STRESS}  # noqa: RUF012
    _series_time = ("shear", FORCE)

    def _mesh(self, n=1):
        cube = vectors(*np.indices((2, 2, 2)))[None]
        fields = {"deflection": n * 1e-3, "bearing_stress": n * 1e6, "wheel": 0.0}
        moved = vectors(z=-n * 1e-3)
        return Mesh.join(Mesh.grids(cube + part, moved, part=part, **fields) for part in range(3))

    def _series(self):
        steps = np.arange(1, self.count + 1)
        return 1e3 * steps, map(self._mesh, steps)


def opened(path):
    """The field that a file opens coloured by, and its field data."""
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    points, notes = reader.GetOutput().GetPointData(), reader.GetOutput().GetFieldData()
    assert points.GetVectors().GetName() == "displacement"
    arrays = map(notes.GetArray, range(notes.GetNumberOfArrays()))
    return points.GetScalars().GetName(), {a.GetName(): a.GetValue(0) for a in arrays}


@pytest.mark.parametrize(
    ("name", "units", "colour", "note", "size"),
    [
        ("t253", "us", "deflection", "bearing_stress [psi]", 6894.757),
        ("diamond", "si", "deflection", "bearing_stress [MPa]", 1e6),
        ("deck", "us", "plank_moment", "points [in]", 0.0254),
    ],
)
def test_a_file_opens_coloured_and_records_its_units(name, units, colour, note, size, tmp_path):
    fd.run(EXAMPLES / f"{name}.toml").write(path := tmp_path / "a.vtu", units)
    active, notes = opened(path)
    assert (active, notes[note]) == (colour, pytest.approx(size))
    assert meshio.read(path).field_data[note] == pytest.approx(size)
    assert list(tmp_path.iterdir()) == [path]


def test_a_bare_model_opens_coloured(tmp_path):
    model = fd.Model()
    ends = model.add_nodes([0.0, 9.0])
    model.add(fd.elements.WinklerBeam(ends, EI=7.2e6, k=2.25e6))
    model.load(ends[0], "w", -2000.0)
    model.solve().write(path := tmp_path / "a.vtu")
    assert opened(path) == ("deflection", {})
    Mesh.grids(vectors([[0.0, 1.0]]), vectors(x=1.0), deflection=0.0).write(path)
    assert opened(path)[0] == "displacement"


def test_the_time_of_a_series_has_its_own_unit(tmp_path):
    Steps(2).write_series(tmp_path / "a.pvd", "us")
    frames = list(ElementTree.parse(tmp_path / "a.pvd").iter("DataSet"))
    assert [float(f.get("timestep")) for f in frames] == pytest.approx([224.809, 449.618])
    assert "time: shear [lbf]" in opened(tmp_path / frames[0].get("file"))[1]


def test_a_shorter_series_removes_our_old_frames_and_nothing_else(tmp_path):
    Steps(5).write_series(path := tmp_path / "a.pvd")
    folder = tmp_path / "a_frames"
    shutil.copy(folder / "0005.vtu", folder / "0099.vtu")
    shutil.copy(folder / "0005.vtu", folder / "best.vtu")
    (folder / "0004.vtu").write_text("the user's own")
    Steps(1)._mesh().write(old := folder / "0006.vtu")
    old.write_bytes(old.read_bytes().replace(b' Scalars="deflection"', b""))  # as 0.1 wrote it
    Steps(2).write_series(path)
    before = {file.name: file.read_bytes() for file in (path, *folder.iterdir())}
    assert sorted(before) == ["0001.vtu", "0002.vtu", "0004.vtu", "0099.vtu", "a.pvd", "best.vtu"]

    with pytest.raises(fd.InputError, match=r"0004\.vtu: is not a frame that fem-dowel wrote"):
        Steps(4).write_series(path, "us")
    assert {file.name: file.read_bytes() for file in (path, *folder.iterdir())} == before


def test_a_series_that_fails_leaves_the_old_one_whole(tmp_path, monkeypatch):
    Steps(4).write_series(path := tmp_path / "a.pvd")
    before = {file: file.read_bytes() for file in tmp_path.rglob("*.*")}
    monkeypatch.setattr(Steps, "_series", lambda self: (np.arange(2.0), [self._mesh(7)]))
    with pytest.raises(ValueError, match="shorter"):
        Steps(2).write_series(path)
    assert {file: file.read_bytes() for file in tmp_path.rglob("*.*")} == before


def test_users_text_stays_text_in_the_script(tmp_path):
    Steps(1, run=RunInfo("steps", AWKWARD)).write(tmp_path / "it's é.vtu", script=True)
    tree = ast.parse((tmp_path / "it's é.vtu.py").read_text("ascii"))
    compile(tree, "script", "exec")
    given = {ast.unparse(n.targets[0]): n.value for n in tree.body if isinstance(n, ast.Assign)}
    assert (given["TITLE"].value, given["FILE"].value) == (AWKWARD, "it's é.vtu")


def test_the_option_needs_a_file_and_names_it_in_the_script(cli, tmp_path):
    code, _, err = cli("run", EXAMPLES / "dowel.toml", "--paraview")
    assert (code, "add --vtu" in err) == (2, True)
    assert cli("run", EXAMPLES / "dowel.toml", "--paraview", "--vtu", tmp_path / "a.vtu")[0] == 0
    assert "\nFILE = 'a.vtu'\n" in (tmp_path / "a.vtu.py").read_text()


#: Run after the script, inside ParaView.
PROBE = """
scene.GoToFirst()
looks = [pv.GetDisplayProperties(cells, view) for cells in (concrete, dowels, tyres)]
Path("seen").write_text(repr({
    "opacity": [look.Opacity for look in looks],
    "fields": [look.ColorArrayName[1] for look in looks],
    "range": list(looks[1].LookupTable.RGBPoints)[::4][-1],
    "legend": pv.GetScalarBar(looks[1].LookupTable, view).Title,
    "scale": warped.ScaleFactor,
    "clock": clock.Format,
}))
os._exit(0)
"""


@pytest.mark.skipif(
    not all(map(shutil.which, ("paraview", "pvpython", "xvfb-run"))), reason="needs ParaView"
)
def test_paraview_shows_a_series_whose_folder_was_moved(tmp_path):
    (first := tmp_path / "first").mkdir()
    Steps(3, run=RunInfo("steps", AWKWARD)).write_series(first / "é & b.pvd", "si", script=True)
    script = first.rename(tmp_path / "it's moved") / "é & b.pvd.py"
    script.write_text(script.read_text() + PROBE)
    # ParaView has a Python of its own, which must not find ours.
    own = {"PATH": os.defpath, "HOME": str(tmp_path), "LANG": "C.UTF-8"}
    paraview = [shutil.which("paraview"), "--disable-registry"]  # and so its welcome dialog
    command = ["xvfb-run", "-a", "timeout", "60", *paraview, f"--script={script}"]
    subprocess.run(command, cwd=tmp_path, env=own, check=True)
    assert ast.literal_eval((tmp_path / "seen").read_text()) == {
        "opacity": [0.2, 1, 1],
        "fields": ["deflection", "bearing_stress", ""],
        "range": 3,
        "legend": "dowels: bearing_stress [MPa]",
        "scale": 50,
        "clock": "shear = {time:g} N",
    }
