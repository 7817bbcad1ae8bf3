"""Back-calculate the support modulus from a test."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypedDict, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike

from fem_dowel.cases.run import Case, opened
from fem_dowel.core.errors import InputError
from fem_dowel.core.files import PathLike
from fem_dowel.physics.cautions import recording_warnings
from fem_dowel.physics.units import Units

from .acceptance import judge
from .cycles import fit_cycles
from .failure import fit_failure
from .model import SpecimenModel
from .profile import ProfileFit, fit_profile
from .readings import Choice, Readings, from_file, from_values, value
from .record import fit_record
from .result import RecordFit


class _Options(TypedDict, total=False):
    """The keywords of ``fit`` that do not decide the type of its result."""

    load: Any
    deflection: Any
    reference: Any
    cycles: bool
    to_failure: bool
    accept: Sequence[Any] | None
    load_range: Sequence[Any] | None
    load_unit: str | None
    deflection_unit: str | None
    position_unit: str | None
    encoding: str | None
    sheet: str | None
    decimal: str | None
    units: Units | None


@overload
def fit(
    case: Case,
    *files: PathLike | Sequence[PathLike],
    position: None = None,
    **options: Unpack[_Options],
) -> RecordFit: ...
@overload
def fit(
    case: Case,
    *files: PathLike | Sequence[PathLike],
    position: ArrayLike,
    **options: Unpack[_Options],
) -> ProfileFit: ...
@overload
def fit(
    case: Case,
    *files: PathLike | Sequence[PathLike],
    position: ArrayLike | None,
    **options: Unpack[_Options],
) -> RecordFit | ProfileFit: ...
def fit(
    case: Case,
    *files: PathLike | Sequence[PathLike],
    load: Any = None,
    deflection: Any = None,
    reference: Any = None,
    cycles: bool = False,
    to_failure: bool = False,
    accept: Sequence[Any] | None = None,
    position: ArrayLike | None = None,
    load_range: Sequence[Any] | None = None,
    load_unit: str | None = None,
    deflection_unit: str | None = None,
    position_unit: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    units: Units | None = None,
) -> RecordFit | ProfileFit:
    """Back-calculate the concrete's support modulus k0 from a laboratory test.

    A line is fitted to the straight part of the record of load and deflection, and k0 is the
    modulus at which the model of the specimen has the same slope. A quantity is text with its
    unit, such as "4000 lbf", or a number in SI base units (N, m).

    Args:
        case: The path of a cantilever, Iosipescu or T253 case file, or its tables as a dict.
        *files: The records, as CSV, TSV, .dat or Excel files. Each is fitted on its own.
        load: The machine's load. With files, this is the name or number of its column, and is
            needed only if the units do not show which that is. With none, it is the readings:
            one quantity, or an array.
        deflection: The deflection across the joint, given as ``load`` is. Of a list of gauges,
            the mean is taken.
        reference: One or more gauges whose mean is subtracted, such as those on the end blocks.
        cycles: Also give the stiffness and looseness of each load cycle.
        to_failure: Also fit the concrete's bearing strength, if the record determines it.
        accept: A load, and the largest deflection allowed up to it. The result's ``passes`` then
            says whether the record meets that limit.
        position: Distances from the joint face, as a column or an array. The deflections are
            then those along the embedded bar under one ``load``, by default that of the case.
        load_range: The lowest and highest load to fit, in place of the straight part.
        load_unit: The unit of loads that have none of their own, such as "kN".
        deflection_unit: The same for the deflection and reference gauges.
        position_unit: The same for the positions.
        encoding: The encoding of a text file, such as "cp1250"; by default it is detected.
        sheet: The name of a workbook's sheet, or its number from 1.
        decimal: "point" or "comma", the decimal mark of a number such as 1,234.
        units: "us" or "si", for messages and the summary; by default those of the case.

    Returns:
        A ``RecordFit``, or a ``ProfileFit`` if ``position`` is given. Its attributes are in SI
        base units, so ``support_modulus`` is in Pa/m. With several files, each attribute has a
        value for each file.

    Raises:
        InputError: The case or a file cannot be read, or no modulus matches the record.

    Example:
        >>> import fem_dowel as fd
        >>> case = {
        ...     "model": "t253",
        ...     "dowel": {"diameter": "1.5 in", "length": "18 in"},
        ...     "concrete": {"strength": "6000 psi", "thickness": "12 in"},
        ...     "joint": {"width": "1/8 in"},
        ...     "specimen": {"width": "12 in", "block_length": "10.5 in"},
        ... }
        >>> result = fd.fit(
        ...     case, load=[4, 8, 12, 16], load_unit="kN",
        ...     deflection=[0.016, 0.032, 0.048, 0.064], deflection_unit="mm",
        ... )
        >>> round(result.stiffness / fd.unit("kN/mm"))  # of each of the two dowels
        125
        >>> round(result.support_modulus / fd.unit("N/mm^3"))
        261
    """
    paths = _paths(files)
    choices = {"deflection": Choice(deflection, deflection_unit)}
    if position is None:
        choices = {"load": Choice(load, load_unit), **choices}
        if reference is not None and not (isinstance(reference, list | tuple) and not reference):
            choices["reference"] = Choice(reference, deflection_unit)
    elif reference is not None or cycles or to_failure or accept is not None:
        raise InputError("takes no --reference, --cycles, --to-failure or --accept", "--position")
    elif load_range is not None or len(paths) > 1:
        raise InputError("takes one file of deflections at one load, and no --range", "--position")
    else:
        choices["position"] = Choice(position, position_unit)
    if cycles and len(paths) > 1:
        raise InputError("takes one file at a time", "--cycles")
    criterion = _criterion(accept)

    with recording_warnings() as warnings:
        with opened(case) as tables:
            specimen = SpecimenModel(tables, units)
        how = {"encoding": encoding, "sheet": sheet, "decimal": decimal}
        sources = [from_file(path, choices, **how) for path in paths] or [from_values(choices)]
        if position is None:
            result: RecordFit | ProfileFit = _fit_records(
                specimen, sources, load_range, cycles, to_failure, criterion
            )
        else:
            shear = _shear(specimen, load, load_unit)
            with _naming(sources[0]):
                result = fit_profile(specimen, sources[0], shear)
    return replace(result, run=specimen.run_of(tuple(warnings)))


def _fit_records(
    specimen: SpecimenModel,
    sources: list[Readings],
    load_range: Sequence[Any] | None,
    cycles: bool,
    to_failure: bool,
    criterion: tuple[float, float] | None,
) -> RecordFit:
    """Fit each record's elastic part, then take from it whatever else was asked for."""
    records, verdicts, failures, wear = [], [], [], None
    for source in sources:
        with _naming(source):
            loads = _range(load_range, source)
            records.append(record := fit_record(specimen, source, loads))
            if criterion is not None:
                verdicts.append(judge(record, *criterion))
            if cycles:
                wear = fit_cycles(record, specimen.joints, loads)
            if to_failure:
                failures.append(fit_failure(specimen, record))
    found = (tuple(records), tuple(verdicts), wear, tuple(failures))
    return RecordFit(specimen, tuple(sources), *found)


