"""A dowel loaded back and forth, against reference loops, the rising curve and plastic work."""

import csv
import json
import pickle
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx
from support import CASES, ROOT, case, read_vtu
from test_curve import random_case

import fem_dowel as fd
from fem_dowel.assemblies.dowels.curve import model as meshing
from fem_dowel.assemblies.dowels.curve.history_view import holes
from fem_dowel.assemblies.dowels.curve.rig import Rig
from fem_dowel.elements import HingedBeam
from fem_dowel.physics.units import INCH

pytestmark = pytest.mark.filterwarnings("ignore::fem_dowel.RangeWarning")

#: Shears in lbf from OpenSees 3.7.1, with 100 pairs of ElasticPPGap springs along one embedment
#: and a hinge at each.
EXPECTED = json.loads((CASES / "expected_histories.json").read_text())
EXAMPLES = ROOT / "examples"
MODELS = ["cantilever", "iosipescu", "t253", "dowel", "crack", "cracked_beam"]


def specimen(model, **changes):
    """The example of a model, with a bar that hinges in concrete that crushes."""
    tables = fd.read_case(EXAMPLES / f"{model}.toml")
    tables.pop("checks", None)
    changes = {"foundation": {"bearing_strength": "12 ksi"}} | changes
    tables["dowel"] = {"yield_strength": "60 ksi"} | tables["dowel"]
    return fd.run(tables | {name: tables.get(name, {}) | keys for name, keys in changes.items()})


def followed(name, history, **changes):
    return fd.run(case(name, history=None, **changes)).curve(history)


def area(curve, steps=slice(None)):
    return np.trapezoid(curve.shear[steps], curve.relative_deflection[steps])


@pytest.mark.parametrize("name", EXPECTED)
def test_reference_loops(name, cli):
    """Within 0.4 % of the greatest shear, where the references allow 1.5 %."""
    code, out, err = cli("curve", CASES / f"{name}.toml", "--json")
    document, wanted = json.loads(out), EXPECTED[name]["value"]
    assert (code, err, document["warnings"]) == (0, "", [])
    assert document["results"]["history_shear"] == approx(wanted, abs=0.004 * max(wanted))
    slips = [float(slip.split()[0]) for slip in case(name)["history"]["slips"]]
    assert document["results"]["history_slip"] == approx(slips)


@pytest.mark.parametrize("model", MODELS)
def test_a_history_that_only_rises_gives_the_curve_of_one_loading(model):
    elastic = specimen(model)
    once = elastic.curve()
    slips = once.relative_deflection[-1] * np.array([0.1, 0.4, 0.9])
    wanted = np.interp(slips, once.relative_deflection, once.shear)
    assert elastic.curve({"slips": slips}).history_shear == approx(wanted, rel=0.005)
    upward = elastic.curve({"shears": -wanted[:2]}).history_slip
    assert np.interp(-upward, once.relative_deflection, once.shear) == approx(wanted[:2], rel=0.005)


@pytest.mark.parametrize("model", ["cantilever", "t253", "dowel"])
def test_the_work_that_is_not_given_back_has_crushed_the_hole(model):
    """An elastic bar keeps no energy, so the loops' area is r times the area that was crushed. In
    a shear test the bed is links, and each side of the hole must crush on its own."""
    changes = {"dowel": {"yield_strength": None}}
    changes["foundation"] = {"bearing_strength": "8 ksi", "clearance": "0.001 in"}
    elastic = specimen(model, **changes)
    curve = elastic.curve({"shears": elastic.curve().collapse_load * np.array([0.75, -0.6, 0.0])})
    left = list(holes(curve.rig, curve.path.point(-1)))
    growth = [np.array([hole.above, hole.below]) - curve.rig.clearance for hole in left]
    crushed = sum(np.trapezoid(g.sum(axis=0), h.x) for g, h in zip(growth, left, strict=True))
    assert area(curve) == approx(curve.rig.crushing * crushed, rel=0.02)
    # The greater shear pressed down on the first face, and up on any second.
    assert growth[0][1].max() > growth[0][0].max() > 0
    assert len(left) == 1 or growth[1][0].max() > growth[1][1].max() > 0
    assert curve.hole_growth == approx(max(g.sum(axis=0).max() for g in growth))


def test_the_area_of_a_closed_loop_is_the_work_of_its_hinges():
    """In elastic concrete, a loop that repeats ends with the energy that it began with."""
    changes = {"foundation": {"bearing_strength": None}, "joint": {"width": "3 in"}}
    loop = np.array([0.0, -0.5, -1.0, -0.5, 0.0, 0.5, 1.0, 0.5]) * 0.15 * INCH
    curve = followed("history_hinge", {"slips": -loop, "repeat": 3}, **changes)
    (beam,) = [one for one in curve.path.history[0].elements if isinstance(one, HingedBeam)]
    turned = [one.displacement(beam.nodes[:, 0], "kink") for one in curve.path.history[15:]]
    work = 2 * curve.rig.plastic_moment * np.abs(np.diff(turned, axis=0)).sum()
    start = np.flatnonzero(curve.relative_deflection == curve.history_slip[15])[-3]
    assert curve.shear[start] == approx(curve.shear[-1], abs=0.002 * curve.shear.max())
    assert area(curve, slice(start, None)) == approx(work, rel=0.005)


