"""Records as machines write them: each habit alone, and any mix of them."""

import json
import re
import shlex
from functools import cache

import numpy as np
import pytest
from support import DATA

import fem_dowel as fd
from fem_dowel.physics.units import INCH, LBF, PCI

pytestmark = pytest.mark.filterwarnings("ignore::fem_dowel.RangeWarning")

RECORDS = DATA / "records"
T253 = RECORDS / "specimen.toml"
EXPECTED = json.loads((RECORDS / "expected.json").read_text())
WARNED = {"stiff_start.csv": "two straight parts compete", "machine_travel.csv": "machine's own"}
FRAMES = ["Extension", "Stroke", "Ram travel", "Position", "Actuator LVDT", "Traversenweg", "Weg"]
FRAMES += ["Kolben", "Course", "Crosshead", "Axial Displacement"]
GAUGES = ["LVDT 2", "Extensometer", "Dial", "Gauge travel", "Slip", "Wegaufnehmer", "Frame LVDT"]


def doubts(result):
    """The warnings about the record, and not about how hard it loads the concrete."""
    return [warning for warning in result.warnings if "elastic limit" not in warning]


@pytest.mark.parametrize("name", EXPECTED)
def test_each_habit(name, cli):
    expected = EXPECTED[name]
    code, out, err = cli("fit", T253, RECORDS / name, *expected["options"], "--json")
    assert (code, err) == (0, "")
    document = json.loads(out)
    warnings = [warning for warning in document["warnings"] if "elastic limit" not in warning]
    assert [WARNED[name] in warning for warning in warnings] == [True] * (name in WARNED)
    assert document["results"]["readings"] == expected["readings"]
    if name != "machine_travel.csv":
        modulus = document["results"]["support_modulus"]
        assert modulus == pytest.approx(expected["support_modulus_pci"], rel=0.01)


def test_the_ranges_that_a_warning_offers_settle_it(cli):
    path = RECORDS / "stiff_start.csv"
    (warning,) = doubts(fd.fit(T253, path, units="si"))
    for option, modulus in zip(re.findall(r"--range \S+ \S+", warning), (8e5, 16e5), strict=True):
        document = json.loads(cli("fit", T253, path, *shlex.split(option), "--json")[1])
        assert document["results"]["support_modulus"] == pytest.approx(modulus, rel=0.01)
        assert document["warnings"] == []


@pytest.mark.parametrize("name", FRAMES + GAUGES)
def test_a_crosshead_is_known_by_its_name(name, tmp_path):
    (path := tmp_path / "a.csv").write_text(f"Load (kN),{name} (mm)\n1,0.01\n2,0.02\n3,0.03\n")
    assert ["--deflection" in w for w in doubts(fd.fit(T253, path))] == [True] * (name in FRAMES)


def test_a_tare_or_a_spike_is_not_the_peak_load():
    load = np.r_[np.full(5, 9e4), np.linspace(0, 2e4, 100), 99999]
    deflection = np.r_[np.zeros(5), np.linspace(0, 1e-4, 100), 1e-4]
    assert fd.fit(T253, load=load, deflection=deflection).peak_load == pytest.approx(2e4)


@cache
def flexibility(modulus):
    """Inches per lbf of the machine, from the forward model."""
    changes = {"foundation": {"support_modulus": modulus * PCI}, "load": {"shear": [0, LBF / 2]}}
    return np.ptp(fd.run(fd.read_case(T253) | changes).relative_deflection) / INCH


