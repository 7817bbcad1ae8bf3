"""Bearing stress against the published tables, equilibrium and a separate quadrature."""

import json
import re
from collections import Counter

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import dblquad, quad, simpson
from support import CASES, ROOT, case

import fem_dowel as fd
from fem_dowel.benchmarks import tables
from fem_dowel.benchmarks.tables import lorenz_2014
from fem_dowel.physics import bearing
from fem_dowel.physics.units import INCH, LBF, MM, PSI

ELLIPSE = {"shape": "ellipse", "diameter": None, "height": "1.13 in", "width": "1.66 in"}
SHEAR, ARM, K = 2000 * LBF, INCH / 16, 4e6 * PSI


def endless(**changes):
    """A semi-infinite dowel, whose reaction has Friberg's closed form."""
    return fd.run(
        {
            "model": "cantilever",
            "dowel": {"diameter": "1.5 in", "embedment": "9 in"},
            "concrete": {"strength": "6000 psi", "thickness": "12 in"},
            "foundation": {"contact_modulus": K, "semi_infinite": True},
            "joint": {"width": 2 * ARM},
            "load": {"shear": SHEAR},
        }
        | changes
    )


def friberg(x):
    beta = (K / (4 * 29e6 * PSI * np.pi * (1.5 * INCH) ** 4 / 64)) ** 0.25
    cos, sin = np.cos(beta * x), np.sin(beta * x)
    return 2 * beta * SHEAR * np.exp(-beta * x) * (cos + beta * ARM * (cos - sin))


def printed_vertical(x, y, z, nu, n=5):
    a = (1 - 2 * nu) / (2 - 2 * nu)
    return (n - 2) * z ** (n - 2) * a**0.5 / (2 * np.pi * (x**2 + y**2 + a * z**2) ** (n / 2))


def printed_horizontal(x, y, z, nu, n=5):
    a, r2 = (1 - 2 * nu) / (2 - 2 * nu), x**2 + y**2
    R = (r2 + z**2) ** 0.5
    bracket = (y**2 - x**2) / (R * r2 * (R + z)) + x**2 * z / (R**3 * r2)
    return ((n - 2) * y**2 * z / (r2 + a * z**2) ** (n / 2) - (1 - 2 * nu) * bracket) / (2 * np.pi)


def test_verify_covers_every_cell():
    cells = tables.recompute("lorenz_2014")["lorenz_2014"]
    assert Counter(cell.status for cell in cells) == {"match": 181, "erratum": 2}


def test_verify_does_not_skip_a_column_that_it_cannot_compute(monkeypatch):
    monkeypatch.delitem(lorenz_2014._COLUMNS["2-1"], "contact_modulus")
    with pytest.raises(KeyError):
        tables.recompute("lorenz_2014")


@pytest.mark.parametrize("depth", np.array([0.02, 0.5, 5.0]) * INCH)
def test_stress_with_depth_matches_a_double_quadrature_of_the_printed_formulas(depth):
    found, d = endless().bearing().below(depth), 1.5 * INCH
    for value, point in (
        (found.vertical, printed_vertical),
        (found.horizontal, printed_horizontal),
    ):
        half, _ = dblquad(
            lambda y, x, point=point: friberg(x) / d * point(x, y, depth, 0.18),
            *(0, 9 * INCH, 0, d / 2),
            epsabs=1e-3,
        )
        assert value.item() == pytest.approx(2 * half, abs=1e-7 * friberg(0) / d)


@pytest.mark.parametrize("depth", [0.05, 0.6, 4.0])
def test_with_a_of_one_an_endless_strip_gives_the_plane_strain_solution(depth):
    """Under the middle of a unit pressure, (alpha +- sin alpha) / pi for any Poisson's ratio."""
    alpha = 2 * np.arctan(0.5 / depth)
    vertical, _ = quad(bearing.vertical_influence, -np.inf, np.inf, (depth, 1.0, 1.0))
    horizontal, _ = quad(bearing.horizontal_influence, -np.inf, np.inf, (depth, 1.0, 1.0, 0.18))
    assert vertical == pytest.approx((alpha + np.sin(alpha)) / np.pi)
    assert horizontal == pytest.approx((alpha - np.sin(alpha)) / np.pi)


def test_the_depth_formula_carries_more_than_the_load():
    width, a = 1e3, bearing.depth_constant(0.18)  # as good as a unit pressure on the whole plane
    carried, _ = quad(lambda x: width * bearing.vertical_influence(x, 1, width, a), -np.inf, np.inf)
    assert carried == pytest.approx(2.56, abs=0.005)  # as the docs say


