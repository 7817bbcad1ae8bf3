"""What every command does with good and bad files: one message, clean JSON, nothing lost."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from support import DATA, case

import fem_dowel as fd
from fem_dowel.benchmarks.tables import lorenz_2014
from fem_dowel.cases.files import examples

RECORD = DATA / "lab" / "plain.csv"
T253, DIAMOND, FLOOR = (
    examples()[name].read_text("utf-8") for name in ("t253", "diamond", "floor")
)
QUICK = '\nshapes = ["round"]\nspacings = ["12 in"]\n[mesh]\nsize = "30 in"\n'
#: Each command that reads a case: one that suits it, and its other arguments.
COMMANDS = {
    "run": (T253, []),
    "bearing": (T253, []),
    "fit": (T253, [RECORD]),
    "equivalent": (DIAMOND.replace('"diamond"\nside', '"rectangle"\nlength="12 in"\nwidth'), []),
    "design": (FLOOR[: FLOOR.index("\nshapes")] + QUICK, []),
}
OUTPUTS = [
    *((command, "--plot", "png") for command in COMMANDS),
    *((command, "--report", "html") for command in COMMANDS),
    ("run", "--vtu", "vtu"),
    ("fit", "--out", "csv"),
]
BAD_FILES = {
    "missing": lambda path: None,
    "folder": Path.mkdir,
    "empty": Path.touch,
    "blank": lambda path: path.write_text(" \n\n", "utf-16"),
    "prose": lambda path: path.write_text("Dear Sir,\nthe results follow.\n"),
    "json": lambda path: path.write_text('{"model": "t253"}'),
    "image": lambda path: path.write_bytes(b"\x89PNG\r\n\x1a\n" + bytes(range(256)) * 8),
    "zeros": lambda path: path.write_bytes(bytes(999)),
    "cut workbook": lambda path: path.write_bytes(
        (DATA / "lab" / "workbook.xlsx").read_bytes()[:3000]
    ),
}


@pytest.fixture
def folder(tmp_path):
    (made := tmp_path / "Prüfung é [1]").mkdir()
    return made


@pytest.fixture
def command(cli, folder):
    """Run a command on its own case, or on other text, saved in an awkward place."""

    def call(name, *options, text=None, encoding="utf-8", newline="\n"):
        own, arguments = COMMANDS[name]
        (folder / "mön cas.toml").write_text(text or own, encoding, newline=newline)
        return cli(name, folder / "mön cas.toml", *arguments, *options)

    return call


def assert_refused(outcome, *words):
    code, out, err = outcome
    assert (code, out) == (2, "")
    assert err.startswith("error: ")
    assert err.endswith("\n")
    assert err[:-1].isprintable()
    for word in words:
        assert str(word) in err


@pytest.mark.parametrize("name", COMMANDS)
def test_json_stands_alone_and_is_the_same_however_the_case_is_saved(command, name):
    code, out, err = command(name, "--json")
    assert (code, err) == (0, "")
    document = json.loads(out, parse_constant=pytest.fail)
    assert document.keys() >= {"model", "results", "units", "warnings"}
    assert document["results"].keys() == document["units"].keys()
    assert command(name, "--json", encoding="utf-16", newline="\r\n") == (0, out, "")
    metric = json.loads(command(name, "--json", "--units", "SI")[1])
    assert {"in", "psi", "pci", "lbf"}.isdisjoint(metric["units"].values())


def test_a_warning_goes_into_the_json(command):
    code, out, err = command("run", "--json", text=T253.replace("6000 psi", "600 psi"))
    assert (code, err) == (0, "")
    assert "far outside practice" in json.loads(out)["warnings"][0]


def test_the_summary_is_short_and_echoes_the_moduli(command):
    code, out, _ = command("run")
    assert code == 0
    assert len(out.splitlines()) < 40
    assert "4,044,060 psi" in out


@pytest.mark.parametrize("kind", BAD_FILES)
@pytest.mark.parametrize("name", COMMANDS)
def test_a_bad_case_file(cli, folder, name, kind):
    BAD_FILES[kind](path := folder / "bad one.toml")
    assert_refused(cli(name, path, *COMMANDS[name][1], "--json"), path)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("kind", BAD_FILES)
def test_a_bad_record(command, folder, kind, suffix):
    BAD_FILES[kind](path := folder / f"bad one.{suffix}")
    assert_refused(command("fit", path), path)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_bad_key_names_the_file_the_key_and_the_cure(command, name):
    text = COMMANDS[name][0].replace("[joint]\nwidth", "[joint]\nwidht")
    assert_refused(command(name, text=text), "mön cas.toml", "joint.widht", "mean 'width'")


@pytest.mark.parametrize("name", [name for name in COMMANDS if name != "run"])
def test_a_case_of_the_wrong_model(command, name):
    assert_refused(command(name, text=examples()["deck"].read_text("utf-8")), "mön cas.toml")


def test_the_case_and_the_record_swapped(cli):
    assert_refused(cli("fit", RECORD, examples()["t253"]), RECORD, "not valid TOML")


@pytest.mark.parametrize(("name", "option", "suffix"), OUTPUTS)
def test_an_output_that_cannot_be_written(command, folder, name, option, suffix):
    lost = folder / "no such" / f"out.{suffix}"
    assert_refused(command(name, option, lost), lost, "folder does not exist")
    (taken := folder / f"out.{suffix}").mkdir()
    assert_refused(command(name, option, taken), taken, "is a folder")


@pytest.mark.parametrize("name", COMMANDS)
def test_outputs_survive_a_failed_run(command, folder, name):
    (plot := folder / "old é.png").write_text("old")
    assert_refused(command(name, "--plot", plot, text="model = 1"))
    assert_refused(command(name, "--plot", plot, "--report", folder / "no such" / "r.html"))
    assert plot.read_text() == "old"
    assert {path.name for path in folder.iterdir()} == {"old é.png", "mön cas.toml"}
    assert command(name, "--plot", plot)[0] == 0
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_an_output_may_not_replace_the_case_or_have_an_unknown_format(command, folder):
    assert_refused(command("run", "--report", folder / "mön cas.toml"), "already an input")
    assert (folder / "mön cas.toml").read_text("utf-8") == T253
    assert_refused(command("run", "--plot", folder / "a.docx"), "a.docx", "png")
    assert_refused(command("run", "--pvd", folder / "a.pvd"), "[moving]")
    assert len(list(folder.iterdir())) == 1


def test_examples_are_listed_and_unknown_names_refused(cli):
    code, out, _ = cli("example")
    assert (code, [line.split()[0] for line in out.splitlines()]) == (0, list(examples()))
    assert cli("example", "T253.toml") == (0, T253, "")
    assert cli("example", "t253_record")[1] == examples()["t253"].with_name(
        "t253_record.csv"
    ).read_text("utf-8")
    assert_refused(cli("example", "t235"), "t253")
    assert_refused(cli("verify", "lorenz"), "lorenz_2014")


@pytest.mark.parametrize("arguments", [["run"], ["runn"], ["run", "a.toml", "--units", "cgs"]])
def test_bad_usage_exits_2(cli, arguments):
    code, out, err = cli(*arguments)
    assert (code, out) == (2, "")
    assert "Error: " in err


def test_verify_finds_no_miss(cli):
    code, out, err = cli("verify", "--json")
    document = json.loads(out)
    assert (code, err, document["results"]["miss"]) == (0, "", 0)
    lorenz = [cell["status"] for cell in document["cells"] if cell["source"] == "lorenz_2014"]
    assert (len(lorenz), lorenz.count("match"), lorenz.count("erratum")) == (183, 181, 2)


def test_verify_shows_the_errata(cli):
    code, out, _ = cli("verify", "lorenz_2014")
    assert code == 0
    assert out.count(" erratum: ") == 2
    assert "lorenz_2014: 183 cells; 181 match, 0 rough, 2 erratum, 0 miss" in out


def test_verify_exits_1_on_a_miss(cli, monkeypatch):
    rows = lorenz_2014.rows("lorenz_2014.csv")[:3]
    rows[1]["printed"] = str(1.001 * float(rows[1]["printed"]))
    monkeypatch.setattr(lorenz_2014, "rows", lambda name: rows)
    code, out, _ = cli("verify", "lorenz_2014")
    assert (code, out.count("MISS")) == (1, 1)
    code, out, _ = cli("verify", "lorenz_2014", "--json")
    assert (code, json.loads(out)["results"]["miss"]) == (1, 1)


def in_new_process(*arguments):
    """The finished process, and the packages that it imported."""
    call = [sys.executable, "-X", "importtime", "-m", "fem_dowel", *map(str, arguments)]
    done = subprocess.run(call, capture_output=True, text=True, check=False)
    lines = (line for line in done.stderr.splitlines() if line.startswith("import time:"))
    return done, {line.split("|")[-1].strip().split(".")[0] for line in lines}


@pytest.mark.parametrize("arguments", [["--help"], ["run", "--help"], ["example", "t253"]])
def test_help_loads_neither_numpy_nor_scipy(arguments):
    done, packages = in_new_process(*arguments)
    assert done.returncode == 0
    assert "typer" in packages
    assert packages.isdisjoint({"numpy", "scipy", "matplotlib"})


def test_a_real_process_prints_what_python_gives_without_matplotlib():
    done, packages = in_new_process("run", DATA.parent / "cases" / "t253.toml", "--json")
    assert json.loads(done.stdout) == fd.run(case("t253")).to_dict()
    assert "matplotlib" not in packages
