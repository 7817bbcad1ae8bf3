"""Users' tables, read as they were saved; and the CSV that is written for them."""

import csv
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fem_dowel import InputError, RangeWarning
from fem_dowel.physics.units import FORCE, LENGTH, NUMBER, STRESS
from fem_dowel.spreadsheets import MAX_MEGABYTES, _cells, line_list, read_spreadsheet
from fem_dowel.spreadsheets.writing import heading, write_sheet


@pytest.fixture
def read(tmp_path):
    def call(text, saved_as="utf-8", **options):
        path = tmp_path / "table.csv"
        path.write_bytes(text.encode(saved_as))
        return read_spreadsheet(path, **options)

    return call


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("Load (N),Gap (mm)\n2,0.5\n1234.5,-1.25\n", [2, 3]),
        ("Load [N]\tGap [mm]\r\n2\t0.5\r\n\r\n\t\r\n1234.5\t-1.25", [2, 5]),
        ("Load;Gap\nN;mm\n2;0,5\n1.234,5;-1,25\n", [3, 4]),
        ("Load;Gap\n(N);(mm)\n2;0,5\n1\u00a0234,5;−1,25\n", [3, 4]),
        ('"Load, N","Gap/mm"\n"2","0,5"\n"1234,5","-1,25"\n', [2, 3]),
        ('Load_N,Gap in mm\n2,.5\n"1,234.5",-125E-2\n', [2, 3]),
        ("Load (N),Gap (mm)\n2,0.5\n1234.5,1.25-\n", [2, 3]),
        ("Load,Gap\n2 N,500µm\n1.2345 kN,-1.25 mm\n", [2, 3]),
        ('"Load\n(N)","Gap\n(mm)"\n2,0.5\n1234.5,-1.25\n', [4, 5]),
        ("sep=|\nLoad (N)|Gap (mm)|\n2|0.5|\n1234.5|-1.25|\n", [3, 4]),
        ("# Load (N) Gap (mm)\n  2 0,5\n1234,5   -1,25\n", [2, 3]),
        ("Rig 4\nWidth,12,in\nBy,me\nLoad (N),Gap (mm)\n2,0.5\n1234.5,-1.25\nPeak,1234.5", [5, 6]),
        ("Load,Gap\nN,mm\n2,0.5\nBlock,2\nLoad,Gap\nN,mm\n1234.5,-1.25\nEnd\n", [3, 7]),
        (",Load (N),Gap (mm)\n,2,0.5\n,1234.5,-1.25\nMean,618,-0.4\n", [2, 3]),
        ("Key,1\n" * 9 + "Load (N),Gap (mm)\n2,0.5\n# a remark\n1234.5,-1.25\n", [11, 13]),
        ("Load,Gap\nN,mm\nFilter off,Filter off\n10 Hz,10 Hz\n\n2,0.5\n1234.5,-1.25\n", [6, 7]),
        ("Load,Gap\nN,mm\nLoad cell,LVDT\n2,0.5\n1234.5,-1.25\n", [4, 5]),
        ("t,Load,Gap\ns,N,mm\nGain,7,8\n0,2,0.5\n1,1234.5,-1.25\n", [4, 5]),
        ("Rig,A\nN,mm\nLoad,Gap\n2,0.5\n1234.5,-1.25\n", [4, 5]),
        ("Units\tN\tmm\nBy\tme\nX\tLoad\tGap\n0\t2\t0.5\n1\t1234.5\t-1.25\n", [4, 5]),
        ("Rig,A,B\nLoad,Gap,70412\nN,mm,mm\n2,0.5,1\n1234.5,-1.25,2\n", [4, 5]),
        ("Load (N),Gap (mm)\n2.0,0.5,7.5\n1234.5,-1.25\n", [2, 3]),
        ("Time;Load;Gap\ns;N;mm\n0;2;0,5;7\n1;1234,5;-1,25;8\n", [3, 4]),
    ],
)
def test_layouts_give_the_same_numbers(read, text, lines):
    table = read(text)
    load, gap = table.column("load", "--load"), table.column("Gap", "--gap")
    assert load.values(FORCE) == pytest.approx([2, 1234.5])
    assert gap.values(LENGTH) == pytest.approx([0.5e-3, -1.25e-3])
    assert table.lines.tolist() == lines