def _paths(files: Sequence[Any]) -> list[PathLike]:
    paths = [p for given in files for p in (given if isinstance(given, list | tuple) else [given])]
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError("after the case come files; give readings as load= and deflection=")
    return paths


def _range(given: Any, source: Readings) -> tuple[float, float] | None:
    """Two sizes of load. Text with no unit is in the unit of the load's column."""
    if given is None:
        return None
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != 2:
        raise InputError("must be two loads, low and high", "--range")
    try:
        ends = [
            float(value("load", end, (source.load_unit or None) if isinstance(end, str) else None))
            for end in given
        ]
    except InputError as error:
        raise InputError(error.reason, "--range") from None
    low, high = sorted(ends if max(ends) > 0 else (-end for end in ends))
    return low, high


def _criterion(given: Any) -> tuple[float, float] | None:
    """The sizes of the acceptance load and of the limit on deflection."""
    if given is None:
        return None
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise InputError('must be a load and a limit, as in "4000 lbf" "0.01 in"', "--accept")
    try:
        load, limit = value("load", given[0], None), value("deflection", given[1], None)
    except InputError as error:
        raise InputError(error.reason, "--accept") from None
    if np.ndim(load) or np.ndim(limit) or load == 0 or limit == 0:
        raise InputError("takes one load and one limit, and neither may be zero", "--accept")
    return abs(float(load)), abs(float(limit))


def _shear(specimen: SpecimenModel, load: Any, unit: str | None) -> float:
    """The shear on one dowel, from the machine's load or else from the case."""
    shear = specimen.shear if load is None else value("load", load, unit) / specimen.joints
    if shear is None:
        raise InputError("give the machine's load at which the bar was measured", "--load")
    if np.ndim(shear):
        raise InputError("with positions, give the one load at which they were read", "load")
    return abs(float(shear))


@contextmanager
def _naming(source: Readings) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise (error.in_file(source.file) if source.file else error) from None
