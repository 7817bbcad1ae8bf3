"""Windows will not replace a file that Excel has open. Here a stand-in refuses in the same way."""

from pathlib import Path

import pytest
from support import DATA, ROOT

import fem_dowel as fd

T253 = ROOT / "examples" / "t253.toml"
SWEEP = ["sweep", T253, "--vary", "diameter=1 in:2 in:3", "--result", "face_deflection"]
CLOSE = "cannot write it; close it in Excel"


@pytest.fixture
def held(monkeypatch, tmp_path):
    """The patterns of the names that are open in another program."""
    patterns, replace, open_ = set(), Path.replace, Path.open

    def refuse(*paths):
        if any(p.exists() and p.match(pattern) for p in paths for pattern in patterns):
            raise PermissionError(13, "Access is denied")

    def opening(path, mode="r", *others, **options):
        if mode not in ("r", "rb"):
            refuse(path)
        return open_(path, mode, *others, **options)

    monkeypatch.setattr(Path, "replace", lambda old, new: refuse(old, new) or replace(old, new))
    monkeypatch.setattr(Path, "open", opening)
    monkeypatch.chdir(tmp_path)
    return patterns


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (["run", T253, "--vtu"], "a.vtu"),
        (["bearing", T253, "--report"], "a.html"),
        (["fit", T253, DATA / "lab" / "plain.csv", "--out"], "a.csv"),
        ([*SWEEP, "--out", "rows.csv", "--plot"], "a.png"),
    ],
)
def test_the_new_file_is_kept_beside_the_open_one(cli, held, command, name):
    path, second, third = (Path(name).with_stem(stem) for stem in ("a", "a (2)", "a (3)"))
    path.write_text("old")
    second.write_text("mine")
    held.add(name)
    code, out, err = cli(*command, name)
    assert (code, bool(out)) == (2, True)
    assert f"error: {name}: {CLOSE}" in err
    assert err.endswith(f"{third}\n")
    assert (path.read_text(), second.read_text()) == ("old", "mine")
    assert third.stat().st_size > 100
    assert not list(Path().glob(".*"))


def test_every_open_file_is_named_and_the_others_are_written(cli, held):
    for name in ("a.vtu", "a.vtu.py", "a.png"):
        Path(name).write_text("old")
    held.update(["a.vtu", "a.png"])
    err = cli("run", T253, "--vtu", "a.vtu", "--paraview", "--plot", "a.png")[2]
    assert f"a.vtu: {CLOSE}" in err
    assert f"a.png: {CLOSE}" in err
    assert "paraview" in Path("a.vtu.py").read_text()


def test_a_sweep_keeps_its_rows_until_the_file_is_closed(cli, held):
    Path("a.csv").write_text("old")
    held.add("a.csv")
    code, _, err = cli(*SWEEP, "--out", "a.csv")
    assert (code, Path("a.csv").read_text()) == (2, "old")
    assert f"a.csv: {CLOSE}" in err
    assert "run the same sweep again to resume" in err

    held.add("*partial*")
    (partial,) = Path().glob("*partial*")
    assert f"{partial}: {CLOSE}" in cli(*SWEEP, "--out", "a.csv")[2]
    held.clear()
    assert '"resumed": 3' in cli(*SWEEP, "--out", "a.csv", "--json")[1]


def test_the_rows_so_far_are_opened_just_before_the_end(held):
    def look(done, total):
        if done == total:
            held.add("*partial*")

    Path("a.csv").write_text("old")
    with pytest.raises(fd.InputError, match=rf"partial-\w+\.csv: {CLOSE}"):
        fd.sweep(T253, {"diameter": "1 in:2 in:3"}, out="a.csv", progress=look)
