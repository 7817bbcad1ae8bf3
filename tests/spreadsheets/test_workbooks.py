"""Workbooks in which what is stored is not what the user sees."""

import re
import zipfile

import openpyxl
import pytest
from support import DATA, ROOT

import fem_dowel as fd
from fem_dowel.spreadsheets import read_spreadsheet

BOOKS, T253 = DATA / "workbooks", ROOT / "examples" / "t253.toml"
pytestmark = pytest.mark.usefixtures("quiet")


def cells(path, **options):
    return {c.heading: c.cells.tolist() for c in read_spreadsheet(path, **options).columns}


@pytest.fixture
def book(tmp_path):
    """Save rows as a workbook, with merged ranges, and with (pattern, new) edits of its XML."""

    def save(rows, merged=(), edits=()):
        made = openpyxl.Workbook()
        for row in rows:
            made.active.append(row)
        for corners in merged:
            made.active.merge_cells(corners)
        made.save(first := tmp_path / "first.xlsx")
        path = tmp_path / "book.xlsx"
        with zipfile.ZipFile(first) as old, zipfile.ZipFile(path, "w") as new:
            for name in old.namelist():
                xml = old.read(name).decode()
                for pattern, text in edits if re.search("(sheet1|workbook).xml$", name) else ():
                    xml = re.sub(pattern, text, xml)
                new.writestr(name, xml)
        return path

    return save


@pytest.mark.parametrize("name", ["error_cell.xls", "error_cell_prefixed.xlsx", "all_three.xls"])
def test_a_cell_with_no_value_fails_its_row(name, out):
    swept = fd.sweep(T253, table=BOOKS / name, out=out)
    assert [bool(error) for error in swept.column("error")] == [False, True, False]


@pytest.mark.parametrize(
    "edit",
    [
        (r' r="[A-Z]*\d+"', ""),
        (r'<c (r="\w+") (t="\w+")', r"<c \2 \1"),
        ('"', "'"),
        (r"(<c |<v>|<row )", r"\n  \1"),
    ],
    ids=["no addresses", "type first", "single quotes", "indented"],
)
def test_an_error_is_found_however_the_xml_is_spelt(book, edit):
    path = book([["a", "b"], [1, 2], [3, "#REF!"], [5, 6]], edits=[edit])
    assert cells(path)["b"] == ["2", "#REF!", "6"]


@pytest.mark.parametrize("name", ["merged.xlsx", "all_three.xls"])
def test_a_merged_value_reaches_every_row(name):
    assert cells(BOOKS / name)["joint.width"] == ["0.5 in"] * 3


def test_merged_blocks_words_and_errors(book):
    rows = [["id", "h", "w"], ["A", 1, 2], ["B", 3], ["C"], ["D", "#N/A", 4], ["E", None, 5]]
    found = cells(book(rows, ["B3:C4", "B5:B6"]))
    assert found["h"] == ["1", "3", "3", "#N/A", "#N/A"]
    assert found["w"] == ["2", "3", "3", "4", "5"]
    words = [["name", "rule"], ["first", "vlasov"], ["second"], ["third"]]
    assert cells(book(words, ["B2:B4"]))["rule"] == ["vlasov"] * 3


def test_cells_merged_to_make_room_add_nothing(book):
    rows = [["2024 tests"], ["name", "F", None, "d"], [None, "kN", None, "mm"]]
    rows += [["A", 1, None, 2], [], ["B", 3, None, 4]]
    merged = ["A1:D1", "A2:A3", "B2:C2", "B3:C3", "A4:A5", "B4:C5", "D4:D5", "B6:C6"]
    columns = read_spreadsheet(book(rows, merged)).columns
    assert {c.label: c.cells.tolist() for c in columns} == {
        "name": ["A", "B"],
        "F (kN)": ["1", "3"],
        "d (mm)": ["2", "4"],
    }


def test_formulas_that_were_never_computed_are_refused(cli, out):
    path = BOOKS / "uncomputed_formulas.xlsx"
    for arguments in (["sweep", T253, "--out", out, "--table"], ["fit", T253]):
        code, _, err = cli(*arguments, path)
        assert code == 2
        assert re.search("line 3, column 3: .* open the workbook in Excel and save it", err)


def test_formulas_that_excel_computed_are_read(book):
    rows = [["a", "b"], [1, "=A2*0"], [2, '=""'], [3, 4]]
    edits = [
        (' fullCalcOnLoad="1"', ""),
        (r"(A2\*0</f>)<v ?/?>(</v>)?", r"\1<v>0</v>"),
        ('<c r="B3"', '<c r="B3" t="str"'),
    ]
    assert cells(book(rows, edits=edits))["b"] == ["0", "", "4"]


def test_a_formula_with_no_result_is_warned_of_even_in_the_last_row(book, out):
    swept = fd.sweep(T253, table=book([["diameter (mm)"], [25], ["=A2*2"]]), out=out)
    assert "first in line 3; open the workbook in Excel" in swept.warnings[0]


def test_a_hidden_sheet_is_read_only_when_asked_for():
    assert cells(BOOKS / "hidden_sheet.xlsx")["name"] == ["A", "C"]
    assert cells(BOOKS / "hidden_sheet.xlsx", sheet="lookup") == {"": ["5"]}
