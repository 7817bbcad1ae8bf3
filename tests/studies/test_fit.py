"""Back-calculation, against records of known modulus and against closed forms."""

import csv
import json
import statistics

import numpy as np
import pint
import pytest
from support import DATA, ROOT

import fem_dowel as fd
from fem_dowel.physics.units import INCH, LBF, PCI

pytestmark = pytest.mark.filterwarnings("ignore::fem_dowel.RangeWarning")

LAB = DATA / "lab"
T253 = LAB / "specimen.toml"
EXPECTED = json.loads((LAB / "expected.json").read_text())

# A long 32 mm steel bar, for which Friberg's semi-infinite beam is exact.
D, K0, GAP, LENGTH = 0.032, 300e9, 0.02, 0.6
EI, GA = 200e9 * np.pi * D**4 / 64, 80e9 * np.pi * D**2 / 4 / 1.1
BETA = (K0 * D / (4 * EI)) ** 0.25
CANTILEVER = {
    "model": "cantilever",
    "dowel": {
        "diameter": D,
        "embedment": LENGTH,
        "modulus": 200e9,
        "shear_modulus": 80e9,
        "shear_factor": 1.1,
    },
    "joint": {"width": GAP},
}
ARM = GAP / 2
BAR_ALONE = ARM**3 / (3 * EI) + ARM / GA
FLEXIBILITY = (1 + 2 * BETA * ARM + 2 * (BETA * ARM) ** 2) / (2 * BETA**3 * EI) + BAR_ALONE
SHARE = np.linspace(0, 1, 240)
CURVES = {
    "straight": SHARE,
    "slack, softening": SHARE - 0.08 * np.exp(-SHARE / 0.03) + 4 * np.maximum(SHARE - 0.7, 0) ** 2,
    "longer straight softening": SHARE + 3 * np.maximum(SHARE - 0.35, 0),
    "longer straight slack": SHARE + 2 * np.minimum(SHARE, 0.6),
    "gauge out of travel": np.minimum(SHARE, 0.8),
    "gauge stuck at first": np.maximum(SHARE - 0.2, 0),
}


def fit_curve(load, deflection, **options):
    """Fit the cantilever to shares of 10 kN, and of the deflection that it gives."""
    return fd.fit(CANTILEVER, load=1e4 * load, deflection=1e4 * FLEXIBILITY * deflection, **options)


def warned(result, text):
    return any(text in warning for warning in result.warnings)


@pytest.mark.parametrize("name", EXPECTED)
def test_lab_record(name, cli):
    expected = EXPECTED[name]
    code, out, err = cli("fit", T253, LAB / name, *expected["options"], "--json")
    assert (code, err) == (0, "")
    found, modulus = json.loads(out)["results"], expected["support_modulus_pci"]
    assert found["support_modulus"] == pytest.approx(modulus, rel=expected["tolerance"])
    assert found["support_modulus_low"] < modulus < found["support_modulus_high"] < 1.02 * modulus
    assert found["contact_modulus"] == pytest.approx(1.5 * found["support_modulus"])
    assert found["readings"] == expected["readings"]
    assert 1000 < found["range_low"] < found["range_high"] < 7000


def test_one_measurement_inverts_fribergs_closed_form():
    result = fd.fit(CANTILEVER, load="-5 kN", deflection=f"{5e6 * FLEXIBILITY} mm")
    assert result.support_modulus == pytest.approx(K0, rel=1e-6)
    assert result.stiffness == pytest.approx(1 / FLEXIBILITY)
    assert result.support_modulus_low is None


@pytest.mark.parametrize(("model", "joints"), [("t253", 2), ("iosipescu", 1)])
@pytest.mark.parametrize(
    "extra", [{}, {"subgrade": {"modulus": "400 pci"}}, {"joint": {"width": 0}}]
)
def test_the_weight_and_an_offset_drop_out(model, joints, extra):
    shear = np.linspace(0, 5e3, 6)
    case = fd.read_case(T253) | {"model": model} | extra
    held = {"shear_strain": True, "spreading": 1e6}
    forward = fd.run(
        case | {"foundation": {"support_modulus": K0, **held}, "load": {"shear": shear}}
    )
    deflection = forward.relative_deflection + 0.003
    result = fd.fit(case | {"foundation": held}, load=joints * shear, deflection=deflection)
    assert result.support_modulus == pytest.approx(K0, rel=1e-6)
    assert result.bearing_stress == pytest.approx(forward.bearing_stress[-1], rel=1e-6)


@pytest.mark.parametrize("name", CURVES)
def test_the_straight_part_is_found(name):
    noise = np.random.default_rng(1).normal(0, 0.001, len(SHARE))
    assert fit_curve(SHARE, CURVES[name] + noise).support_modulus == pytest.approx(K0, rel=0.01)


def test_the_interval_covers_the_true_modulus():
    random, curve = np.random.default_rng(2), CURVES["slack, softening"]
    results = [fit_curve(SHARE, curve + random.normal(0, 0.005, len(curve))) for _ in range(40)]
    assert sum(r.support_modulus_low < K0 < r.support_modulus_high for r in results) >= 38
    assert np.median([r.support_modulus_high for r in results]) < 1.04 * K0


