"""The strength of a slab, and of a dowel and its cover at failure. docs/design.md cites sources."""

import numpy as np

from fem_dowel.core.arrays import Value

from .collapse import collapse_load
from .dowel_action import TR34_BEARING, tr34_shear
from .sections import Section
from .units import MM, MPA, PSI

#: The partial factors of concrete and of steel.
GAMMA_C, GAMMA_S = 1.5, 1.15
#: The ratio of stress to flexural strength up to which PCA's law sets no limit.
ENDURANCE = 0.45


def flexural_strength(strength: Value) -> Value:
    """7.5 sqrt(f'c) in psi (ACI 318)."""
    return 7.5 * np.sqrt(strength / PSI) * PSI


def pca_repetitions(ratio: float) -> float | None:
    """PCA's (1984) fatigue law: the loads that a slab takes at a ratio of stress to flexural
    strength. None is without limit."""
    if ratio <= ENDURANCE:
        return None
    if ratio < 0.55:
        return float((4.2577 / (ratio - 0.4325)) ** 3.268)
    return float(10 ** (11.737 - 12.077 * ratio))


def dowel_capacity(section: Section, fy: Value, fck: Value, arm: Value, embedment: Value) -> Value:
    """The design shear of a dowel: the lesser of its collapse load with a bearing strength of
    3 fcd, and 0.6 fyd x 0.9 A. TR34 gives these for plates."""
    fcd, fyd = fck / GAMMA_C, fy / GAMMA_S
    reaction = TR34_BEARING * fcd * section.width
    bending = collapse_load(reaction, fyd * section.plastic_modulus, arm, embedment)
    return np.minimum(bending, tr34_shear(section, fyd))


def punching_load(
    section: Section,
    fck: Value,
    cover: Value,
    embedment: Value,
    room: tuple[Value, Value] = (np.inf, np.inf),
) -> Value:
    """v u de, at which a dowel bursts its lesser cover: our reading of TR34.

    v = 0.035 ks^1.5 sqrt(fck) in MPa is the least shear strength of EN 1992-1-1. The perimeter u
    lies 2 de from the loaded area. ``room`` is from the dowel's axis to the slab's edge, or half
    way to its neighbour, on each side; a side that does not fit counts only that far.
    """
    depth = 0.75 * cover
    size_factor = np.minimum(1 + np.sqrt(200 * MM / depth), 2.0)
    strength = 0.035 * size_factor**1.5 * np.sqrt(fck / MPA) * MPA
    loaded = np.minimum(embedment, 8 * section.height)
    whole_side = loaded + section.width / 2 + np.pi * depth
    reach = section.width / 2 + 2 * depth
    perimeter = sum(np.where(side >= reach, whole_side, side) for side in room)
    return strength * perimeter * depth
