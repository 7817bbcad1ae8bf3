"""The promise: whatever the manual of a release lists is still there, and means the same."""

import json
from functools import cache, reduce
from inspect import Parameter, signature

import pytest
import typer
from support import DATA, ROOT

import fem_dowel as fd
from fem_dowel.cases.files import examples
from fem_dowel.cli import app
from fem_dowel.physics.cautions import gathering

RELEASES = {
    version: json.loads((DATA / f"release_{version}.json").read_text("utf-8"))
    for version in ("0_1", "0_2")
}
T253, RECORD = ROOT / "examples" / "t253.toml", ROOT / "examples" / "t253_record.csv"
ANY_RESULT = "to_dict summary plot report warnings checks governing units utilisation"
BAR = "write model solution profile length_class bearing curve"
#: For each heading of the page of results: an example, and the members that the manual names.
RESULTS = {
    "Every model of one bar": ("t253", BAR),
    "cantilever": ("cantilever", BAR),
    "iosipescu, t253 and cracked_beam": ("iosipescu", BAR),
    "dowel and crack": ("dowel", BAR),
    "crack and cracked_beam": ("crack", BAR),
    "crack": ("crack", BAR),
    "cracked_beam": ("cracked_beam", BAR),
    "dowel, with a diamond": ("diamond", "write model solution"),
    "joint": ("joint", "write model solution dowel bearing write_series"),
    "deck": ("deck", "write model solution"),
    "bearing": ("bearing", "around below"),
    "curve": ("to collapse", "to_csv write_series"),
    "design": ("design", "best candidates standard"),
    "equivalent": ("equivalent", ""),
    "fit, from records": ("fit", "to_csv"),
    "fit, along the bar": ("fit along", "parameters"),
    "sweep": ("sweep", "column path"),
}


def each(part):
    """Run a test for each entry of this part of each release: its name, and what was released."""
    entries = [
        pytest.param(name, released, id=f"{version}-{name}")
        for version, release in RELEASES.items()
        for name, released in release.get(part, {}).items()
    ]
    return pytest.mark.parametrize(("name", "released"), entries)


@cache
def result_of(name, folder=None):
    along = {"position": [0, 0.025, 0.05, 0.1, 0.2], "deflection": [28e-6, 16e-6, 6e-6, -7e-7, 0]}
    studies = {
        "bearing": lambda: fd.run(T253).bearing(),
        "to collapse": lambda: fd.run(examples()["curve"]).curve(),
        "design": lambda: fd.design(
            fd.read_case(examples()["joint"]) | {"design": {"diameters": ["1.5 in"]}}
        ),
        "equivalent": lambda: fd.equivalent(examples()["diamond"]),
        "fit": lambda: fd.fit(T253, RECORD),
        "fit along": lambda: fd.fit(T253, load="4000 lbf", **along),
        "sweep": lambda: fd.sweep(T253, {"diameter": "1 in,2 in"}, out=folder / "a.csv"),
    }
    with gathering():
        return studies[name]() if name in studies else fd.run(examples()[name])


@pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)
def test_names_and_examples(release):
    assert set(release["names"]) <= set(fd.__all__)
    assert all(getattr(fd, name) for name in release["names"])
    assert set(release["examples"]) <= examples().keys()


@each("signatures")
def test_a_call_that_worked_still_does(name, released):
    found = signature(reduce(getattr, name.split("."), fd)).parameters
    found = {key: parameter for key, parameter in found.items() if key != "self"}
    for place, (key, kind, default) in enumerate(released):
        now = found[key]
        assert now.kind.name.lower() == kind
        assert kind == "keyword_only" or list(found).index(key) == place
        assert default == "required" or repr(now.default) == default
    added = found.keys() - {key for key, _, _ in released}
    assert all(found[key].default is not Parameter.empty for key in added)


@each("keys")
def test_keys_and_their_defaults(name, released):
    fields = getattr(fd, name).model_fields
    for key, default in released.items():
        assert key in fields
        assert default == "required" or fields[key].default == default
    assert not any(fields[key].is_required() for key in fields.keys() - released.keys())


@each("results")
def test_results_keep_their_names_and_units(name, released, tmp_path):
    example, members = RESULTS[name]
    result = result_of(example, tmp_path if example == "sweep" else None)
    declared = result.quantities()
    for key, units in released.items():
        assert [declared[key].kind.us, declared[key].kind.si] == units
    for member in f"{ANY_RESULT} {members}".split():
        assert hasattr(result, member), member
    assert {"model", "results", "units", "warnings", "notes"} <= result.to_dict().keys()


def test_members_of_what_results_hold():
    bar, search = result_of("t253"), result_of("design")
    for held, members in (
        (bar.checks[0], "name demand limit utilisation"),
        (bar.profile(), "x deflection rotation moment shear bearing_stress"),
        (bar.bearing().around("0 deg"), "radial horizontal vertical"),
        (bar.bearing().below("1 in"), "vertical horizontal"),
        (bar.model.assemble(), "stiffness flexibility compliance"),
        (search.best, "dowel joint mass passes utilisation checks max_dowel_shear worst_position"),
        (fd.InputError("why"), "reason key file row"),
        (bar.dowel, "replace"),
    ):
        assert all(hasattr(held, member) for member in members.split())


def test_json_keys(cli):
    document = result_of("t253").to_dict()
    assert {"checks", "governing"} <= document.keys()
    for check in document["checks"].values():
        assert {"demand", "limit", "unit", "utilisation", "source"} <= check.keys()
    candidate = "dowel spacing dowels_per_joint mass max_dowel_shear passes utilisation governing"
    assert {*candidate.split(), "checks"} <= result_of("design").to_dict()["candidates"][0].keys()
    assert "files" in result_of("fit").to_dict()
    assert {"sources", "cells"} <= json.loads(cli("verify", "cross_1975", "--json")[1]).keys()


@each("json")
def test_an_example_keeps_every_key_of_its_json(name, released):
    document = result_of(name).to_dict()
    assert set(released["keys"]) <= document.keys()
    assert set(released["results"]) <= document["results"].keys()
    assert set(released["checks"]) <= document.get("checks", {}).keys()


@each("flags")
def test_commands_and_flags(name, released):
    command = typer.main.get_command(app).commands[name]
    assert set(released) <= {flag for option in command.params for flag in option.opts}


def test_the_keys_of_an_equivalent_dowel():
    case = fd.read_case(examples()["diamond"])
    case["equivalent"] |= {"spacing": "12 in", "max_spacing": "6 in", "without_slope": True}
    assert fd.equivalent(case).governing == "max_spacing"


def test_an_element_of_ones_own_keeps_the_names_that_it_chose():
    class Support(fd.Element):
        dofs = ("w",)

        def __init__(self, nodes, k, scale=None):
            super().__init__(nodes)
            self.scale = getattr(self, "scale", 2.0)
            self._keep = self._given = True
            self.properties = [self.per_element("k", k)]

        def stiffness(self, xyz):
            return self.scale * self.properties[0].reshape(-1, 1, 1)

    model = fd.Model()
    node = model.add_nodes([0.0])
    support = model.add(Support(node, 4.0))
    model.load(node[0], "w", 1.0)
    assert model.solve().displacement(node[0], "w") == pytest.approx(1 / 8)
    assert "k=4" in repr(support)
