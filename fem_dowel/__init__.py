"""Finite-element analysis of dowels and load transfer across concrete joints."""

from pathlib import Path

import lazy_loader

__version__ = "0.3.0"

# In a checkout, elements/, assemblies/, benchmarks/ and examples/ stand beside this package.
if not (Path(__file__).parent / "elements").is_dir():
    __path__.append(str(Path(__file__).parent.parent))

# The public names stand in __init__.pyi.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
