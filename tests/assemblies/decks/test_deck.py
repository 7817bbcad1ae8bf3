"""The deck recipe: its analysis, its rules, its warnings and its outputs.

data/hinged_deck_reference.csv is computed, not measured: a separate solution, exact across y.
"""

import csv
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import DATA, ROOT, assert_gives_expected, case, read_vtu
from test_strips import planks

import fem_dowel as fd
from fem_dowel.benchmarks.tables import recompute
from fem_dowel.physics import distribution
from fem_dowel.physics.cautions import gathering
from fem_dowel.physics.units import FOOT, INCH, LBF

KIP, L, B = 1000 * LBF, 576 * INCH, 48 * INCH
THIN = {"transverse_shear_stiffness": None}
RIGID = THIN | {"transverse_bending_stiffness": None}
WALL = {"length": L, "width": 0}


def run(*loads, **deck):
    """The standard deck, with changes to its keys and to copies of its load."""
    tables = case("deck", deck=deck)
    tables["loads"] = [tables["loads"][0] | change for change in loads or [{}]]
    with gathering():
        return fd.run(tables)


def warns(result, words):
    return any(words in warning for warning in result.warnings)


def reference(model, name):
    with (DATA / "hinged_deck_reference.csv").open(encoding="utf-8") as file:
        rows = [r for r in csv.DictReader(file) if (r["model"], r["case"]) == (model, name)]
    return {key: np.array([float(row[key]) for row in rows]) for key in list(rows[0])[2:]}


def assert_close(found, expected, tolerance):
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * np.abs(expected).max())


def test_reference_case():
    assert_gives_expected("deck")


CASES = ["centre_joint", "centre_plank6", "edge", "edge_line"]


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(
    ("model", "changes", "tolerance"),
    [("beam", RIGID, 1e-6), ("plate_thin", THIN, 1e-4), ("plate_shear", {}, 1e-4)],
)
def test_against_the_exact_solution(model, changes, tolerance, name):
    exact = reference(model, name)
    load = {"y": exact["y0_in"][0] * INCH, "length": exact["ax_in"][0] * INCH}
    result = run(load, harmonics=1000, **changes)
    assert_close(result.plank_moment / KIP / INCH, exact["moment_kip_in"], tolerance)
    assert_close(result.plank_deflection / INCH, exact["mean_deflection_in"], tolerance)
    assert_close(result.key_shear * INCH / KIP, exact["key_shear_right_kip_per_in"][:-1], tolerance)
    # The reference samples every 0.25 in, and so clips the spikes of rigid sections.
    peak = exact["span_peak_key_shear_kip_per_in"][0] * KIP / INCH
    assert result.max_key_shear == pytest.approx(peak, rel=0.01 if model == "beam" else tolerance)


@pytest.mark.parametrize("name", CASES)
def test_warping_planks_are_the_limit_of_a_stiff_plate(name):
    exact = reference("beam_warping", name)
    y, length = exact["y0_in"][0], exact["ax_in"][0]
    model, nodes, strips = planks(12, 1000, warping=True)
    model.distribute(strips, (-10.0, 288.0, y, length, 11.52))
    solution, midspan = model.solve(), np.sin(np.arange(1, 1001) * np.pi / 2)
    assert_close(-midspan @ solution.displacement(nodes[:, :-1], "w"), exact["w_left_in"], 1e-6)
    moments = 48 * solution.along(strips, 24.0).moment.reshape(1000, 12)
    assert_close(midspan @ moments, exact["moment_kip_in"], 1e-6)

    load = {"y": y * INCH, "length": length * INCH}
    stiff = run(load, transverse_bending_stiffness="2.94e11 kip*in", **THIN)
    assert_close(stiff.plank_moment / KIP / INCH, exact["moment_kip_in"], 1e-4)


