"""The dowels and layouts that a design tries: standard sizes, or the user's."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from fem_dowel.core.errors import InputError
from fem_dowel.inputs.design import Design
from fem_dowel.inputs.dowel import SIZES, Dowel
from fem_dowel.inputs.joint import Joint
from fem_dowel.inputs.table import unknown
from fem_dowel.physics.units import Units

MAX_CANDIDATES = 2000

_DIAMETERS = {
    "us": [f"{size} in" for size in ("3/4", "1", "1-1/4", "1-1/2", "1-3/4", "2")],
    "si": [f"{size} mm" for size in (20, 25, 32, 38, 45, 50)],
}
_SPACINGS = {
    "us": [f"{size} in" for size in (9, 12, 15, 18, 24)],
    "si": [f"{size} mm" for size in (225, 300, 375, 450, 600)],
}
# The ellipses that Lorenz (2014) tabulates, and plates from Walker & Holland (1998).
_OTHERS = {
    "ellipse": [
        {"height": f"{height} in", "width": f"{width} in"}
        for height, width in ((0.88, 1.41), (1.13, 1.66), (1.34, 1.98))
    ],
    "rectangle": [
        {"height": f"{height} in", "width": f"{width} in", "embedment": "4 in"}
        for height in ("3/8", "1/2", "3/4")
        for width in ("1-1/2", "2", "2-1/2")
    ],
    "diamond": [
        {"side": "4-1/2 in", "height": f"{height} in"} for height in ("1/4", "3/8", "1/2", "3/4")
    ],
}


#: The bar and the spacing that a case is measured against, if any. Both are then tried too.
Standard: TypeAlias = tuple[Dowel, float] | None


def dowels(
    design: Design, own: Dowel, thickness: float, units: Units, against: Standard
) -> list[Dowel]:
    """Each dowel once. Standard sizes deeper than a quarter of the slab are left out."""
    listed = [{"diameter": size} for size in _as_typed(design, "diameters", [])]
    listed += design.dowels or []
    found = []
    for number, keys in enumerate(listed, start=1):
        try:
            found.append(_like(own, keys))
        except InputError as error:
            raise InputError(f"{error} (dowel {number})", "design.dowels") from None
    shapes = design.shapes
    if shapes is None and not listed:
        shapes = ["round", "ellipse", *({own.shape} & _OTHERS.keys())]
        found.append(own)
        if against is not None and against[0].shape == "round":
            found.append(_like(own, {"diameter": against[0].typed["diameter"]}))
    standard = (_like(own, keys) for shape in shapes or () for keys in _standard(shape, units))
    found += [dowel for dowel in standard if dowel.section.height <= thickness / 4]
    design.refuse("shapes", "leaves no dowel to try; list some in design.dowels", not found)
    return list({_identity(dowel): dowel for dowel in reversed(found)}.values())[::-1]


def layouts(
    design: Design, own: Joint, as_built: bool, units: Units, against: Standard
) -> list[Joint]:
    """The case's joint at each spacing; or as it is, if it treats its dowels one by one, as
    ``[[bars]]`` does when it is ``as_built``."""
    own.refuse(
        "dowel_stiffness", "would hide each candidate's own", own.dowel_stiffness is not None
    )
    special = own.missing is not None or np.size(own.looseness) > 1
    if design.spacings is None and (special or as_built or own.positions is not None):
        return [own]
    reason = "cannot change the number of dowels while joint.missing or joint.looseness lists them"
    design.refuse("spacings", reason, special)
    usual = [*_SPACINGS[units], *([] if against is None else [against[1]])]
    spacings = _as_typed(design, "spacings", usual)
    design.refuse("spacings", "is an empty list", not spacings)
    joints = [own.replace(spacing=spacing, positions=None) for spacing in spacings]
    joints += [own] * (design.spacings is None)
    return list({round(joint.spacing, 9): joint for joint in joints}.values())


def _as_typed(design: Design, name: str, default: list[Any]) -> list[Any]:
    """One value or several, each with its unit, so that a message can quote it."""
    if name not in design.typed:
        return default
    return list(design.typed[name]) if np.ndim(getattr(design, name)) else [design.typed[name]]


def _standard(shape: str, units: Units) -> Iterator[dict[str, Any]]:
    name = shape.strip().lower()
    if name == "round":
        return ({"diameter": size} for size in _DIAMETERS[units])
    if name not in _OTHERS:
        raise InputError(unknown("standard shape", shape, ["round", *_OTHERS]), "design.shapes")
    return ({"shape": name, **keys} for keys in _OTHERS[name])


def _like(own: Dowel, keys: dict[str, Any]) -> Dowel:
    """A dowel with these keys, and the case's material and length where they are silent."""
    form = {"shape", "edge_loaded", "shear_factor", *(size for s in SIZES.values() for size in s)}
    lengths = {"length", "embedment"}
    diamond = str(keys.get("shape", "")).strip().lower() == "diamond"
    if diamond or lengths & keys.keys():
        form |= lengths
    kept = {name: value for name, value in own.typed.items() if name not in form}
    if not (diamond or lengths & (kept | keys).keys()):
        kept["length"] = "18 in"
    dowel = Dowel(**(kept | keys))
    for name in dowel.arrays():
        dowel.refuse(name, "must be one value; give each dowel its own table")
    return dowel


def _identity(dowel: Dowel) -> tuple[Any, ...]:
    return tuple(f"{v:.9g}" if isinstance(v, float) else v for v in vars(dowel).values())
