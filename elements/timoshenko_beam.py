"""The free beam, which spans a joint."""

from __future__ import annotations

from numpy.typing import ArrayLike

from ._beam import ExactBeam


class TimoshenkoBeam(ExactBeam):
    """An exact beam with bending and shear strain; without ``GA``, an Euler-Bernoulli beam.

    Any consistent units serve; below, F is a force and L a length. Each property is one value, or
    one for each row of ``nodes``.

    Args:
        nodes: The two end nodes, or a row of them for each member. They lie along x.
        EI: The bending stiffness, in F L^2.
        GA: The shear stiffness, already divided by the shear factor, in F; None for no shear
            strain.

    Example:
        A simple span of 4 sags by P L^3 / (48 EI) + P L / (4 GA) under P = 3 at its middle:

        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> ends = model.add_nodes([0.0, 4.0])
        >>> beam = model.add(fd.elements.TimoshenkoBeam(ends, EI=2.0, GA=6.0))
        >>> model.fix(ends, "w")
        >>> model.distribute(beam, fd.elements.PointLoad(-3.0, at=2.0))
        >>> model.solve().along(beam, [2.0]).deflection
        array([-2.5])
    """

    def __init__(self, nodes: ArrayLike, EI: ArrayLike, GA: ArrayLike | None = None) -> None:
        super().__init__(nodes, EI, k=0.0, kb=0.0, GA=GA)
