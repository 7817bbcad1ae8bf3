"""The manual: its code runs and prints what is shown, its links lead somewhere, its lists hold."""

import inspect
import json
import re
import shlex
import shutil
import tomllib
from doctest import ELLIPSIS, OutputChecker
from pathlib import Path

import pytest
import typer
from reference_pages import pages
from sketches import SKETCHES
from support import ROOT

import fem_dowel as fd
from fem_dowel.cases.run import recipes
from fem_dowel.cli import app
from fem_dowel.physics.cautions import gathering
from fem_dowel.physics.quantities import parse_quantity

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def follow(page, cli):
    """Do what a page says, in the current folder, and compare the output that it shows.

    A ``toml`` block that opens with ``# NAME.toml`` is saved, and a ``diff`` block edits the last
    one saved. A ``text`` block straight after an ``sh`` block is its output; ``...`` skips some.
    """
    names, saved, printed = {}, None, None
    blocks = re.findall(r"(?ms)(^```\s+)?^```(\w+)\n(.*?)(?=^```)", page.read_text("utf-8"))
    for adjoins, language, code in blocks:
        assert language in ("python", "toml", "diff", "sh", "text")
        if language == "python":
            with gathering():
                exec(compile(code, page.name, "exec"), names)
        elif language == "toml" and (named := re.match(r"# (\w+\.toml)\n", code)):
            saved = Path(named[1])
            saved.write_text(code, encoding="utf-8")
        elif language == "toml" and "model" in (case := tomllib.loads(code)):
            with gathering():
                assert fd.run(case).to_dict()["results"]
        elif language == "diff":
            old, new = (line[1:] for line in code.splitlines())
            before, after = saved.read_text("utf-8").split(old)
            saved.write_text(before + new + after, encoding="utf-8")
        elif language == "text" and adjoins and printed is not None:
            assert OutputChecker().check_output(code, printed, ELLIPSIS), printed
        printed = commands(code, cli) if language == "sh" else None


def commands(code, cli):
    """Run the lines that call fem-dowel, and return what they print."""
    printed = ""
    for line in re.findall(r"(?m)^fem-dowel (.*)", code):
        command, _, target = line.partition(" > ")
        status, out, err = cli(*shlex.split(command, comments=True))
        assert status == 0, err
        if target:
            Path(target).write_text(out, encoding="utf-8")
        else:
            printed += err + out
    return printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_code_of_a_page_runs(page, cli, tmp_path, monkeypatch):
    if page.name != "tutorial.md":  # whose reader starts with an empty folder
        shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    follow(page, cli)


def test_stale_output_is_noticed(cli, tmp_path):
    page = tmp_path / "page.md"
    page.write_text("```sh\nfem-dowel --version\n```\n\n```text\n...0.0.1\n```\n", encoding="utf-8")
    with pytest.raises(AssertionError, match=fd.__version__):
        follow(page, cli)


@pytest.mark.parametrize("sketch", SKETCHES, ids=lambda sketch: sketch.__name__)
def test_a_sketch_opens_a_page_and_names_real_keys(sketch):
    opening = rf"# .*\n\n(.+\n)*\n?!\[.*\]\(images/sketch_{sketch.__name__}.png\)"
    assert any(re.match(opening, page.read_text("utf-8")) for page in PAGES)
    labels = " ".join(text.get_text() for axes in sketch().axes for text in axes.texts)
    keys = re.findall(r"(\w+)\n?\.(\w+)", labels)
    assert keys
    for table, key in keys:
        rows = re.findall(rf"(?s)## `\[+{table}\]+`(.*?)(?=\n## |$)", text_of("keys.md"))
        assert f"| `{key}` |" in "".join(rows), f"{table}.{key}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    assert page.parent == ROOT or f"(docs/{page.name})" in PAGES[0].read_text("utf-8")
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8").lower())
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_pages_of_keys_and_results_are_current():
    for path, text in pages().items():
        assert path.read_text("utf-8") == text, "run python tests/reference_pages.py"


def test_every_command_and_option_is_listed():
    commands = typer.main.get_command(app).commands
    options = {name for c in commands.values() for p in c.params for name in p.opts if "--" in name}
    page = text_of("command-line.md")
    assert set(re.findall(r"`(--[\w-]+)`", page)) == options | {"--version"}
    assert set(re.findall(r"(?m)^\| `(\w+) [A-Z\[]", page)) == commands.keys()


def test_every_public_name_is_in_the_manual():
    manual = text_of("python.md") + text_of("your-own-model.md") + text_of("keys.md")
    for name in (*fd.__all__, *fd.assemblies.__all__):
        assert re.search(rf"[`.]{name}[`(]", manual), name
    assert sorted(recipes()) == fd.assemblies.__all__
    for name in fd.elements.__all__:
        assert (
            f"`{name}({', '.join(inspect.signature(getattr(fd.elements, name)).parameters)})`"
            in manual
        )


def test_the_spellings_that_are_shown_are_read():
    table = text_of("case-files.md").split("| for | examples |")[1].split("\n\n")[0]
    for row in table.splitlines()[2:-1]:
        dimensions = {parse_quantity(value).unit.dimension for value in re.findall("`(.*?)`", row)}
        assert len(dimensions) == 1


def test_the_counts_are_those_of_verify(cli):
    document = json.loads(cli("verify", "--json")[1])
    cells, states = document["cells"], ("match", "rough", "erratum")
    for source in document["sources"]:
        counts = [sum((c["source"], c["status"]) == (source, s) for c in cells) for s in states]
        row = r"\| `{}` \|.*\| {} \| {} \| {} \|".format(source, *counts)
        assert re.search(row, text_of("verification.md"))
    (headline,) = re.findall(r"(?s)recomputes .*? errata", PAGES[0].read_text("utf-8"))
    totals = [len(cells), *(document["results"][state] for state in states)]
    assert list(map(int, re.findall(r"\d+", headline))) == totals


def test_one_version():
    assert f"\nversion: {fd.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