def test_values_at_the_face():
    found = endless().bearing()
    assert found.face_reaction == pytest.approx(friberg(0))
    assert found.below(0).vertical.item() == pytest.approx(found.bearing_stress_depth, rel=2e-6)
    assert found.bearing_stress_arch == pytest.approx(found.bearing_stress_radial, rel=1e-6)


def test_elastic_deflection_is_the_integral_of_the_strain():
    found = endless().bearing()
    below = found.below(np.linspace(0, 5.25 * INCH, 801))
    strain = (below.vertical - 0.18 * below.horizontal) / (4_415_201 * PSI)
    assert found.elastic_deflection == pytest.approx(simpson(strain, x=below.depth), rel=1e-6)


def test_magnifier_is_the_ratio_of_the_modified_modulus_to_vesics_plus_a_fiftieth():
    modified = fd.run(case("t253", concrete={"thickness": "8 in"}))
    deep = fd.run(case("t253", concrete={"thickness": "36 in"}, foundation={"rule": "vesic"}))
    ratio = modified.contact_modulus / deep.contact_modulus
    assert modified.bearing().thickness_magnifier == pytest.approx(ratio + 0.02)


@pytest.mark.parametrize("dowel", [{}, ELLIPSE, {"shape": "tube", "wall": "1/8 in"}])
def test_stress_round_the_section_is_normal_to_it_and_carries_the_reaction(dowel):
    found = fd.run(case("t253", dowel=dowel)).bearing()
    around = found.around(np.radians(np.linspace(-90, 90, 2001)))
    dy, dz = (np.gradient(field, edge_order=2) for field in (around.y, around.z))
    ds = np.hypot(dy, dz)
    assert simpson(around.vertical * ds) == pytest.approx(found.face_reaction, rel=1e-5)
    tangential = (around.horizontal * dy - around.vertical * dz) / ds
    assert_allclose(tangential, 0, atol=1e-5 * found.bearing_stress)
    assert_allclose(np.hypot(around.horizontal, around.vertical), around.radial)


@pytest.mark.parametrize("name", ["t253_on_soil", "iosipescu", "cantilever_vlasov"])
def test_bearing_agrees_with_its_run(name):
    result = fd.run(case(name, checks={"safety_factor": 1.5}))
    found = result.bearing()
    assert found.bearing_stress == pytest.approx(result.bearing_stress)
    assert found.below(0).vertical.item() == pytest.approx(found.bearing_stress_depth, rel=1e-5)
    assert found.elastic_limit == pytest.approx(0.3 * result.concrete.strength)
    assert found.utilisation == pytest.approx(found.bearing_stress / found.elastic_limit)
    assert found.warnings == result.warnings


def test_arrays_of_designs_each_take_their_worse_face_and_either_sign_of_load():
    def run(offset, shear):
        dowel = {"diameter": "1.5 in", "embedment": "5 in", "offset": offset}
        springs = {"contact_modulus": K}
        return endless(model="dowel", dowel=dowel, load={"shear": shear}, foundation=springs)

    many = run(np.array([[-2.0], [2.0]]) * INCH, np.array([1.0, -1.0, 0.0]) * SHEAR).bearing()
    one = run(2 * INCH, SHEAR)
    loaded = np.array([[1, 1, 0]] * 2)
    assert_allclose(many.bearing_stress, loaded * one.bearing_stress)
    for name in ("elastic_deflection", "bearing_stress_arch"):
        assert_allclose(getattr(many, name), loaded * getattr(one.bearing(), name))
    depths = ["1 in", "2 in"]
    wanted = loaded[..., None] * one.bearing().below(depths).vertical
    assert_allclose(many.below(depths).vertical, wanted)
    assert many.around("30 deg").radial.shape == (2, 3, 1)
    assert np.shape(many.to_dict()["results"]["elastic_deflection"]) == (2, 3)


def test_a_plain_run_computes_none_of_it(monkeypatch):
    monkeypatch.setattr("fem_dowel.assemblies.dowels.bar_result.bearing_result", None)
    assert "arch_deflection" not in fd.run(CASES / "t253.toml").to_dict()["results"]


def test_flat_dowel_with_no_concrete_gives_what_it_can(tmp_path):
    result = fd.run(CASES / "plate_dowel.toml")
    with pytest.warns(fd.RangeWarning, match="curved bar"):
        found = result.bearing()
    assert found.bearing_stress == pytest.approx(result.bearing_stress_uniform)
    assert (found.bearing_stress_arch, found.elastic_deflection, found.elastic_limit) == (None,) * 3
    assert "give concrete.strength" in found.summary()
    assert len(found.plot().axes) == 2
    with pytest.raises(fd.InputError, match="is flat"):
        found.around("0 deg")
    result.report(tmp_path / "run.html")
    assert (tmp_path / "run.html").read_text(encoding="utf-8").count("<img") == 1


