"""Take a dowel through its history, and then load it again as the history has left it."""

from typing import NamedTuple, Self

import numpy as np

from fem_dowel.core.arrays import Array
from fem_dowel.core.history import History

from .model import Loader, Point

#: A bar that is free in its hole has no one slip. So "no shear" is this share of the greatest,
#: which holds the bar against one side of its hole.
_CONTACT_SHEAR = 1e-6
#: The reloading curve has a step at each of these shares of its slip past first contact. They
#: crowd towards zero, for a joint works at a small share of the slip at collapse.
_RELOADING = np.geomspace(1e-4, 1.0, 50)
#: Reloading goes at least this many times as far as the history's greatest slip.
_BEYOND = 1.25


class LoadPath(NamedTuple):
    """A dowel that has been taken through some slips or shears."""

    loader: Loader
    history: History
    #: The shear at each of the points that were given.
    shears: Array

    @classmethod
    def through(cls, loader: Loader, values: Array, by_slip: bool) -> Self:
        """Load a dowel from rest through the ``values``, which are slips or shears. At a shear of
        zero, the slip is that at which the bar lets go."""
        if by_slip:
            history = loader.follow(values, by_slip)
            return cls(loader, history, history.forces)
        latest_loaded = np.maximum.accumulate(np.where(values != 0, np.arange(len(values)), 0))
        touching = _CONTACT_SHEAR * np.abs(values).max() * np.sign(values[latest_loaded])
        shears = np.where(np.abs(values) > np.abs(touching), values, touching)
        return cls(loader, loader.follow(shears, by_slip), values)

    @property
    def slips(self) -> Array:
        """The slip at each of the points that were given."""
        return self.loader.copies * self.history.readings

    @property
    def steps(self) -> tuple[Array, Array]:
        """The slips and shears of the start and every step."""
        return self.loader.copies * self.history.path_readings, self.history.path_forces

    def point(self, index: int) -> Point:
        """The bar and its hole at one of the points that were given."""
        return self.loader.point(float(self.shears[index]), self.history[index], worn=True)

    def reloading(self, new: Point) -> tuple[Array, Array]:
        """Slips and shears of the dowel when it is unloaded, and loaded again towards its greatest
        slip. They go past that slip, and at least as far as the curve of a ``new`` dowel ends.

        Slip counts from the middle of the range in which the dowel carries nothing.
        """
        loader, peak = self.loader, self.slips[np.abs(self.slips).argmax()]
        way = np.sign(peak)
        touch = way * _CONTACT_SHEAR * new.shear
        play = loader.follow(np.array([-touch, touch]), by_slip=False, after=self.history)
        behind, ahead = loader.copies * play.readings
        knee = way * (peak - ahead)  # where it rejoins its first curve
        beyond = _RELOADING * max(new.slip, _BEYOND * knee)
        if knee > beyond[0]:
            beyond[np.abs(beyond[:-1] - knee).argmin()] = knee
        again = loader.follow(ahead + way * beyond, by_slip=True, after=play)
        slips = way * (loader.copies * again.path_readings - (ahead + behind) / 2)
        # At the collapse load, rounding could make the shear seem to fall.
        shears = np.maximum.accumulate(np.append(0.0, way * again.path_forces[1:]))
        if slips[0] < beyond[0]:  # no play, but only the give under the touch
            slips[0] = 0.0
        return slips, shears
