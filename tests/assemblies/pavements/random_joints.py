"""Synthetic joints drawn at random, and the changes to a case that the laws of a verdict speak of.

A case is a dict for ``fd.run``, with bare numbers in N and m. The same seed gives the same case.
For a longer search than the suite's, name other seeds: ``JOINT_SEEDS=100:200 pytest ...``.
"""

import os
from copy import deepcopy

import numpy as np

import fem_dowel as fd

#: The tables whose entries are loads, in the order in which a case counts them.
LOADS = ("loads", "axles")


def seeds(*usual):
    """The seeds of a test: those given, or else the range in ``JOINT_SEEDS``."""
    wanted = os.environ.get("JOINT_SEEDS")
    return range(*map(int, wanted.split(":"))) if wanted else usual


def random_joint(seed):
    """A road or a floor. It may have a practice, a load factor, curl, looseness, a void, several
    load cases and a fixed post, and its vehicle may be driven or parked."""
    draw = _Draw(seed)
    case = {"model": "joint", **_slabs(draw)}
    case |= _bars(draw, case)
    case |= _traffic(draw, case)
    case["checks"] = _checks(draw)
    return _with_rarities(draw, case)


def changed(case, **tables):
    """A copy with some tables replaced. A dict changes only its own keys, and None removes one."""
    case = deepcopy(case)
    for name, change in tables.items():
        if isinstance(change, dict):
            change = {k: v for k, v in (case.get(name, {}) | change).items() if v is not None}
        case[name] = change
    return {name: table for name, table in case.items() if table is not None}


def entries(case):
    """The loads, and then the axles."""
    return [entry for table in LOADS for entry in case.get(table, [])]


def by_positions(case):
    """The same bars as ``joint.positions``, worked out here from the manual's words."""
    joint, edges = case["joint"], np.cumsum([0, *case["slabs"]["widths"]])
    if "positions" in joint:
        return case
    spacing, places = joint["spacing"], []
    for lane in joint.get("lanes", range(1, len(edges))):
        low, high = edges[lane - 1 : lane + 1]
        if "edge_distance" in joint:
            half_bar = case["dowel"].get("diameter", case["dowel"].get("width")) / 2
            places += list(np.arange(low + joint["edge_distance"], high - half_bar, spacing))
        else:
            count = int((high - low) / spacing + 1e-9)
            places += list((low + high) / 2 + spacing * (np.arange(count) - (count - 1) / 2))
    kept = [float(y) for n, y in enumerate(places, start=1) if n not in joint.get("missing", ())]
    gone = dict.fromkeys(("spacing", "edge_distance", "missing", "lanes"))
    return changed(case, joint=gone | {"positions": kept})


def by_tyres(case):
    """Each axle as the loads of its tyres."""
    loads = list(case.get("loads", []))
    for axle in case.get("axles", []):
        shared = {name: axle[name] for name in ("fixed", "case") if name in axle}
        for tyre in fd.Axle(**axle).patches():
            sizes = {n: float(getattr(tyre, n)) for n in ("force", "x", "y", "length", "width")}
            loads.append(sizes | shared)
    return _on_the_same_route(case, changed(case, loads=loads, axles=None))


def reordered(case):
    """The loads, the axles and the bars, each listed backwards."""
    case = by_positions(case)
    other = changed(case, **{table: case[table][::-1] for table in LOADS if table in case})
    return _on_the_same_route(case, _with_bars(other, case["joint"]["positions"][::-1]))


def mirrored(case, axis):
    """The whole case with "x" or "y" reversed."""
    case = deepcopy(by_positions(case))
    sizes = case["slabs"]["lengths" if axis == "x" else "widths"]
    extent = sum(sizes)
    sizes.reverse()
    for item in entries(case) + case.get("voids", []):
        item[axis] = extent - item[axis]
    if axis == "y":
        return _with_bars(case, [extent - y for y in case["joint"]["positions"]])
    if "start" in (moving := case.get("moving", {})):
        moving["start"], moving["stop"] = extent - moving["stop"], extent - moving["start"]
    return case


def _with_bars(case, positions):
    return changed(case, joint={"positions": positions})


def _on_the_same_route(case, other):
    """``moving.start`` and ``stop`` name the first load that moves, so they follow it."""
    if "start" not in case.get("moving", {}):
        return other
    old, new = (next(e["x"] for e in entries(one) if not e.get("fixed")) for one in (case, other))
    return changed(
        other, moving={end: case["moving"][end] + new - old for end in ("start", "stop")}
    )


class _Draw:
    """Random choices as plain Python values."""

    def __init__(self, seed):
        self._generator = np.random.default_rng(seed)

    def between(self, low, high):
        return float(self._generator.uniform(low, high))

    def one_of(self, *choices):
        return choices[self._generator.integers(len(choices))]

    def chance(self, share):
        return self._generator.random() < share


