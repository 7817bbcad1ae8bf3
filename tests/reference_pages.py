"""Write docs/keys.md, docs/results.md and the recipes' stub: python tests/reference_pages.py"""

from inspect import getdoc, signature, unwrap

from recipe_stub import stub
from support import ROOT

import fem_dowel as fd
from fem_dowel.assemblies.cracks.rules import CrackRulesResult
from fem_dowel.assemblies.dowels.bar_result import BarResult, JointBarResult
from fem_dowel.assemblies.dowels.bearing.result import BearingResult
from fem_dowel.assemblies.dowels.curve.history import HistoryResult
from fem_dowel.assemblies.dowels.curve.result import CurveResult
from fem_dowel.assemblies.dowels.diamond.result import DiamondResult
from fem_dowel.assemblies.specimens.result import ShearTestResult
from fem_dowel.cases.run import recipes
from fem_dowel.inputs.docstrings import what_it_takes
from fem_dowel.inputs.equivalent import Equivalent
from fem_dowel.inputs.table import holds_list, table_class
from fem_dowel.studies.design.result import DesignResult
from fem_dowel.studies.equivalent import EquivalentResult
from fem_dowel.studies.fit.profile import ProfileFit
from fem_dowel.studies.fit.result import RecordFit
from fem_dowel.studies.inspect.result import InspectionResult
from fem_dowel.studies.sweep.result import SweepResult

MADE = "<!-- Made from the code by tests/reference_pages.py. -->"
KEYS_OPENING = """\
What may a [case file](case-files.md) say? This page lists every key of every table. Any unit of the
kind shown will do.

x runs along the dowel, the traffic or a deck's span, and y runs across. A *step* is the difference
in deflection across a joint. l is the slabs' radius of relative stiffness, and FRP is
fibre-reinforced polymer."""
RESULTS_OPENING = """\
What does each result mean, and where does its formula come from? Each name is a key of the JSON,
and an attribute in SI base units. One that does not apply to a case is left out of the JSON, and is
`None` in Python. Wherever there are checks, `utilisation` is their highest ratio of demand to
limit.

These symbols recur. [Theory](theory.md) and each model's own page give the others.

| symbol | is |
|---|---|
| d, As, EI, GA | the dowel's width, its area, and its stiffnesses in bending and in shear |
| Le or L, e | its embedment, and the arm from a face to the shear; in a deck, L is the span |
| fy, Mp, T | its yield strength, its plastic moment, and any tension in it |
| k, k0 | the concrete's reaction per deflection: per length of dowel, and per area |
| q | the concrete's reaction per length of dowel, at the joint face |
| f'c, fcu, Ec, nu | the concrete's cylinder and cube strengths, modulus and Poisson's ratio |
| fb, r | the stress at which it crushes under a dowel, and that force per length, fb d |
| ks, l | the subgrade's modulus, and the slabs' radius of relative stiffness |"""


def keys_page():
    tables = {}
    for model, recipe in recipes().items():
        for name, parameter in signature(unwrap(recipe)).parameters.items():
            if name not in ("title", "equivalent"):
                heading = f"[[{name}]]" if holds_list(parameter) else f"[{name}]"
                tables.setdefault((heading, table_class(parameter)), []).append(model)
    lines = ["# Keys", "", MADE, ""]
    lines += [KEYS_OPENING]
    for (heading, kind), models in sorted(tables.items(), key=lambda item: -len(item[1])):
        about = f"{summary(kind)} `fem_dowel.{kind.__name__}`; in {', '.join(models)}."
        lines += section(f"`{heading}`", about, KEYS, [key(kind, n) for n in kind.model_fields])
    for kind in (fd.SpectrumEntry, fd.TrafficTemperature):
        about = f"{summary(kind)} `fem_dowel.{kind.__name__}`; in joint."
        rows = [key(kind, name) for name in kind.model_fields]
        lines += section(f"`[[{kind.table}]]`", about, KEYS, rows)
    rows = [key(fd.Design, name) for name in fd.Design.model_fields]
    lines += section("`[design]`", f"{summary(fd.Design)} `fem_dowel.Design`.", KEYS, rows)
    rows = [key(fd.Tolerances, name) for name in fd.Tolerances.model_fields]
    about = f"{summary(fd.Tolerances)} `fem_dowel.Tolerances`."
    lines += section("`[tolerances]`", about, KEYS, rows)
    own = [name for name in Equivalent.model_fields if name not in fd.Dowel.model_fields]
    about = (
        f"{summary(Equivalent)} `fem_dowel.Equivalent`. It takes the keys of `[dowel]`, and these."
    )
    return lines + section("`[equivalent]`", about, KEYS, [key(Equivalent, n) for n in own])