def test_only_the_first_loading_counts():
    seat, pause, back = np.r_[SHARE[:24], SHARE[24::-1]], np.full(3000, 0.5), SHARE[::-1]
    load = np.r_[seat, SHARE[:120], pause, SHARE[120:], back, 1.5 * SHARE]
    deflection = np.r_[3 * seat, load[len(seat) : -480], 0.5 + back / 2, 0.5 + 0.75 * SHARE]
    result = fit_curve(-load, deflection)
    assert result.support_modulus == pytest.approx(K0, rel=1e-6)
    assert "after a smaller cycle" in result.summary()


def test_spikes_are_left_out_and_named():
    load, deflection = SHARE.copy(), SHARE.copy()
    load[100], deflection[150] = -999.0, 40.0
    result = fit_curve(load, deflection)
    assert result.support_modulus == pytest.approx(K0, rel=1e-6)
    assert warned(result, "rows 100, 150")


def test_range_overrides_the_search(cli):
    for ends in (("2", "5"), ("2000 lbf", "22.24 kN"), ("-5", "-2")):
        options = ("--deflection", "lvdt", "--range", *ends, "--json")
        found = json.loads(cli("fit", T253, LAB / "unloading.csv", *options)[1])["results"]
        assert [found["range_low"], found["range_high"]] == pytest.approx([2000, 5000], abs=45)
        assert found["support_modulus"] == pytest.approx(1.2e6, rel=0.01)
    curved = fd.fit(T253, LAB / "plain.csv", load_range=(5000 * LBF, 10_000 * LBF))
    assert curved.support_modulus < 1e6 * PCI
    assert warned(curved, "uncertain")


def test_bearing_stress_past_the_elastic_limit_warns():
    with pytest.warns(fd.RangeWarning, match="elastic limit 0.45 f'c = 2,700 psi"):
        fd.fit(T253, LAB / "plain.csv")
    assert fd.fit(T253, LAB / "plain.csv", load_range=("2000", "5000")).warnings == ()


def test_stiffer_than_the_bar_allows():
    with pytest.raises(fd.InputError, match="stiffer than the bar across the opening allows"):
        fd.fit(CANTILEVER, load=1e3, deflection=0.99e3 * BAR_ALONE)
    assert warned(fd.fit(CANTILEVER, load=1e3, deflection=1.1e3 * BAR_ALONE), "outside practice")


def test_several_files_with_every_output(cli, tmp_path):
    odd = tmp_path / "=Prüfung &lt; $1$.csv"
    odd.write_bytes((LAB / "plain.csv").read_bytes())
    out, plot, report = (tmp_path / f"fit.{end}" for end in ("csv", "png", "html"))
    files = [odd, LAB / "blocks.dat", LAB / "workbook.xlsx"]
    options = ("--out", out, "--plot", plot, "--report", report, "--units", "si", "--json")
    code, text, err = cli("fit", T253, *files, *options)
    assert (code, err) == (0, "")
    document, moduli = json.loads(text), [k * PCI / 1e9 for k in (1.5e6, 0.6e6, 1.8e6)]
    found, mean = document["results"], statistics.mean(moduli)
    assert found["support_modulus"] == pytest.approx(moduli, rel=0.01)
    assert found["mean_support_modulus"] == pytest.approx(mean, rel=0.01)
    variation = 100 * statistics.stdev(moduli) / mean
    assert found["coefficient_of_variation"] == pytest.approx(variation, rel=0.01)
    assert document["files"][1]["load"] == "Axial Force (lbf)"

    rows = list(csv.DictReader(out.read_text("utf-8-sig").splitlines()))
    saved = [float(row["support_modulus (N/mm^3)"]) for row in rows]
    assert saved == pytest.approx(found["support_modulus"])
    assert ["MPa" in row["warnings"] for row in rows] == [True, False, True]
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert "Prüfung &amp;lt;" in report.read_text("utf-8")
    assert cli("fit", T253, odd, "--out", odd)[0] == 2
    assert odd.read_bytes() == (LAB / "plain.csv").read_bytes()


def test_units_by_option_and_rows_without_numbers(tmp_path):
    lines = (LAB / "plain.csv").read_text().splitlines()
    lines[0], lines[50], lines[51] = "Load,Deflection", "#N/A,0.002", "2100,"
    (path := tmp_path / "bare.csv").write_text("\n".join(lines))
    with pytest.raises(fd.InputError, match="no unit; give --load-unit"):
        fd.fit(T253, path)
    result = fd.fit(T253, path, load_unit="lbf", deflection_unit="in")
    assert result.support_modulus == pytest.approx(1.5e6 * PCI, rel=0.01)
    assert result.readings == 240
    assert warned(result, "lines 51-52")
    assert "load is Load (lbf), deflection is Deflection (in)" in result._repr_html_()


def test_the_bundled_record_gives_the_modulus_that_it_states():
    result = fd.fit(ROOT / "examples" / "t253.toml", ROOT / "examples" / "t253_record.csv")
    assert result.support_modulus_low < 1e6 * PCI < result.support_modulus_high
    assert result.warnings == ()


