"""Sweeps: each row against a run of it alone; grids, tables and plots."""

import csv
import json
from itertools import product

import numpy as np
import openpyxl
import pytest
from support import ROOT

import fem_dowel as fd
from fem_dowel.physics.units import INCH

T253, JOINT = ROOT / "examples" / "t253.toml", ROOT / "examples" / "joint.toml"
SIZES = {"dowel.diameter": "1 in:2 in:40"}
pytestmark = pytest.mark.usefixtures("quiet")


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def alone(name, changes):
    """The cells of a row, from a plain run."""
    case = fd.read_case(ROOT / "examples" / f"{name}.toml")
    for key, value in changes.items():
        table, *entry, field = key.split(".")
        table = case.setdefault(table, {})
        (table[int(entry[0]) - 1] if entry else table)[field] = value
    try:
        document = fd.run(case).to_dict("us")
    except fd.FemDowelError as error:
        return {}, str(error), ""
    cells = {}
    for result, value in document["results"].items():
        unit = f" ({document['units'][result]})".removesuffix(" ()")
        numbered = {f".{n}": v for n, v in enumerate(np.ravel(value), 1)}
        for suffix, item in (numbered if np.ndim(value) else {"": value}).items():
            cells[result + suffix + unit] = item
    return cells, "", " | ".join(document["warnings"])


@pytest.mark.parametrize(
    ("name", "vary"),
    [
        (
            "t253",
            {
                "dowel.diameter": ["0 in", "1 in", "1.5 in", "5 in", "13 in"],
                "foundation.rule": ["vesic", "vlasov"],
                "dowel.modulus": ["6000 ksi", "29000 ksi"],
            },
        ),
        ("iosipescu", {"joint.width": ["0 in", "0.5 in"], "load.shear": ["-1 kip", "0 kip"]}),
        ("cantilever", {"specimen.arm": ["0 in", "3 in"], "dowel.poisson": ["0.2", "0.6"]}),
        ("dowel", {"foundation.spreading": ["0 lbf", "900 kip"], "dowel.offset": ["0 in", "5 in"]}),
        ("diamond", {"dowel.offset": ["0 in", "0.5 in", "9 in"]}),
        ("crack", {"load.tension": ["0 lbf", "900 lbf"], "dowel.angle": ["60 deg", "90 deg"]}),
        ("cracked_beam", {"joint.width": ["0 in", "0.02 in", "0.1 in"]}),
        ("deck", {"deck.planks": ["0", "11", "13"]}),
        ("joint", {"joint.spacing": ["18 in", "12 in"], "loads.1.y": ["30 in", "500 in"]}),
    ],
)
def test_each_row_is_what_a_run_of_it_alone_gives(name, vary, out):
    swept = fd.sweep(ROOT / "examples" / f"{name}.toml", vary, out=out, units="us")
    designs = [dict(zip(vary, values, strict=True)) for values in product(*vary.values())]
    for number, (row, changes) in enumerate(zip(rows(out), designs, strict=True), start=1):
        cells, error, warnings = alone(name, changes)
        assert (row["row"], row["error"], row["warnings"]) == (str(number), error, warnings)
        found = dict(list(row.items())[len(vary) + 1 : -2])
        texts = "governing", "outcome", "qualifiers"
        found = {k: float(cell) for k, cell in found.items() if cell and k not in texts}
        assert found == pytest.approx(cells, rel=1e-6, abs=1e-9)
    assert swept.failed == sum(bool(row["error"]) for row in rows(out)) < swept.designs


def test_a_row_tells_a_qualified_pass_from_a_plain_one(out):
    case = fd.read_case(JOINT) | {"checks": {"bearing_stress": "5000 psi"}}
    table = {"looseness": ["0 in", "0.05 in", "0 in"], "force": ["3 kip", "3 kip", "30 kip"]}
    swept = fd.sweep(case, table=table, out=out, results=["utilisation"])
    assert swept.column("outcome").tolist() == ["pass", "qualified", "fail"]
    assert ["load transfer" in why for why in swept.column("qualifiers")] == [False, True, False]


