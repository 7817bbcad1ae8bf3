"""The highway example with a synthetic traffic, beside the same case without it."""

import time
from typing import Any

import numpy as np

import fem_dowel as fd
from fem_dowel.cases.files import examples
from fem_dowel.physics.cautions import gathering

from .table import against, heading, row

_DIFFERENCES = ("-15 degF", "-7 degF", "0 degF", "10 degF", "20 degF")
#: The most that ten times the loads may cost, and may move the strength that fatigue needs.
_TENFOLD_TIME, _TENFOLD_STRENGTH = 1.25, 0.01


def _traffic(loads: int, differences: tuple[str, ...]) -> dict[str, Any]:
    """Tandems of 10 to 70 kip in equal classes, whose counts fall tenfold with each 15 kip."""
    bounds = np.linspace(10, 70, loads + 1)
    forces = (bounds[1:] + bounds[:-1]) / 2 * fd.unit("kip")
    counts = -np.diff(5e7 * 10 ** (-(bounds - 10) / 15))
    shared = [{"difference": one, "share": 1 / len(differences)} for one in differences]
    spectrum = [{"forces": forces, "repetitions": counts}]
    return {"deviation": "9 in", "spectrum": spectrum, "temperatures": shared}


def _in_turns(cases: list[dict[str, Any]], turns: int) -> list[tuple[float, float | None]]:
    """The least CPU time of each case, and the flexural strength that its traffic needs."""

    def timed(case: dict[str, Any]) -> tuple[float, float | None]:
        start = time.process_time()
        with gathering():
            results = fd.run(case).to_dict()["results"]
        return time.process_time() - start, results.get("fatigue_strength")

    rounds = [[timed(case) for case in cases] for _ in range(turns)]
    return [min(own, key=lambda one: one[0]) for own in zip(*rounds, strict=True)]


def report() -> None:
    linear = fd.read_case(examples()["highway"])
    lifting = linear | {
        "subgrade": linear["subgrade"] | {"lift_off": True},
        "temperature": {"difference": _DIFFERENCES[0]},
    }
    columns = "no traffic: s", "40 loads: s", "times as long", "at most", "400 / 40", "at most"
    heading("highway", *columns)
    for name, case, differences, target, turns in (
        ("linear", linear, (), 3, 5),
        ("lift-off and five temperatures", lifting, _DIFFERENCES, 30, 2),
    ):
        cases = [case, *(case | {"traffic": _traffic(n, differences)} for n in (40, 400))]
        (plain, _), (few, strength), (many, again) = _in_turns(cases, turns)
        assert strength and again and abs(again / strength - 1) < _TENFOLD_STRENGTH
        ratio, tenfold = few / plain, many / few
        row(
            name,
            *(f"{plain:.2f}", f"{few:.2f}", f"{ratio:.1f}", against(target, ratio <= target)),
            *(f"{tenfold:.2f}", against(_TENFOLD_TIME, tenfold <= _TENFOLD_TIME)),
        )
