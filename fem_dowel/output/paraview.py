"""A result's files for ParaView: a VTU, a time series, and the script that shows either."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from fem_dowel.core.arrays import Array
from fem_dowel.core.errors import InputError
from fem_dowel.core.files import PathLike, remove, replacing, together
from fem_dowel.core.mesh import Mesh, note_xml
from fem_dowel.physics.units import LENGTH, NUMBER, Kind, Units

#: The note in which a frame carries its own number, by which it is known for ours.
_FRAME = "fem-dowel frame"
#: What marks a frame of release 0.1, which has no notes.
_OLD_FRAME = (b"created by meshio", b'<PointData Vectors="displacement">', b'Name="wheel"')


class Colours(NamedTuple):
    """The field that colours the concrete, and so a bare VTU; and that of the dowels or keys."""

    concrete: str = "deflection"
    dowels: str = "bearing_stress"


@dataclass(frozen=True)
class Scene:
    """How a result's meshes, which are in SI base units, are saved and shown."""

    title: str
    units: Units
    #: The kind of each field; others are plain numbers.
    kinds: Mapping[str, Kind]
    colours: Colours
    #: The name and kind of a series' time.
    time: tuple[str, Kind]
    #: By name, numbers that a VTU records of how it was drawn.
    notes: Mapping[str, float] = field(default_factory=dict)

    def write(self, path: PathLike, mesh: Mesh, notes: Mapping[str, float] | None = None) -> None:
        """Save a VTU in the reported units, and record each as "NAME [UNIT]"."""
        kinds = {name: self.kinds.get(name, NUMBER) for name in mesh.fields}
        fields = {name: kinds[name].convert(v, self.units) for name, v in mesh.fields.items()}
        shown = Mesh(LENGTH.convert(mesh.points, self.units), mesh.cells, fields)
        recorded = self._unit_notes({"points": LENGTH, **kinds})
        shown.write(path, self.colours.concrete, {**self.notes, **(notes or {}), **recorded})

    def write_series(self, path: PathLike, times: Array, meshes: Iterable[Mesh]) -> None:
        """Save NAME.pvd, and a VTU for each time in the folder NAME_frames."""
        if Path(path).suffix.lower() != ".pvd":
            raise InputError("ParaView knows a time series by its suffix: use .pvd", file=str(path))
        folder = Path(path).with_name(f"{Path(path).stem}_frames")
        frames = [folder / f"{number:04}.vtu" for number in range(1, len(times) + 1)]
        name, kind = self.time
        root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
        collection = ElementTree.SubElement(root, "Collection")
        for time, frame in zip(kind.convert(times, self.units), frames, strict=True):
            entry = {"timestep": f"{time:.12g}", "part": "0", "file": f"{folder.name}/{frame.name}"}
            ElementTree.SubElement(collection, "DataSet", entry)

        time_unit = self._unit_notes({f"time: {name}": kind})
        with together(), replacing(path) as index:
            stale = _stale(folder, frames)
            folder.mkdir(exist_ok=True)
            for frame, mesh in zip(frames, meshes, strict=True):
                self.write(frame, mesh, {_FRAME: int(frame.stem), **time_unit})
            for frame in stale:
                remove(frame)
            ElementTree.ElementTree(root).write(index, encoding="utf-8", xml_declaration=True)

    def write_script(self, path: PathLike) -> None:
        """Save PATH.py. It reads units and ranges from the file, so a rerun cannot outdate them."""
        settings = {
            "FILE": Path(path).name,
            "SAVED_IN": str(Path(path).parent.resolve()),
            "TITLE": self.title,
            "CONCRETE_FIELD": self.colours.concrete,
            "DOWEL_FIELD": self.colours.dowels,
            "TIME": self.time[0],
        }
        template = (files(__package__) / "templates" / "paraview.py.txt").read_text("utf-8")
        # As ASCII literals, users' words are never code, whatever the locale that reads them.
        lines = "\n".join(f"{name} = {text!a}" for name, text in settings.items())
        with replacing(f"{Path(path)}.py") as draft:
            draft.write_text(template.replace("# SETTINGS", lines, 1), encoding="ascii")

    def _unit_notes(self, kinds: Mapping[str, Kind]) -> dict[str, float]:
        """The size in SI base units of each unit, under a name that spells it."""
        return {
            f"{name} [{kind.unit(self.units)}]": 1 / kind.convert(1.0, self.units)
            for name, kind in kinds.items()
            if kind.unit(self.units)
        }


def _stale(folder: Path, frames: list[Path]) -> list[Path]:
    """Our earlier frames that these do not replace. Another's file in their way is refused."""
    present = set(folder.iterdir()) if folder.is_dir() else set()
    ours = set(filter(_is_frame, present))
    if in_the_way := (present - ours) & set(frames):
        reason = "is not a frame that fem-dowel wrote; move it, or give the series another name"
        raise InputError(reason, file=str(min(in_the_way)))
    return sorted(ours - set(frames))


def _is_frame(path: Path) -> bool:
    if not re.fullmatch(r"[0-9]{4,}\.vtu", path.name) or path.is_symlink() or not path.is_file():
        return False
    xml = path.read_bytes()
    return note_xml(_FRAME, int(path.stem)).encode() in xml or all(m in xml for m in _OLD_FRAME)
