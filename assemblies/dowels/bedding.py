"""The springs that stand for the concrete round a dowel, from a rule or a given modulus."""

from dataclasses import dataclass

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.core.errors import InputError
from fem_dowel.core.model import Model
from fem_dowel.elements import TwoParameterBeam
from fem_dowel.inputs.concrete import Concrete
from fem_dowel.inputs.dowel import Dowel
from fem_dowel.inputs.foundation import Foundation
from fem_dowel.physics import foundations
from fem_dowel.physics.cautions import ROUNDING, caution
from fem_dowel.physics.units import INCH, MM

from .._recipe import nodes_along

_SOURCES = {
    "vesic": "Vesic: k = 0.80 (Ec d^4 / (16 EI))^(1/12) Ec / (1 - nu^2) (Lorenz 2014, eq. 2-13).",
    "vesic-modified": "Modified Vesic: k = (1.20 exp(-t / 7 in) + 0.80) (Ec d^4 / (16 EI))^(1/12) "
    "Ec / (1 - nu^2) (Lorenz 2014, eq. 2-14).",
    "vlasov": "Vlasov's ka, iterated to a fixed gamma (Lorenz 2014, eqs. 2-20 to 2-22).",
    "cross": "k = k0 d, with k0 = 130 sqrt(fcu) in N and mm. Unless it is given, the spreading "
    "is G = 4900 sqrt(fcu) / 2.4, times 1 mm^2 (Cross 1975).",
    None: "k = k0 d, from the modulus that was given.",
}
_MAX_ITERATIONS = 500


@dataclass(frozen=True, eq=False)
class Bedding:
    """Contact modulus ``k`` and spreading ``kb``, and the rule that gave them, if any."""

    rule: str | None
    k: Value
    kb: Value = 0.0
    gamma: Value = None

    @property
    def source(self) -> str:
        return _SOURCES[self.rule]

    @property
    def bearing_factor(self) -> float:
        """Bearing follows q = 2 ka z with Vlasov's moduli (Lorenz 2014, eq. 3-3), else q = k z."""
        return 2.0 if self.rule == "vlasov" else 1.0


def bedding(
    dowel: Dowel, concrete: Concrete, foundation: Foundation, embedment: Value, arm: Value
) -> Bedding:
    """Resolve a foundation. Vlasov's moduli depend on the shape that a shear at ``arm`` bends."""
    section = dowel.section
    if concrete.thickness is not None:
        size = "height" if dowel.diameter is None else "diameter"
        dowel.refuse(
            size, "must be less than concrete.thickness", section.height >= concrete.thickness
        )
    kb = 0.0 if foundation.spreading is None else foundation.spreading
    if foundation.contact_modulus is not None:
        return Bedding(None, foundation.contact_modulus, kb)
    if foundation.support_modulus is not None:
        return Bedding(None, foundation.support_modulus * section.width, kb)

    rule = foundation.rule or "vesic-modified"
    purpose = f"the {rule} rule; or give foundation.support_modulus"
    if rule == "cross":
        strength = concrete.need("cube_strength", purpose)
        kb = foundations.cross_spreading(strength) if foundation.spreading is None else kb
        return Bedding(rule, foundations.cross(strength, section.width), kb)
    materials = (concrete.Ec, concrete.poisson, section.width, dowel.EI)
    if rule == "vesic":
        return Bedding(rule, foundations.vesic(*materials, concrete.thickness), kb)
    thickness = concrete.need("thickness", purpose)
    if rule == "vesic-modified":
        caution(
            "the default modulus was compared with tests of bars 32 to 50 mm wide, and is 5 to 8 "
            "times what Cross fitted to bars of 6 and 10 mm; for a bar under 19 mm (3/4 in) wide, "
            'give foundation.support_modulus, or foundation.rule = "cross"',
            section.width < 19 * MM * (1 - ROUNDING),
        )
        return Bedding(rule, foundations.vesic_modified(*materials, thickness), kb)
    caution(
        "the two-parameter (Vlasov) model is offered for embedments of about 9 in (230 mm) or more",
        embedment < 8.5 * INCH,
    )
    GA = dowel.GA if foundation.shear_strain else None
    return _vlasov(materials, GA, concrete.cover(section.height), embedment, arm)


def _vlasov(
    materials: tuple[Value, Value, Value, Value],
    GA: Value,
    depth: Value,
    embedment: Value,
    arm: Value,
) -> Bedding:
    """Iterate gamma to its fixed point. A design that has settled is left as it is."""
    _, poisson, _, EI = materials
    count = np.broadcast(*materials, GA, depth, embedment, arm).size
    gamma, moving = np.full(count, 2.0), np.ones(count, dtype=bool)
    for _ in range(_MAX_ITERATIONS):
        ka, kb = foundations.vlasov(*materials, depth, gamma)
        if not moving.any():
            return Bedding("vlasov", ka, kb, gamma)
        shape = _shape_integrals(EI, ka, kb, GA, embedment, arm)
        implied = foundations.vlasov_gamma(poisson, depth, ka, kb, *shape)
        settled = np.abs(implied - gamma) <= 1e-8 * gamma
        gamma, moving = np.where(moving, implied, gamma), moving & ~settled
    row = int(moving.argmax()) if count > 1 else None
    raise InputError("Vlasov's iteration did not converge; use another", "foundation.rule", row)


def _shape_integrals(
    EI: Value, ka: Value, kb: Value, GA: Value, embedment: Value, arm: Value
) -> tuple[Value, Value, Value]:
    """Integrals of z^2 and z'^2, and z(0)^2 + z(Le)^2, under a unit shear at ``arm``.

    The integrals are the derivatives of the energy u K u with respect to ka and kb. Central
    differences give them to about 1e-8 at any length, without sampling the bar.
    """
    model = Model(checked=False)
    nodes = nodes_along(model, len(ka), 0.0, embedment).T
    bar = model.add(TwoParameterBeam(nodes, EI, ka, kb, GA))
    model.load(nodes[:, 0], "w", -1.0)
    model.load(nodes[:, 0], "theta", arm)
    xyz, u, *_ = model.solve().state(bar)

    def energy(ka: Value, kb: Value) -> Value:
        return np.einsum(
            "ni,nij,nj->n", u, TwoParameterBeam(nodes, EI, ka, kb, GA).stiffness(xyz), u
        )

    da, db = 2e-4 * ka, 2e-4 * kb
    squares = (energy(ka + da, kb) - energy(ka - da, kb)) / (2 * da)
    slopes = (energy(ka, kb + db) - energy(ka, kb - db)) / (2 * db)
    return squares, slopes, u[:, 0] ** 2 + u[:, 2] ** 2