KEYS = ("key", "takes", "default", "meaning")


def key(kind, name):
    field, measure = kind.model_fields[name], kind.measures().get(name)
    takes = what_it_takes(field, measure)
    default = "required" if field.is_required() else "" if field.default is None else field.default
    default = str(default).lower() if isinstance(default, bool) else str(default)
    return f"`{name}`", takes, default, field.description


def results_page():
    of = {name: signature(recipe).return_annotation for name, recipe in recipes().items()}
    groups = [
        ("Every model of one bar", "cantilever, crack, cracked_beam, dowel, iosipescu and t253.",
         BarResult, []),
        ("cantilever", "Also:", of["cantilever"], [BarResult]),
        ("iosipescu, t253 and cracked_beam", "Also:", ShearTestResult, [BarResult]),
        ("dowel and crack", "Also:", JointBarResult, [BarResult]),
        ("crack and cracked_beam", "Also, or instead:", CrackRulesResult, [BarResult]),
        ("crack", "Also, or instead:", of["crack"], [CrackRulesResult, JointBarResult]),
        ("cracked_beam", "Also, or instead:", of["cracked_beam"],
         [CrackRulesResult, ShearTestResult]),
        ("dowel, with a diamond", "", DiamondResult, []),
        ("joint", "", of["joint"], []),
        ("deck", "", of["deck"], []),
        ("bearing", "", BearingResult, []),
        ("curve", "", CurveResult, []),
        ("curve, with a history", "Also, or instead:", HistoryResult, [CurveResult]),
        ("design", "", DesignResult, []),
        ("equivalent", "", EquivalentResult, []),
        ("fit, from records", "", RecordFit, []),
        ("fit, along the bar", "", ProfileFit, []),
        ("inspect", "", InspectionResult, []),
        ("sweep", "", SweepResult, []),
    ]  # fmt: skip
    lines = ["# Results", "", MADE, "", RESULTS_OPENING]
    for heading, about, kind, bases in groups:
        shown = [found for base in bases for found in base.quantities().values()]
        rows = [
            (f"`{name}`", found.kind.us, found.kind.si, found.__doc__)
            for name, found in kind.quantities().items()
            if found not in shown and name != "utilisation"
        ]
        lines += section(heading, about, ("name", "us", "si", "meaning"), rows)
    return lines


def summary(kind):
    return " ".join(getdoc(kind).split("\n\n")[0].split()).replace("``", "`")


def section(heading, about, columns, rows):
    def line(cells):
        plain = (cell.replace("|", r"\|").replace("*", r"\*") for cell in cells)
        return f"| {' | '.join(plain)} |"

    table = [line(columns), "|---" * len(columns) + "|", *map(line, rows)]
    return ["", f"## {heading}", *(["", about] if about else []), "", *table] if rows else []


def pages():
    made = {"keys.md": keys_page(), "results.md": results_page()}
    files = {ROOT / "docs" / name: lines for name, lines in made.items()}
    files[ROOT / "assemblies" / "__init__.pyi"] = stub()
    return {path: "\n".join(lines) + "\n" for path, lines in files.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
