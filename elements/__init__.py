"""Elements for ``fem_dowel.Model``, in any consistent units."""

from ._hinged_beam import HingedBeam as HingedBeam
from ._point_springs import simpson as simpson
from ._resistance import Resistance as Resistance
from .arch import Arch
from .bedded_beam import BeddedBeam
from .cubic_beam import CubicBeam
from .flexible_strip import FlexibleStrip
from .link import Link
from .loads import Curl, LinearLoad, PointLoad
from .plate_grid import PlateGrid
from .plate_mesh import PlateMesh
from .rigid_strip import RigidStrip
from .semi_infinite_beam import SemiInfiniteBeam
from .spline_plate import SplineGrid, SplinePlate
from .splines import Splines as Splines
from .spring import Spring
from .thick_plate import ThickPlate
from .thin_plate import ThinPlate
from .three_parameter_beam import ThreeParameterBeam
from .timoshenko_beam import TimoshenkoBeam
from .twin_beam import TwinBeam
from .two_parameter_beam import TwoParameterBeam
from .winkler_beam import WinklerBeam

__all__ = [
    "Arch",
    "BeddedBeam",
    "CubicBeam",
    "Curl",
    "FlexibleStrip",
    "LinearLoad",
    "Link",
    "PlateGrid",
    "PlateMesh",
    "PointLoad",
    "RigidStrip",
    "SemiInfiniteBeam",
    "SplineGrid",
    "SplinePlate",
    "Spring",
    "ThickPlate",
    "ThinPlate",
    "ThreeParameterBeam",
    "TimoshenkoBeam",
    "TwinBeam",
    "TwoParameterBeam",
    "WinklerBeam",
]