def history(random, habits):
    """Load in lbf, and the deflection in lbf of elastic load, by Masing's rule after each turn."""
    peak = random.uniform(5000, 12_000)
    knee, stiffer = random.uniform(0.08, 0.4) * peak, random.uniform(0.25, 0.7)
    toe, slack = random.uniform(0.01, 0.05) * peak, random.uniform(0, 0.12) * peak
    yields, softer = random.uniform(0.7, 1.0) * peak, random.uniform(1, 6)

    def backbone(load):
        held = stiffer * np.minimum(load, knee) * ("stiff start" in habits)
        return load - held + softer * np.maximum(load - yields, 0) ** 2 / peak

    turns = [1.0]
    if "growing cycles" in habits:
        turns = [*np.sort(random.uniform(0.05, 0.8, random.integers(1, 5))), 1.0]
    back = -1.05 if "reversed" in habits else 0.0
    turns = peak * np.outer(turns, [1, back]).ravel()
    step = peak / random.choice([60, 150, 400])
    load, moved, reached = [0.0], [0.0], 0.0
    for turn in turns[: None if len(turns) > 2 or back else random.integers(1, 3)]:
        leg = np.linspace(load[-1], turn, int(abs(turn - load[-1]) / step) + 2)[1:]
        branch = moved[-1] + np.sign(leg - load[-1]) * 2 * backbone(np.abs(leg - load[-1]) / 2)
        virgin = np.abs(leg) > reached
        moved += list(np.where(virgin, np.sign(leg) * backbone(np.abs(leg)), branch))
        load, reached = load + list(leg), max(reached, abs(turn))
    load = np.array(load)
    seating = np.sign(load) * slack * (1 - np.exp(-np.abs(load) / toe))
    return load, np.array(moved) + seating * ("slack" in habits)


def written(random, habits, load, deflection):
    """The text of a file, and the options that its columns need."""
    force, per_lbf = [("lbf", 1), ("kN", LBF / 1e3), ("kip", 1e-3)][random.integers(3)]
    length, per_inch = [("in", 1), ("mm", 25.4), ("µm", 25_400)][random.integers(3)]
    gauge = random.choice(FRAMES if "machine travel" in habits else GAUGES)
    names, units = (
        ["Time", random.choice(["Load", "Ram Force", "Kraft"]), gauge],
        ["s", force, length],
    )
    columns = [0.5 * np.arange(len(load)), load * per_lbf, deflection * per_inch]
    options = {}
    if "serial numbers" in habits:
        serials = [
            str(number) for number in 70_000 + random.permutation(3)[: random.integers(1, 4)]
        ]
        names, units = names + serials, units + [length] * len(serials)
        columns += [columns[2]] * len(serials)
        options["deflection"] = gauge if "machine travel" in habits else serials[0]
    head = [names, units]
    if "units above" in habits:
        label = random.choice(["Y_Unit_Label", "Units:", "s"])
        head = [[label, *units[1:]], *[["***End***"]] * (label != "s"), names]
    if "settings" in habits:
        settings = [["Filter off"] * len(names), [f"Range: {n}" for n in range(len(names))]]
        settings += [["Gain", *["2.5"] * (len(names) - 1)], ["10 Hz"] * len(names)]
        head += [settings[n] for n in random.permutation(4)[: random.integers(1, 5)]]
    rows = [[f"{number:.7f}" for number in row] for row in zip(*columns, strict=True)]
    if "side column" in habits:
        for row in rows[: random.choice([3, len(rows)])]:
            row.append(f"{random.normal():.1f}")
    preamble = [["Test", "4"], ["Operator", "AB", "Lab 2"], []][: random.integers(4)]
    delimiter = random.choice([",", "\t", ";"])
    return "\n".join(delimiter.join(row) for row in [*preamble, *head, *rows]), options


HABITS = ["slack", "stiff start", "reversed", "growing cycles", "machine travel", "zeroed", "tared"]
HABITS += ["serial numbers", "settings", "side column", "units above"]


def mixed_record(seed, path):
    """Write a record with some habits. Returns those, its modulus in pci, and its options."""
    random = np.random.default_rng(seed)
    habits = {habit for habit in HABITS if random.random() < 0.3}
    modulus = random.choice([5e5, 9e5, 1.4e6, 2e6])
    load, moved = history(random, habits)
    moved += random.uniform(1, 4) * load * ("machine travel" in habits)
    idle = random.choice([4, 30, 500])
    load, moved = (np.r_[np.zeros(idle), values] for values in (load, moved))
    noise = random.choice([3e-4, 1e-3, 3e-3]) * np.abs(load).max()
    if "zeroed" in habits:
        row = random.integers(1, idle + 40)
        moved = np.r_[moved[:row] + random.uniform(-4e4, 4e4), moved[row:] - moved[row]]
    if "tared" in habits:
        load[: random.integers(1, idle)] += random.uniform(-2e4, 2e4)
    load, moved = (random.choice([-1, 1]) * random.normal(v, noise) for v in (load, moved))
    text, options = written(random, habits, load, moved * flexibility(modulus))
    path.write_text(text, encoding="utf-8")
    return habits, modulus, options


