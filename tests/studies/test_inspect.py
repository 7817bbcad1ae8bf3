"""Inspection: each scanned joint's outcome, against a table and against a run of that joint."""

import csv
import json
import pickle

import numpy as np
import pytest
from pytest import approx
from random_joints import changed
from scans import IN_TURN, bars, lines, only, road, saved
from verdict_support import opening, used, warned

import fem_dowel as fd
from fem_dowel.physics.units import INCH, PSI

pytestmark = pytest.mark.usefixtures("quiet")

SCATTER = np.random.default_rng(3).normal(0, [[0.3], [0.2], [0.8], [0.25], [0.25]], (5, 12))
UFC = {"preset": "ufc"}


@pytest.fixture
def inspect(tmp_path):
    return lambda *joints, **case: fd.inspect(road(**case), saved(tmp_path, lines(*joints)))


def outcomes(job):
    return [joint.outcome for joint in job.judged]


def run_of(rows, **case):
    keys = ("y", "depth", "offset", "tilt", "skew")
    placed = [dict(zip(keys, row * INCH, strict=True)) for row in rows]
    return fd.run(changed(road(**case), bars=placed, joint={"spacing": None}))


def test_crushing_sorts_the_joints_of_an_independent_solution(inspect):
    """The uniform bearing stress and the restraint's stress, in psi, by another plate model."""
    tilts = [0.0, 1.0, 0.5 * IN_TURN, 1.0 * IN_TURN, 2.0 * IN_TURN]
    job = inspect(*(bars(tilt=tilt) for tilt in tilts))
    bearing = [joint.demands["crushing"] / PSI for joint in job.judged]
    assert bearing == approx([2134, 1961, 4083, 7144, 13266], rel=0.01)
    assert [j.restraint_stress / PSI for j in job.judged] == approx([0, 1, 11, 24, 53], abs=0.6)
    assert outcomes(job) == ["accept"] * 4 + ["reject"]
    assert (job.joints, job.accepted, job.review, job.rejected) == (5, 4, 0, 1)
    assert job.outcome == "fail"


def test_checks_and_tolerances_together_give_the_outcome(inspect):
    """The tolerances say nothing of tilt, so a locked joint may keep them."""
    joints = [bars(offset=shift, tilt=tilt * IN_TURN) for tilt in (0, 2) for shift in (0, 2)]
    job = inspect(*joints, tolerances={"offset": "1 in"})
    assert outcomes(job) == ["accept", "review", "review", "reject"]
    assert inspect(*joints[:2], tolerances={"offset": "1 in"}).outcome == "qualified"
    assert (
        outcomes(inspect(*joints, tolerances={"step_ratio": 2})) == ["accept"] * 2 + ["reject"] * 2
    )


def test_a_bar_at_a_tolerance_of_ufc_keeps_it_and_one_past_it_does_not(inspect):
    limits = {"y": 5 / 8, "depth": 1 / 2, "offset": 5 / 8, "tilt": 3 / 16, "skew": 3 / 16}
    past = [bars(**{name: only(4, -1.02 * limit)}) for name, limit in limits.items()]
    kept, *broken = inspect(bars(**limits), *past, tolerances=UFC).judged
    assert kept.outcome == "accept"
    names = ["position", *list(limits)[1:]]
    assert [joint.breaches for joint in broken] == [{name: ["4"]} for name in names]
    assert outcomes(inspect(past[3], tolerances=UFC | {"tilt": "1/4 in"})) == ["accept"]


def test_ordinary_scatter_is_held_to_no_standard_and_to_no_elastic_limit(inspect):
    for checks in ({"practice": "highway"}, None):
        assert run_of(bars(*SCATTER, without=[2]), checks=checks).outcome == "fail"
        job = inspect(bars(*SCATTER, without=[2]), checks=checks)
        assert (outcomes(job), list(used(job))) == (["accept"], ["crushing", "step"])
        assert "1 lack a bar" in opening(job)


