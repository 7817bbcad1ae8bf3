"""What type checkers know of the recipes. tests/reference_pages.py writes it as a stub.

A recipe's own code is typed for tables, but its caller may give dicts too. No decorator can say
that in Python's types, so the stub does.
"""

from inspect import signature

import fem_dowel as fd
from fem_dowel.assemblies.dowels.bar_result import JointBarResult
from fem_dowel.assemblies.dowels.diamond.result import DiamondResult
from fem_dowel.cases.run import recipes

HEAD = """\
# Made from the code by tests/reference_pages.py.
# fmt: off
# isort: skip_file
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias, type_check_only

import fem_dowel as fd
from fem_dowel.core.arrays import Value
from fem_dowel.output.result import Result
from .dowels.bearing.result import BearingResult
from .dowels.curve.result import CurveResult
from .dowels.view import DowelProfile"""

ANY_RESULT = '''\
_Keys: TypeAlias = Mapping[str, Any]

@type_check_only
class AnyResult(Result):
    """The result of a case whose model is known only when it runs.

    It lists the members of every model's result. A given result has those of its own model.
    """

    model: fd.Model
    solution: fd.Solution
    length_class: Value
    #: Of a bar, its ``Dowel``. Of a joint, the method that gives one dowel's result.
    dowel: Any
    def profile(self, points: int = 101) -> DowelProfile: ...
    def bearing(self) -> BearingResult: ...
    def curve(self, history: fd.LoadHistory | _Keys | None = None) -> CurveResult: ...'''


def stub():
    signatures = {name: signature(recipe) for name, recipe in recipes().items()}
    # What ``dowel`` returns depends on the dowel's shape.
    results = {name: s.return_annotation for name, s in signatures.items() if name != "dowel"}
    imports = {
        f"from {kind.__module__.removeprefix('fem_dowel.assemblies')} import {kind.__name__}"
        for kind in results.values()
    }
    kinds = (*results.values(), JointBarResult, DiamondResult)
    quantities = {name for kind in kinds for name in kind.quantities()} - {"utilisation"}
    names = ", ".join(f'"{name}"' for name in fd.assemblies.__all__)
    lines = [HEAD, *sorted(imports), "", f"__all__ = [{names}]", "", ANY_RESULT]
    lines += [f"    {name}: Value" for name in sorted(quantities)]
    for name, found in signatures.items():
        result = results[name].__name__ if name in results else "AnyResult"
        lines += ["", f"def {name}(", *parameters(found), f") -> {result}: ..."]
    return lines


def parameters(found):
    keywords = False
    for name, parameter in found.parameters.items():
        if parameter.kind is parameter.KEYWORD_ONLY and not keywords:
            keywords = True
            yield "    *,"
        default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
        if name == "title":
            yield '    title: str = "",'
        else:
            opening, bracket, rest = parameter.annotation.rpartition("[")
            yield f"    {name}: {opening}{bracket}fd.{rest.replace('dict', '_Keys')}{default},"
