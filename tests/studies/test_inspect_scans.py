"""Scans as scanners and agencies save them."""

import numpy as np
import openpyxl
import pytest
from pytest import approx
from scans import HEADINGS, IN_TURN, bars, lines, road, saved
from verdict_support import warned

import fem_dowel as fd
import fem_dowel.studies.inspect

pytestmark = pytest.mark.usefixtures("quiet")

ERRORS = np.random.default_rng(5).normal(0, 0.3, (2, 5, 12)).round(2)
JOINTS = [bars(*ERRORS[0]), bars(*ERRORS[1]), bars(tilt=2.0 * IN_TURN)]
CLEAN = lines(*JOINTS)
ROWS = CLEAN[1:]
NO_UNITS = HEADINGS.replace(" (in)", "")
LTPP = "JOINT_NO,BAR_NO,X_LOCATION,DEPTH,SIDE_SHIFT,VERTICAL_TILT,HORIZONTAL_SKEW"
ABBREVIATED = "Joint #,Bar No.,x [in],z [in],Long. shift [in],Vert. mis. [in],Hor. mis. [in]"
CASE = road(mesh={"size": "20 in"})


@pytest.fixture
def inspect(tmp_path):
    return lambda text, **how: fd.inspect(CASE, saved(tmp_path, text), **how)


def assert_as_clean(job, names=("1", "2", "3")):
    assert [joint.name for joint in job.judged] == list(names)
    assert [joint.outcome for joint in job.judged] == ["accept", "accept", "reject"]
    for joint, errors in zip(job.judged, ERRORS, strict=False):
        assert list(joint.errors.values()) == approx(np.abs(errors).max(axis=1) * fd.unit("in"))


def without_column(index, text=CLEAN):
    return [",".join(np.delete(row.split(","), index)) for row in text]


def printout(number):
    """One joint under a heading of its own, as a scanner prints it."""
    heading = ["Highway,US 1", "Date,3/4/2021", f"Joint no.:,{number}", "Bar spacing,12 in", ""]
    return [*heading, *without_column(0, lines(JOINTS[number - 1]))]


@pytest.mark.parametrize(
    "text",
    [
        ["Job 12: scans of 3 May", "", *CLEAN, "", "Checked by the inspector"],
        ["All dimensions in inches", NO_UNITS, *ROWS],
        [NO_UNITS, ",,in,in,in,in,in", *ROWS],
        [row.replace(",", ";").replace(".", ",") for row in CLEAN],
        [LTPP, ",,in,in,in,in,in", *ROWS],
        [ABBREVIATED, *ROWS],
        [HEADINGS, *sorted(ROWS, key=lambda row: -int(row.split(",")[1]))],
        [HEADINGS, *(row if row.split(",")[1] == "1" else row[1:] for row in ROWS)],
        [*printout(1), "", *printout(2), "", *printout(3)],
        [*CLEAN[:13], "1,Max,138,6,1,1,1", "Page 2", HEADINGS, *CLEAN[13:], "Mean,,72,5,0,0,0"],
        [HEADINGS, *(row.replace(",", ".0,", 2) for row in ROWS)],
    ],
    ids=[
        "title and footer", "unit above", "row of units", "decimal commas", "LTPP", "abbreviated",
        "sorted by bar", "joint named once", "printouts in a row", "pages and summaries",
        "12.0 for 12",
    ],
)  # fmt: skip
def test_another_spelling_gives_the_same_job(inspect, text):
    assert_as_clean(inspect(text))


def test_a_unit_is_given_once_or_else_is_asked_for(inspect):
    assert_as_clean(inspect([NO_UNITS, *ROWS], unit="in"))
    assert_as_clean(inspect(CLEAN, unit="mm"))
    with pytest.raises(fd.InputError, match="--unit"):
        inspect([NO_UNITS, *ROWS])
    with pytest.raises(fd.InputError, match=r"no joint could be judged.*line \d+"):
        inspect([NO_UNITS, *ROWS], unit="mm")


def test_a_file_for_each_joint_and_a_workbook(tmp_path):
    alone = [without_column(0, lines(joint)) for joint in JOINTS]
    paths = [saved(tmp_path, text, f"J{n}.csv") for n, text in enumerate(alone, start=1)]
    assert_as_clean(fd.inspect(CASE, paths), ("J1", "J2", "J3"))
    with pytest.raises(fd.InputError, match="twice"):
        fd.inspect(CASE, paths + paths[:1])
    book = openpyxl.Workbook()
    for row in [HEADINGS.split(","), *(list(map(float, row.split(","))) for row in ROWS)]:
        book.active.append(row)
    book.save(tmp_path / "scan.xlsx")
    assert_as_clean(fd.inspect(CASE, tmp_path / "scan.xlsx"))


