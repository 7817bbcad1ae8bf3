"""The manual: its code runs, its links lead somewhere, and its lists are those of the code."""

import inspect
import json
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest
import typer
from reference_pages import pages
from support import ROOT

import fem_dowel as fd
from fem_dowel.cases.run import recipes
from fem_dowel.cli import app
from fem_dowel.physics.cautions import gathering
from fem_dowel.physics.quantities import parse_quantity

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_code_of_a_page_runs(page, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", page.read_text("utf-8")):
        assert language in ("python", "toml", "sh", "text")
        with gathering():
            if language == "python":
                exec(compile(code, page.name, "exec"), names)
            elif language == "toml" and "model" in (case := tomllib.loads(code)):
                assert fd.run(case).to_dict()["results"]
        for line in re.findall(r"(?m)^fem-dowel (.*)", code * (language == "sh")):
            command, _, target = line.partition(" > ")
            status, out, err = cli(*shlex.split(command, comments=True))
            assert status == 0, err
            if target:
                Path(target).write_text(out, encoding="utf-8")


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
