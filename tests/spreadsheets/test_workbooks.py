"""Workbooks in which what is stored is not what the user sees."""

import random
import re
import zipfile

import openpyxl
import pytest
from support import DATA, ROOT

import fem_dowel as fd
from fem_dowel.physics.units import NUMBER, PERCENT, STRESS
from fem_dowel.spreadsheets import read_spreadsheet

BOOKS, T253 = DATA / "workbooks", ROOT / "examples" / "t253.toml"
pytestmark = pytest.mark.usefixtures("quiet")


def cells(path, **options):
    return {c.heading: c.cells.tolist() for c in read_spreadsheet(path, **options).columns}


@pytest.fixture
def book(tmp_path):
    """Save rows as a workbook, with merged ranges, and with (pattern, new) edits of its XML.

    ``formats`` gives number formats by column, and ``rename`` changes the name of each part.
    """

    def save(rows, merged=(), edits=(), formats=None, rename=str):
        made = openpyxl.Workbook()
        for row in rows:
            made.active.append(row)
        for corners in merged:
            made.active.merge_cells(corners)
        for column, number_format in (formats or {}).items():
            for cell in made.active[column]:
                cell.number_format = number_format
        made.save(first := tmp_path / "first.xlsx")
        path = tmp_path / "book.xlsx"
        with zipfile.ZipFile(first) as old, zipfile.ZipFile(path, "w") as new:
            for name in old.namelist():
                xml = old.read(name).decode()
                for pattern, text in edits if re.search("(sheet1|workbook).xml$", name) else ():
                    xml = re.sub(pattern, text, xml)
                part = zipfile.ZipInfo()
                part.filename = rename(name)  # as given, where ZipInfo would mend its slashes
                new.writestr(part, xml)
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


@pytest.mark.parametrize("number_format", ["0%", "0.00%", "0.0 %", "#,##0.0%;[Red]-0.0%"])
def test_a_percentage_is_the_number_that_is_shown(book, number_format):
    rows = [["LTE (%)", "poisson", "typed"], [0.7, 0.3, "2,5"], [0.12345, 0.07, "3,5"]]
    path = book(rows, formats={"A": number_format, "B": number_format})
    efficiency, poisson, _ = read_spreadsheet(path).columns
    assert efficiency.values(PERCENT).tolist() == [70, 12.345]
    assert poisson.values(NUMBER) == pytest.approx([0.3, 0.07])


@pytest.mark.parametrize("number_format", ['0"%"', r"0\%", "0_%"])
def test_a_percent_sign_that_is_only_text_changes_nothing(book, number_format):
    assert cells(book([["a"], [70]], formats={"A": number_format})) == {"a": ["70"]}


def test_a_sweep_takes_a_percentage_as_its_limit(book, out):
    rows = [["name", "checks.load_transfer_efficiency (%)"], ["A", 0.7], ["B", 0.95]]
    table = book(rows, formats={"B": "0%"})
    swept = fd.sweep(ROOT / "examples" / "joint.toml", table=table, out=out, results="utilisation")
    assert swept.failed == 0
    assert swept.column("checks.load_transfer_efficiency").tolist() == [70, 95]


def test_the_formats_of_an_old_workbook():
    assert cells(BOOKS / "formats.xls") == {
        "share": ["70%", "12.5%"],
        "label": ["70", "70"],
        "day": ["2024-01-02 00:00:00", "2024-01-03 00:00:00"],
        "far day": ["1700000000000", "-1700000000000"],
    }


@pytest.mark.parametrize("number_format", ["[h]:mm:ss", "yyyy-mm-dd", "h:mm"])
@pytest.mark.parametrize("number", [1_700_000_000_000, -1_700_000_000_000, 3_000_000, 1e300])
def test_a_number_too_large_for_its_date_format_stays_a_number(book, number_format, number, capfd):
    formula = [(r'(<c r="A3"[^>]*>)', r"\1<f>A2</f>"), (' fullCalcOnLoad="1"', "")]
    rows = [["t", "F"], [number, 1], [number, 2], [45293.5, 3]]
    *large, date = cells(book(rows, edits=formula, formats={"A": number_format}))["t"]
    assert list(map(float, large)) == [number, number]
    assert "12:00" in date
    assert capfd.readouterr().err == ""  # where a panic in Rust would print


@pytest.mark.parametrize(
    "rename",
    [
        lambda name: name.replace("/", "\\"),
        lambda name: name.replace("sheet1", "Sheet1"),
        str.upper,
    ],
    ids=["backslashes", "one capital", "all capitals"],
)
def test_parts_are_found_however_their_names_are_spelt(book, rename):
    path = book([["a", "b"], [0.5, "#REF!"], [0.25, 4]], formats={"A": "0%"}, rename=rename)
    assert cells(path) == {"a": ["50%", "25%"], "b": ["#REF!", "4"]}


def test_a_stray_cell_matters_only_on_the_sheet_that_is_read(tmp_path):
    made, path = openpyxl.Workbook(), tmp_path / "stray.xlsx"
    made.active["A1"], made.active["A2"] = "a", 1
    made.create_sheet("stray")["Z1048576"] = "x"
    made.save(path)
    assert cells(path, sheet="1") == {"a": ["1"]}
    with pytest.raises(fd.InputError, match="Give --sheet"):
        cells(path)
    made["stray"].sheet_state = "hidden"
    made.save(path)
    assert cells(path) == {"a": ["1"]}
    with pytest.raises(fd.InputError, match="stray cell"):
        cells(path, sheet="stray")


def test_a_point_marks_thousands_only_in_text(book):
    rows = [["d", "typed (psi)", "stored (psi)"], ["38,1", "4.000", 4.125], ["32", "5.500", 5.375]]
    _, typed, stored = read_spreadsheet(book(rows)).columns
    assert typed.values(STRESS) / fd.unit("psi") == pytest.approx([4000, 5500])
    assert stored.values(STRESS) / fd.unit("psi") == pytest.approx([4.125, 5.375])

    rows = [[*row, more] for row, more in zip(rows, ["other", "0.5", "1.250"], strict=True)]
    _, typed, stored, other = read_spreadsheet(book(rows)).columns
    assert other.values(NUMBER).tolist() == [0.5, 1.25]
    assert stored.values(STRESS) / fd.unit("psi") == pytest.approx([4.125, 5.375])
    with pytest.raises(fd.InputError, match=r"'4.000' may have a decimal mark or a thousands"):
        typed.values(STRESS)


@pytest.mark.parametrize("error", [OverflowError, type("PanicException", (BaseException,), {})])
def test_any_error_of_the_library_becomes_one_line(book, cli, monkeypatch, error):
    def rows(*_):
        yield ["a"]
        raise error

    monkeypatch.setattr("fem_dowel.spreadsheets._xlsx._rows", rows)
    code, _, err = cli("fit", T253, book([["a"], [1]]))
    assert (code, err.count("\n")) == (2, 1)
    assert "book.xlsx: cannot be read as an Excel workbook" in err


@pytest.mark.parametrize("name", ["all_three.xls", "merged.xlsx"])
def test_a_damaged_workbook_is_read_or_refused(name, tmp_path):
    chance, refused = random.Random(0), 0
    for _ in range(60):
        data = bytearray((BOOKS / name).read_bytes())
        for at in chance.sample(range(8, len(data)), 3):
            data[at] = chance.randrange(256)
        (tmp_path / name).write_bytes(data)
        try:
            read_spreadsheet(tmp_path / name)
        except fd.InputError:
            refused += 1
    assert 0 < refused < 60