def test_nothing_wears_under_repeats_of_one_load():
    curve = followed("history_crushing", {"shears": ["20 kip", "-20 kip"], "repeat": 3})
    assert curve.history_slip == approx(np.tile(curve.history_slip[:2], 3), rel=1e-4)
    assert "Nothing wears under repeats of one load" in curve.summary()


def test_the_loops_do_not_depend_on_the_steps():
    slips = np.array([0.04, -0.04, 0.08, -0.02]) * INCH
    few = followed("history_hinge", {"slips": slips})
    between = np.interp(np.arange(1, 101) / 25, np.arange(5), [0, *slips])
    many = followed("history_hinge", {"slips": between})

    def travel(slips):
        return np.cumsum(np.abs(np.diff(slips, prepend=0.0)))

    drawn = np.interp(travel(between), travel(few.relative_deflection), few.shear)
    assert drawn == approx(many.history_shear, abs=0.004 * few.shear.max())
    assert few.history_shear == approx(many.history_shear[24::25], abs=0.001 * few.shear.max())


@pytest.mark.parametrize("name", ["history_hinge", "slip_hinge"])
def test_the_loops_and_the_last_slip_do_not_depend_on_the_mesh(name, monkeypatch):
    """Both are sensitive to where the hinge forms, which is a little deeper than at collapse."""
    history = case("history_hinge")["history"]
    loops, once = followed(name, history), followed(name, None)
    monkeypatch.setattr(meshing, "_FIRST", meshing._FIRST / 4)
    monkeypatch.setattr(meshing, "_EVEN", meshing._EVEN * 4)
    finer = followed(name, history).history_shear
    assert loops.history_shear == approx(finer, abs=0.002 * finer.max())
    last_slip = followed(name, None).relative_deflection[-1]
    assert once.relative_deflection[-1] == approx(last_slip, rel=0.02)


def test_a_loose_bar_without_shear_strain_crosses_its_play_under_a_tiny_shear():
    """Its shortest elements are so stiff that a single contact is nearly lost in rounding."""
    elastic = fd.run(random_case(104))
    once = elastic.curve()
    assert once.rig.clearance > 0
    assert not once.rig.shear_strain
    worn = elastic.curve({"shears": once.shear[-1] * np.array([0.3, -0.3, 0.0])})
    assert worn.history_slip[-1] == approx(-once.rig.play, rel=0.01)
    assert worn.reloading_slip[0] == approx(once.rig.play, rel=0.01)


def test_a_history_takes_few_factorisations(factorisations):
    curve = fd.run(case("history_hinge")).curve()
    assert len(factorisations) < 1.5 * len(curve.shear) < 200


def test_one_side_stands_for_two_that_are_alike(monkeypatch):
    history = {"slips": ["0.04 in", "-0.03 in", "0.02 in"]}
    half = followed("history_loose", history).history_shear
    monkeypatch.setattr(Rig, "symmetric", False)
    assert followed("history_loose", history).history_shear == approx(half, rel=1e-3)


def test_at_no_shear_the_slip_is_where_the_bar_lets_go():
    curve = followed("history_loose", {"shears": ["0 kip", "2 kip", "0 kip", "-2 kip", "0 kip"]})
    play = curve.rig.play
    assert curve.history_slip[::2] == approx([0, play, -play], rel=0.002)
    assert not curve.history_shear[::2].any()


def test_a_worn_dowel_reloads_softly_and_rejoins_its_first_curve():
    """It carries 6,060 lbf at 0.01 in when new and 3,260 lbf when worn, as in the reference."""
    history = {"slips": ["-0.04 in", "0.04 in", "0.02 in"]}
    new, worn = (followed("history_crushing", one).reloading for one in (None, history))
    slips = np.array([0.01, 0.04, 0.08]) * INCH
    before, after = (np.interp(slips, *one.points.T) / fd.unit("lbf") for one in (new, worn))
    assert before == approx([6055.6, 20577.7, 27893.2], rel=0.003)
    assert after == approx([3261.1, 20577.7, 27893.2], rel=0.005)
    assert worn.slips[0] == 0  # the deep part of the hole is still tight


def test_reloading_counts_from_the_middle_of_the_play_towards_the_greatest_slip():
    history = {"slips": ["-0.1 in", "0.01 in"]}
    curve = followed("history_loose", history)
    steps = np.linspace(0.01, -0.1, 221) * INCH
    back = followed("history_loose", {"slips": [*curve.history_slip, *steps]}).history_shear[2:]
    middle = (steps[back <= 0][0] + steps[back >= 0][-1]) / 2
    assert middle < -0.01 * INCH  # the bar is bent for good
    slips, shears = curve.reloading.points.T
    ahead = back < 0
    assert np.interp(middle - steps[ahead], slips, shears) == approx(
        -back[ahead], abs=0.01 * shears[-1]
    )
    assert slips[-1] > middle + 0.1 * INCH