def exact_key_shear(deck, load, harmonics):
    """Under a line load, from the plate's equations solved across y with exponentials."""
    k, n = np.arange(1, harmonics + 1) * np.pi / L, int(deck.planks)
    twist, Sy = deck.torsional_stiffness / (4 * B) * k**2, deck.transverse_shear_stiffness
    rates = np.zeros((harmonics, 4, 4))  # of (w, r, shear, moment)
    rates[:, 0, 1], rates[:, 0, 2] = (Sy - twist) / (Sy + twist), 1 / (Sy + twist)
    rates[:, 1, 3], rates[:, 2, 0] = 1 / deck.transverse_bending_stiffness, k**4 / B
    rates[:, 2, 0] *= deck.bending_stiffness
    rates[:, 3, 1], rates[:, 3, 2] = 4 * twist * Sy / (Sy + twist), -rates[:, 0, 1]
    roots, modes = np.linalg.eig(rates)

    def piece(h):
        a, b = (modes * np.exp(roots * (y - h * (roots.real > 0)))[:, None] for y in (0, h))
        return (
            np.hstack([-a[:, 2:], b[:, 2:]]) @ np.linalg.inv(np.hstack([a[:, :2], b[:, :2]]))
        ).real

    matrix, last, line = np.zeros((harmonics, 3 * n + 3, 3 * n + 3)), [], [3 * n + 1, 3 * n + 2]
    for i in range(n):
        left, right, t = [3 * i, 3 * i + 1], [3 * i + 3, 3 * i + 2], load.y - i * B
        parts = [(left + line, t), (line + right, B - t)] if 0 < t < B else [(left + right, B)]
        for dofs, h in parts:
            matrix[:, np.c_[dofs], dofs] += piece(h)
        last.append((dofs, piece(h)[:, 2]))
    moved = np.linalg.inv(matrix)[..., line[0]]
    p = 2 * load.force / L * np.sin(k * load.x) * np.sinc(k * load.length / (2 * np.pi))
    return [p * np.sin(k * deck.x) @ (row * moved[:, dofs]).sum(axis=1) for dofs, row in last[:-1]]


@pytest.mark.parametrize("from_key", [0.5, 2, 4, 9, 24])
def test_key_shear_beside_the_smallest_load_that_draws_no_warning(from_key):
    load = {"y": B + from_key * INCH, "length": "3.01 in", "width": 0}
    result = run(load, planks=3, harmonics=None)
    assert result.warnings == ()
    assert_close(result.key_shear, exact_key_shear(result.deck, result.loads[0], 4000), 0.01)


@pytest.mark.parametrize("changes", [{}, THIN, RIGID])
def test_planks_together_act_as_one_beam(changes):
    near = {"x": 0.2 * L, "y": 1.03 * B, "width": 0.9 * B, "length": 0.02 * L}
    result = run(near, WALL | {"y": 12 * B, "force": -4 * KIP}, section=0.6 * L, **changes)
    P, q, EI = 10 * KIP, -4 * KIP / L, result.deck.bending_stiffness
    moment = P * 0.2 * 0.4 * L + q * 0.6 * 0.4 * L**2 / 2
    patch = P * 0.2 * 0.4 * (1 - 0.2**2 - 0.4**2 - 0.02**2 / 4) * L**3 / (6 * EI)
    wall = q * 0.6 * (1 - 2 * 0.6**2 + 0.6**3) * L**4 / (24 * EI)
    assert result.plank_moment.sum() == pytest.approx(moment, rel=1e-5)
    assert result.plank_deflection.sum() == pytest.approx(patch + wall, rel=1e-6)


@pytest.mark.parametrize("changes", [{}, RIGID])
def test_reciprocity(changes):
    def deflection(x, plank, at, of):
        load = {"x": x * L, "y": (plank + 0.5) * B, "length": 1e-6, "width": B}
        return run(load, section=at * L, harmonics=200, **changes).plank_deflection[of]

    assert deflection(0.2, 1, at=0.7, of=8) == pytest.approx(deflection(0.7, 8, at=0.2, of=1))


def test_even_load_needs_no_keys():
    result = run({"y": 6 * B, "length": L, "width": 12 * B}, harmonics=None)
    assert result.plank_moment == pytest.approx(10 * KIP * L / 8 / 12)
    assert result.max_key_shear < 1e-6 * KIP / L
    assert result.warnings == ()


def test_peaks_are_found_away_from_the_section():
    load = {"x": L / 4}
    under, elsewhere = run(load, section=L / 4), run(load, section=L)
    assert elsewhere.max_plank_moment == pytest.approx(under.plank_moment.max(), rel=1e-3)
    assert elsewhere.max_key_shear == pytest.approx(np.abs(under.key_shear).max(), rel=1e-3)
    assert not elsewhere.plank_moment.any()