def test_labelled_rows_between_a_long_preamble_and_a_total(read):
    table = read("Key,1\n" * 12 + "id,F (N),u (mm)\n,-,-\nA,1,2\nB,3,4\nTotal,4,6\n")
    assert table.columns[1].values(FORCE).tolist() == [1, 3]
    assert table.notes == ("Passed over lines 1-12 (preamble); line 17 (footer).",)


def test_every_line_is_accounted_for(read):
    table = read("Rig 4\n\nA,B\nN,mm\n1,2\nERR,ERR\n3,\nBlock,2\nA,B\nN,mm\n5,6\n\nPeak,5\n")
    assert table.lines.tolist() == [5, 6, 7, 11]
    np.testing.assert_array_equal(table.columns[0].values(FORCE), [1, np.nan, 3, 5])
    assert table.notes == (
        "Passed over line 1 (preamble); lines 8-10 (between blocks); line 13 (footer).",
    )
    assert line_list(np.arange(1, 40, 2)).endswith("13, 15, ... (20 in all)")


def test_designs_hold_text(read):
    table = read(
        "Trial designs\n\nlabel,dowel.shape,dowel.diameter,dowel.modulus,dowel.poisson\n,,,ksi,\n"
        'A,round,1 1/2 in,29000,0.3\n"B, wide",tube,38mm,200 GPa,\n#4,round,1-1/4",,0.25\n'
    )
    label, shape, diameter, modulus, poisson = table.columns
    assert label.cells.tolist() == ["A", "B, wide", "#4"]
    assert (shape.name, shape.unit, shape.cells[1]) == ("dowel.shape", "", "tube")
    assert diameter.values(LENGTH) == pytest.approx([0.0381, 0.038, 0.03175])
    assert modulus.values(STRESS)[:2] == pytest.approx([199.948e9, 200e9], rel=1e-5)
    np.testing.assert_array_equal(poisson.values(NUMBER), [0.3, np.nan, 0.25])
    assert table.lines.tolist() == [5, 6, 7]


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("dowel.shape\nround\ntube\n", [["round", "tube"]]),
        ("d (in)\n1 1/2\n1 1/4\n", [["1 1/2", "1 1/4"]]),
        ("d (mm)\n38,5\n32\n", [["38,5", "32"]]),
        ("d\nmm\n38\nwide\n32\n", [["38", "wide", "32"]]),
        ("shape,d\nround,1 1/2 in\n", [["round"], ["1 1/2 in"]]),
        ("shape,rule\nround,vesic\n", [["round"], ["vesic"]]),
        ("a,b\n1,2\n", [["1"], ["2"]]),
        ("1,2\n3,4\n", [["1", "3"], ["2", "4"]]),
    ],
)
def test_one_column_one_row_or_no_headings(read, text, cells):
    assert [column.cells.tolist() for column in read(text).columns] == cells


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((code, "Obciążenie") for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1250")),
        *((code, "Prüfkraft") for code in ("cp1252", "cp850", "mac_roman")),
        ("cp1251", "Нагрузка"),
    ],
)
def test_encodings(read, encoding, name):
    table = read(f"{name} (kN);Weg (µm)\n1,5;2\n", encoding, expect=[name])
    assert [column.label for column in table.columns] == [f"{name} (kN)", "Weg (µm)"]
    assert ("--encoding" in table.remark) == (not encoding.startswith("utf"))


def test_a_doubtful_comma_needs_evidence_or_the_option(read):
    text = "F (N)\tu (mm)\n1,234\t1\n2,500\t{}\n"
    with pytest.raises(InputError, match=r"line 2.*'1,234'.*--decimal"):
        read(text.format(2)).columns[0].values(FORCE)
    for other, decimal, first in [
        (2, "comma", 1.234),
        (2, "point", 1234),
        ("0,5", None, 1.234),
        ("0.5", None, 1234),
    ]:
        assert read(text.format(other), decimal=decimal).columns[0].values(FORCE)[0] == first