@pytest.mark.parametrize(
    "case",
    [
        {"moving": {"wander": "4 in"}},
        {"joint": {"looseness": "0.002 in"}, "subgrade": {"lift_off": True}}
        | {"temperature": {"difference": "-15 degF"}},
    ],
    ids=["moving", "curled and loose"],
)
def test_each_check_is_that_of_a_run_of_the_same_bars(inspect, case):
    limits = {"load_factor": 1.6, "relative_deflection": "0.02 in", "bearing_stress": "9000 psi"}
    case = case | {"checks": limits | {"load_transfer_efficiency": "50 %"}}
    case |= {"concrete": {"flexural_strength": "230 psi"}, "dowel": {"yield_strength": "60 ksi"}}
    # The second joint is the worse, so the first is only screened.
    rows = bars(*SCATTER, without=[5])
    screened = inspect(rows, bars(without=[1, 2, 3]), **case).judged[0].utilisations
    ran = used(run_of(rows, **case))
    assert screened.keys() - ran.keys() == {"step"}
    assert {name: screened[name] for name in ran} == approx(ran, rel=0.02)


@pytest.mark.parametrize(("margin", "outcome"), [(1.002, "accept"), (0.998, "reject")])
def test_a_joint_at_the_limit_of_the_slab_goes_as_its_run_does(inspect, margin, outcome):
    rows = bars(*SCATTER) + bars(tilt=0.6 * IN_TURN) - bars()
    found = run_of(rows, concrete={"flexural_strength": "600 psi"})
    strength = margin * (found.slab_stress + found.restraint_stress)
    job = inspect(rows, bars(without=[1, 2, 3]), concrete={"flexural_strength": strength})
    assert job.judged[0].outcome == outcome


def test_a_bar_with_too_little_concrete_counts_as_missing(inspect):
    short, shallow = bars(offset=only(1, 6.4)), bars(depth=only(1, -2.8))
    enough = bars(offset=only(1, 6.375), depth=only(1, -2.75))
    absent, *lost, kept = inspect(bars(without=[1]), short, shallow, enough).judged
    assert [joint.demands for joint in lost] == [approx(absent.demands, rel=1e-3)] * 2
    assert [j.blamed_gaps[0].reason for j in lost] == ["too little embedment", "too little cover"]
    assert (absent.failed, absent.blamed_gaps[0].y) == (("step",), approx(6 * INCH))
    assert not kept.gaps


def test_a_design_with_little_cover_keeps_three_quarters_of_it(inspect):
    """Its bars have 1.75 in."""
    job = inspect(bars(depth=-3.4), bars(depth=-3.5), concrete={"thickness": "5 in"})
    assert [len(joint.gaps) for joint in job.judged] == [0, 12]
    assert outcomes(job) == ["accept", "reject"]


def test_the_step_is_held_to_a_ratio_of_the_designs(inspect):
    limit = {"checks": {"relative_deflection": "1 in"}, "joint": {"movement": "0 in"}}
    steps = [run_of(rows, **limit).relative_deflection for rows in (bars(without=[1]), bars())]
    job = inspect(bars(without=[1]), bars(tilt=1.0), tolerances={"step_ratio": 4})
    shares = [joint.utilisations["step"] for joint in job.judged]
    assert shares == approx([steps[0] / steps[1] / 4, 1 / 4], rel=0.01)


def test_the_bars_to_blame_are_the_crooked_ones(inspect):
    steep, wild = bars(tilt=only(9, 2.5)), bars(skew=only(3, -8.0))
    job = inspect(steep, wild, checks={"load_factor": 1.6})
    assert [joint.blamed for joint in job.judged] == [("9",), ("3",)]
    assert "bar 9" in job.summary()


def test_the_missing_bars_to_blame_are_the_whole_stretch_under_the_wheel(inspect):
    (joint,) = inspect(bars(without=[1, 2, 3, 4, 5, 11])).judged
    assert [gap.y / INCH for gap in joint.blamed_gaps] == approx([6, 18, 30, 42, 54])


