"""The beam on springs that spread load to their neighbours."""

from __future__ import annotations

from numpy.typing import ArrayLike

from ._beam import ExactBeam


class TwoParameterBeam(ExactBeam):
    """An exact Vlasov, Pasternak or Filonenko-Borodich beam, under a load p per length::

        EI w'''' - kb w'' + k w = p

    End forces and ``shear`` include kb w', so ``reaction`` = -k w balances the load.

    Any consistent units serve; below, F is a force and L a length. Each property is one value, or
    one for each row of ``nodes``.

    Args:
        nodes: The two end nodes, or a row of them for each member. They lie along x.
        EI: The bending stiffness, in F L^2.
        k: The springs' force per length per deflection, in F / L^2.
        kb: The foundation's spreading, a tension in the beam, or their sum, in F.
        GA: The shear stiffness, already divided by the shear factor, in F; None for no shear
            strain.

    Example:
        Under a load P, a long beam sinks by P / (2 sqrt(k) sqrt(kb + 2 sqrt(k EI))):

        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> beam = fd.elements.TwoParameterBeam(model.add_nodes([0, 60]), EI=1.0, k=1.0, kb=2.0)
        >>> model.distribute(model.add(beam), fd.elements.PointLoad(-1.0, at=30.0))
        >>> model.solve().along(beam, [30.0]).deflection
        array([-0.25])
    """

    def __init__(
        self,
        nodes: ArrayLike,
        EI: ArrayLike,
        k: ArrayLike,
        kb: ArrayLike,
        GA: ArrayLike | None = None,
    ) -> None:
        super().__init__(nodes, EI, k, kb, GA)
