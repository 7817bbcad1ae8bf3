"""Whether a joint is acceptable: its checks, what qualifies a pass, and what was left unchecked."""

from . import cautions
from .assessment import Assessment, assess
from .comparison import layout_name
from .dowel_checks import irc_shear
from .inspection import Inspected, Inspector
from .trials import Candidate, Trials

__all__ = [
    "Assessment",
    "Candidate",
    "Inspected",
    "Inspector",
    "Trials",
    "assess",
    "cautions",
    "irc_shear",
    "layout_name",
]
