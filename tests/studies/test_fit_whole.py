"""The whole test: several gauges, cycles that wear, and acceptance."""

import csv
import json
import pickle
import tracemalloc

import numpy as np
import pytest
from support import DATA, ROOT, case

import fem_dowel as fd
from fem_dowel.physics.units import INCH

pytestmark = pytest.mark.filterwarnings("ignore::fem_dowel.RangeWarning")

WHOLE = DATA / "records" / "whole"
T253 = WHOLE / "specimen.toml"
EXPECTED = json.loads((WHOLE / "expected.json").read_text())
#: Deflection for each newton of the machine, whose two joints share it.
SLOPE = 4e-9
STIFFNESS = 1 / (2 * SLOPE)
RAMP = np.linspace(0, 2e4, 101)


def path_through(*turns, step=250):
    """A load that runs straight from each turn to the next."""
    along = np.r_[0, np.cumsum(np.abs(np.diff(turns)))]
    return np.interp(np.arange(0, along[-1] + 1, step), along, turns)


def loose(load, looseness):
    return SLOPE * load + looseness * np.sign(load)


def warned(result, text):
    return any(text in warning for warning in result.warnings)


@pytest.mark.parametrize("name", EXPECTED)
def test_whole_record(name, cli):
    code, out, err = cli("fit", T253, WHOLE / name, *EXPECTED[name]["options"], "--json")
    assert (code, err) == (0, "")
    found = json.loads(out)["results"]
    for key, wanted in EXPECTED[name]["results"].items():
        assert found[key] == pytest.approx(wanted["value"], rel=wanted["tolerance"]), key


@pytest.mark.parametrize(
    ("gauges", "references", "warning"),
    [
        ((1.52, 1.48), (0.5, 0.5), None),
        ((1.8, 1.2), (0.5,), "out of --deflection"),
        ((1.5,), (0.8, 0.2), "out of --reference"),
        ((-1.5, -1.5), (-0.5,), None),
        ((1.5, -1.5), (0.5,), "deflection 2 reads the other way"),
        ((0.5,), (1.5,), "not swapped"),
        ((0.5,), (-0.5,), "read the same way"),
    ],
)
def test_gauges_less_references(gauges, references, warning):
    gauges, references = ([s * SLOPE * RAMP + 1e-3 for s in of] for of in (gauges, references))
    result = fd.fit(T253, load=RAMP, deflection=gauges, reference=references)
    assert result.stiffness == pytest.approx(STIFFNESS)
    assert [warning in text for text in result.warnings] == [True] * bool(warning)


def test_one_measurement_of_several_gauges(cli):
    gauges = ("--deflection", "0.07 mm", "--deflection", "0.03 mm", "--reference", "0.01 mm")
    out = cli("fit", T253, "--load", "10 kN", *gauges, "--units", "si", "--json")[1]
    assert json.loads(out)["results"]["stiffness"] == pytest.approx(5000 / 0.04)
    assert "should agree" in out


def test_each_gauge_may_be_zeroed_in_its_own_time():
    north, south = SLOPE * RAMP + 3e-3, SLOPE * RAMP - 1e-3
    north[30:] -= north[30]
    south[55:] -= south[55]
    result = fd.fit(T253, load=RAMP, deflection=[north, south], accept=(2e4, 1e-4))
    assert result.acceptance_deflection == pytest.approx(SLOPE * 2e4)
    assert result.readings_fitted > 70


@pytest.mark.parametrize("first", [1, -1])
@pytest.mark.parametrize("gauge", [1, -1])
def test_reversed_cycles_whatever_the_signs_the_zero_and_the_weight(first, gauge):
    plays, one = np.array([0, 2e-5, 5e-5, 9e-5]), first * path_through(0, 2e4, -1.5e4, 0)
    moved = np.concatenate([loose(one + 700, play) for play in plays])
    result = fd.fit(T253, load=np.tile(one, 4), deflection=gauge * moved + 1e-3, cycles=True)
    assert result.cycle_looseness == pytest.approx(plays, abs=1e-12)
    assert result.cycle_stiffness == pytest.approx([STIFFNESS] * 4)
    assert result.warnings == ()


