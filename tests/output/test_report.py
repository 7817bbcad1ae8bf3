"""The calculation report, the Jupyter table, and what docs/paraview.md says of VTU files."""

import base64
import re
from functools import cache
from html.parser import HTMLParser
from itertools import pairwise
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from support import ROOT, read_vtu

import fem_dowel as fd
from fem_dowel.physics.cautions import gathering
from fem_dowel.physics.units import parse_unit

EXAMPLES = ROOT / "examples"
TITLE = r"<script>gap<0 & wet $5 $6 \$ </style> {{ 7 * 7 }}"
PARAVIEW = (ROOT / "docs" / "paraview.md").read_text(encoding="utf-8")


class Page(HTMLParser):
    """HTML as a reader meets it: its tags, the text under each heading, and its rows of cells."""

    def __init__(self, html):
        super().__init__()
        self.html, self.tags, self.sections, self.rows = html, [], {"": ""}, []
        self._open, self._heading = None, ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self._open = tag
        if tag == "tr":
            self.rows.append([])

    def handle_data(self, data):
        if not (text := " ".join(data.split())) or self._open == "style":
            return
        if self._open == "h2":
            self._heading, self.sections[text] = text, ""
            return
        self.sections[self._heading] += f"{text} "
        if self._open in ("td", "th"):
            self.rows[-1].append(text)

    def row(self, label):
        """The other cells of the last row with this label."""
        return [cells[1:] for cells in self.rows if cells[:1] == [label]][-1]


def example(name, **changes):
    return fd.read_case(EXAMPLES / f"{name}.toml") | changes


@cache
def solved(name):
    """An example or a study of one, under an awkward title."""
    if name == "fit":
        return fd.fit(example("t253", title=TITLE), EXAMPLES / "t253_record.csv")
    if name == "design":
        dowels = [{"shape": "ellipse", "height": "0.88 in", "width": "1.41 in"}]
        search = {"diameters": ["3/4 in", "1 in"], "dowels": dowels, "spacings": ["12 in"]}
        with gathering():
            return fd.design(example("joint", title=TITLE, design=search))
    if name == "equivalent":
        return fd.equivalent(example("diamond", title=TITLE))
    if name == "bearing":
        return solved("t253").bearing()
    return fd.run(example(name, title=TITLE))


@pytest.fixture
def report(tmp_path):
    def read(result, units=None):
        result.report(tmp_path / "report.html", units)
        return Page((tmp_path / "report.html").read_text(encoding="utf-8"))

    return read


@pytest.mark.parametrize(
    ("name", "figures"), [("t253", 2), ("joint", 3), ("fit", 1), ("design", 2)]
)
def test_a_report_is_whole_and_needs_no_network(report, name, figures):
    result = solved(name)
    page = report(result)
    assert TITLE in page.sections[""]
    assert f"fem-dowel {fd.__version__}" in page.sections[""]
    assert page.sections["Warnings"] == (" ".join(result.warnings) or "None.") + " "
    assert all(limit in page.sections["Limits of the model"] for limit in result.limits)
    for row in result._listing().rows:
        if row.name != "utilisation":
            section = page.sections["Derived values" if row.derived else "Results"]
            assert row.source and row.label in section and row.source.replace("`", "") in section
    for check in result.checks:
        assert f"{check.source} {check.utilisation:.2f} ok" in page.sections["Checks"]

    assert not {"script", "link", "a", "iframe", "object"} & {tag for tag, _ in page.tags}
    assert not re.search(r"://|url\(|@import", page.html)
    assert page.html.count("</style>") == 1
    images = [attributes["src"] for _, attributes in page.tags if "src" in attributes]
    assert len(images) == figures
    for image in images:
        assert base64.b64decode(image.removeprefix("data:image/png;base64,"))[1:4] == b"PNG"


def test_a_specimen_shows_inputs_as_typed_with_formulas_and_sources(report):
    page = report(solved("t253"))
    assert "joint width 1/8 in " in page.sections["Inputs"]
    assert page.row("modulus") == ["29000 ksi (default)"]
    value, formula = page.row("concrete modulus")
    assert value == f"{57000 * 6000**0.5:,.0f} psi" and "57000 sqrt(f'c)" in formula
    assert page.row("joint shear")[0] == "2,127 lbf"  # Lorenz (2014), chapter 2
    assert "2,700 psi 0.45 f'c / FS" in page.sections["Checks"]
    assert "FS = 1." in page.sections["Checks"]
    assert "Iowa State University" in page.sections["Sources"]
    assert "Stanton" not in page.sections["Sources"]


def test_inputs_in_other_units_are_also_converted(report):
    dowel = {"diameter": "1.5 in", "length": 0.4572, "poisson": 0.28765}
    page = report(fd.run(example("t253", dowel=dowel)), "si")
    assert page.row("diameter") == ["1.5 in (38.1 mm)"]
    assert page.row("length") == ["457.2 mm"]
    assert page.row("modulus") == ["199,948 MPa (default)"]
    assert "poisson 0.28765 " in page.sections["Inputs"]


def test_warnings_and_failures_come_before_the_inputs(report):
    concrete = {"strength": "1500 psi", "thickness": "12 in"}
    with pytest.warns(fd.RangeWarning):
        result = fd.run(example("t253", concrete=concrete, checks={"safety_factor": 1.5}))
    page = report(result)
    assert result.warnings[0] in page.sections["Warnings"]
    assert result.warnings[0] in Page(result._repr_html_()).sections[""]
    assert re.search(r"450 psi 0.45 f'c / FS \S+ FAILS, governs", page.sections["Checks"])
    assert "FS = 1.5." in page.sections["Checks"]
    assert ("tr", {"class": "fails"}) in page.tags
    order = list(page.sections)
    assert order.index("Warnings") < order.index("Checks") < order.index("Inputs")


