"""A spectrum from a table. All the counts are synthetic."""

import json

import pytest
from pytest import approx
from support import ROOT, case

import fem_dowel as fd
from fem_dowel.physics.cautions import gathering
from fem_dowel.physics.units import LBF

pytestmark = pytest.mark.usefixtures("quiet")
EXAMPLES = ROOT / "examples"
CLEAN = {("single", 18): 1200, ("single", 20): 30, ("tandem", 20): 500}


def passes(tables):
    """The count of each case at each load in kip."""
    entries = fd.Traffic(**tables["traffic"]).spectrum
    return {
        (entry.case, round(force / LBF / 1000, 2)): count
        for entry in entries
        for force, count in zip(entry.forces, entry.repetitions, strict=True)
    }


@pytest.fixture
def read(tmp_path):
    def reader(text, tables=None):
        (path := tmp_path / "axles.csv").write_text(text, encoding="utf-8")
        return passes(fd.with_spectrum(tables or case("traffic_pca"), path))

    return reader


@pytest.mark.parametrize(
    "text",
    [
        "case,force,repetitions\nsingle,18 kip,1200\nsingle,20 kip,30\ntandem,20 kip,5e2\n",
        "Site 4\n\nAxle type,Load (kip),Count\n"
        "Single axle,16-18,1200\n,18 to 20,30\nTANDEM,<20,500\n",
        "Axle;From (kN);To (kN);Passes\n"
        "single;70;80,07;1200\nsingle;80;88,96;30\ntandem;0;88,96;500\n",
        "Load (kip),Single,Tandem,Tridem,Total\n"
        "<18,1200,,0,1200\n18–20,30,500,-,530\nTotal,1230,500,0,1730\n",
        "Load (kip),Count\nSingle axles\n18,1200\n20,30\nTandem axles\n20,500\n",
        "Axle,Load (kip),Count\nSingle axles,,\n,18,1200\n,20,30\nTandem axles,,\n,20,500\n",
        "Axle,Load (lb),Axles per 1000 trucks,Expected repetitions\n"
        "single,18000,1.2,1200\nsingle,20000,0.03,30\ntandem,20000,0.5,500\ntridem,>50000,0,0\n",
    ],
    ids=["plain", "ranges", "bounds", "wide", "worksheet", "headings", "rates beside"],
)  # fmt: skip
def test_a_table_as_agencies_keep_it_gives_the_clean_spectrum(read, text):
    assert read(text) == CLEAN


def test_a_kind_of_axle_finds_its_case_by_any_name(read):
    single, tandem = case("traffic_pca")["axles"]
    tables = case("traffic_pca", axles=[single | {"case": "steer"}, tandem | {"case": "drive"}])
    text = "axle,load (kip),count\ntandem,30,5\nSteer,12,7\n"
    assert read(text, tables) == {("drive", 30): 5, ("steer", 12): 7}
    tables["axles"][0]["kind"] = "tandem"
    with pytest.raises(fd.InputError, match=r"line 2.*any of the cases \['steer', 'drive'\]"):
        read(text, tables)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("singel,20,3", "line 3, column 'Axle': unknown case or axle 'singel'; did you mean"),
        ("tridem,20,3", 'line 3.*add .* kind = "tridem"'),
        ("single,20,-3", "line 3, column 'Count': must be a count of 0 or more, not '-3'"),
        ("single,20,", "line 3, column 'Count'"),
        ("single,>40,3", "line 3.*range that rises.*'>40'"),
        ("single,40+,3", "line 3.*range that rises"),
        ("single,14-Dec,3", "line 3.*range that rises"),
        ("single,2024-12-14,3", "line 3.*range that rises"),
        ("Total,,3\ntandem,30,1", "line 3.*unknown case or axle 'Total'"),
        ("single,20,3\n" * 10_000, "has over 10,000 rows"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_row_is_refused_by_its_line(read, rows, message):
    with pytest.raises(fd.InputError, match=f"axles.csv.*{message}"):
        read(f"Axle,Load (kip),Count\nsingle,18,5\n{rows}\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Axle,Load,Count\nsingle,20,3", "has no unit"),
        ("Axle,Load (kip),Count per day\nsingle,20,3", "over the whole life"),
        ("Axle,Load (kip),Count (millions)\nsingle,20,3", "over the whole life"),
        ("Load (kip),Single (%),Tandem (%)\n20,3,4\n22,97,96", "over the whole life"),
        ("Axle,Load (kip),Count\nsingle,20,70.5\nsingle,22,29.5", "look like shares"),
        ("Axle,Wheel load (kip),Count\nsingle,20,3", "not on one wheel"),
        ("Load (kip),Count\n20,3", 'needs one column headed "axle" or "case"'),
        ("Load (kip),Single,Quad\n20,3,4", "column 'Quad': unknown case or axle"),
        ("Single (kip),Count,Tandem (kip),Count\n20,3,40,5", "needs one column of loads"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(read, text, message):
    with pytest.raises(fd.InputError, match=message):
        read(text)


def test_a_column_of_numbers_that_is_not_used_is_named(read):
    with gathering() as warnings:
        read("Axle,Load (kip),Count,Growth\nsingle,20,3,1.5\n")
    assert any("'Growth' is not used" in warning for warning in warnings)


def test_a_workbook_gives_the_same(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    for row in (["Load (kip)", "Single", "Tandem"], ["16-18", 1200, None], ["18-20", 30, 500]):
        book.active.append(row)
    book.save(tmp_path / "axles.xlsx")
    assert passes(fd.with_spectrum(case("traffic_pca"), tmp_path / "axles.xlsx")) == CLEAN


def test_the_bundled_table_is_the_spectrum_of_its_example():
    road = EXAMPLES / "highway_traffic.toml"
    from_table = fd.with_spectrum(road, EXAMPLES / "highway_axles.csv")
    assert passes(from_table) == passes(fd.read_case(road))


def test_run_and_design_take_a_spectrum(cli, tmp_path):
    text = (ROOT / "tests" / "cases" / "traffic_wander.toml").read_text("utf-8")
    text = text.split("[[traffic.spectrum]]")[0].replace('dowel_stiffness = "650000 lbf/in"', "")
    text += '[moving]\n[checks]\nbearing_stress = "9 ksi"\n'
    text += '[design]\ndiameters = ["1.25 in"]\nspacings = ["12 in"]\n'
    (road := tmp_path / "road.toml").write_text(text, encoding="utf-8")
    (table := tmp_path / "a.csv").write_text("load (kip),count\n28-30,6000\n", encoding="utf-8")
    run, design = (
        json.loads(cli(command, road, "--spectrum", table, "--json")[1])
        for command in ("run", "design")
    )
    assert run["checks"]["fatigue"] == approx(design["checks"]["fatigue"])
    assert any("upper end" in warning for warning in run["warnings"])
    assert "or --spectrum FILE" in cli("run", road)[2]
    assert "add --spectrum" in cli("run", road, "--sheet", "1")[2]
