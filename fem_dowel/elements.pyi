from elements import *  # noqa: F403
from elements import HingedBeam as HingedBeam
from elements import Resistance as Resistance
from elements import Splines as Splines
from elements import simpson as simpson