def test_a_row_ends_though_its_own_bars_would_warn_differently(out, monkeypatch):
    monkeypatch.setattr("fem_dowel.studies.sweep.rows._parted", None)  # it would never end
    slabs = {"lengths": ["15 ft"] * 2, "widths": ["4 ft"] * 2, "thicknesses": ["10 in", "4 in"]}
    case = fd.read_case(JOINT) | {"slabs": slabs, "concrete": {"strength": "4000 psi"}}
    del case["foundation"]
    swept = fd.sweep(case, {"force": ["9 kip"]}, out=out, results=["utilisation"])
    assert swept.column("utilisation")[0] == pytest.approx(fd.run(case).utilisation)


def test_arrays_of_designs_have_their_outcomes_too(out):
    swept = fd.sweep(T253, {"dowel.diameter": ["1 in", "2 in"]}, out=out)
    assert swept.column("outcome").tolist() == ["fail", "pass"]


def test_the_size_of_a_dowel_cannot_vary_under_one_curve(out):
    case = fd.read_case(JOINT) | {"dowel_curve": {"slips": "0.01 in", "shears": "9 kip"}}
    with pytest.raises(fd.InputError, match="belongs to one size"):
        fd.sweep(case, SIZES, out=out)


def test_grid_from_the_command_line(cli, out):
    plot = out.with_suffix(".png")
    vary = ["--vary", "dowel.diameter=25 mm:40 mm:4", "--vary", "strength=30 MPa, 40 MPa"]
    options = ["--result", "relative_deflection", "--units", "si", "--plot", plot, "--json"]
    code, text, progress = cli("sweep", T253, *vary, "--out", out, *options)
    assert (code, progress) == (0, "8 of 8 designs\n")
    assert json.loads(text)["results"] == {"designs": 8, "failed": 0, "resumed": 0}
    assert list(rows(out)[0])[1:4] == [
        "dowel.diameter (mm)",
        "concrete.strength (MPa)",
        "relative_deflection (mm)",
    ]
    assert [row["dowel.diameter (mm)"] for row in rows(out)][::2] == ["25", "30", "35", "40"]
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert sorted(out.parent.iterdir()) == [out, plot]


DESIGNS = [
    ["Name", "shape", "Diameter (mm)", "dowel.height (in)", "dowel.width (in)", "dowel.modulus"],
    ["=1+1", "", 32, "", "", "200 GPa"],
    ["Oval, ø", "Ellipse", "", 1.25, 2, ""],
    ["slip", "round", "abc", "", "", "29000 ksi"],
    ["as it is", "", "", "", "", "none"],
    ["last", "round", 25.5, "", "", "29000 ksi"],
]


@pytest.mark.parametrize("saved", ["commas", "semicolons", "xlsx"])
def test_table_of_designs(saved, out):
    table = out.with_name("designs.xlsx" if saved == "xlsx" else "designs.csv")
    if saved == "xlsx":
        book = openpyxl.Workbook()
        for row in DESIGNS:
            book.active.append(row)
        book.active["A2"].data_type = "s"
        book.save(table)
    else:
        comma = saved == "semicolons"
        with table.open("w", encoding="utf-16" if comma else "utf-8", newline="") as file:
            csv.writer(file, delimiter=";" if comma else ",").writerows(
                [str(c).replace(".", ",") if comma and isinstance(c, float) else c for c in row]
                for row in DESIGNS
            )
    swept = fd.sweep(T253, table=table, out=out)
    assert [row["Name"] for row in rows(out)] == ["'=1+1", "Oval, ø", "slip", "as it is", "last"]
    assert "dowel.diameter: cannot read 'abc'" in swept.column("error")[2]
    assert "Copied as labels, not used as inputs: Name." in swept.summary()
    assert "Empty cells keep the case's own value of dowel.shape" in swept.summary()

    case = fd.read_case(T253)
    oval = {"shape": "ellipse", "diameter": None, "height": "1.25 in", "width": "2 in"}
    changes = [{"diameter": "32 mm", "modulus": "200 GPa"}, oval, {}, {"diameter": "25.5 mm"}]
    runs = [fd.run(case | {"dowel": case["dowel"] | change}) for change in changes]
    stress = swept.column("bearing_stress")
    assert stress.mask.tolist() == [False, False, True, False, False]
    np.testing.assert_allclose(stress.compressed(), [run.bearing_stress for run in runs], 1e-9)


