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
#: The law is held at this ratio, far past failure in one load, so that sums of damage stay finite.
_HIGHEST_RATIO = 10.0


def flexural_strength(strength: Value) -> Value:
    """7.5 sqrt(f'c) in psi (ACI 318)."""
    return 7.5 * np.sqrt(strength / PSI) * PSI


def damage_per_repetition(ratio: Value) -> Value:
    """1 / N, the share of a slab's fatigue life that one load spends, by PCA's (1984) law.

    ``ratio`` is r, the stress over the flexural strength, as a number or an array of any shape.

        N is without limit                   up to r = 0.45
        N = (4.2577 / (r - 0.4325))^3.268    from there to r = 0.55
        log10 N = 11.737 - 12.077 r          from there on

    >>> damage_per_repetition(np.array([0.4, 0.8])).round(5).tolist()
    [0.0, 0.00841]
    """
    r = np.clip(ratio, ENDURANCE, _HIGHEST_RATIO)
    damage = np.where(r < 0.55, ((r - 0.4325) / 4.2577) ** 3.268, 10 ** (12.077 * r - 11.737))
    return damage * (r > ENDURANCE)


def pca_repetitions(ratio: float) -> float | None:
    """N of ``damage_per_repetition`` for one ratio, or None where it is without limit.

    >>> round(pca_repetitions(0.8))
    119
    """
    return None if ratio <= ENDURANCE else float(1 / damage_per_repetition(ratio))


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
