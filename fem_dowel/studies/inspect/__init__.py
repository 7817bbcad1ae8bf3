"""Judge the scanned joints of a job: which to accept, which to review, and which to reject.

``scan.py`` reads the joints, ``setting_out.py`` lays each beside the design, and ``judging.py``
has it checked and sorts it.
"""

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fem_dowel.assemblies import pavements
from fem_dowel.cases.run import Case, arguments, need_model, opened, study_table
from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import InputError
from fem_dowel.core.files import PathLike
from fem_dowel.core.threads import single_threaded
from fem_dowel.inputs.bars import Tolerances
from fem_dowel.inputs.joint import joint_width
from fem_dowel.output.progress import progress
from fem_dowel.physics.cautions import caution, recording_warnings
from fem_dowel.physics.units import LENGTH, STRESS

from .judging import Judge, Judged, JudgedJoint
from .result import InspectionResult
from .scan import Reading, Scan, read_scan
from .setting_out import SettingOut

MAX_JOINTS = 100_000
#: Without ``joint.movement``, the slabs are taken to have cooled and shrunk by so much. It is ours.
_COOLING, _SHRINKAGE = "60 degF", 0.0002


@single_threaded
def inspect(
    case: Case,
    scans: PathLike | Sequence[PathLike],
    *,
    joint: str | int | None = None,
    bar: str | int | None = None,
    position: str | int | None = None,
    depth: str | int | None = None,
    offset: str | int | None = None,
    tilt: str | int | None = None,
    skew: str | int | None = None,
    unit: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
) -> InspectionResult:
    """Sort the joints of a scan into accept, review and reject.

    Args:
        case: A ``joint`` case as it was designed, with ``joint.movement`` and any ``tolerances``.
        scans: One or more tables, in CSV or Excel, with a row for each bar.
        joint, bar, position, depth, offset, tilt, skew: The name or number of a column, if its
            heading does not show it; or "none" if the scans have no such column.
        unit: The unit of length of the columns that have none of their own, such as "mm".
        encoding, sheet, decimal: How to read the files, as for ``fit``.

    Returns:
        The counts ``joints``, ``accepted``, ``review`` and ``rejected``, and each joint in
        ``judged``.

    Example:
        >>> from pathlib import Path
        >>> import fem_dowel as fd
        >>> case = {
        ...     "model": "joint",
        ...     "dowel": {"diameter": "32 mm", "length": "450 mm", "yield_strength": "400 MPa"},
        ...     "concrete": {"strength": "40 MPa", "thickness": "250 mm"},
        ...     "slabs": {"lengths": ["4.5 m", "4.5 m"], "widths": ["3.6 m"]},
        ...     "subgrade": {"modulus": "54 MPa/m"},
        ...     "joint": {"width": "6 mm", "spacing": "300 mm", "movement": "2 mm"},
        ...     "axles": [{"force": "80 kN", "pressure": "700 kPa", "x": "4.3 m", "y": "1.4 m"}],
        ...     "moving": {"wander": "0 m"},
        ... }
        >>> rows = [f"1,{150 + 300 * bar},125,0,2,1" for bar in range(12)]
        >>> scan = "\\n".join(["joint,position,depth,offset,tilt,skew", *rows])
        >>> _ = Path("scan.csv").write_text(scan)
        >>> job = fd.inspect(case, "scan.csv", unit="mm")
        >>> job.joints, job.accepted
        (1, 1)
    """
    named = {"joint": joint, "bar": bar, "y": position, "depth": depth, "offset": offset}
    named |= {"tilt": tilt, "skew": skew}
    columns = {role: str(name) for role, name in named.items() if name is not None}
    with opened(case) as tables, recording_warnings() as warnings:
        need_model(tables, "joint", "inspect its dowels")
        tolerances = _tolerances(tables)
        has_traffic = tables.get("traffic") is not None
        caution(
            "inspect leaves out [traffic]; run a joint as [[bars]] for its fatigue and erosion",
            has_traffic,
        )
        given, run = pavements.read_pavement(arguments(tables) | {"traffic": None})
        design = _with_strength(_with_movement(_checked(given)))
        files = _read(scans, Reading(columns, unit, encoding, sheet, decimal))
        _refuse_skew(files, design)
        setting_out = SettingOut(design, tolerances, _positions(files, design))
        inspector = pavements.Inspector(design, tolerances.step_ratio)
        judged, worst = _judged(files, Judge(inspector, setting_out))
    inputs = {**run.inputs, "tolerances": tolerances}
    return InspectionResult(
        tuple(judged),
        inspector.as_designed,
        worst,
        setting_out,
        {scan.file: scan.notes for scan in files},
        _assumed_movement=given.joint is not None and given.joint.movement is None,
        _has_traffic=has_traffic,
        run=run._replace(name="inspect", inputs=inputs, warnings=tuple(warnings)),
    )


