"""Redraw docs/images from the product: python tests/manual_pictures.py

It needs ``chromium`` and ParaView's ``pvpython``. With no screen, put ``xvfb-run -a`` first.
"""

import subprocess
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from sketches import SKETCHES, example
from support import ROOT
from test_docs import follow

IMAGES = ROOT / "docs" / "images"


def cli(*arguments):
    done = subprocess.run(
        [sys.executable, "-m", "fem_dowel", *arguments], capture_output=True, encoding="utf-8"
    )
    return done.returncode, done.stdout, done.stderr


def keep(picture, name):
    """Save it with a palette, which takes a third of the room."""
    with Image.open(picture) as image:
        image.convert("RGB").quantize(dither=Image.Dither.NONE).save(IMAGES / name, optimize=True)


def sketches():
    for sketch in SKETCHES:
        sketch().savefig("sketch.png", dpi=100, bbox_inches="tight")
        keep("sketch.png", f"sketch_{sketch.__name__}.png")


def plots():
    example("joint").plot("joint.png")
    keep("joint.png", "joint.png")
    example("highway")._figures("us")[0].savefig("drawings.png", dpi=90)
    keep("drawings.png", "drawings.png")
    follow(ROOT / "docs" / "tutorial.md", cli)
    for name in ("fit", "road", "design"):
        keep(f"{name}.png", f"tutorial_{name}.png")


def report():
    options = ["--headless", "--no-sandbox", "--disable-background-networking", "--hide-scrollbars"]
    options += ["--user-data-dir=browser", "--window-size=900,800", "--screenshot=report.png"]
    subprocess.run(["chromium", *options, Path("road.html").resolve().as_uri()], check=True)
    keep("report.png", "tutorial_report.png")


def paraview():
    example("t253").write("t253.vtu", script=True)
    for script, name in (("t253.vtu.py", "paraview.png"), ("road.vtu.py", "tutorial_paraview.png")):
        # In full colour, since a palette would band their shading.
        subprocess.run(["pvpython", script, IMAGES / name], check=True)


if __name__ == "__main__":
    with TemporaryDirectory() as folder, chdir(folder):
        sketches()
        plots()
        report()
        paraview()
