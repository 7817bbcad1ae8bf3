"""A dowel on springs in a free concrete beam."""

from __future__ import annotations

from numpy.typing import ArrayLike

from .three_parameter_beam import ThreeParameterBeam


class TwinBeam(ThreeParameterBeam):
    """Two exact beams joined by springs: a dowel and its block (Lorenz 2014, eq. 4-3).

    It is ``ThreeParameterBeam`` without the bed, and has the same loads and fields.

    Any consistent units serve; below, F is a force and L a length. Each property is one value, or
    one for each row of ``nodes``.

    Args:
        nodes: For each member, (dowel, concrete) at one end and then at the other.
        EI: The dowel's bending stiffness, in F L^2.
        EIc: The concrete's bending stiffness, in F L^2.
        k: The force per length per deflection of the springs between them, in F / L^2.
        kb: The springs' spreading of load to their neighbours, in F.
        GA: The dowel's shear stiffness, already divided by the shear factor, in F; None for no
            shear strain.

    Example:
        In a block that is almost rigid, the dowel is a beam on springs:

        >>> import fem_dowel as fd
        >>> model = fd.Model()
        >>> nodes = model.add_nodes([0.0, 0.0, 20.0, 20.0])
        >>> beams = model.add(fd.elements.TwinBeam(nodes, EI=1.0, EIc=1e9, k=4.0))
        >>> model.fix(nodes[[1, 3]], "w")
        >>> model.load(nodes[0], "w", -1.0)
        >>> print(model.solve().displacement(nodes[0], "w").round(4))
        -0.5
    """

    def __init__(
        self,
        nodes: ArrayLike,
        EI: ArrayLike,
        EIc: ArrayLike,
        k: ArrayLike,
        kb: ArrayLike = 0.0,
        GA: ArrayLike | None = None,
    ) -> None:
        super().__init__(nodes, EI, EIc, k, ks=0.0, kb=kb, GA=GA)
