"""Back-calculate the support modulus from a test."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from fem_dowel.cases.run import Case, opened
from fem_dowel.core.errors import InputError
from fem_dowel.core.files import PathLike
from fem_dowel.physics.cautions import recording_warnings
from fem_dowel.physics.units import Units

from .acceptance import judge
from .base import FitResult
from .cycles import fit_cycles
from .failure import fit_failure
from .model import SpecimenModel
from .profile import fit_profile
from .readings import Choice, Readings, from_file, from_values, value
from .record import fit_record
from .result import RecordFit


def fit(
    case: Case,
    *files: PathLike | Sequence[PathLike],
    load: Any = None,
    deflection: Any = None,
    reference: Any = None,
    cycles: bool = False,
    to_failure: bool = False,
    accept: Sequence[Any] | None = None,
    position: Any = None,
    load_range: Sequence[Any] | None = None,
    load_unit: str | None = None,
    deflection_unit: str | None = None,
    position_unit: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    units: Units | None = None,
) -> Any:
    """Find the support modulus at which a cantilever, Iosipescu or T253 case matches its test.

    With ``files``, ``load`` and ``deflection`` name columns, where their units do not tell. With
    none, they are the readings: one value each, or arrays. The load is the machine's, and
    ``load_range`` is the (low, high) of it to fit in place of the straight part.

    ``deflection`` may be a list of gauges, whose mean is taken; that of the ``reference`` gauges
    is subtracted. ``cycles`` adds each cycle's stiffness and looseness. ``to_failure`` adds
    the bearing strength, if the record fixes it. ``accept`` is a (load, limit on deflection), and
    the result's ``passes`` then says whether the record meets it.

    With ``position``, from the joint face, the deflections are those along the embedded bar under
    one ``load``, which is by default that of the case.

    ``units`` are those of messages and of the summary; attributes are in SI base units.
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
            result: FitResult = _fit_records(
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