def test_what_the_design_fails_is_held_only_against_a_joint_that_is_far_worse(inspect):
    job = inspect(bars(), bars(depth=-0.3), bars(depth=-2.7), checks={"load_factor": 6})
    assert [joint.failed for joint in job.judged] == [(), (), ("punching",)]
    assert job.summary().count("DESIGN ITSELF FAILS punching") == 1
    assert inspect(bars(), checks={"load_factor": 6}).outcome == "qualified"


def test_a_joint_that_the_checks_cannot_vouch_for_is_not_accepted(inspect):
    steep, unfelt, felt = bars(skew=7.0), bars(without=[11]), bars(without=[8])
    absurd, protruding = bars(tilt=-999.0), bars(depth=-2.7, tilt=5.0)
    job = inspect(steep, unfelt, absurd, protruding, felt)
    assert outcomes(job) == ["review"] * 4 + ["accept"]
    reasons = "over 1 in 3", "no wheel comes near", "more than its length", "outside the concrete"
    for joint, words in zip(job.judged, reasons, strict=False):
        assert words in joint.doubt + joint.fault
    capped = {"slips": "0.004 in", "shears": "4 kip"}
    job = inspect(bars(), bars(skew=3.0 * IN_TURN), dowel_curve=capped)
    assert outcomes(job) == ["accept", "review"]


def test_a_tolerance_that_the_scan_does_not_measure_qualifies_the_job(tmp_path):
    job = fd.inspect(road(tolerances=UFC), saved(tmp_path, lines(bars())), depth="none")
    assert (job.accepted, job.outcome) == (1, "qualified")
    assert "rejected; but a scan does not measure depth" in opening(job)
    assert "of the 12 bars, which none comes near" in opening(job)


@pytest.mark.parametrize("heading", ["Tilt (deg)", "Tilt angle", "Tilt degrees", "Tilt (%)"])
def test_a_column_of_angles_is_not_read_as_lengths(tmp_path, heading):
    scan = saved(tmp_path, [row.replace("Tilt (in)", heading) for row in lines(bars())])
    with pytest.raises(fd.InputError, match="must be a length"):
        fd.inspect(road(), scan, unit="mm")


def test_traffic_is_left_out_though_its_spectrum_is_in_another_file(inspect):
    job = inspect(bars(), traffic={"deviation": "9 in"})
    assert outcomes(job) == ["accept"]
    assert "fatigue and erosion under [traffic]" in opening(job)


def test_heavy_wheels_alone_do_not_crush_a_joint(inspect):
    loads = [load | {"force": "45 kip"} for load in road()["loads"]]
    (joint,) = inspect(bars(), loads=loads).judged
    assert joint.demands["crushing"] > 8000 * PSI
    assert joint.utilisations["crushing"] == approx(1 / 1.5)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"joint": {"movement": None, "friction": None}}, "joint.movement is not given"),
        ({"concrete": {"strength": None}}, "concrete.strength is not given"),
    ],
)
def test_a_key_that_is_left_out_lets_no_locked_joint_pass(inspect, case, words):
    job = inspect(bars(tilt=2.0 * IN_TURN), **case)
    assert outcomes(job) == ["reject"]
    assert warned(job, words)


def test_the_movement_is_assumed_aloud_or_else_is_as_given(inspect):
    assumed = inspect(bars(), joint={"movement": None})
    assert assumed.movement == approx(180 * INCH * (60 * 5.5e-6 + 0.0002))
    assert "assumed to have opened by 0.0954 in" in opening(assumed)
    assert "Not checked: lock-up" in opening(inspect(bars(), joint={"movement": "0 in"}))


def test_a_lane_that_was_not_scanned_is_as_designed(inspect):
    job = inspect(bars(), slabs={"widths": ["144 in"] * 2}, tolerances=UFC)
    assert outcomes(job) == ["accept"]
    assert warned(job, "does not reach lane 2")