def test_a_history_within_the_play_leaves_a_new_dowel():
    curve = followed("history_loose", {"slips": ["0.001 in", "-0.001 in"]})
    assert not curve.shear.any()
    assert curve.hole_growth == 0
    assert curve.reloading.slips[0] == approx(curve.rig.play, rel=0.005)
    assert curve.plot().axes


def test_every_output(cli, tmp_path):
    files = {"out": "h.csv", "pvd": "h.pvd", "plot": "h.png", "report": "h.html"}
    options = [word for name, file in files.items() for word in (f"--{name}", tmp_path / file)]
    code, out, err = cli("curve", EXAMPLES / "history.toml", "--paraview", *options)
    assert (code, err) == (0, "")
    for text in (out, (tmp_path / "h.html").read_text("utf-8")):
        assert "No measured loop" in text
        assert "Along the history" in text

    curve = pickle.loads(pickle.dumps(fd.run(EXAMPLES / "history.toml").curve()))
    rows = list(csv.DictReader((tmp_path / "h.csv").read_text("utf-8-sig").splitlines()))
    marked = {r["event"]: float(r["relative_deflection (in)"]) * INCH for r in rows if r["event"]}
    assert len(rows) == len(curve.shear)
    assert marked == approx({f"point {n}": s for n, s in enumerate(curve.history_slip, start=1)})

    index = ElementTree.parse(tmp_path / "h.pvd").findall(".//DataSet")
    assert float(index[-1].get("timestep")) == len(curve.history_slip)
    frames = [read_vtu(tmp_path / entry.get("file")) for entry in index[::5] + index[-1:]]
    crushed = np.array([fields["crushed"] for _, fields, _ in frames])
    assert (np.diff(crushed, axis=0) >= -1e-9).all()
    assert (crushed[0].max(), crushed[-1].max()) == approx((0, curve.hole_growth / INCH), rel=0.002)
    assert frames[-1][2].min() >= 0


def test_a_long_history_is_shortened_in_its_summary_only():
    curve = followed("history_crushing", {"slips": ["0.001 in", "-0.001 in"], "repeat": 40})
    assert len(curve.history_shear) == 80
    assert len(fd.LoadHistory(slips=[1e-3, -1e-3], repeat=500).points) == 1000
    assert len(curve.summary().splitlines()) < 60


@pytest.mark.parametrize(
    ("history", "key", "message"),
    [
        ({}, "history.slips", "is missing"),
        ({"slips": ["1 mm"], "shears": ["1 kN"]}, "history.shears", "not both"),
        ({"slip": ["1 mm"]}, "history.slip", "did you mean 'slips'"),
        ({"slips": []}, "history.slips", "not zero"),
        ({"shears": ["0 kN"]}, "history.shears", "not zero"),
        ({"slips": ["1 kN"]}, "history.slips", "suits history.shears"),
        ({"slips": [[1e-3], [2e-3]]}, "history.slips", "plain list"),
        ({"slips": [np.nan]}, "history.slips", "finite"),
        ({"slips": np.full(1001, 1e-3)}, "history.slips", "at most 1,000"),
        ({"slips": [1e-3, 0.0], "repeat": 501}, "history.repeat", "1,002 points"),
        ({"slips": [1e-3], "repeat": 1e12}, "history.repeat", "at most 1,000"),
        ({"slips": [1e-3], "repeat": 1.5}, "history.repeat", "whole number"),
        ({"slips": [1e-3], "repeat": [1, 2]}, "history.repeat", "whole number"),
        ({"slips": [1e-3], "repeat": 0}, "history.repeat", "positive"),
        ({"slips": ["1 mm", "-2 in"]}, "history.slips", "point 2 slips more than 1.25 in"),
        ({"shears": ["1 kip", "-24 kip"]}, "history.shears", "point 2 is more than .* collapses"),
        ("1 mm", "history", "must be one"),
    ],
)
def test_a_bad_history_is_refused_by_name(history, key, message):
    with pytest.raises(fd.InputError, match=message) as error:
        followed("history_hinge", history)
    assert error.value.key == key


def test_other_commands_pass_over_a_history_or_refuse_it_by_name(out):
    history = {"history": {"slips": ["0.04 in"]}}
    plain, with_one = (fd.run(case("slip_hinge", **more)) for more in ({}, history))
    assert with_one.to_dict()["results"] == plain.to_dict()["results"]
    assert "only fem-dowel curve follows [history]" in with_one.summary()

    fd.sweep(case("slip_hinge", **history), vary={"joint.width": [0.005, 0.01]}, out=out)
    assert len(out.read_text("utf-8-sig").splitlines()) == 3
    with pytest.raises(fd.InputError, match=r"history\.repeat"):
        fd.sweep(case("slip_hinge", **history), vary={"history.repeat": [1, 2]}, out=out)

    t253, record = fd.read_case(EXAMPLES / "t253.toml"), EXAMPLES / "t253_record.csv"
    assert fd.fit(t253 | history, record).to_dict() == fd.fit(t253, record).to_dict()
    for command in (fd.run, fd.design):
        with pytest.raises(fd.InputError, match="history: does not apply to the joint model"):
            command(fd.read_case(EXAMPLES / "joint.toml") | history)
