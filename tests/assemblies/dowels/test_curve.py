"""Load to failure, against reference curves, the elastic models and limit analysis."""

import csv
import json
import pickle

import numpy as np
import pytest
from scipy.optimize import linprog
from support import CASES, ROOT, case, read_vtu

import fem_dowel as fd
from fem_dowel.assemblies.dowels.curve.model import Loader
from fem_dowel.physics.collapse import collapse_between
from fem_dowel.physics.units import INCH, PSI

pytestmark = pytest.mark.filterwarnings("ignore::fem_dowel.RangeWarning")

EXPECTED = json.loads((CASES / "expected_curves.json").read_text())
EXAMPLES = ROOT / "examples"
MODELS = ["cantilever", "iosipescu", "t253", "dowel", "crack", "cracked_beam"]


def random_case(seed):
    """Any model, section and material, from stubs to long bars, in SI base units."""
    rng = np.random.default_rng(seed)

    def between(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    model, d = MODELS[seed % 6], between(0.008, 0.05)
    shapes = [
        {"diameter": d},
        {"shape": "tube", "diameter": d, "wall": d / 8},
        {"shape": "rectangle", "height": d / 2, "width": 2 * d},
        {"shape": "ellipse", "height": d, "width": 1.5 * d},
    ]
    length = d * between(1.5, 30)
    dowel = shapes[rng.integers(4)] | {"embedment": length, "yield_strength": between(2e8, 9e8)}
    if rng.random() < 0.3:
        dowel |= {"modulus": 4e10, "shear_modulus": 3e9}
    if rng.random() < 0.3:
        dowel["offset"] = length * rng.uniform(-0.8, 0.8)
    foundation = {
        "support_modulus": between(5e10, 1e12),
        "bearing_strength": between(3e7, 2e8),
        "shear_strain": bool(rng.random() < 0.4),
        "clearance": between(1e-6, 1e-3) * (rng.random() < 0.4),
    }
    tables = {
        "model": model,
        "dowel": dowel,
        "foundation": foundation,
        "joint": {"width": between(1e-5, 0.05) * (rng.random() < 0.85)},
        "load": {"shear": 1000.0},
        "concrete": {"cube_strength": 3e7, "thickness": d * between(2, 10), "unit_weight": 0.0},
    }
    if model in ("iosipescu", "t253"):
        reach = (length + dowel.get("offset", 0)) * rng.choice([1, 1.01, 2])
        tables["specimen"] = {"width": d * between(2.5, 10), "block_length": reach}
    elif model == "cracked_beam":
        tables["beam"] = {"width": 5 * d, "crack_spacing": 4 * length}
    elif model == "cantilever" and rng.random() < 0.5:
        tables["specimen"] = {"arm": d * between(0.1, 10)}
    if "crack" not in model and rng.random() < 0.4:
        if rng.random() < 0.5:
            del dowel["yield_strength"]
        else:
            del foundation["bearing_strength"]
    return tables


def slip_at(curve, shear):
    return np.interp(shear, curve.shear, curve.relative_deflection)


@pytest.mark.parametrize("name", EXPECTED)
def test_reference_curve(name, cli):
    """Within 0.3 %, where the references allow 2 %. They minimise the complementary energy."""
    code, out, err = cli("curve", CASES / f"{name}.toml", "--json")
    document, wanted = json.loads(out), EXPECTED[name]["curve"]
    assert (code, err, document["warnings"]) == (0, "", [])
    found = document["results"]
    assert found["collapse_load"] == pytest.approx(wanted["collapse_load"])
    slips = np.interp(wanted["shear"], found["shear"], found["relative_deflection"])
    assert slips == pytest.approx(wanted["relative_deflection"], rel=0.003)


def check_random_case(seed):
    tables = random_case(seed)
    elastic = fd.run(tables)
    curve = elastic.curve()
    assert (np.diff(curve.shear) > 0).all()
    assert (np.diff(curve.relative_deflection) > 0).all()
    if not tables["foundation"]["clearance"]:
        flexibility = curve.relative_deflection[1] / curve.shear[1]
        assert 1000 * flexibility == pytest.approx(elastic.relative_deflection, rel=0.003)
    if elastic.collapse_load is not None and "offset" not in tables["dowel"]:
        assert curve.collapse_load == pytest.approx(elastic.collapse_load)
    return curve


@pytest.mark.parametrize("seed", range(24))
def test_any_bar_rises_from_its_elastic_slope(seed):
    check_random_case(seed)


@pytest.mark.parametrize(
    "dowel",
    [
        {},
        {"embedment": "2 in"},
        {"offset": "6.5 in"},
        {"offset": "-8.5 in"},
        {"embedment": "3 in", "yield_strength": None},
    ],
)
def test_the_elements_collapse_at_the_closed_form(dowel):
    curve = fd.run(case("slip_hinge", dowel=dowel)).curve()
    assert curve.shear[-1] == pytest.approx(0.995 * curve.collapse_load)
    with pytest.raises(fd.ModelError, match="collapse"):
        Loader(curve.rig).at(1.005 * curve.collapse_load)


@pytest.mark.parametrize("lengths", [(5, 5), (1, 9), (2.5, 6), (0.1, 5), (1, 1.5)])
def test_collapse_of_unequal_sides_is_the_greatest_safe_load(lengths):
    """The lower-bound theorem as a linear programme, with r = Mp = 1 and an arm of 0.2."""
    cells = (np.arange(150) + 0.5) / 150
    x = np.append(-0.2 - lengths[0] * cells, 0.2 + lengths[1] * cells)
    limits = np.repeat(lengths, 150) / 150
    moments = np.maximum(x[:, None] - x, 0)
    best = linprog(
        -1.0 * (x < 0),
        np.vstack([moments, -moments]),
        np.ones(600),
        [np.ones(300), x],
        [0, 0],
        np.column_stack([-limits, limits]),
    )
    assert collapse_between(1, 1, 0.2, lengths) == pytest.approx(-best.fun, rel=0.001)


def test_the_marks_are_where_the_elastic_stresses_reach_the_strengths():
    elastic = fd.run(CASES / "slip_hinge.toml")
    shear = 2000 * fd.unit("lbf")
    crushes = shear * 15000 * PSI / elastic.bearing_stress_uniform
    assert elastic.curve().first_crushing == pytest.approx(crushes, rel=0.001)
    elastic = fd.run(case("slip_hinge", foundation={"bearing_strength": None}))
    yields = shear * 60000 * PSI / elastic.bending_stress
    assert elastic.curve().first_yield == pytest.approx(yields, rel=0.001)


def test_elastic_concrete_collapses_only_by_hinges_at_a_wide_joint():
    def curve(width):
        changes = {"foundation": {"bearing_strength": None}, "joint": {"width": width}}
        return fd.run(case("slip_hinge", **changes)).curve()

    wide, d = curve("4 in"), 1.25 * INCH
    assert wide.collapse_load == pytest.approx(60000 * PSI * d**3 / 6 / (2 * INCH))
    assert wide.first_crushing is None
    for narrow in (curve("0 in"), curve("0.375 in")):
        assert narrow.collapse_load is None
        assert narrow.shear[-1] == pytest.approx(60000 * PSI * np.pi * d**2 / 4 / 3**0.5)


def test_a_long_elastic_bar_stops_while_movements_are_small():
    frp = {"yield_strength": None, "modulus": "6000 ksi", "shear_modulus": "450 ksi"}
    curve = fd.run(case("slip_hinge", dowel=frp)).curve()
    assert curve.relative_deflection[-1] == pytest.approx(1.25 * INCH, rel=0.05)
    assert curve.first_yield is None
    assert "must be small" in curve.summary()


def test_shear_yield_below_collapse_is_warned_of():
    tube = {"shape": "tube", "wall": "0.05 in"}
    assert "yields in shear" in fd.run(case("slip_hinge", dowel=tube)).curve().warnings[0]


def test_frp_that_would_have_to_hinge_is_warned_of():
    frp = {"modulus": "6000 ksi", "shear_modulus": "450 ksi"}
    assert "forms no hinge" in fd.run(case("slip_hinge", dowel=frp)).curve().warnings[0]


def test_the_blocks_weight_is_part_of_the_shear():
    elastic = fd.run(
        case("t253", dowel={"yield_strength": "60 ksi"}, concrete={"unit_weight": 24e3})
    )
    curve = elastic.curve()
    shear = elastic.run.inputs["load"].shear + curve.block_weight
    assert shear == pytest.approx(elastic.joint_shear)
    assert slip_at(curve, shear) == pytest.approx(elastic.relative_deflection, rel=0.001)


def test_crosss_spreading_is_in_the_first_slope():
    elastic = fd.run(EXAMPLES / "crack.toml")
    curve = elastic.curve()
    assert curve.rig.k > 1.002 * elastic.contact_modulus
    stiffness = curve.shear[1] / curve.relative_deflection[1]
    assert stiffness == pytest.approx(elastic.stiffness, rel=0.001)


def test_first_contact_is_where_the_elements_begin_to_bear():
    curve = fd.run(case("slip_loose", joint={"width": "3 in"}, dowel={"offset": "4 in"})).curve()
    assert Loader(curve.rig).at(0.1).slip == pytest.approx(curve.relative_deflection[0], rel=0.002)


def test_linear_models_say_that_they_leave_out_the_clearance():
    assert "joint.looseness" in fd.run(CASES / "slip_loose.toml").warnings[0]
    with pytest.raises(fd.InputError, match="cannot be checked with"):
        fd.run(case("slip_loose", checks={"relative_deflection": "0.01 in"}))


@pytest.mark.parametrize(
    ("name", "changes", "key"),
    [
        ("slip_hinge", {"dowel": {"angle": "60 deg"}}, "dowel.angle"),
        ("slip_hinge", {"load": {"tension": "1 kip"}}, "load.tension"),
        ("slip_hinge", {"foundation": {"semi_infinite": True}}, "foundation.semi_infinite"),
        ("slip_hinge", {"foundation": {"spreading": "2000 kip"}}, "foundation.spreading"),
        ("cantilever_vlasov", {"dowel": {"yield_strength": "60 ksi"}}, "foundation.rule"),
        ("t253_on_soil", {"dowel": {"yield_strength": "60 ksi"}}, "subgrade"),
        ("t253", {"dowel": {"yield_strength": None}}, "dowel.yield_strength"),
        ("diamond_offset", {}, "dowel.shape"),
        ("slip_hinge", {"dowel": {"diameter": np.array([0.02, 0.03])}}, None),
    ],
)
def test_what_has_no_curve_is_refused_by_name(name, changes, key):
    elastic = fd.run(case(name, **changes))
    with pytest.raises(fd.InputError, match="curve") as error:
        elastic.curve()
    assert error.value.key == key


@pytest.mark.parametrize("name", ["joint", "deck"])
def test_the_command_refuses_other_models(name, cli):
    code, _, err = cli("curve", EXAMPLES / f"{name}.toml")
    assert code == 2
    assert f"a {name} has no" in err


def test_every_output(cli, tmp_path):
    files = {"out": "c.csv", "pvd": "c.pvd", "plot": "c.png", "report": "c.html"}
    options = [word for name, file in files.items() for word in (f"--{name}", tmp_path / file)]
    code, out, err = cli("curve", EXAMPLES / "curve.toml", "--units", "si", "--paraview", *options)
    assert (code, err) == (0, "")
    assert "first crushing" in out
    assert "No measured curve" in (tmp_path / "c.html").read_text("utf-8")
    assert (tmp_path / "c.pvd.py").exists()

    curve = pickle.loads(pickle.dumps(fd.run(EXAMPLES / "curve.toml").curve()))
    rows = list(csv.DictReader((tmp_path / "c.csv").read_text("utf-8-sig").splitlines()))
    slips = [float(row["relative_deflection (mm)"]) for row in rows]
    assert slips == pytest.approx(1000 * curve.relative_deflection)
    assert [row["event"] for row in rows if row["event"]] == ["first crushing", "first yield"]

    frames = [read_vtu(path) for path in sorted((tmp_path / "c_frames").iterdir())]
    crushed = np.array([np.count_nonzero(fields["crushed"]) for _, fields, _ in frames])
    assert (np.diff(crushed) >= 0).all()
    assert not crushed[curve.shear[1:] < 0.999 * curve.first_crushing].any()
    assert len(set(crushed)) > 5
    assert frames[-1][2].min() >= 0


def test_a_slip_of_units_that_defeats_the_solver_is_named():
    tables = fd.read_case(EXAMPLES / "curve.toml")
    tables["dowel"]["length"] = "10 mm"
    with pytest.raises(fd.ModelError, match=r"out of proportion.*dowel\.length is far outside"):
        fd.run(tables).curve()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--out", "c.xlsx"], "end the name in .csv"),
        (["--report", "c.pdf"], "end the name in .html"),
        (["--out", "c.pvd.py", "--pvd", "c.pvd", "--paraview"], "already an input or output"),
    ],
)
def test_no_file_holds_other_than_its_name_says(options, message, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, _, err = cli("curve", EXAMPLES / "curve.toml", *options)
    assert (code, list(tmp_path.iterdir())) == (2, [])
    assert message in err