@given(
    st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=6), st.sampled_from([".,", ",."])
)
def test_grouped_numbers_read_back(tmp_path_factory, hundredths, marks):
    cells = [f"{n / 100:,.2f}".translate(str.maketrans(".,", marks)) for n in hundredths]
    path = tmp_path_factory.mktemp("grouped") / "a.tsv"
    path.write_text("n\tF (N)\n" + "".join(f"1\t{cell}\n" for cell in cells))
    assert read_spreadsheet(path).columns[1].values(FORCE).tolist() == [n / 100 for n in hundredths]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n ,\n", "is empty"),
        ("F (N),u (mm)\n", "no rows"),
        ("\x7fELF\0\1\2 and so on, at some length", "not text"),
        ("F (N),u (mm)\n0,5,1,2\n0,7,1,4\n", "line 2: has more values"),
        ("F (N),u (mm)\n900,1\n950,2\n1,000,3\n", "line 4: has more values"),
        ("F (N),u (mm)\n900.5,1.5\n1,000.5,3.5\n", "line 3: has more values"),
        ("F (N)\tu (mm)\n1\t50\t0.1\n2\t90\t0.2\n3\t140\t0.3\n", "line 2: has more values"),
        ('F (N),u\n1,2\n3,"4\n5,6\n7,8\n', "line 3: opens a quote"),
        ("F,u\nN,mm\n" + "1,2\n" * 20 + "F,u\nkN,mm\n" + "1,2\n" * 10, "line 23: has other head"),
        ("F (N);u\n0,5;1\n0.75;2\n", "line 3.*decimal mark"),
        ("F,u\n1,2\n", "has no unit; give --unit"),
        ("F,u\nV,mm\n1,2\n", "unknown unit 'V'; give --unit"),
        ("F (N),u\nkN,mm\n1,2\n", "give --unit"),
        ("F (mm),u\n1,2\n", "not a unit of force"),
        ("F,u\n1 kN,2\n2 mm,3\n", "line 3.*not a unit of force"),
        ("F1 (N),F2 (N)\n1,2\n", r"several columns. Give --load .* 1 'F1 \(N\)', 2 'F2 \(N\)'"),
        pytest.param("1," * 3000, "limit of", id="wide"),
        pytest.param("x" * 300_000, "line of over", id="long"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=f"table.csv: .*{message}"):
        read(text).column("F", "--load").values(FORCE, option="--unit")


def test_a_summary_table_is_not_taken_for_the_record(read):
    with pytest.warns(RangeWarning, match="not read: line 2"):
        table = read("Peak (kN),Rate (mm)\n9,1\n\nF (N),u (mm)\n1,2\n3,4\n")
    assert table.columns[0].values(FORCE).tolist() == [1, 3]


def test_workbook_sheets_rows_and_numbers(tmp_path):
    rows = [[], [None, "Title"], [None, "F (N)", "id"], [None, 1.234, 7], [None, "2,5", "x"]]
    path = workbook(tmp_path / "a.xlsx", Notes=[["no numbers"]], Empty=[], Data=rows)
    table = read_spreadsheet(path)
    assert table.lines.tolist() == [4, 5]
    assert table.column("2", "--load").values(FORCE).tolist() == [1.234, 2.5]
    assert table.columns[1].cells.tolist() == ["7", "x"]
    assert "'Data'" in table.remark

    path = workbook(tmp_path / "b.xlsx", One=rows, Two=[["F (N)"], [9]])
    with pytest.raises(InputError, match="--sheet with one of: 'One', 'Two'"):
        read_spreadsheet(path)
    for sheet in ("two", "2"):
        assert read_spreadsheet(path, sheet=sheet).columns[0].cells.tolist() == ["9"]


