"""Synthetic scans, and the road that they are of."""

import numpy as np
from random_joints import changed
from support import case

HEADINGS = "Joint,Bar,Location (in),Depth (in),Side shift (in),Tilt (in),Skew (in)"
IN_TURN = (-1) ** np.arange(12)


def road(**changes):
    """1.5 in bars at 12 in, in 11 in slabs that have opened by 0.1 in, with two parked wheels."""
    tables = changed(
        case("built_tight", bars=None),
        dowel={"pull_out": None},
        joint={"spacing": "12 in"},
        concrete={"strength": "4000 psi"},
        foundation={"support_modulus": "2200 kci"},
    )
    wheels = [load | {"y": y} for load, y in zip(tables["loads"], ("5 in", "77 in"), strict=True)]
    return changed(tables, **{"loads": wheels} | changes)


def bars(y=0.0, depth=0.0, offset=0.0, tilt=0.0, skew=0.0, without=()):
    """(n, 5) rows of a joint with these errors in inches, less the bars of some numbers."""
    rows = np.broadcast_arrays(6 + 12 * np.arange(12) + y, 5.5 + depth, offset, tilt, skew)
    return np.delete(np.transpose(rows), np.array(without, dtype=int) - 1, axis=0)


def only(number, size):
    """An error in one bar."""
    return size * (np.arange(1, 13) == number)


def lines(*joints):
    """A scan's headings and rows. Its joints and bars are numbered from 1."""
    rows = [(j, n, *row) for j, own in enumerate(joints, 1) for n, row in enumerate(own, 1)]
    return [HEADINGS, *(",".join(f"{value:g}" for value in row) for row in rows)]


def saved(folder, text, name="scan.csv"):
    (folder / name).write_text("\n".join(text) + "\n", encoding="utf-8")
    return folder / name