def _slabs(draw):
    lengths = [draw.between(3.5, 5.0) for _ in range(draw.one_of(2, 2, 2, 3))]
    widths = [draw.between(3.0, 4.0) for _ in range(draw.one_of(1, 1, 1, 2))]
    tables = {
        "slabs": {"lengths": lengths, "widths": widths},
        "concrete": {"strength": draw.between(28e6, 40e6), "thickness": draw.between(0.18, 0.32)},
        "subgrade": {"modulus": draw.between(30e6, 90e6)},
    }
    if draw.chance(0.6):
        tables["concrete"]["flexural_strength"] = draw.between(4e6, 5e6)
    if draw.chance(0.3):
        tables["temperature"] = {"difference": draw.between(-10, 10)}
        tables["subgrade"]["lift_off"] = True
    if draw.chance(0.15):
        place = {"x": lengths[0] + draw.between(-0.3, 0.3), "y": draw.between(0.2, 2.5)}
        tables["voids"] = [place | {"length": 0.8, "width": 0.8}]
    if len(widths) > 1:
        tables["ties"] = {"diameter": 0.016, "spacing": draw.between(0.6, 1.0)}
    return tables


def _bars(draw, case):
    dowel = {"diameter": draw.one_of(0.025, 0.032, 0.038), "length": 0.45}
    if draw.chance(0.15):
        dowel = {"shape": "rectangle", "width": 0.06, "height": 0.016, "length": 0.35}
    joint = {"width": draw.between(0.002, 0.01), "spacing": draw.one_of(0.25, 0.3, 0.375, 0.45)}
    if draw.chance(0.4):
        joint["edge_distance"] = draw.between(0.1, 0.4)
    if len(case["slabs"]["lengths"]) == 2 and draw.chance(0.3):
        joint["missing"] = [draw.one_of(1, 2, 3, 4, 5)]
    if len(case["slabs"]["widths"]) > 1 and draw.chance(0.4):
        joint["lanes"] = [draw.one_of(1, 2)]
    if draw.chance(0.3):
        joint["looseness"] = draw.between(2e-5, 1.5e-4)
    return {"dowel": dowel | {"yield_strength": 400e6}, "joint": joint}


def _traffic(draw, case):
    lengths, width = case["slabs"]["lengths"], sum(case["slabs"]["widths"])

    def axle(x, y):
        return {
            "force": draw.between(50e3, 120e3),
            "pressure": draw.between(0.7e6, 1.0e6),
            "kind": draw.one_of("single", "single", "tandem"),
            "tyres": draw.one_of("single", "dual"),
            "track": draw.between(1.2, 1.85),
            "x": x,
            "y": y,
        }

    def load(x):
        size = {"length": draw.between(0.15, 0.3), "width": draw.between(0.15, 0.3)}
        return {
            "force": draw.between(20e3, 50e3),
            "x": x,
            "y": draw.between(0.2, width - 0.2),
        } | size

    x, y = lengths[0] + draw.between(-1.0, 0.5), draw.between(1.3, width - 1.3)
    axles, loads = [axle(x, y)], []
    kind = draw.one_of("axle", "truck", "wheel", "two cases")
    if kind == "truck":
        axles.append(axle(x + draw.between(1.8, 2.1), y))
    elif kind == "wheel":
        axles, loads = [], [load(x)]
    elif kind == "two cases":
        axles[0]["case"] = "lorry"
        loads.append(load(x + draw.between(-0.5, 0.5)) | {"case": "wheel"})
    if draw.chance(0.2):
        loads.append(load(lengths[0] + draw.between(-1.0, 1.0)) | {"fixed": True})
    tables = {name: given for name, given in zip(LOADS, (loads, axles), strict=True) if given}
    if draw.chance(0.65):
        tables["moving"] = {"wander": draw.one_of(0.0, draw.between(0.05, 0.3))}
        if kind != "two cases" and draw.chance(0.3):
            ends = {"start": draw.between(-2.0, -0.5), "stop": draw.between(0.5, 2.0)}
            tables["moving"] |= {end: lengths[0] + away for end, away in ends.items()}
    return tables


def _checks(draw):
    checks = {"practice": draw.one_of("highway", "highway-de", "floor", "airfield")}
    if draw.chance(0.35):
        checks = {"bearing_stress": draw.between(20e6, 40e6)}
    if draw.chance(0.6):
        checks["load_factor"] = draw.one_of(1.2, 1.6)
    if draw.chance(0.5):
        checks["relative_deflection"] = draw.between(1e-4, 4e-4)
    if draw.chance(0.5):
        checks["load_transfer_efficiency"] = "70 %"
    if draw.chance(0.3):
        checks["joint_stability"] = 5e-4
    return checks


def _with_rarities(draw, case):
    """A base, interlock, a standard of the user's own, an axle out of line, or a wide wander."""
    if draw.chance(0.2):
        case["base"] = {"thickness": 0.15, "modulus": 4e9, "bonded": draw.chance(0.5)}
    if draw.chance(0.2):
        case["joint"]["interlock"] = draw.between(2e7, 3e8)
    if "practice" not in case["checks"] and draw.chance(0.4):
        case["equivalent"] = {"diameter": 0.03, "length": 0.4, "spacing": draw.between(0.25, 0.4)}
    if len(case.get("axles", [])) > 1 and draw.chance(0.5):
        case["axles"][1]["y"] += draw.between(-0.05, 0.05)
    if "moving" in case and draw.chance(0.2):
        case["moving"] |= {"wander": draw.between(0.6, 2.0), "wander_step": 0.3}
    return case