def two_parameter_shape(x, kb):
    """The decaying solution of EI w'''' - kb w'' + k w = 0 under 1 N at the arm."""
    roots = np.roots([EI, 0, -kb, 0, K0 * D])
    roots = roots[roots.real < 0]
    amplitudes = np.linalg.solve([EI * roots**2, EI * roots**3 - kb * roots], [ARM, 1.0])
    return (np.exp(np.outer(x, roots)) @ amplitudes).real


@pytest.mark.parametrize(("kb", "parameters"), [(0.0, 1), (1e7, 2)])
def test_deflections_along_the_bar(kb, parameters, cli, tmp_path):
    x = np.linspace(0, 0.15, 11)
    exact = 4e3 * two_parameter_shape(x, kb)
    noisy = exact + np.random.default_rng(3).normal(0, 0.002 * exact[0], len(x))
    for measured, tolerance in ((exact, 1e-3), (-noisy, 0.04)):
        result = fd.fit(CANTILEVER, position=x, deflection=measured, load="4 kN")
        assert result.parameters == parameters
        assert result.support_modulus == pytest.approx(K0, rel=tolerance)
        assert result.spreading == pytest.approx(kb, rel=tolerance)
    assert result.plot(tmp_path / "a.png").axes[0].lines[-1].get_ydata()[0] > 0


def test_a_profile_of_a_shear_test_from_a_file(cli, tmp_path):
    # Hetenyi's shape for a rigid block; the real one bends a little, and 9 in is not endless.
    beta, x = (1e6 * 1.5 / (4 * 29e6 * np.pi * 1.5**4 / 64)) ** 0.25, np.arange(6.0)
    cos, sin = np.cos(beta * x), np.sin(beta * x)
    z = 2000 * 2 * beta / 1.5e6 * np.exp(-beta * x) * (cos + beta * 0.0625 * (cos - sin))
    path = tmp_path / "bar.csv"
    np.savetxt(path, np.c_[x * INCH, z], header="x (m),z (in)", delimiter=",")
    assert "--position" in cli("fit", T253, path)[2]
    found = json.loads(cli("fit", T253, path, "--position", "x", "--json")[1])["results"]
    assert found["one_parameter_modulus"] == pytest.approx(1.5e6, rel=0.03)
    assert found["joint_shear"] == pytest.approx(2000)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "give a file of readings"),
        ({"load": "4000", "deflection": "1 mm"}, "load: 4000 has no unit"),
        ({"load": "4 kN", "deflection": "0 mm"}, "not zero"),
        ({"load": "1 N", "deflection": "1 m"}, "far softer"),
        ({"load": SHARE, "deflection": SHARE[1:]}, "same length"),
        ({"load": [1, np.nan], "deflection": [1, 2]}, "row 1: must be a finite"),
        ({"load": [1, 2], "deflection": [1, 2]}, "3 different loads"),
        ({"load": SHARE[::-1], "deflection": SHARE}, "load does not rise"),
        ({"load": SHARE, "deflection": 0 * SHARE + 1}, "deflection does not rise"),
        ({"load": SHARE, "deflection": np.sin(1e5 * SHARE)}, "deflection does not rise"),
        ({"load": SHARE, "deflection": SHARE, "load_range": (2, 3)}, "holds no reading"),
        ({"load": SHARE, "deflection": SHARE, "load_range": ("1 mm", 3)}, "--range: .*kind"),
        ({"position": SHARE, "deflection": SHARE}, "give the machine's load"),
        ({"position": SHARE, "deflection": SHARE, "load": 1}, "positions run from 0"),
    ],
)
def test_bad_readings_are_refused(options, message):
    with pytest.raises(fd.InputError, match=message):
        fd.fit(CANTILEVER, **options)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((T253, LAB / "unloading.csv"), "--deflection with the name or number of one of: 2 'Stro"),
        ((T253, LAB / "plain.csv", "--load", "Kraft"), "has no column 'Kraft'"),
        ((T253, LAB / "plain.csv", "--load", "2", "--deflection", "1"), "not a unit of force"),
        ((T253, LAB / "plain.csv", "--encoding", "klingon"), "unknown encoding"),
        ((T253, LAB / "plain.csv", LAB / "none.csv"), "none.csv: cannot read it"),
        ((ROOT / "examples" / "dowel.toml", LAB / "plain.csv"), "dowel.toml: model: fit needs"),
    ],
)
def test_the_command_line_names_cause_and_cure(cli, arguments, message):
    code, out, err = cli("fit", *arguments)
    assert (code, out) == (2, "")
    assert message in err


def test_a_reading_with_its_own_pint_unit_keeps_it():
    loads = [1, pint.Quantity(2000, "N"), 3, 4]
    deflections = FLEXIBILITY * 1e3 * np.arange(1, 5)
    result = fd.fit(CANTILEVER, load=loads, load_unit="kN", deflection=deflections)
    assert result.support_modulus == pytest.approx(K0, rel=1e-4)
