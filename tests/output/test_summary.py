"""A summary leads with what its reader came for, and a repr is one telling line."""

from functools import cache

import pytest
from support import ROOT

import fem_dowel as fd
from fem_dowel.physics.cautions import gathering

MAIN_RESULT = {
    "t253": "bearing stress",
    "diamond": "bearing stress",
    "crack": "working load",
    "deck": "max plank moment",
    "joint": "max dowel shear",
}


@cache
def solved(name):
    with gathering():
        return fd.run(ROOT / "examples" / f"{name}.toml")


@pytest.mark.parametrize("name", MAIN_RESULT)
def test_the_checks_and_a_few_results_come_first(name):
    result = solved(name)
    blocks = [block.splitlines() for block in result.summary().split("\n\n")]
    headings = [lines[0] for lines in blocks]
    leading = ["Checks (utilisation)", "Results"] if result.checks else ["Results"]
    start = headings.index(f"{result.run.title} ({result.run.name})") + 1
    assert headings[start : start + len(leading)] == leading
    main = blocks[headings.index("Results")][1:]
    assert len(main) <= 6 and any(MAIN_RESULT[name] in line for line in main)


@pytest.mark.parametrize("name", MAIN_RESULT)
def test_a_summary_leaves_no_result_out(name):
    summary = solved(name).summary()
    for row in solved(name)._listing().rows:
        assert row.name == "utilisation" or f"\n  {row.label}  " in summary


def test_a_repr_gives_the_outcome_and_the_first_results():
    text = repr(solved("t253"))
    assert text.startswith("<ShearTestResult 'AASHTO T253 specimen")
    assert "pass at utilisation 0.86; joint_shear = 2,127 lbf" in text  # Lorenz (2014), chapter 2


def test_a_repr_stays_one_short_line_for_many_designs_and_any_title():
    tables = fd.read_case(ROOT / "examples" / "dowel.toml")
    tables |= {"title": "two\nlines \x1b[31m " * 99}
    text = repr(fd.run(tables | {"load": {"shear": [f"{n} N" for n in range(1000, 2000)]}}))
    assert "1000 designs" in text and text.isprintable() and len(text) < 320


def test_jupyter_leads_with_the_checks_and_folds_the_rest_away():
    table = solved("joint")._repr_html_()
    marks = ('class="checks"', "<th>max dowel shear", "<details>", "<th>friberg shear")
    assert sorted(marks, key=table.index) == list(marks)
