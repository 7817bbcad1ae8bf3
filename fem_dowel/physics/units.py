"""Units: the table of names, compound units, and the kinds of quantity that are reported."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from fem_dowel.core.arrays import Value
from fem_dowel.core.errors import InputError

Units: TypeAlias = Literal["us", "si"]

MM, INCH, FOOT = 1e-3, 0.0254, 0.3048
GRAVITY = 9.80665
LBF = 0.45359237 * GRAVITY
PSI, PCI, MPA = LBF / INCH**2, LBF / INCH**3, 1e6


class Dimension(NamedTuple):
    """Powers of the base quantities. A mass counts as its weight."""

    force: int = 0
    length: int = 0
    temperature: int = 0
    angle: int = 0


class Unit(NamedTuple):
    """A size in SI base units. ``system`` is None for a neutral or mixed unit."""

    size: float
    dimension: Dimension
    system: Units | None


_LENGTH, _FORCE, _STRESS = Dimension(length=1), Dimension(force=1), Dimension(1, -2)
_PER_VOLUME, _ONE = Dimension(1, -3), Dimension()

# Names are matched in lower case, with or without a plural s.
_TABLE: list[tuple[Dimension, Units | None, dict[str, float]]] = [
    (_LENGTH, "us", {'in inch inches "': INCH, "ft foot feet '": FOOT, "yd yard": 3 * FOOT}),
    (_LENGTH, "us", {"mil thou": INCH / 1e3, "μin uin microinch microinches": INCH / 1e6}),
    (_LENGTH, "si", {"m meter metre": 1.0, "cm centimeter centimetre": 0.01}),
    (_LENGTH, "si", {"mm millimeter millimetre": MM, "μm um micron micrometer micrometre": 1e-6}),
    (_FORCE, "us", {"lb lbf pound #": LBF, "kip kipf klb klbf": 1e3 * LBF}),
    (_FORCE, "si", {"n newton": 1.0, "dan": 10.0, "kn kilonewton": 1e3, "mn meganewton": 1e6}),
    (_FORCE, "si", {"gn": 1e9, "kg kgf kilogram": GRAVITY, "t tf tonne": 1e3 * GRAVITY}),
    (_STRESS, "us", {"psi": PSI, "ksi kpsi": 1e3 * PSI, "msi mpsi": 1e6 * PSI}),
    (_STRESS, "us", {"psf": LBF / FOOT**2, "ksf": 1e3 * LBF / FOOT**2}),
    (_STRESS, "si", {"pa pascal": 1.0, "kpa kilopascal": 1e3, "bar": 1e5}),
    (_STRESS, "si", {"mpa megapascal": MPA, "gpa gigapascal": 1e9}),
    (_PER_VOLUME, "us", {"pci": PCI, "kci": 1e3 * PCI}),
    (_PER_VOLUME, "us", {"pcf": LBF / FOOT**3, "kcf": 1e3 * LBF / FOOT**3}),
    (Dimension(1, -1), "us", {"plf": LBF / FOOT, "klf": 1e3 * LBF / FOOT, "pli": LBF / INCH}),
    (Dimension(temperature=1), "us", {"degf f fahrenheit": 5 / 9}),
    (Dimension(temperature=1), "si", {"degc c celsius k kelvin": 1.0}),
    (Dimension(angle=1), None, {"deg degree °": math.pi / 180, "rad radian": 1.0}),
    (_ONE, None, {"% percent": 0.01, "με microstrain": 1e-6}),
]
_NAMES = {
    name: Unit(size, dimension, system)
    for dimension, system, sizes in _TABLE
    for names, size in sizes.items()
    for name in names.split()
}
_AMBIGUOUS = {
    "ton": "a ton may be short, long or metric: use kip, kN or tonne",
    "mN": "mN is a millinewton, which is seldom meant: use MN or N",
}
_WORDS = [
    (r"(?:°|\bdeg(?:ree)?s?\.?)[ _]?(f|c)(?:ahrenheit|elsius)?\b", r" deg\1"),
    (r"\b(pound|lb|kilogram)s?[ _-]force\b", r"\1"),
    (r"\bper\b", "/"),
    (r"\b(?:sq|square)\b\.? ?([a-z]+)\.?", r"\1^2"),
    (r"\b(?:cu|cubic)\b\.? ?([a-z]+)\.?", r"\1^3"),
    (r"\b([kmg]?n)([cm]?m)(?![a-z])", r"\1*\2"),  # so that kNm^2 squares the metre alone
    (r"\*\*", "^"),
    (r"^\s*1\s*/", "/"),
]
# One factor: a separator, a name, and a power such as 2, ^2 or -1. The hyphen of lb-in separates.
# A 0 or a 1 is no power, but the rest of a length such as 12'1.
_FACTOR = re.compile(
    r"""([\s*·⋅×./(-]*)([^\W\d_]+|["'#%°])\.?(?:(?:\s*\^\s*)?(-1|-?[2-9]))?([\s)]*)"""
)


@lru_cache(maxsize=512)
def parse_unit(text: str) -> Unit:
    """Read a unit such as ``kN/m^3``, ``lb-in`` or ``/degF``. A slash divides by all after it."""
    spelled = text.strip()
    for pattern, replacement in _WORDS:
        spelled = re.sub(pattern, replacement, spelled, flags=re.IGNORECASE)
    size, powers, systems, sign, at = 1.0, list(_ONE), set(), 1, 0
    while at < len(spelled):
        factor = _FACTOR.match(spelled, at)
        if factor is None:
            raise InputError(f"cannot read the unit {text!r}")
        separator, name, exponent, _ = factor.groups()
        named = _named(name)
        sign = -1 if "/" in separator else sign
        power = sign * int(exponent or 1)
        size *= named.size**power
        powers = [total + power * own for total, own in zip(powers, named.dimension, strict=True)]
        systems |= {named.system} - {None}
        at = factor.end()
    return Unit(size, Dimension(*powers), systems.pop() if len(systems) == 1 else None)


def unit(name: str) -> float:
    """The size of a unit in SI base units: multiply an input by it, or divide a result.

    Args:
        name: A unit as a case file spells it, such as "psi" or "kN/mm".

    Returns:
        Its size in m, N, Pa, radians and kelvin.

    Example:
        >>> import fem_dowel as fd
        >>> 10 * fd.unit("in")
        0.254
    """
    return parse_unit(unicodedata.normalize("NFKC", name)).size


def _named(name: str) -> Unit:
    lower = name.lower().replace("µ", "μ")
    # "ms" and "ks" are not plurals, so a one-letter name takes no s.
    singular = lower.removesuffix("s") if len(lower) > 2 else lower
    if advice := _AMBIGUOUS.get(name) or _AMBIGUOUS.get(singular):
        raise InputError(advice)
    found = _NAMES.get(lower) or _NAMES.get(singular)
    if found is None:
        raise InputError(f"unknown unit {name!r}")
    return found


@dataclass(frozen=True)
class Kind:
    """A kind of quantity, with the unit that it is reported in for each system."""

    name: str
    us: str
    si: str

    @property
    def dimension(self) -> Dimension:
        return parse_unit(self.si).dimension

    def unit(self, units: Units) -> str:
        """The unit's name."""
        if units not in ("us", "si"):
            raise InputError(f"use 'us' or 'si', not {units!r}", "units")
        return self.us if units == "us" else self.si

    def convert(self, value: Value, units: Units) -> Value:
        """Convert a value from SI base units to the reported unit."""
        return value / parse_unit(self.unit(units)).size

    def show(self, value: float, units: Units) -> str:
        """A value with its unit, for people to read."""
        return f"{figures(self.convert(value, units))} {self.unit(units)}".rstrip()


class _Percentage(Kind):
    """Held as the number of percent, as engineers quote a load transfer efficiency."""

    def convert(self, value: Value, units: Units) -> Value:
        return value * 1.0


class _Mass(Kind):
    """Held in kg, though the table of units knows a mass by its weight."""

    def convert(self, value: Value, units: Units) -> Value:
        return super().convert(value * GRAVITY, units)


def figures(value: float) -> str:
    """Four significant figures, with every digit of a large number rather than an exponent."""
    return f"{value:,.0f}" if 999.95 <= abs(value) < 1e9 else f"{value + 0.0:.4g}"


NUMBER = Kind("plain number", "", "")
PERCENT = _Percentage("percentage", "%", "%")
LENGTH = Kind("length", "in", "mm")
AREA = Kind("area", "in^2", "mm^2")
AREA_PER_LENGTH = Kind("area per length", "in^2/ft", "mm^2/m")
FORCE = Kind("force", "lbf", "N")
MASS = _Mass("mass", "lb", "kg")
MOMENT = Kind("moment", "lbf*in", "N*mm")
STRESS = Kind("stress or modulus", "psi", "MPa")
SUPPORT = Kind("pressure per deflection", "pci", "N/mm^3")
UNIT_WEIGHT = Kind("weight per volume", "pcf", "kN/m^3")
FORCE_PER_LENGTH = Kind("force per length", "lbf/in", "N/mm")
RIGIDITY = Kind("bending or torsional stiffness", "lbf*in^2", "N*mm^2")
TEMPERATURE = Kind("temperature difference", "degF", "degC")
EXPANSION = Kind("strain per degree", "1/degF", "1/degC")
ANGLE = Kind("angle", "deg", "deg")