def outcome(seed, path):
    habits, modulus, options = mixed_record(seed, path)
    try:
        result = fd.fit(T253, path, **options)
    except fd.InputError:
        return habits, "refused"
    if abs(result.support_modulus / PCI / modulus - 1) < 0.03:
        return habits, "right"
    settled = any("--range" in w or "--deflection" in w for w in doubts(result))
    return habits, "warned" if settled else "quietly wrong"


def test_no_mix_of_habits_gives_a_quiet_wrong_modulus(tmp_path):
    outcomes = {seed: outcome(seed, tmp_path / "a.csv") for seed in range(120)}
    assert {
        seed: habits for seed, (habits, end) in outcomes.items() if end == "quietly wrong"
    } == {}
    # Refusing or doubting everything would be no answer.
    ends = [end for habits, end in outcomes.values() if "machine travel" not in habits]
    assert ends.count("right") > 0.9 * len(ends)


@pytest.mark.parametrize("seed", [10516, 10526, 13046])
def test_friction_that_stiffens_every_growing_cycle_is_seen_on_their_backbone(seed, tmp_path):
    habits, modulus, options = mixed_record(seed, path := tmp_path / "a.csv")
    assert {"stiff start", "growing cycles"} <= habits
    (warning,) = doubts(fd.fit(T253, path, **options))
    offered = re.findall(r"k0 = ([\d,]+) pci", warning)[-1]
    assert float(offered.replace(",", "")) == pytest.approx(modulus, rel=0.01)


@pytest.mark.parametrize("seed", [2393, 5519])
def test_a_small_cycle_that_is_still_in_its_slack_gives_way(seed, tmp_path):
    _, modulus, options = mixed_record(seed, path := tmp_path / "a.csv")
    assert fd.fit(T253, path, **options).support_modulus / PCI == pytest.approx(modulus, rel=0.01)


@pytest.mark.parametrize("seed", [2768, 42436, 49143])
def test_noise_or_a_noisy_zeroing_that_leaves_the_modulus_in_doubt_warns(seed, tmp_path):
    _, _, options = mixed_record(seed, path := tmp_path / "a.csv")
    assert "uncertain by more than 3%" in doubts(fd.fit(T253, path, **options))[0]


@pytest.mark.parametrize("divisions", [61, 62, 63, 92])
def test_a_dial_whose_rounded_readings_line_up_is_not_taken_at_its_word(divisions):
    load = np.linspace(0, 6000, 31)
    dial = flexibility(9e5) * 6000 / divisions
    deflection = np.round(flexibility(9e5) * load / dial) * dial
    result = fd.fit(T253, load=load * LBF, deflection=deflection * INCH, load_range=[0, 5400])
    assert result.support_modulus_low < 9e5 * PCI < result.support_modulus_high
    assert "coarse" in doubts(result)[0]


@pytest.mark.parametrize(
    ("name", "warned"),
    [
        *((name, True) for name in ("POSIT", "Pos1", "DISP_1", "位移", "行程", "変位", "변위")),
        *((name, True) for name in ("ストローク", "Перемещение", "Posición", "Deslocamento")),
        *((name, False) for name in ("位移计", "変位計", "변위계", "挠度", "Post", "Exterior")),
    ],
)
def test_the_machines_travel_is_known_in_other_languages_and_cut_short(name, warned, tmp_path):
    rows = "".join(f"{n},{0.004 * n}\n" for n in range(20))
    (path := tmp_path / "a.csv").write_text(f"载荷 (kN),{name} (mm)\n{rows}", encoding="utf-8")
    assert any("machine's own travel" in w for w in fd.fit(T253, path).warnings) == warned
