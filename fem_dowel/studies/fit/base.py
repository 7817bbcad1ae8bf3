"""What the results of every kind of fit share."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from fem_dowel.core.arrays import Value
from fem_dowel.core.files import PathLike
from fem_dowel.output.listing import printable
from fem_dowel.output.result import Result
from fem_dowel.physics.units import Units
from fem_dowel.spreadsheets.writing import heading, write_sheet

from .model import SpecimenModel
from .readings import Readings


@dataclass(frozen=True, eq=False, repr=False)
class FitResult(Result):
    """The specimen, and an account of what was read."""

    specimen: SpecimenModel
    sources: tuple[Readings, ...]

    limits: ClassVar[tuple[str, ...]] = (
        "The modulus is that of a linear elastic model, over the loads that were fitted.",
        "Any movement of the frame, the clamps or the gauge's mounts counts as soft concrete.",
        "The modulus belongs to this bar, concrete and model; it is not a property of a material.",
    )

    @property
    def units(self) -> Units:
        return self.specimen.units

    def to_dict(self, units: Units | None = None) -> dict[str, Any]:
        files = [{"file": s.file, **s.columns, "notes": list(s.notes)} for s in self.sources]
        return super().to_dict(units) | {"files": [entry for entry in files if entry["file"]]}

    def to_csv(self, path: PathLike, units: Units | None = None) -> None:
        """Save the results for a spreadsheet, a row for each file."""
        write_sheet(path, self._sheet(units or self.units))

    def _sheet(self, units: Units) -> dict[str, Value]:
        sources = self.sources
        columns: dict[str, Value] = {"file": [source.file for source in sources]}
        for role in sources[0].columns:
            columns[f"{role}_column"] = [source.columns[role] for source in sources]
        for row in self._rows():
            values = np.broadcast_to(row.kind.convert(row.value, units), len(sources))
            columns[heading(row.name, row.kind, units)] = values
        # A warning that starts with no file's name is of them all.
        names = tuple(f"{source.file}: " for source in sources)
        columns["warnings"] = [
            " | ".join(
                warning.removeprefix(name)
                for warning in self.warnings
                if warning.startswith(name) or not warning.startswith(names)
            )
            for name in names
        ]
        return columns

    def _echo(self, source: Readings, *notes: str) -> str:
        """What was read from a file, and how."""
        if not source.file:
            return " ".join(notes)
        columns = ", ".join(f"{role} is {column}" for role, column in source.columns.items())
        text = " ".join([f"{source.file}: {columns}.", *source.notes, *notes])
        return printable(text)
