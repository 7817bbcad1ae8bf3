"""Case files as people type and save them."""

import pytest
from support import CASES, case

import fem_dowel as fd

TEXT = 'title = "Prüfkörper ½"\n' + (CASES / "t253.toml").read_text().replace(
    '"1.5 in"', '"1½ in"  # Ø'
).replace("psi", "lb/in²")


@pytest.fixture
def run(tmp_path):
    """Run text or bytes as the file case.toml."""

    def saved(content):
        path = tmp_path / "case.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return fd.run(path)

    return saved


def assert_is_the_reference(result):
    wanted = fd.run(CASES / "t253.toml").to_dict()["results"]
    assert result.to_dict()["results"] == pytest.approx(wanted, rel=1e-12)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(run, encoding, line_end):
    result = run(TEXT.replace("\n", line_end).encode(encoding))
    assert result.run.title == "Prüfkörper ½"
    assert_is_the_reference(result)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (" = ", "\u00a0=\u00a0"),
        ("\n", " \u00a0\n\t"),
        ('"t253"', '" T253 "'),
        ('"1½ in"', "'1 1/2\"'"),
        ('"18 in"', '"1\'-6\\""'),
        ("[joint]", '[foundation]\nrule = "Vesic Modified"\n[joint]'),
        ("[dowel]", "format = 1\n[dowel]"),
        ("[concrete]", "[concrete]\npoisson = 0.18"),
    ],
)
def test_typed_another_way(run, old, new):
    assert old in TEXT
    result = run(TEXT.replace(old, new))
    assert result.relative_deflection == pytest.approx(run(TEXT).relative_deflection, rel=1e-12)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("diameter", "diamter", "dowel.diamter: unknown key 'diamter'; did you mean 'diameter'?"),
        ("diameter", "Diameter", "did you mean 'diameter'?"),
        ("[concrete]", "[concreet]", "did you mean 'concrete'?"),
        ("[load]", "[deck]", "deck: does not apply to the t253 model"),
        ("[load]", "[[load]]", "must be one [load] table"),
        ('"t253"', '"t235"', "did you mean 't253'?"),
        ('model = "t253"', "", "model: is missing"),
        ('shear = "2000 lbf"', "", "load.shear: is missing"),
        ('"18 in"', "18", 'dowel.length: 18 has no unit: write "18 in" or "18 mm"'),
        ('"18 in"', "[0.45, 0.5]", "dowel.length: 0.45 has no unit"),
        ('"18 in"', "2026-01-18", "dowel.length: cannot read"),
        ('"18 in"', "18 in", "in 'length = 18 in'"),
        ('"18 in"', "“18 in”", "straight quotes"),
        ('"18 in"', '"18 in"\nlength = "20 in"', "Give each key once"),
        ('"18 in"', "[" * 5000 + "]" * 5000, "nested too deeply"),
        ("length =", "a." * 2000 + "length =", "nested too deeply"),
        ('"18 in"', "0x" + "f" * 5000, "not valid TOML"),
        ("[dowel]", "format = 2\n[dowel]", "format: this release reads format 1"),
        (TEXT, "# nothing\n", "is empty"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals_name_the_file_and_the_cure(run, old, new, words):
    with pytest.raises(fd.InputError, match=r"case\.toml: ") as refusal:
        run(TEXT.replace(old, new, 1))
    assert words in str(refusal.value)


def test_a_code_page_that_breaks_the_syntax_is_named_as_the_cause(run):
    with pytest.raises(fd.InputError, match="Save the file as UTF-8"):
        run('title = "表"'.encode("cp932"))


def test_the_size_limit(run):
    padding = 1_000_000 - len(TEXT.encode())
    assert_is_the_reference(run(TEXT + "#" * padding))
    with pytest.raises(fd.InputError, match="limit of 1 MB"):
        run(TEXT + "#" * (padding + 1))


def test_long_runs_of_spaces_are_read(run):
    assert_is_the_reference(run(TEXT + "# a" + " " * 900_000 + "b"))


@pytest.mark.parametrize(
    ("key", "value", "other"),
    [
        ("support_modulus", "1.5e6 psi", "contact_modulus"),
        ("contact_modulus", "1.5e6 pci", "support_modulus"),
    ],
)
def test_k_and_k0_mixed_up(key, value, other):
    with pytest.raises(fd.InputError, match=rf"^foundation\.{key}: .* suits foundation\.{other}"):
        fd.run(case("t253", foundation={key: value}))


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"dowel": {"diameter": "12 in"}}, "dowel.diameter"),
        ({"dowel": {"length": "0.1 in"}}, "dowel.length"),
        ({"dowel": {"embedment": "9 in"}}, "dowel.embedment"),
        ({"dowel": {"offset": "-9 in"}}, "dowel.offset"),
        ({"dowel": {"shape": "tube", "wall": "0.8 in"}}, "dowel.wall"),
        ({"dowel": {"shape": "ellipse"}}, "dowel.diameter"),
        ({"dowel": {"angle": "60 deg"}}, "dowel.angle"),
        ({"joint": {"width": "-1 mm"}}, "joint.width"),
        ({"concrete": {"poisson": "0.5"}}, "concrete.poisson"),
        ({"specimen": {"width": "1.5 in"}}, "specimen.width"),
        ({"specimen": {"block_length": "8 in"}}, "specimen.block_length"),
        (
            {"foundation": {"rule": "vesic", "contact_modulus": "4e6 psi"}},
            "foundation.contact_modulus",
        ),
    ],
)
def test_impossible_specimens_are_refused_by_key(changes, key):
    with pytest.raises(fd.InputError) as refusal:
        fd.run(case("t253", **changes))
    assert refusal.value.key == key


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("iosipescu", "height"),
        ("cantilever_gfrp", "diameter"),
        ("plate_dowel", "height"),
        ("diamond_offset", "height"),
        ("joint_corner", "diameter"),
    ],
)
def test_a_dowel_thicker_than_its_slab(name, size):
    with pytest.raises(fd.InputError, match=rf"^dowel\.{size}: .*concrete\.thickness"):
        fd.run(case(name, dowel={size: "2 in"}, concrete={"thickness": "1.9 in"}))


def test_a_dowel_of_one_and_a_half_metres_warns():
    with pytest.warns(fd.RangeWarning, match=r"dowel\.diameter is far outside practice"):
        result = fd.run(case("bar_collapse", dowel={"diameter": "1.5 m"}))
    assert result.to_dict()["warnings"] == list(result.warnings)
    assert "check its unit" in result.summary()


def test_results_come_in_the_units_of_the_case():
    assert fd.run(CASES / "t253.toml").to_dict()["units"]["face_deflection"] == "in"
    assert fd.run(CASES / "bar_collapse.toml").to_dict()["units"]["face_deflection"] == "mm"