def _judged(scans: Sequence[Scan], judge: Judge) -> tuple[list[JudgedJoint], Judged]:
    """Every joint in brief, and the worst of those that could be judged.

    All are screened. Those that come close to a limit are then solved in full, and so is the worst.
    """
    joints = [(scan, number) for scan in scans for number in range(len(scan.rows))]
    judged, close = [], []
    with progress("joints", len(joints)) as advance:
        for index, (scan, number) in enumerate(joints):
            found = judge.judge(scan.joint(number))
            judged.append(found.joint)
            if found.inspected is not None and found.inspected.is_close:
                close.append(index)
            advance(1)

    def in_full(index: int) -> Judged:
        scan, number = joints[index]
        found = judge.judge(scan.joint(number), in_full=True)
        judged[index] = found.joint
        return found

    with progress("joints near a limit", len(close)) as advance:
        for index in close:
            in_full(index)
            advance(1)
    for index in sorted(range(len(judged)), key=lambda index: judged[index].rank):
        if not judged[index].fault and not (worst := in_full(index)).joint.fault:
            return judged, worst
    reason = f"no joint could be judged. In joint {judged[0].name!r:.60}, {judged[0].fault}"
    raise InputError(reason, file=judged[0].file)


def _tolerances(tables: Mapping[str, Any]) -> Tolerances:
    tolerances = study_table(tables, Tolerances)
    for name in tolerances.arrays():
        tolerances.refuse(name, "must be one value")
    tolerances.warn_of_unusual()
    return tolerances


def _read(scans: PathLike | Sequence[PathLike], how: Reading) -> list[Scan]:
    paths = [scans] if isinstance(scans, str | os.PathLike) else scans
    if not (paths and all(isinstance(path, str | os.PathLike) for path in paths)):
        raise InputError("give the path of a scan, or a list of them", "scans")
    files: dict[str, Scan] = {}
    count = 0
    for path in paths:
        if (real := os.path.realpath(path)) in files:
            raise InputError("is given twice", file=str(path))
        files[real] = read_scan(path, how)
        if (count := count + len(files[real].rows)) > MAX_JOINTS:
            reason = f"brings the job to over {MAX_JOINTS:,} joints; inspect it in parts"
            raise InputError(reason, file=str(path))
    names = Counter(name for scan in files.values() for name, _ in scan.rows)
    if repeated := [name for name, times in names.items() if times > 1]:
        caution(f"several joints are named {repeated[0]!r:.60}, and each is judged for itself")
    return list(files.values())


def _refuse_skew(scans: Sequence[Scan], design: pavements.Pavement) -> None:
    """Refuse a scanned skew in any other shape. Only a round bar or a tube is as stiff sideways as
    it is vertically."""
    assert design.dowel is not None
    for scan in () if design.dowel.shape in ("round", "tube") else scans:
        if np.nan_to_num(scan.measures.get("skew", 0.0)).any():
            reason = "skew is modelled only in a round bar or a tube; --skew none leaves it out"
            raise InputError(reason, file=scan.file)


def _positions(scans: Sequence[Scan], design: pavements.Pavement) -> Array:
    """y of every scanned bar. A bar that has only a number stands where the design's does."""
    assert design.dowels is not None
    planned, found = np.unique(design.dowels.at[design.dowels.axis == 0]), []
    for scan in scans:
        most = max(len(rows) for _, rows in scan.rows)
        found.append(scan.measures["y"] if "y" in scan.measures else planned[:most])
    y = np.concatenate(found)
    return np.asarray(y[np.isfinite(y)])


def _checked(design: pavements.Pavement) -> pavements.Pavement:
    """The design, once it is known to suit any scanned bars."""
    joint, dowels = design.joint, design.dowels
    doweled = dowels is not None and dowels.in_transverse_joints.any()
    if joint is None or not (doweled and (design.loads or design.axles)):
        raise InputError("inspect starts from a case with a doweled transverse joint, and a load")
    reason = "cannot be matched with scanned bars"
    joint.refuse("looseness", f"must be one value: a list {reason}", np.size(joint.looseness) > 1)
    both = joint.longitudinal and joint.missing is not None
    joint.refuse("missing", f"{reason} if joint.longitudinal is true", both)
    caution(
        "the loads are parked, so a fault away from them is hardly felt; [moving] with a wander "
        "drives them across each joint",
        design.moving is None,
    )
    return design


def _with_movement(design: pavements.Pavement) -> pavements.Pavement:
    """The design, with a movement assumed if none is given. In a joint that has not opened, no bar
    could lock."""
    joint = design.joint
    assert joint is not None
    caution("joint.movement is zero, so no joint can lock", joint.movement == 0)
    if joint.movement is not None:
        return design
    lengths = np.diff(design.plan.x)
    spacing = (lengths[1:] + lengths[:-1]).max() / 2
    movement = float(joint_width(spacing, _COOLING, _SHRINKAGE, design.concrete))
    caution(
        f"joint.movement is not given, so each joint is taken to have opened by "
        f"{LENGTH.show(movement, design.units)}: that of its slabs under a cooling of {_COOLING} "
        f"and a shrinkage of {_SHRINKAGE}. The forces in crooked bars are in proportion to it"
    )
    return replace(design, joint=joint.replace(movement=movement))


def _with_strength(design: pavements.Pavement) -> pavements.Pavement:
    """The design, with a strength implied if none is given. Without one, a locked joint would
    pass."""
    concrete, foundation = design.concrete, design.foundation
    if concrete.strength or (foundation is not None and foundation.bearing_strength):
        return design
    implied = concrete.implied_strength
    caution(
        f"concrete.strength is not given, so crushing is checked on the "
        f"{STRESS.show(implied, design.units)} that the concrete's other keys imply"
    )
    return replace(design, concrete=concrete.replace(strength=implied, modulus=concrete.Ec))