def test_an_undoweled_shoulder_does_not_hide_the_step(inspect):
    case = {"slabs": {"widths": ["144 in", "96 in"]}, "joint": {"lanes": [1]}}
    loads = [*road()["loads"], road()["loads"][0] | {"y": "200 in"}]
    assert outcomes(inspect(bars(without=[1, 2]), loads=loads, **case)) == ["reject"]


def test_the_slabs_are_factored_no_more_often_for_more_joints(inspect, factorisations):
    counts = []
    for joints in (1, 6):
        factorisations.clear()
        scanned = [bars(*SCATTER * n / 6) for n in range(joints)]
        inspect(*scanned, concrete={"flexural_strength": "650 psi"})
        counts.append(sum(size > 500 for size in factorisations))
    assert 0 < counts[0] == counts[1]


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({"model": "dowel"}, "model: must be"),
        ({"loads": []}, "and a load"),
        ({"loads": [road()["loads"][0] | {"force": "0 kip"}]}, "makes a step"),
        ({"tolerances": {"preset": "aashto"}}, "tolerances.preset"),
        ({"tolerances": {"tilt": ["1 in", "2 in"]}}, "tolerances.tilt: must be one value"),
        ({"tolerances": [UFC]}, "must be one .tolerances. table"),
        ({"joint": {"looseness": ["0.001 in"] * 12}}, "joint.looseness: must be one value"),
    ],
)
def test_a_case_that_cannot_be_inspected_is_refused(inspect, case, words):
    with pytest.raises(fd.InputError, match=words):
        inspect(bars(), **case)


def test_plates_are_inspected_without_their_skew(tmp_path):
    plates = road(dowel={"diameter": None, "shape": "rectangle", "width": 0.05, "height": 0.016})
    scan = saved(tmp_path, lines(bars(*SCATTER), bars(without=[1, 2])))
    with pytest.raises(fd.InputError, match="--skew none"):
        fd.inspect(plates, scan)
    assert outcomes(fd.inspect(plates, scan, skew="none")) == ["accept", "reject"]


def test_the_command_saves_a_table_a_plot_and_a_report(cli, tmp_path):
    case = saved(tmp_path, [cli("example", "as_built")[1].replace("26 in", "0 in")], "job.toml")
    text = lines(*[bars(tilt=2.0 * IN_TURN)] * 12, bars(), bars(without=range(2, 13)))
    text = [row.replace("12,", "=<b>$x$,", 1) if row.startswith("12,") else row for row in text]
    scan = saved(tmp_path, [*text, "15,1,6,,0,0,0"])
    out, plot, report = (tmp_path / name for name in ("joints.csv", "job.svg", "job.html"))
    files = "--out", out, "--plot", plot, "--report", report
    code, printed, _ = cli("inspect", case, scan, "--json", *files)
    document = json.loads(printed, parse_constant=pytest.fail)
    assert (code, document["outcome"]) == (0, "fail")
    assert document["verdict"].startswith("15 joints: 1 accepted, 1 for review, 13 rejected.")
    with out.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["outcome"] for row in rows] == [row["outcome"] for row in document["judged"]]
    assert (rows[11]["joint"], rows[14]["utilisation"]) == ("'=<b>$x$", "")
    page = report.read_text(encoding="utf-8")
    assert (page.count("<td>reject</td>"), page.count("<b>")) == (13, 0)
    assert "has not been compared with a test" in page
    assert "=&lt;b&gt;$x$" in page
    assert plot.stat().st_size


def test_a_result_pickles_and_its_summary_lists_only_the_worst(inspect):
    job = inspect(*(bars(tilt=(1.5 + n / 10) * IN_TURN) for n in range(12)))
    summary = pickle.loads(pickle.dumps(job)).summary()
    assert summary.startswith("12 joints: 0 accepted, 0 for review, 12 rejected.")
    listed = [line.split()[0] for line in summary.splitlines() if " reject " in line]
    assert listed == [str(n) for n in range(12, 2, -1)]
