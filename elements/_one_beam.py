"""The kernel's stiffness for a single beam, in plain floats: numpy's calls would cost far more.

Its 2 x 2 matrix N has two eigenvalues, so T = a + b N is the line through tanh's values at them.
"""

import cmath


def one_beam(
    bending: float, shear: float, k: float, kb: float, length: float
) -> list[float] | None:
    """The entries of the symmetric and the antisymmetric half, as ``Member.stiffness`` has them.

    None where that line would lose digits: in a short member, or near a zero or a repeated root.
    """
    share, x = 1 / (1 + kb * shear), abs(length) / 2
    trace, product = share * (k * shear + kb * bending), share * k * bending
    apart = cmath.sqrt(trace * trace - 4 * product)
    if not (1e4 * product > trace * trace and 0.1 * trace + 0.1 / x / x < abs(apart) < 1e100):
        return None
    one, other = (trace + apart) / 2, (trace - apart) / 2
    root, other_root = cmath.sqrt(one), cmath.sqrt(other)
    at_one, at_other = cmath.tanh(x * root) / root, cmath.tanh(x * other_root) / other_root
    slope = (at_one - at_other) / apart
    a, b = (at_one - slope * one).real, slope.real

    T11, T12 = a + b * share * shear * k, b * share * bending
    T21, T22 = -b * share * k, a + b * share * kb * bending
    # Towards -x, T changes sign: that leaves the diagonals as they are, and turns the couplings.
    way = 1.0 if length > 0 else -1.0
    turning = 1 / (bending * T22)
    coupling = way * turning * k * T12
    even = [k * T11 + turning * (k * T12) ** 2, coupling, coupling, turning]
    sliding, across = 1 / (share * (T11 * shear - T12)), -way * share * (T11 + T12 * kb)
    odd = [sliding, sliding * across, sliding * across]
    return [*even, *odd, sliding * across**2 + share * (T21 + T22 * kb)]