def test_joints_of_one_number_in_two_lanes_are_two_joints(inspect):
    rows = [f"{row[0] if row[0] != '3' else 1}{row[1:]},{1 + (row[0] == '3')}" for row in ROWS]
    names = "1 (Lane 1)", "2 (Lane 1)", "1 (Lane 2)"
    assert_as_clean(inspect([HEADINGS + ",Lane", *rows]), names)


def test_a_column_in_doubt_is_asked_for(inspect):
    text = [HEADINGS.replace("Tilt", "Vertical translation"), *ROWS]
    with pytest.raises(fd.InputError, match=r"--tilt none.*6 'Vertical translation"):
        inspect(text)
    assert_as_clean(inspect(text, tilt=6))
    assert warned(inspect(text, tilt="none"), "no column of tilt")
    with pytest.raises(fd.InputError, match="several columns may be the skew"):
        inspect([HEADINGS.replace("Tilt", "Horizontal"), *ROWS])


def test_bars_without_positions_stand_where_the_design_has_their_numbers(inspect):
    job = inspect(without_column(2, [row for row in CLEAN if not row.startswith("2,7,")]))
    assert [[gap.y for gap in joint.gaps] for joint in job.judged] == [
        [],
        [approx(78 * 0.0254)],
        [],
    ]
    assert warned(job, "no column of position")


def test_an_extra_bar_is_judged_with_the_rest(inspect):
    joint = inspect([*CLEAN, "1,13,72,5.5,0,3,0"]).judged[0]
    assert (joint.bars, joint.outcome, joint.blamed) == (13, "reject", ("13",))


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("2,4,42,5.5,0,,0", "'Tilt (in)': is empty"),
        ("2,4,42,5.5,0,n/a,0", "cannot read 'n/a'"),
        ("2,4,42,5.5,0,0.2x,0", "cannot read '0.2x'"),
        ("2,4,42,5.5,0,2 kg,0", "cannot read '2 kg'"),
        ("2,4,error,error,error,error,error", "cannot read 'error'"),
        ("2,4,42,5,5,0,0,0", "more or fewer values"),
        ("2,4,42,0,0,0", "more or fewer values"),
        (",4,42,5.5,0,0,0", "'Joint': is empty"),
        ("2,4,42,55,0,0,0", "depth is outside the slab"),
        ("2,4,420,5.5,0,0,0", "off the slabs"),
        ("2,4,30.9,5.5,0,0,0", "overlaps another"),
    ],
)
def test_a_bad_row_names_its_line_and_costs_only_its_own_joint(inspect, row, words):
    job = inspect([*CLEAN[:16], row, *CLEAN[17:]])
    assert [joint.outcome for joint in job.judged] == ["accept", "review", "reject"]
    assert (job.unjudged, job.judged[1].fault[:7]) == (1, "line 17")
    assert words in job.judged[1].fault
    assert "line 17" in job.summary()


@pytest.mark.parametrize("row", ["3,12,138,,,,", "3,12,error,error,error,error,error", "3,12"])
def test_a_bad_last_row_is_no_footer(inspect, row):
    assert inspect([*CLEAN[:-1], row]).judged[2].fault.startswith("line 37")


def test_a_joint_with_a_remark_in_place_of_its_bars_is_not_lost(inspect):
    named = [HEADINGS, *(f"J{row}" for row in ROWS)]
    for text in ([*named, "J4,not scanned"], [*CLEAN[:13], "4,not scanned", *CLEAN[13:]]):
        assert (inspect(text).joints, inspect(text).unjudged) == (4, 1)


def test_a_short_row_among_columns_of_spaces_costs_its_joint(inspect):
    text = [HEADINGS.replace(",", "  "), *(row.replace(",", " ") for row in ROWS)]
    job = inspect([*text[:16], "2 4 42 5.5 0 0", *text[17:]])
    assert [joint.fault[:7] for joint in job.judged] == ["", "line 17", ""]


def test_too_many_joints_are_refused(inspect, monkeypatch):
    monkeypatch.setattr(fem_dowel.studies.inspect, "MAX_JOINTS", 2)
    with pytest.raises(fd.InputError, match="over 2 joints"):
        inspect(CLEAN)
