"""Check the manual's code with mypy, outside the checkout and against an installed fem-dowel.

    python tests/manual_types.py PYTHON

PYTHON is the interpreter of an environment in which the wheel is installed.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]

# meshio has no types. An untyped fem_dowel must still be an error.
SETTINGS = """\
[mypy]
warn_unused_ignores = True
[mypy-meshio.*]
ignore_missing_imports = True
"""

#: Code that is all ``Any`` would pass too, so this names the types, and slips that must be found.
TYPES = """\
from typing import assert_type

import fem_dowel as fd
from fem_dowel.assemblies.dowels.curve.result import CurveResult
from fem_dowel.assemblies.specimens.result import CantileverResult
from fem_dowel.studies.fit.result import RecordFit

bar, opening, shear = {"diameter": "1 in"}, {"width": "1 in"}, fd.Load(shear="1 kN")
assert_type(fd.assemblies.cantilever(bar, joint=opening, load=shear), CantileverResult)
assert_type(fd.run("case.toml").curve(), CurveResult)
assert_type(fd.run("case.toml").solution, fd.Solution)
joint = fd.assemblies.joint(slabs={}, subgrade={})
assert_type(joint.dowel().curve(), CurveResult)
print(joint.dowel().bearing_stress, joint.bearing().around("0 deg").radial)
assert_type(fd.fit("case.toml", "record.csv"), RecordFit)
assert_type(fd.Model().add(fd.elements.Spring([0], 1.0)), fd.elements.Spring)
assert_type(fd.Gauge.at([0, 1])[0], fd.Gauge)

fd.run("case.toml").bearing_stres  # type: ignore[attr-defined]
fd.assemblies.cantilever(bar, joint=shear, load=shear)  # type: ignore[arg-type]
fd.assemblies.cantilever(bar, joint=opening)  # type: ignore[call-arg]
fd.Dowel(diametre="1 in")  # type: ignore[call-arg]
"""


def code_of(page):
    """The page with all but its Python blanked out, so that mypy gives the page's line numbers."""
    parts = re.split(r"(?ms)^```python$(.*?)^```", page.read_text("utf-8"))
    return "".join(p if n % 2 else "\n" * p.count("\n") for n, p in enumerate(parts))


def main(python):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for page in (ROOT / "README.md", *ROOT.glob("docs/*.md")):
            (folder / f"{page.stem.replace('-', '_')}_md.py").write_text(code_of(page), "utf-8")
        (folder / "named_types.py").write_text(TYPES, "utf-8")
        (folder / "mypy.ini").write_text(SETTINGS, "utf-8")
        paths = ("PYTHONPATH", "MYPYPATH")
        outside = {key: value for key, value in os.environ.items() if key not in paths}
        command = [sys.executable, "-m", "mypy", "--python-executable", python, "."]
        return subprocess.run(command, cwd=folder, env=outside).returncode


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).absolute()) if len(sys.argv) == 2 else __doc__)
