"""The strength of a slab, and of a dowel and its cover at failure. docs/design.md cites sources."""

from typing import NamedTuple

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
    """The flexural strength that a cylinder ``strength`` implies: 7.5 sqrt(f'c) in psi (ACI
    318)."""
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


def design_bearing_strength(fck: Value) -> Value:
    """3 fcd, with fcd = fck / 1.5: the stress at which a dowel crushes its concrete (TR34)."""
    return TR34_BEARING * fck / GAMMA_C


def dowel_capacity(section: Section, fy: Value, fck: Value, arm: Value, embedment: Value) -> Value:
    """The design shear of a dowel: the lesser of its collapse load with a bearing strength of
    3 fcd, and 0.6 fyd x 0.9 A. TR34 gives these for plates."""
    fyd, reaction = fy / GAMMA_S, design_bearing_strength(fck) * section.width
    bending = collapse_load(reaction, fyd * section.plastic_modulus, arm, embedment)
    return np.minimum(bending, tr34_shear(section, fyd))


class Punching(NamedTuple):
    """The resistance of the cover to bursting, v u de, in its three factors."""

    #: v, the concrete's shear strength, in Pa.
    strength: Value
    #: u, the length of the perimeter, in m.
    perimeter: Value
    #: de, the effective depth, in m.
    depth: Value

    @property
    def load(self) -> Value:
        return self.strength * self.perimeter * self.depth


def punching(
    section: Section,
    fck: Value,
    cover: Value,
    embedment: Value,
    span: Value = 0.0,
    room: tuple[Value, Value] = (np.inf, np.inf),
) -> Punching:
    """How a dowel, or a run of neighbouring dowels, bursts its lesser cover: our reading of TR34.

        de  = 0.75 cover
        v   = 0.035 ks^1.5 sqrt(fck) in MPa, with ks = 1 + sqrt(200 mm / de), at most 2
        end = a + width / 2 + pi de, with a the embedment, at most 8 times the dowel's height
        u   = span + min(end, room before) + min(end, room after)

    v is the least shear strength of EN 1992-1-1. The perimeter lies 2 de from the loaded area.
    ``span`` is from the first dowel of a run to its last, and ``room`` from those two to the slab's
    edges.
    """
    depth = 0.75 * cover
    size_factor = np.minimum(1 + np.sqrt(200 * MM / depth), 2.0)
    strength = 0.035 * size_factor**1.5 * np.sqrt(fck / MPA) * MPA
    end = np.minimum(embedment, 8 * section.height) + section.width / 2 + np.pi * depth
    return Punching(strength, span + np.minimum(end, room[0]) + np.minimum(end, room[1]), depth)


def punching_load(section: Section, fck: Value, cover: Value, embedment: Value) -> Value:
    """The shear in N at which one dowel, far from any edge, bursts its cover. See ``punching``."""
    return punching(section, fck, cover, embedment).load
