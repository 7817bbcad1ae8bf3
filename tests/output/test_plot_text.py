"""Users' text in a plot: any script, and characters that cannot be drawn."""

import io
from xml.etree import ElementTree

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from support import case

import fem_dowel as fd
from fem_dowel.core import fonts
from fem_dowel.core.figure import literal, new_figure

#: Two letters of private use, which no real font is likely to have.
IN_THE_FONT, IN_NO_FONT = "\U0010fff0", "\U0010fff1"
pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.usefixtures("quiet")]


@pytest.fixture
def installed_font(tmp_path, monkeypatch):
    """A font of one letter, with no bold, that was installed after matplotlib made its list."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((400, 700))
    pen.lineTo((800, 0))
    pen.closePath()
    glyphs = {".notdef": TTGlyphPen(None).glyph(), "triangle": pen.glyph()}
    font = FontBuilder(1000)
    font.setupGlyphOrder(list(glyphs))
    font.setupCharacterMap({ord(IN_THE_FONT): "triangle"})
    font.setupGlyf(glyphs)
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (800, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Triangle", "styleName": "Regular", "psName": "Triangle"})
    font.setupOS2()
    font.setupPost()
    font.save(path := str(tmp_path / "triangle.ttf"))
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [path])
    monkeypatch.setattr(font_manager.fontManager, "ttflist", [*font_manager.fontManager.ttflist])
    fonts._installed.cache_clear()
    yield
    fonts._installed.cache_clear()


def test_a_title_and_a_tick_use_the_installed_font_that_has_their_letters(installed_font, caplog):
    figure = new_figure(f"a {IN_THE_FONT}", 2)
    figure.subplots().plot(["b", literal(IN_THE_FONT)], [1, 2])
    figure.savefig(svg := io.StringIO(), format="svg")
    assert svg.getvalue().count('href="#Triangle') == 2
    assert not caplog.records


def test_letters_that_no_font_has_are_boxes_and_are_told_of_once(caplog):
    result = fd.run(case("t253", title=f"a {IN_NO_FONT * 3}"))
    for _ in range(2):
        figure = result.plot()
        figure.savefig(io.BytesIO())
    assert figure.get_suptitle() == "a □□□"
    assert ["no installed font" in message for message in caplog.messages] == [True]


@pytest.mark.parametrize("suffix", ["png", "pdf"])
def test_a_title_in_any_script_raises_no_warning(suffix, tmp_path):
    figure = new_figure("传力杆 ダウエル 다웰 เดือย डॉवेल وتد 👩\u200d🔧", 1)
    figure.savefig(tmp_path / f"a.{suffix}", bbox_inches="tight")
    assert figure.get_suptitle().count(" ") == 6


def test_control_characters_become_spaces(tmp_path):
    result = fd.run(case("t253", title="a\vb\x1b[31m\0c\x85d\ufffee"))
    assert result.plot(tmp_path / "a.svg").get_suptitle() == "a b [31m c d e"
    assert ElementTree.parse(tmp_path / "a.svg").getroot().tag.endswith("svg")
