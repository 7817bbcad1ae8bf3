from assemblies import *  # noqa: F403
from assemblies import AnyResult as AnyResult
from assemblies import __all__ as __all__
from assemblies import dowels as dowels
from assemblies import pavements as pavements