@pytest.mark.parametrize("harmonics", [1, 2, 20])
def test_too_few_harmonics_warn(harmonics):
    result = run(harmonics=harmonics)
    assert result.harmonics == harmonics
    assert warns(result, f"moments have not converged with {harmonics} harmonics")


def test_harmonics_rise_to_suit_a_small_load():
    point = {"y": B / 2, "length": "1 mm", "width": 0}
    assert warns(run(point, planks=1, harmonics=200), "moments have not converged")
    result = run(point, planks=1, harmonics=None)
    assert result.warnings == ()
    assert result.plank_moment == pytest.approx([10 * KIP * L / 4], rel=2e-3)


def test_key_shear_that_cannot_converge_warns():
    result = run({"y": "5.76 in"}, harmonics=None, **RIGID)
    assert warns(result, "key shears have not converged with 6400 harmonics")


def test_published_examples():
    cells = recompute("stanton_1987")["stanton_1987"]
    assert Counter(cell.status for cell in cells) == {"match": 62, "erratum": 11, "rough": 10}
    with (ROOT / "benchmarks/tables/data/stanton_1987.csv").open(encoding="utf-8") as file:
        recomputed = [float(row["recomputed"]) for row in csv.DictReader(file)]
    assert [cell.computed for cell in cells[:-4]] == pytest.approx(recomputed, rel=1e-6)


def test_rules_take_a_wall_as_a_row_of_points():
    # Example 3, for which a separate sum over 1000 point loads gives 39.383 kip ft.
    wall = {"force": "42 kip", "x": "21 ft", "y": "30 ft", "length": "42 ft", "width": 0}
    result = run(wall, span="42 ft", planks=15, section=None, **RIGID)
    assert result.plank_moment_rules.max() == pytest.approx(39.383 * KIP * FOOT, rel=1e-3)


def test_rules_take_a_wide_load_plank_by_plank():
    whole = run({"y": 2 * B, "width": 2 * B}, **RIGID)
    halves = run(*({"y": y * B, "force": "5 kip"} for y in (1.5, 2.5)), **RIGID)
    assert whole.plank_moment_rules == pytest.approx(halves.plank_moment_rules)


def test_rules_for_a_solid_plank():
    # V = 5 kip, Bv = 6.67 x 12 in, and Qt = 2 V / [12 (6 - 3 x 12 / 48)]; no edge is in reach.
    result = run({"y": 6 * B, "length": "12 in"}, depth="12 in", shear_section="270 in", **RIGID)
    assert result.plank_shear_rules.max() == pytest.approx(48 * (10 / 80.04 + 10 / 63) * KIP)
    assert "of a solid plank" in " ".join(result.summary().split())


def test_uplift_reverses_the_rules_but_not_their_shear():
    down, up = (run({"force": f * KIP}, depth="1 ft", shear_section=0, **RIGID) for f in (1, -1))
    assert up.plank_moment_rules == pytest.approx(-down.plank_moment_rules)
    assert up.plank_shear_rules == pytest.approx(down.plank_shear_rules)


@given(st.floats(0, 1), st.floats(0.05, 5))
def test_edge_factor_keeps_the_area_of_a_triangle(y0, base):
    y = np.linspace(0, 1, 4001)
    ordinates = 2 / base * np.maximum(0, 1 - 2 * np.abs(y - y0) / base)
    area = distribution.edge_factor(base, y0, 1.0) * np.trapezoid(ordinates, y)
    assert area == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize("seed", range(5))
def test_largest_ordinates_against_sampling(seed):
    y0, base, peak = np.random.default_rng(seed).uniform([0, 1, -1], [6, 9, 1], (7, 3)).T
    y = np.arange(6)[:, None] + np.linspace(0, 1, 5001)
    summed = np.maximum(0, 1 - 2 * np.abs(y[..., None] - y0) / base) @ peak
    expected = summed[np.arange(6), np.abs(summed).argmax(axis=1)]
    assert_close(distribution.largest_ordinates(np.arange(7.0), y0, base, peak), expected, 1e-3)