def test_a_joint_numbers_every_dowel(report):
    slabs = {"lengths": ["15 ft"] * 6, "widths": ["10 ft"]}  # more dowels than a summary lists
    result = fd.run(example("joint", slabs=slabs))
    page, shears = report(result), result.to_dict()["results"]["dowel_shear"]
    listed = re.search(r"later one down\. (.*?) max dowel shear", page.sections["Results"])[1]
    numbers, values = zip(*re.findall(r"(\d+): (\S+)", listed), strict=True)
    assert list(map(int, numbers)) == list(range(1, 51))
    assert [float(v.replace(",", "")) for v in values] == pytest.approx(shears, rel=1e-3)
    assert page.row("westergaard stress")[0].count("; ") == 2
    assert "at least 70 %" in page.sections["Checks"]


def test_a_fit_names_its_record_and_makes_no_check(report):
    page = report(solved("fit"))
    assert "t253_record.csv: load is Load (lbf)" in page.sections["Notes"]
    assert page.sections["Checks"] == "Nothing is checked against a limit. "
    modulus = float(page.row("support modulus")[0].removesuffix(" pci").replace(",", ""))
    assert modulus == pytest.approx(1e6, rel=0.01)  # that of the synthetic record


def test_a_design_names_its_choice_and_ranks_the_rest(report):
    page = report(solved("design"))
    assert "The lightest is round 1 in at 12 in" in page.sections["Notes"]
    assert page.row("1")[0] == "round 1 in at 12 in"
    assert page.row("diameters") == ["3/4 in; 1 in"]
    assert page.row("dowels") == ["shape = ellipse, height = 0.88 in, width = 1.41 in"]


@pytest.mark.parametrize(
    "name", ["t253", "diamond", "joint", "deck", "bearing", "fit", "design", "equivalent"]
)
def test_a_title_stays_text_in_jupyter_and_in_plots(name, tmp_path):
    table = Page(solved(name)._repr_html_())
    assert TITLE in table.sections[""]
    assert "mathjax_ignore" in table.tags[0][1]["class"]
    assert "script" not in {tag for tag, _ in table.tags}
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        solved(name).plot(tmp_path / "plot.svg")
    assert TITLE in ElementTree.parse(tmp_path / "plot.svg").getroot().itertext()


def test_jupyter_shows_an_array_of_designs():
    result = fd.run(example("dowel", load={"shear": ["500 lbf", "1000 lbf"]}))
    assert ["shear stress", "1,000; 2,000 psi"] in Page(result._repr_html_()).rows


def table_under(heading):
    """The cells of the table in docs/paraview.md whose first column has this heading."""
    lines = re.search(rf"^\| {heading} \|.*\n.*\n((?:\|.*\n)+)", PARAVIEW, re.MULTILINE)[1]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines.splitlines()]


def names(text):
    return set(re.findall(r"`(\w+)`", text))


def test_the_docs_name_the_fields_and_units_of_each_vtu(tmp_path):
    units = {field.strip("`"): (us, si) for field, us, si, *_ in table_under("field")}
    seen = set()
    for models, first, _, further in table_under("model"):
        for name in [first] if "with" in models else models.split(", "):
            files = []
            for system in ("us", "si"):
                solved(name).write(tmp_path / "a.vtu", system)
                files.append(read_vtu(tmp_path / "a.vtu"))
            (_, us, volumes), (_, si, _) = files
            assert set(us) == names(further) | {"displacement", "deflection"}, name
            assert volumes.min() >= 0 and volumes.sum() > 0
            np.testing.assert_allclose(us["deflection"], -us["displacement"][:, 2])
            for field in us:
                us_unit, si_unit = (parse_unit(unit).size for unit in units[field])
                np.testing.assert_allclose(us[field] * us_unit, si[field] * si_unit)
            seen |= set(us)
    assert seen == set(units)


def test_the_docs_name_the_fields_of_a_bare_model(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(re.search(r"```python\n(.*?)```", PARAVIEW, re.DOTALL)[1])
    _, fields, _ = read_vtu("beam.vtu")
    assert set(fields) == names(re.search(r"This file has ([^.]*)", PARAVIEW)[1])
    assert fields["deflection"][0] == fields["displacement"][0, 2] < 0


def test_vtk_warps_a_specimen_unasked_and_finds_three_blocks(tmp_path):
    from vtkmodules.vtkFiltersCore import vtkConnectivityFilter, vtkThreshold
    from vtkmodules.vtkFiltersGeneral import vtkWarpVector
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    solved("t253").write(tmp_path / "a.vtu")
    reader, warp = vtkXMLUnstructuredGridReader(), vtkWarpVector()
    concrete, blocks = vtkThreshold(), vtkConnectivityFilter()
    reader.SetFileName(str(tmp_path / "a.vtu"))
    for source, sink in pairwise([reader, warp, concrete, blocks]):
        sink.SetInputConnection(source.GetOutputPort())
    warp.SetScaleFactor(1000)
    concrete.SetInputArrayToProcess(0, 0, 0, 0, "part")
    concrete.SetUpperThreshold(0)
    blocks.SetExtractionModeToAllRegions()
    blocks.Update()
    assert blocks.GetNumberOfExtractedRegions() == 3
    step = solved("t253").to_dict()["results"]["relative_deflection"]
    assert blocks.GetOutput().GetBounds()[4] == pytest.approx(-6 - 1000 * step, rel=0.01)
