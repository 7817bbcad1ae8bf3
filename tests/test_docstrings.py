"""Every public name has readable help: its arguments, its result, and an example that runs."""

import ast
import doctest
import inspect
import re
import warnings
from importlib import import_module

import pytest
from support import ROOT

import fem_dowel as fd
from fem_dowel.assemblies.dowels.bar_result import BarResult
from fem_dowel.assemblies.dowels.curve.result import CurveResult
from fem_dowel.assemblies.pavements.result import JointResult
from fem_dowel.core.system import System
from fem_dowel.inputs.table import Table
from fem_dowel.output.result import Result

_GRIDS = fd.elements.PlateGrid, fd.elements.SplineGrid, fd.elements.PlateMesh
#: The public methods of other classes: those that the manual names.
_METHODS = {
    fd.Element: "after_step",
    fd.elements.Link: "forces",
    System: "flexibility compliance",
    Table: "replace",
    Result: "to_dict summary plot report write write_series",
    BarResult: "profile bearing curve",
    CurveResult: "to_csv",
    JointResult: "dowel bearing",
}


def public():
    modules = (fd, fd.elements, fd.assemblies)
    found = [getattr(module, name) for module in modules for name in module.__all__]
    for owner in (fd.Model, fd.Solution, fd.Gauge, *_GRIDS):
        found += [getattr(owner, name) for name in vars(owner) if not name.startswith("_")]
    found += [getattr(owner, name) for owner, names in _METHODS.items() for name in names.split()]
    return [thing for thing in found if callable(thing)]


every_public_name = pytest.mark.parametrize("thing", public(), ids=lambda t: t.__qualname__)


def arguments_of(thing):
    if isinstance(thing, type) and issubclass(thing, Table):
        return list(thing.model_fields)
    if isinstance(thing, type) and issubclass(thing, Exception) and "__init__" not in vars(thing):
        return []
    if thing is fd.Solution:  # only a model makes one
        return []
    return [name for name in inspect.signature(thing).parameters if not re.match("self$|_", name)]


def section(thing, heading):
    found = re.search(rf"(?m)^{heading}:\n((?: .*\n|\n)+)", inspect.cleandoc(thing.__doc__) + "\n")
    return found[1] if found else ""


@every_public_name
def test_the_docstring_gives_arguments_result_and_example(thing):
    listed = re.findall(r"(?m)^ {4}([\w*][\w, *]*)(?: \(.*?\))?: ", section(thing, "Args"))
    assert sorted(re.findall(r"\w+", " ".join(listed))) == sorted(arguments_of(thing))
    if not isinstance(thing, type):
        returns = inspect.signature(thing).return_annotation not in (None, "None")
        assert bool(section(thing, "Returns")) == returns
    assert ">>> import fem_dowel as fd" in section(thing, "Example")


@every_public_name
def test_help_opens_with_a_short_signature(thing):
    if isinstance(thing, type) and issubclass(thing, Table):
        thing.model_rebuild()  # pydantic shows a table's keys once it has been used
    elif not arguments_of(thing):
        return
    signature = inspect.signature(thing)
    assert len(str(signature)) <= 100 + 55 * len(signature.parameters), signature


def modules_with_examples():
    for folder in ("fem_dowel", "elements", "assemblies"):
        for path in sorted((ROOT / folder).rglob("*.py")):
            if ">>> " in path.read_text("utf-8"):
                parts = path.relative_to(ROOT).with_suffix("").parts
                names = (name for name in parts if name not in ("fem_dowel", "__init__"))
                yield ".".join(["fem_dowel", *names])


@pytest.mark.parametrize("name", list(modules_with_examples()))
def test_the_examples_of_a_module_run(name, tmp_path, monkeypatch):
    """One that imports fem_dowel gets no other names, so that it works as it is pasted."""
    monkeypatch.chdir(tmp_path)
    module = import_module(name)
    runner, report = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS), []
    for node in ast.walk(ast.parse(inspect.getsource(module))):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            text = ast.get_docstring(node) or ""
            names = {"__name__": "example"} if "import fem_dowel" in text else dict(vars(module))
            title, line = getattr(node, "name", name), getattr(node, "lineno", 0)
            example = doctest.DocTestParser().get_doctest(text, names, title, module.__file__, line)
            with warnings.catch_warnings():
                runner.run(example, out=report.append)
    assert not runner.failures, "".join(report)
    assert runner.tries