def test_monte_carlo_from_arrays(out):
    diameters = np.random.default_rng(1).normal(1.5 * INCH, 0.0005, 5000)
    swept = fd.sweep(T253, table={"dowel.diameter": diameters}, out=out, results="face_deflection")
    case = fd.read_case(T253)
    case["dowel"]["diameter"] = diameters
    np.testing.assert_allclose(swept.column("diameter"), diameters, 1e-11)
    np.testing.assert_allclose(swept.column("dowel.diameter (in)"), diameters, 1e-11)
    np.testing.assert_allclose(swept.column("face_deflection"), fd.run(case).face_deflection, 1e-9)


def test_one_value_for_a_list_and_for_one_of_its_items(out):
    vary = {"slabs.lengths.2": ["10 ft"], "slabs.lengths": ["16 ft"], "looseness": ["0.002 in"]}
    case = fd.read_case(JOINT) | {"probes": []}
    swept = fd.sweep(case, vary, out=out, results=["dowel_shear"])
    case["slabs"]["lengths"], case["joint"]["looseness"] = ["16 ft", "10 ft"], "0.002 in"
    assert swept.column("dowel_shear.1")[0] == pytest.approx(fd.run(case).dowel_shear[0])

    table = out.with_name("lists.csv")
    table.write_text("No.,slabs.lengths (ft),looseness (in)\n1,16; 10,0.002\n2,15,0\n")
    listed = fd.sweep(case, table=table, out=out, results=["dowel_shear"])
    assert listed.column("dowel_shear.1")[0] == pytest.approx(fd.run(case).dowel_shear[0])
    table.write_text('No.,slabs.lengths (ft)\n1,"16,10"\n')
    with pytest.raises(fd.InputError, match=r"line 2.*may be a list"):
        fd.sweep(case, table=table, out=out)


def test_a_swept_modulus_displaces_the_rule(out):
    swept = fd.sweep(
        T253, {"support_modulus": "1000 kci, none"}, out=out, results="support_modulus"
    )
    expected = [1e6 * fd.unit("pci"), fd.run(T253).support_modulus]
    np.testing.assert_allclose(swept.column("support_modulus"), expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--vary", "dowel.diametre=1 in:2 in:3"], "did you mean 'dowel.diameter'"),
        (["--vary", "width=1 in:2 in:3"], "may be any of dowel.width, "),
        (["--vary", "dowel.diameter=1:2:3"], "has no unit"),
        (["--vary", "dowel.diameter=1 psi:2 psi:3"], "wrong kind of unit"),
        (["--vary", "dowel.diameter=1 in:2 in"], "FROM:TO:COUNT"),
        (["--vary", "dowel.diameter=1 in:2 in:1"], "COUNT must be"),
        (["--vary", "dowel.poisson=0,2,0,3"], "ambiguous"),
        (["--vary", "dowel.diameter"], "in quotes"),
        (["--vary", "diameter=1 in", "--vary", "dowel.diameter=2 in"], "varied twice"),
        (["--vary", "diameter=1 in:2 in:99999", "--vary", "shear=1 N:2 N:99999"], "the limit"),
        (["--vary", "dowel.diameter=20 in:30 in:3"], "every design failed, as in row 1: dowel"),
        (["--vary", "diameter=1 in", "--result", "bearing_stres"], "did you mean"),
        (["--vary", "diameter=1 in", "--plot", "a.gif"], "end a plot's name"),
        (["--vary=diameter=1 in", "--plot=a.png", "--against=diametr"], "did you mean"),
        (["--vary", "diameter=1 in", "--workers", 2, "--scheduler", "x"], "not both"),
        (["--table", "missing.csv"], "cannot read it"),
        ([], "either keys to vary or a table"),
    ],
)
def test_bad_options_leave_the_old_output(options, message, cli, out):
    out.write_text("old")
    code, text, error = cli("sweep", T253, "--out", out, *options)
    assert (code, text) == (2, "")
    assert message in error
    assert [path.read_text() for path in out.parent.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("diametr (in)\n1\n", "did you mean 'diameter'"),
        ("diameter (in),shap\n1,round\n", "did you mean 'shape'"),
        ("diameter (in),grade\n1,60\n", "starts 'label'"),
        ("diameter (in),Design load (kN)\n1,60\n", "unknown key 'Design load'"),
        ("diameter (in),Gap\n1,½\n", "unknown key 'Gap'"),
        ("diameter\n1\n", "has no unit"),
        ("name\nA\n", "nothing is varied"),
        ("", "empty"),
    ],
)
def test_bad_tables(text, message, out):
    table = out.with_name("designs.csv")
    table.write_text(text, encoding="utf-8")
    with pytest.raises(fd.InputError, match=f"designs.csv.*{message}"):
        fd.sweep(T253, table=table, out=out)
    with pytest.raises(fd.InputError, match="already the table"):
        fd.sweep(T253, table=table, out=table)