def test_unusual_poisson_ratio_warns_on_the_result_and_its_figure():
    with pytest.warns(fd.RangeWarning, match="concrete.poisson"):
        found = fd.run(case("t253", concrete={"poisson": 0.3})).bearing()
    assert "concrete.poisson" in found.warnings[-1]
    assert "concrete.poisson" in found.plot().get_supxlabel()


@pytest.mark.parametrize(
    ("method", "value", "message"),
    [
        ("below", "6 in", "depth: is past the concrete, which ends 5.25 in below"),
        ("below", "-1 in", "depth: must be not negative"),
        ("below", [], "depth: needs 1 to"),
        ("below", np.nan, "depth: must be a finite"),
        ("around", 45, "angle: must be -90 deg to 90 deg"),
    ],
)
def test_bad_points_are_refused(method, value, message):
    with pytest.raises(fd.InputError, match=message):
        getattr(endless().bearing(), method)(value)


def test_too_many_designs_are_refused():
    with pytest.raises(fd.InputError, match="at most 20,000 designs"):
        endless(load={"shear": np.full(20_001, SHEAR)}).bearing()


def test_command_gives_json_plot_and_report(cli, tmp_path):
    plot, report = tmp_path / "b.png", tmp_path / "b.html"
    arguments = ("--json", "--units", "si", "--plot", plot, "--report", report)
    code, out, err = cli("bearing", CASES / "t253.toml", *arguments)
    assert (code, err) == (0, "")
    document = json.loads(out)
    results, wanted = document["results"], fd.run(CASES / "t253.toml").bearing_stress
    assert results.keys() == document["units"].keys()
    assert results["bearing_stress"] == pytest.approx(wanted / 1e6)
    assert results["radial_stress"][0] == pytest.approx(results["bearing_stress_radial"])
    assert results["depth"][-1] == pytest.approx(results["concrete_below"])
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert "Round the section" in report.read_text(encoding="utf-8")


def test_command_refuses_a_result_without_bearing(cli):
    for name, reason in (("deck", "model: a deck has no dowel"), ("diamond_offset", "dowel.shape")):
        code, out, err = cli("bearing", CASES / f"{name}.toml")
        assert (code, out) == (2, "")
        assert f"{name}.toml: {reason}" in err


@pytest.mark.parametrize("shear", [SHEAR, 0.0])
def test_report_of_a_specimen_holds_the_bearing_figure(shear, tmp_path):
    endless(load={"shear": shear}, title=r"$\oops$ <b>").report(tmp_path / "run.html")
    assert (tmp_path / "run.html").read_text(encoding="utf-8").count("<img") == 2


def test_docs_compare_measurement_with_what_the_code_gives():
    page = (ROOT / "docs" / "bearing-stress.md").read_text(encoding="utf-8")
    deflections, stresses, ratios = [], [], []
    for size, measured in lorenz_2014.MEASURED.items():
        rule, k = lorenz_2014._embedded(size), lorenz_2014._measured_modulus(size)
        elastic = [lorenz_2014._bearing(size, name) for name in ("vesic-modified", "vlasov")]
        moved = [
            measured,
            rule.face_deflection,
            *(e.elastic_deflection_simplified for e in elastic),
        ]
        moved.append(elastic[0].elastic_deflection)
        tested = lorenz_2014._with_printed_modulus(size)
        numbers = [k / PSI / 1e3, rule.contact_modulus / PSI / 1e3]
        numbers += [r.face_reaction * INCH / LBF for r in (tested, elastic[0])]
        numbers += [r.bearing_stress / PSI for r in (tested, rule)]
        deflections.append([" x ".join(size), *(f"{value / MM:.4f}" for value in moved)])
        stresses.append([" x ".join(size), *(f"{value:,.0f}" for value in numbers)])
        ratios.append([measured / moved[1], rule.bearing_stress / tested.bearing_stress])
    rows = [row.split(" | ") for row in re.findall(r"^\| (\d.* x .*) \|$", page, re.MULTILINE)]
    assert rows == deflections + stresses
    for percent in 100 * (np.transpose(ratios) - 1):
        assert f"{percent.min():.0f} to {percent.max():.0f} %" in page