def test_cycles_one_way_say_what_they_miss():
    plays, one = np.array([1e-5, 2e-5, 5e-5]), path_through(0, 1.2e4, 1.1e4, 2e4, -600, 0)
    moved = np.concatenate([loose(one, play) for play in plays])
    result = fd.fit(T253, load=np.tile(one, 3), deflection=moved + 1e-3, cycles=True)
    assert result.cycle_looseness == pytest.approx(plays)
    assert warned(result, "reverse the load to measure it all: cycles 1-3")


def test_growing_cycles_and_an_unfinished_one():
    load = path_through(0, 2e3, -2e3, 8e3, -8e3, 2e4, -2e4, 1e4)
    result = fd.fit(T253, load=load, deflection=loose(load, 3e-5), cycles=True)
    assert result.cycle_number.tolist() == [1, 2, 3]
    assert result.cycle_looseness == pytest.approx([3e-5] * 3)
    assert warned(result, "left out: cycle 4")


def test_a_curved_cycle_warns_and_a_range_settles_it():
    one = path_through(0, 2e4, -2e4, 0)
    yielding = 3 * SLOPE * (one - np.clip(one, -1.2e4, 1.2e4))
    readings = {"load": np.r_[one, one], "deflection": np.r_[SLOPE * one, SLOPE * one + yielding]}
    assert warned(fd.fit(T253, **readings, cycles=True), "choose --range: cycle 2")
    result = fd.fit(T253, **readings, cycles=True, load_range=(2e3, 1e4))
    assert result.cycle_stiffness == pytest.approx([STIFFNESS] * 2)


def test_the_looseness_is_that_of_a_joint():
    """A record made of a loose joint's own dowel shear and step gives back its looseness."""
    probes = [{"slab": slab, "x": "180 in", "y": "6 in"} for slab in (1, 2)]
    dowels = {"looseness": "0.002 in", "spacing": None, "positions": ["6 in", "18 in"]}
    joint = fd.run(case("joint_loose", joint=dowels, probes=probes))
    shear, step = abs(joint.dowel_shear[0]), np.ptp(joint.probe_deflection)
    load = path_through(0, 2e4, -2e4, 0)
    moved = np.sign(load) * (step + (np.abs(load) / 2 - shear) / np.max(joint.dowel_stiffness))
    result = fd.fit(T253, load=load, deflection=moved, cycles=True)
    assert result.cycle_looseness == pytest.approx([0.002 * INCH], rel=0.01)


def test_the_bundled_cycles_with_every_output(cli, tmp_path):
    out, plot, report = (tmp_path / f"fit.{end}" for end in ("csv", "png", "html"))
    files = (ROOT / "examples" / "t253.toml", ROOT / "examples" / "t253_cycles.csv")
    code, text, _ = cli("fit", *files, "--cycles", "--out", out, "--plot", plot, "--report", report)
    assert (code, text.count("both ways"), "Warning" in text) == (0, 12, False)
    rows = list(csv.DictReader(out.read_text("utf-8-sig").splitlines()))
    ends = [float(row["looseness (in)"]) for row in (rows[0], rows[-1])]
    assert ends == pytest.approx([0.0005, 0.0025], rel=0.01)
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert report.read_text("utf-8").count("both ways") == 12
    result = fd.fit(*files, cycles=True, accept=("3 kip", "0.01 in"))
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_memory_is_in_proportion_to_the_cycles():
    def peak(cycles):
        load = 2e4 * np.sin(2 * np.pi * np.arange(100 * cycles) / 100)
        deflection = loose(load, 5e-5)
        tracemalloc.start()
        try:
            result = fd.fit(T253, load=load, deflection=deflection, cycles=True)
            assert result.cycle_looseness == pytest.approx([5e-5] * cycles)
            assert len(result.summary().splitlines()) < 60
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert (peak(2000) - peak(500)) / 150_000 < 200  # bytes a row