@pytest.mark.parametrize(
    ("vary", "lines", "maps"),
    [
        (SIZES, 1, 0),
        (SIZES | {"foundation.rule": "vesic,vlasov"}, 2, 0),
        ({"foundation.rule": "vesic,vlasov"}, 1, 0),
        (SIZES | {"load.shear": "1 kip:2 kip:11"}, 0, 1),
    ],
)
def test_plots(vary, lines, maps, out):
    swept = fd.sweep(fd.read_case(T253) | {"title": "$5 & $6"}, vary, out=out)
    axes = swept.plot(out.with_suffix(".png"), "face_deflection").axes[0]
    assert (len(axes.lines), len(axes.collections)) == (lines, maps)
    drawn = [line.get_ydata() for line in axes.lines] or axes.collections[0].get_array()
    expected = swept.column("face_deflection") / INCH
    np.testing.assert_allclose(np.ravel(drawn, order="F"), expected, 1e-6)


def test_errors_in_a_workbook_fail_their_rows_and_merged_cells_are_filled(out):
    book = openpyxl.Workbook()
    sizes = ["diameter (mm)", 25, None, None, "#DIV/0!", "=A2*2", 32]
    for size, strength in zip(sizes, ["strength (MPa)", 30, 35, 40, 45, 50, 55], strict=True):
        book.active.append([size, strength])
    book.active.merge_cells("A2:A4")
    book.save(out.with_suffix(".xlsx"))
    swept = fd.sweep(T253, table=out.with_suffix(".xlsx"), out=out, units="si")
    assert swept.column("diameter").tolist() == ["25", "25", "25", "#DIV/0!", "#FORMULA", "32"]
    assert [bool(error) for error in swept.column("error")] == [0, 0, 0, 1, 1, 0]


def test_short_names_in_a_joint_mean_what_they_did_in_release_0_1(out):
    (table := out.with_name("designs.csv")).write_text("Case,thickness,offset\nA,9 in,1 in\n")
    tables = fd.read_case(ROOT / "examples" / "joint.toml")
    assert fd.sweep(tables, table=table, out=out, results=["max_deflection"]).failed == 0
    tables["concrete"]["thickness"], tables["dowel"]["offset"] = "9 in", "1 in"
    heading, row = (line.split(",") for line in out.read_text("utf-8-sig").splitlines())
    found = {name.split()[0]: cell for name, cell in zip(heading, row, strict=True)}
    assert found["Case"] == "A"
    assert float(found["max_deflection"]) * 0.0254 == pytest.approx(
        fd.run(tables).max_deflection, 1e-5
    )
