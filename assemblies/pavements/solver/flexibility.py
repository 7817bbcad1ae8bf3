"""The slabs joined by the flexibility method: its unknowns are forces.

There is one force for each link, and one for each lift-off point. Each has a *movement* that goes
with it: the link's step, or the point's deflection. The factored slabs are linear, so

    r = r0 + C f

with f the forces on the slabs, r their movements, and C the slabs' flexibility, which is symmetric.
r0 is the movement of the slabs on their own, under the tyres, their weight and their temperature,
less any misfit. Each spring pushes back by its own law p:

    f = -p(r)

If every law is linear, with stiffness k, that is (C + 1 / k) f = -r0, and ``LinkSystem`` solves it.
Otherwise ``contact.py`` iterates.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_matrix, csr_matrix

from fem_dowel.core.arrays import Array, Indices
from fem_dowel.core.errors import ModelError
from fem_dowel.elements import Resistance

from ..layout import Pavement, Prints
from .contact import settle
from .links import Links, LinkSystem, all_links
from .substructures import Substructure, Substructures, slices

#: Up to so many links, their flexibility is quicker to use as a dense matrix.
_DENSE = 200


class Equilibrium(NamedTuple):
    """The joined slabs at some positions of the wheels, with a column for each."""

    #: The shear in each link: positive when the slab before it pushes the slab after it down.
    shears: Array
    #: For each slab, the downward forces on its lift-off points.
    lift_forces: list[Array]
    #: The rims of all the slabs, one after another.
    rims: Array

    def at(self, positions: Indices | slice) -> "Equilibrium":
        lift_forces = [forces[:, positions] for forces in self.lift_forces]
        return Equilibrium(self.shears[:, positions], lift_forces, self.rims[:, positions])


class _Coupling(NamedTuple):
    """One slab under a unit force in each of the links that it holds."""

    links: Indices
    #: Reads the slab's part of those links' steps from its rim.
    steps: csr_matrix
    #: (rim, links) and (lift-off points, links) movements.
    rim: Array
    at_points: Array

    @classmethod
    def of(cls, part: Substructure, links: Links, pavement: Pavement) -> "_Coupling":
        own, steps = links.on(part.slab, pavement.plan)
        shapes = part.loaded_at_joints(steps)
        return cls(own, steps[:, part.rim], shapes[part.rim], part.at_points @ shapes)


class JoinedSlabs:
    """The factored ``slabs`` with one layout of bars, and at one temperature."""

    def __init__(self, pavement: Pavement, slabs: Substructures) -> None:
        self.pavement, self.slabs = pavement, slabs
        self.links = all_links(pavement, slabs)
        self._couplings = [_Coupling.of(part, self.links, pavement) for part in slabs.parts]
        count = len(self.links.axis)
        #: The links come first among the forces, and then each slab's lift-off points.
        self._of_links, self._of_points = slice(count), slice(count, None)
        self._points_of = slices([part.at_points.shape[0] for part in slabs.parts], start=count)
        subgrade = [part.points.stiffness for part in slabs.parts if part.points is not None]
        self._subgrade = np.concatenate([np.empty(0), *subgrade])
        self._lift_law = Resistance.elastic(-self._subgrade)._replace(one_way=True)
        flexibility = self._link_flexibility()
        self._system = LinkSystem(flexibility, self.links.points)
        self._flexibility = flexibility.toarray() if count <= _DENSE else flexibility
        #: Whether the wheels' effects add up: nothing is loose, follows a curve or can lift.
        self.linear = self.links.law.linear and not subgrade

    @cached_property
    def at_rest(self) -> Equilibrium:
        """The equilibrium with no wheels: under weight, temperature and misfit alone."""
        pavement = self.pavement
        if pavement.subgrade.lift_off and pavement.curled and not pavement.weighed:
            raise ModelError("curled slabs need weight to lie on: see concrete.unit_weight")
        return self._solve(Prints.none(), start=None)

    def under(self, prints: Prints) -> Equilibrium:
        """The equilibrium with the wheels at each position of ``prints``."""
        return self._solve(prints, start=None if self.linear else self.at_rest)

    def _solve(self, prints: Prints, start: Equilibrium | None) -> Equilibrium:
        rims, free = self._on_their_own(prints)
        if self.linear:
            forces = -self._system.solve(self.links.law.stiffness, free)
        else:
            first = np.zeros((len(free), 1))
            if start is not None:
                first = np.vstack([-start.shears, *start.lift_forces])
            movements = free + self.movements(first)
            forces = settle(self, first.repeat(prints.positions, axis=1), movements)

        lift_forces = [forces[points] for points in self._points_of]
        each = zip(self.slabs.parts, self._couplings, self.slabs.rims, lift_forces, strict=True)
        for part, coupling, rim, lifting in each:
            rims[rim] += coupling.rim @ forces[coupling.links]
            if part.points is not None:
                rims[rim] += part.rim_under(part.at_points.T @ lifting)
        return Equilibrium(0.0 - forces[self._of_links], lift_forces, rims)

    def _on_their_own(self, prints: Prints) -> tuple[Array, Array]:
        """The rims of the slabs before anything joins them, and the movements r0."""
        rims, free = (column.repeat(prints.positions, axis=1) for column in self._unloaded)
        each = zip(self._couplings, self.slabs.rims, self._points_of, strict=True)
        for tyres, (coupling, rim, points) in zip(self.slabs.under(prints), each, strict=True):
            rims[rim, tyres.positions] += tyres.rim
            free[points, tyres.positions] += tyres.at_points
            free[coupling.links] += coupling.steps @ rims[rim]
        return rims, free

    @cached_property
    def _unloaded(self) -> tuple[Array, Array]:
        """One column each, with no wheels: the rims, and what r0 holds beside the rims' steps."""
        rims, movements = [], [-self.links.misfit[:, None]]
        for part in self.slabs.parts:
            coefficients = part.factor.at_rest(self.pavement.lane_of(part.slab.number))
            rims.append(coefficients[part.rim])
            movements.append(part.at_points @ coefficients)
        return np.vstack(rims), np.vstack(movements)

    def _link_flexibility(self) -> csr_matrix:
        """The part of C that joins link to link: each one's step under a unit force in each."""
        rows, columns, values = [], [], []
        for links, steps, rim, _ in self._couplings:
            rows.append(links.repeat(len(links)))
            columns.append(np.tile(links, len(links)))
            values.append((steps @ rim).ravel())
        places = np.concatenate(rows), np.concatenate(columns)
        return coo_matrix((np.concatenate(values), places), (len(self.links.axis),) * 2).tocsr()

    # What the contact iteration asks of the slabs.

    def movements(self, forces: Array, steps_by_points: Array | None = None) -> Array:
        """C f. ``steps_by_points`` is what the points' forces add to the steps, if it is known."""
        if steps_by_points is None:
            steps_by_points = self._steps_by_points(forces)
        movements = np.empty(forces.shape)
        movements[self._of_links] = self._flexibility @ forces[self._of_links] + steps_by_points
        each = zip(self.slabs.parts, self._couplings, self._points_of, strict=True)
        for part, coupling, points in each:
            if part.points is not None:
                np.matmul(coupling.at_points, forces[coupling.links], out=movements[points])
                movements[points] += part.points.deflections(forces[points])
        return movements

    def springs(self, movements: Array) -> tuple[Array, Array]:
        """The springs' own forces p(r), and their tangent stiffnesses."""
        forces, tangents = np.empty((2, *movements.shape))
        for law, own in ((self.links.law, self._of_links), (self._lift_law, self._of_points)):
            branch = law.at(movements[own])
            forces[own], tangents[own] = branch.force(movements[own]), branch.stiffness
        return forces, tangents

    def correction(self, residual: Array, tangents: Array) -> tuple[Array, Array]:
        """The change of forces z that would remove a residual, and C z.

        It is Newton's step for the links, whose tangent stiffnesses are k. The forces on the points
        just take up their residual e, so for the links that bear

            (C + 1 / k) z = e / k - (the steps that all the other changes add)
        """
        stiffness, of_links = tangents[self._of_links], residual[self._of_links]
        bearing = stiffness > 0
        of_open_links = np.where(bearing, 0.0, of_links)
        by_points = self._steps_by_points(residual)
        steps = np.divide(of_links, stiffness, out=np.zeros(of_links.shape), where=bearing)
        steps -= by_points + self._flexibility @ of_open_links
        change = residual.copy()
        change[self._of_links] = of_open_links + self._system.solve(stiffness, steps)
        return change, self.movements(change, by_points)

    def subgrade_work(self, movements: Array) -> Array:
        """Twice the energy in the subgrade's springs, if they all held on."""
        return np.asarray(self._subgrade @ movements[self._of_points] ** 2)

    def _steps_by_points(self, forces: Array) -> Array:
        """The steps that the forces on the lift-off points add, by reciprocity."""
        steps = np.zeros((len(self.links.axis), forces.shape[1]))
        for coupling, points in zip(self._couplings, self._points_of, strict=True):
            steps[coupling.links] += coupling.at_points.T @ forces[points]
        return steps
