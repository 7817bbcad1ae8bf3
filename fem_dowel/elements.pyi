from elements import *  # noqa: F403
from elements import Splines as Splines