@pytest.mark.parametrize(
    ("load", "deck", "words"),
    [
        ({}, RIGID, "do not design the keys"),
        ({}, {"depth": "12 in"}, "no closer than 0.025"),
        ({}, {"depth": "60 in"}, "at least 10 times deck.depth"),
        ({}, {"depth": "50 in"}, "deeper than it is wide"),
        ({}, {"torsional_stiffness": "1e6 kip*in^2"}, "open or narrow sections"),
        (WALL | {"y": 3 * B}, {}, "load 1 is a line on a key"),
        ({"length": "1 in", "width": "1 in"}, {}, "smaller than 1/16"),
    ],
)
def test_warning(load, deck, words):
    assert warns(run(load, **deck), words)


def test_rigid_sections_serve_under_a_full_span_load():
    assert run(WALL | {"y": "5.76 in"}, harmonics=None, **RIGID).warnings == ()


def test_both_cautions_reach_the_summary_and_the_report(tmp_path):
    result = run(depth="12 in", **RIGID)
    result.report(tmp_path / "deck.html")
    for text in (result.summary(), (tmp_path / "deck.html").read_text(encoding="utf-8")):
        assert "about half the elastic value" in " ".join(text.split())
        assert "do not design the keys" in " ".join(text.split())


@pytest.mark.parametrize(
    ("loads", "deck", "message"),
    [
        ([{}, {"x": "570 in"}], {}, r"loads.x: puts the load off the deck \(entry 2\)"),
        ([{"y": "5 in"}], {}, "loads.y: puts the load off the deck"),
        ([{"y": "577 in", "width": 0}], {}, "loads.y: puts the load off the deck"),
        ([{}] * 1001, {}, "1 to 1000"),
        ([{"y": 6 * B, "length": L, "width": 12 * B}] * 500, {}, "over 500,000 point loads"),
        ([], {"planks": 101}, "deck.planks: must be 1 to 100"),
        ([], {"planks": 11.5}, "deck.planks: must be a whole number"),
        ([], {"harmonics": 10**9}, "deck.harmonics: must be 1 to 6400"),
        ([], {"harmonics": 3000}, "deck.harmonics: may be at most 2083"),
        ([], {"section": "49 ft"}, "deck.section: must lie within"),
        ([], {"transverse_bending_stiffness": None}, "transverse_bending_stiffness: is missing"),
        ([], {"web_width": "8 in"}, "deck.outer_web_width: is missing"),
        ([], {"web_width": "8 in", "outer_web_width": "5 in"}, "more than half"),
        ([], {"web_width": "5 ft", "outer_web_width": "5 in"}, "more than plank_width"),
        ([], {"bending_stiffness": 1e-6}, "out of all proportion"),
        ([], {"span": np.array([L, 2 * L])}, "must be one value"),
    ],
)
def test_bad_input(loads, deck, message):
    with pytest.raises(fd.InputError, match=message):
        run(*loads, **deck)


def test_a_deck_needs_a_load():
    with pytest.raises(fd.InputError, match="not 0"):
        fd.run(case("deck", loads=None))


@pytest.mark.parametrize("count", [1, 3])
def test_planks_export_as_solids(count, tmp_path):
    result = run({"y": count * B / 2}, planks=count, depth="12 in")
    result.write(tmp_path / "deck.vtu", "us")
    _, fields, volumes = read_vtu(tmp_path / "deck.vtu")
    shown = result.to_dict("us")["results"]
    assert volumes.sum() == pytest.approx(count * 576 * 48 * 12)
    assert fields["plank_moment"].max() == pytest.approx(max(shown["plank_moment"]))
    assert -fields["displacement"][:, 2].min() == pytest.approx(
        shown["max_plank_deflection"], rel=0.01
    )
    if count > 1:
        assert fields["key_shear"].max() == pytest.approx(shown["max_key_shear"])
    bars = result.plot(units="us").axes[2].patches[:count]
    assert [bar.get_height() for bar in bars] == pytest.approx(shown["plank_moment"])


@pytest.mark.parametrize("span", ["1e20 ft", "1e29 ft"])
def test_an_absurd_span_is_refused_without_a_warning_from_numpy(span):
    with pytest.raises(fd.InputError, match="out of all proportion"):
        run(span=span)
