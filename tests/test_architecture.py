"""The layout that docs/architecture.md describes."""

import ast
import graphlib
import inspect
import pickle
import re
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pytest
from support import ROOT

import fem_dowel as fd
from fem_dowel.output.result import Result
from fem_dowel.physics.cautions import gathering

PAGE = (ROOT / "docs" / "architecture.md").read_text("utf-8")
FOLDERS = re.findall(r"(?m)^\| `([\w/]+)/` \|.*\|.*\|$", PAGE.split("## Families")[0])
FAMILIES = ["cracks", "decks", "dowels", "specimens"]
PAVEMENT = ["layout", "solver", "response", "verdict", "report"]
#: One example with traffic is enough, as the others are slow.
SLOW = ("apron_traffic", "warehouse_traffic")
EXAMPLES = sorted(path for path in (ROOT / "examples").glob("*.toml") if path.stem not in SLOW)


def module_of(path):
    names = path.relative_to(ROOT).with_suffix("").parts
    return ".".join(name for name in names if name not in ("fem_dowel", "__init__"))


FILES = {module_of(path): path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")}
TREES = {module: ast.parse(path.read_text("utf-8")) for module, path in FILES.items()}


def imports(module):
    """(module, name) for each of our names that a file imports, inside functions too."""
    package = module.split(".")[: None if FILES[module].name == "__init__.py" else -1]
    for node in ast.walk(TREES[module]):
        if not isinstance(node, ast.ImportFrom):
            continue
        home = node.module.split(".") if node.module else []
        if node.level:
            assert node.level <= len(package), module
            home = package[: len(package) + 1 - node.level] + home
        elif home.pop(0) != "fem_dowel":
            continue
        for name in (alias.name for alias in node.names):
            if (submodule := ".".join([*home, name])) in FILES:
                yield submodule, name
            elif home:
                yield ".".join(home), name
            elif name != "__version__":
                yield inspect.getmodule(getattr(fd, name)).__name__.removeprefix("fem_dowel."), name


def test_each_layer_imports_only_those_below_it():
    layers = [Path(folder).name for folder in FOLDERS]
    folders = {path.parent.name for path in (ROOT / "fem_dowel").glob("*/__init__.py")}
    assert set(layers) == folders | {"elements", "assemblies", "benchmarks"}
    for module in FILES:
        layer = module.split(".")[0]
        allowed = ["core", layer] if layer == "elements" else layers[: layers.index(layer) + 1]
        assert {home.split(".")[0] for home, _ in imports(module)} <= set(allowed), module


def test_no_files_import_each_other():
    graph = {module: {home for home, _ in imports(module)} - {module} for module in FILES}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(FILES)


def private_names(tree):
    """The attributes with a leading underscore that a file uses, and those that it defines."""
    used, defined = set(), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute):
            (used if isinstance(node.ctx, ast.Load) else defined).add(node.attr)
        elif isinstance(node, ast.FunctionDef):
            defined.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            defined.add(node.id)
    return {name for name in used if re.match("_[a-z]", name)}, defined


def test_no_file_reaches_for_another_familys_private_names():
    def family(module):
        return ".".join(module.split(".")[:2])

    defined = {}
    for module, tree in TREES.items():
        defined.setdefault(family(module), set()).update(private_names(tree)[1])
    everyones = {*vars(Result), "_replace", "_asdict", "_fields", "_make", "_exit"}
    for module, tree in TREES.items():
        if module.startswith(("assemblies", "studies")):
            assert private_names(tree)[0] <= defined[family(module)] | everyones, module
        for home, name in imports(module):
            assert not name.startswith("_") or home.endswith(name), (module, name)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_has_the_same_rooms(family):
    for room in ("recipe", "model", "result", "checks", "view"):
        assert f"assemblies.{family}.{room}" in FILES
    assert (ROOT / "tests" / "assemblies" / family).is_dir()


def test_the_folders_of_the_pavement_import_one_way():
    def folder(module):
        name = [*module.split("."), ""][2]
        return PAVEMENT.index(name) if name in PAVEMENT else len(PAVEMENT)

    for module in (name for name in FILES if name.startswith("assemblies.pavements")):
        for home, _ in imports(module):
            if home.startswith("assemblies.pavements"):
                assert folder(home) <= folder(module), (module, home)


def everything_from(path):
    with gathering():
        result = fd.run(path)
        results = [result]
        if path.stem == "t253":
            results += [result.bearing(), fd.fit(path, path.with_name("t253_record.csv"))]
        results += [fd.equivalent(path)] if path.stem == "diamond" else []
        results += [fd.design(path)] if path.stem == "joint" else []
    return results


def test_every_result_comes_back_from_a_process_pool():
    # These are slow, and their results hold nothing that those of the other joints do not.
    slow = ("apron", "apron_traffic", "highway", "motorway", "warehouse", "warehouse_traffic")
    paths = [path for path in EXAMPLES if path.stem not in slow]
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        for path, returned in zip(paths, pool.map(everything_from, paths), strict=True):
            for theirs, ours in zip(returned, everything_from(path), strict=True):
                assert theirs.summary() == ours.summary()


def test_a_solution_pickles_and_takes_new_loads():
    model = fd.Model()
    root, tip = model.add_nodes([0.0, 2.0])
    beam = model.add(fd.elements.CubicBeam([root, tip], EI=8.0))
    model.fix(root, "w")
    model.fix(root, "theta")
    model.load(tip, "w", -3.0)
    solution, beam = pickle.loads(pickle.dumps((model.solve(), beam)))
    assert solution.along(beam, 0.0).moment == pytest.approx(-6.0)
    at_tip = fd.Gauge(np.array([[tip]]), ("w",), np.ones((1, 1, 1)))
    assert solution.under(at_tip.loads(6.0)).read(at_tip) == pytest.approx(2.0)  # P L^3 / 3 EI
