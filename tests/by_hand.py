"""Follow the working in a report as a checker would, from the printed page alone."""

import math
import re
from html import unescape
from unittest.mock import patch

import pytest

from fem_dowel.physics.units import unit

CALCULATOR = {"sqrt": math.sqrt, "pi": math.pi}


def report_of(result, folder, units=None):
    """Without its figures, which take most of the time."""
    with patch.object(type(result), "_figures", return_value=[]):
        result.report(folder / "report.html", units)
    return (folder / "report.html").read_text("utf-8")


def working_in(page, name):
    return unescape(re.search(rf'(?s)<table class="working" id="{name}">.*?</table>', page)[0])


def follow(working):
    """Recompute each line, both from its numbers and from its symbols. Returns the value of each
    symbol in SI base units, and the two symbols of the utilisation."""
    shown, in_si = {}, {}
    for line in re.findall(r"<var>.*</td>", working):
        symbol, value, name = re.search(
            r"<var>(.*)</var>.*<data>(.*)</data> (.*)</sp", line
        ).groups()
        assert symbol not in shown, f"{symbol} stands for two things"
        if "<code>" in line:
            formula, numbers = re.search(r"<code>(.*)</code>.*<samp>(.*)</samp>", line).groups()
            own = re.sub(
                r"[A-Za-z][\w']*", lambda s: f"({shown[s[0]]})" if s[0] in shown else s[0], formula
            )
            for arithmetic in (numbers, own):
                by_hand = eval(arithmetic.replace("^", "**"), dict(CALCULATOR))
                assert by_hand == pytest.approx(float(value), rel=2e-4), line
        shown[symbol], in_si[symbol] = value, float(value) * (1 if name == "%" else unit(name))
    return in_si, re.search(r"<td>(\S+) / (\S+) = ", working).groups()


def assert_can_be_followed(result, folder):
    """In both systems of units, each working gives its check's demand and limit."""
    assert result.checks
    for units in ("us", "si"):
        page = report_of(result, folder, units)
        for check in result.checks:
            working = working_in(page, check.name)
            assert "The limit: " not in working, f"{check.name} has no working of its own"
            values, symbols = follow(working)
            demand, limit = (values[s] for s in symbols[:: -1 if check.at_least else 1])
            equals_standard = check.demand == check.limit
            assert demand == pytest.approx(check.demand, rel=2e-5), check.name
            assert limit == pytest.approx(check.limit, rel=2e-3 if equals_standard else 2e-5)