@pytest.mark.parametrize(
    ("load", "deflection", "wanted"),
    [
        (RAMP, SLOPE * RAMP + 1e-3, 1.01e4 * SLOPE),
        (-RAMP, loose(RAMP, 2e-5), 1.01e4 * SLOPE + 2e-5),
        (RAMP[::25], SLOPE * RAMP[::25], 1.01e4 * SLOPE),
        (RAMP, SLOPE * np.minimum(RAMP, 8e3), 1.01e4 * SLOPE),
        (RAMP[20:], SLOPE * (RAMP[20:] - 4e3), 1.01e4 * SLOPE),
        (np.minimum(RAMP, 1.01e4), SLOPE * RAMP, 2e4 * SLOPE),
        (1.01e4, 5e-5, 5e-5),
    ],
    ids=["offset", "slack", "few", "out of travel", "preload", "creep", "one measurement"],
)
def test_acceptance_either_side_of_the_limit(load, deflection, wanted):
    for share in (0.99, 1.01):
        result = fd.fit(T253, load=load, deflection=deflection, accept=(1.01e4, share * wanted))
        assert result.acceptance_deflection == pytest.approx(wanted, rel=0.005)
        assert result.passes is result.to_dict()["passes"] is (share > 1)
        assert (result.utilisation > 1) == ("FAILS" in result.summary()) == (share < 1)


def test_one_measurement_at_a_higher_load_can_pass_but_not_fail():
    assert fd.fit(T253, load=2e4, deflection=1e-4, accept=(1e4, 1.1e-4)).passes is True
    with pytest.raises(fd.InputError, match="gives no verdict"):
        fd.fit(T253, load=2e4, deflection=1e-4, accept=(1e4, 0.9e-4))


def test_wear_at_the_acceptance_load_counts():
    one = path_through(0, 1e4, 0)
    readings = {"load": np.r_[one, one], "deflection": np.r_[loose(one, 0), loose(one, 3e-5)]}
    assert fd.fit(T253, **readings, accept=(1e4, 6e-5)).passes is False
    assert warned(fd.fit(T253, **readings, accept=(8e3, 5e-5)), "but later")


@pytest.mark.parametrize("row", [0, 50, 100])
def test_no_pass_on_a_load_that_only_a_spike_reached(row):
    load = RAMP.copy()
    load[row] = 9e4
    result = fd.fit(T253, load=load, deflection=SLOPE * RAMP, accept=("20.1 kN", "1 m"))
    assert (result.passes, result.acceptance_deflection) == (False, None)
    assert result.utilisation > 1
    assert "never reaches" in result.summary()
    assert " ok" not in result.summary()


def test_a_verdict_for_each_file(cli, tmp_path):
    files, out = (WHOLE / "cycles.csv", WHOLE / "to_failure.csv"), tmp_path / "fit.csv"
    text = cli("fit", T253, *files, "--accept", "6 kip", "0.01 in", "--out", out)[1]
    verdicts = [row["verdict"] for row in csv.DictReader(out.read_text("utf-8-sig").splitlines())]
    assert verdicts == ["FAILS: load not reached", "passes"]
    assert all(verdict in text for verdict in verdicts)
    assert text.startswith("FAILS: cycles.csv.\n")
    assert fd.fit(T253, *files, accept=("4 kip", "0.01 in")).passes == [True, True]
    assert fd.fit(T253, *files).passes is None


@pytest.mark.parametrize(
    ("files", "options", "message"),
    [
        (["four_gauges.csv"], {"deflection": [2, 2]}, "two deflection gauges are the same"),
        (["cycles.csv"] * 2, {"cycles": True}, "--cycles: takes one file"),
        ([], {"load": 1e4, "deflection": 4e-5, "cycles": True}, "--cycles: applies to a record"),
        (["cycles.csv"], {"accept": "4 kN"}, "--accept: must be a load and a limit"),
        (["cycles.csv"], {"accept": ("4000", "1 mm")}, "--accept: .*no unit"),
        (["cycles.csv"], {"accept": ("1 mm", "4 kN")}, "--accept: .*kind"),
        (["cycles.csv"], {"accept": ("4 kN", 0)}, "--accept: .*zero"),
        (["four_gauges.csv"], {}, "repeat the option"),
        (["four_gauges.csv"], {"deflection": [2, 3], "reference": 3}, "the same column"),
        (["four_gauges.csv"], {"deflection": 2, "reference": "End"}, "Give --reference"),
        ([], {"load": RAMP, "deflection": [RAMP, RAMP[1:]]}, "same length"),
        ([], {"position": RAMP, "deflection": RAMP, "cycles": True}, "--position: takes no"),
    ],
)
def test_refusals(files, options, message):
    with pytest.raises(fd.InputError, match=message):
        fd.fit(T253, [WHOLE / name for name in files], **options)