def test_huge_and_broken_files_are_refused(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(MAX_MEGABYTES * 10**6 + 1)
    packed = zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with packed, packed.open("xl/workbook.xml", "w") as part:
        part.writelines([b" " * 10**6] * 251)
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "stray.xlsx")
    (tmp_path / "cut.xlsx").write_bytes((tmp_path / "stray.xlsx").read_bytes()[:900])
    (tmp_path / "cut.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(900))
    for name, message in {
        "big.csv": "limit of 100 MB",
        "packed.xlsx": "unpacks to more",
        "stray.xlsx": "stray cell",
        "cut.xlsx": "cannot be read",
        "cut.xls": "cannot be read",
    }.items():
        with pytest.raises(InputError, match=message):
            read_spreadsheet(tmp_path / name)


def test_spreadsheet_keeps_text_as_text_and_reads_back(tmp_path):
    path, size = tmp_path / "out.csv", heading("d", LENGTH, "us")
    names, sizes = ["=1+1", "Dübel, ø", " @x;+y", "-2.5"], np.array([-1.5, np.nan, 0.1 + 0.2, 2])
    write_sheet(path, {"=name": names, size: sizes})
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    assert list(csv.reader(path.read_text("utf-8-sig").splitlines())) == [
        ["'=name", "d (in)"],
        ["'=1+1", "-1.5"],
        ["Dübel, ø", ""],
        ["' @x;'+y", "0.3"],
        ["-2.5", "2"],
    ]
    assert read_spreadsheet(path).column("d", "").values(LENGTH)[0] == pytest.approx(-0.0381)


def test_a_failed_spreadsheet_leaves_the_old_file(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("old")
    with pytest.raises(ValueError, match="longer"):
        write_sheet(path, {"a": [1], "b": [1, 2]})
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_memory_is_in_proportion_to_the_rows(tmp_path):
    def peak(rows):
        path = tmp_path / f"{rows}.csv"
        path.write_text("Load (kN),Deflection (mm)\n" + "12.3456,0.123456\n" * rows)
        tracemalloc.start()
        try:
            assert len(read_spreadsheet(path).columns[0].values(FORCE)) == rows
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert (peak(40_000) - peak(10_000)) / 30_000 < 200  # bytes a row


@pytest.mark.parametrize(
    "settings",
    [
        ["2020-01-02-10:00"] * 3 + ["0  Zero"] * 3 + ["Scaling none", "Scaling table", "Scaled"],
        ["1", "2", "3", "Clock", "Load cell", "LVDT"],
        ["0.1 Tare", "0.2 Tare", "0 Tare", "Filter: a", "Filter: b", "Filter: c"],
    ],
)
def test_settings_that_start_with_a_number_are_not_readings(read, settings):
    head = ["Time CH=1", "Load CH=2", "Gauge CH=3", "s", "kN", "mm", *settings]
    rows = [*np.reshape(head, (-1, 3)), [], *([str(n)] * 3 for n in range(30))]
    table = read("LOGGER\n\n" + "\n".join(map("\t".join, rows)))
    assert table.column("load", "").values(FORCE).tolist() == [1000 * n for n in range(30)]
    assert table.column("gauge", "").unit == "mm"
    assert len(table.passed_over["settings"]) == len(settings) // 3


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp949", ["하중", "변위"]),
        ("gbk", ["载荷", "位移"]),
        ("cp950", ["荷重", "位移"]),
        ("cp932", ["試験力", "ストローク"]),
        ("cp1251", ["Нагрузка", "Прогиб"]),
    ],
)
def test_the_usual_names_of_columns_tell_the_code_page(read, encoding, names):
    table = read("{} (kN),{} (mm)\n1,2\n".format(*names), encoding)
    assert [column.name for column in table.columns] == names


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp949", "시편"), ("gbk", "试件"), ("cp950", "試體")]
)
def test_an_east_asian_code_page_is_chosen_or_offered(read, encoding, name):
    assert encoding in read(f"{name},F (kN)\n1,2\n", encoding).remark


@pytest.mark.parametrize(
    "text",
    [
        lambda: ("1," * 100 + "1\n") * 200_000,
        lambda: ("1 " * 100 + "1\n") * 200_000,
        lambda: "1,2\n" * 200_000 + "x," * 100,
    ],
    ids=["commas", "spaces", "a wide last row"],
)
def test_too_many_cells_are_refused_before_any_is_read(read, monkeypatch, text):
    monkeypatch.delattr(_cells, "_pack")
    with pytest.raises(InputError, match="limit of 20,000,000 cells"):
        read(text())
