"""The drawings of a joint, its plot and its VTU show the bars where they are."""

import itertools
from functools import cache

import numpy as np
import pytest
from by_hand import report_of
from matplotlib.legend import Legend
from support import case, read_vtu

import fem_dowel as fd
from fem_dowel.physics.cautions import gathering

BARS = [{"y": f"{y} in"} for y in range(6, 144, 12)]
BARS[2] |= {"tilt": "0.5 in", "skew": "-0.25 in", "offset": "2 in", "depth": "4 in"}
CURVE = {"slips": ["0.002 in", "0.05 in"], "shears": ["1000 lbf", "8000 lbf"]}
LONG_NAME = "a rack post beside the joint, with the forklift passing"


@cache
def solved(name):
    tables = case("shoulder")
    if name == "crooked":
        tables |= {"bars": BARS, "joint": {"width": "0.25 in", "movement": "0.1 in"}}
    if name == "worn":
        tables |= {"dowel_curve": CURVE, "joint": {"width": "0.25 in", "spacing": "12 in"}}
        tables["loads"][0]["case"] = LONG_NAME
    with gathering():
        return fd.run(tables)


def written_on(axes):
    return [text.get_text() for text in axes.texts]


@pytest.mark.parametrize(
    ("units", "plan", "row", "section"),
    [
        (
            "us",
            ["180", "180", "144", "96"],
            "11 at 12",
            ["8.875", "0.25", "8.875", "4.375", "1.25"],
        ),
        ("si", ["4,572", "4,572", "3,658", "2,438"], "11 at 304.8", ["225.4", "6.35", "225.4"]),
    ],
)
def test_the_plan_and_the_section_are_dimensioned(units, plan, row, section):
    panels = solved("plain")._figures(units)[0].axes
    assert written_on(panels[0]) == plan
    assert row in written_on(panels[1])
    assert written_on(panels[2])[: len(section)] == section


def test_the_section_is_at_the_dowel_with_least_cover_and_says_what_is_magnified():
    section = solved("crooked")._figures("us")[0].axes[2]
    assert "dowel 3" in section.get_title() and "5 times their size" in section.get_title()
    assert written_on(section)[:6] == ["6.875", "0.25", "10.88", "3.375", "1.25", "5.375"]
    x, depth = section.patches[-1].get_xy()[:2].T
    assert x == pytest.approx([-7, 11])
    assert np.diff(depth) == pytest.approx(-5 * 0.5)  # it rises towards greater x


def test_the_vtu_holds_a_bar_as_it_lies(tmp_path):
    solved("crooked").write(tmp_path / "a.vtu", "us", script=True)
    points, fields, _ = read_vtu(tmp_path / "a.vtu")
    bar = points[(fields["part"] == 1) & (np.abs(points[:, 1] - 30) < 5)]
    first, last = (bar[np.isclose(bar[:, 0], x)].mean(axis=0) for x in (173, 191))
    assert last - first == pytest.approx([18, 5 * -0.25, 5 * 0.5])
    assert first + (last - first) * 7 / 18 == pytest.approx([180, 30, 5 - 4])
    assert b"magnification of tilt and skew" in (tmp_path / "a.vtu").read_bytes()
    assert "tilt and skew drawn 5 times" in (tmp_path / "a.vtu.py").read_text("utf-8")


def test_a_report_lists_the_bars_in_one_table(tmp_path):
    table = report_of(solved("crooked"), tmp_path).split("<caption>bars</caption>")[1]
    assert table.split("</table>")[0].count("<tr>") == 1 + len(BARS)


def test_a_report_shows_a_dowels_given_curve():
    result = solved("worn")
    (figure,) = (one for one in result._figures("us") if "curve" in one.get_label())
    curve, _, largest = figure.axes[0].lines
    np.testing.assert_allclose(curve.get_xydata(), [[0, 0], [0.002, 1000], [0.05, 8000]])
    assert largest.get_ydata()[0] == pytest.approx(result.to_dict()["results"]["max_dowel_shear"])


@pytest.mark.parametrize("name", ["crooked", "worn"])
def test_no_legend_covers_a_title(name):
    for figure in solved(name)._figures("us"):
        figure.draw_without_rendering()
        titles = [axes.title for axes in figure.axes] + list(figure.texts)
        titles = [title for title in titles if title.get_text()]
        for legend, title in itertools.product(figure.findobj(Legend), titles):
            assert not legend.get_window_extent().overlaps(title.get_window_extent()), title
