"""Time fem-dowel and print Markdown tables. A wrong answer stops the run."""

import platform
from argparse import ArgumentParser
from importlib import import_module

import numpy as np
import scipy

#: Each is a module here, with a function ``report``.
PARTS = ("libraries", "joints", "inspection", "traffic", "histories")


def main() -> None:
    parser = ArgumentParser("python -m benchmarks.speed", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--beside", metavar="COMMIT", help="only compare joints with that commit")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}")

    print(f"{platform.platform(terse=True)}, Python {platform.python_version()}, ", end="")
    print(f"numpy {np.__version__}, scipy {scipy.__version__}")
    if options.beside:
        import_module(".joints", __package__).compare_with(options.beside)
        return
    for part in options.parts or PARTS:
        import_module(f".{part}", __package__).report()


if __name__ == "__main__":
    main()
