"""The beam on an elastic foundation."""

from __future__ import annotations

from numpy.typing import ArrayLike

from ._beam import ExactBeam


class WinklerBeam(ExactBeam):
    """An exact beam on springs, under a load p per length (Lorenz 2014, eq. 2-24)::

        EI w'''' + k w = p

    Any consistent units serve; below, F is a force and L a length. Each property is one value, or
    one for each row of ``nodes``.

    Args:
        nodes: The two end nodes, or a row of them for each member. They lie along x.
        EI: The bending stiffness, in F L^2.
        k: The springs' force per length per deflection, in F / L^2. For a dowel it is the support
            modulus times the bar's width.
        GA: The shear stiffness, already divided by the shear factor, in F; None for no shear
            strain.

    Example:
        The end of a long beam sinks by 2 P beta / k, with beta = (k / 4 EI)^(1/4):

        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> ends = model.add_nodes([0.0, 20.0])
        >>> beam = model.add(fd.elements.WinklerBeam(ends, EI=1.0, k=4.0))
        >>> model.load(ends[0], "w", -1.0)
        >>> model.solve().along(beam, [0.0]).deflection
        array([-0.5])
    """

    def __init__(
        self, nodes: ArrayLike, EI: ArrayLike, k: ArrayLike, GA: ArrayLike | None = None
    ) -> None:
        super().__init__(nodes, EI, k, kb=0.0, GA=GA)
